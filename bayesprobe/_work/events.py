"""What can happen in an investigation. Tags and field names are a stored format: add to them, never change them."""

from decimal import Decimal
from enum import StrEnum

from msgspec import Struct


class Finding(StrEnum):
    CORRUPT = "corrupt"
    LEGITIMATE = "legitimate"
    INCONCLUSIVE = "inconclusive"
    KNOWN = "known"  # not examined again, so the audit follows whatever settled this party

    @classmethod
    def of(cls, corrupt: bool | None) -> "Finding":
        return cls.INCONCLUSIVE if corrupt is None else cls.CORRUPT if corrupt else cls.LEGITIMATE

    @property
    def flag(self) -> bool | None:
        return True if self is Finding.CORRUPT else False if self is Finding.LEGITIMATE else None


class Event(Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    pass


class Advice(Struct, frozen=True, forbid_unknown_fields=True):
    """What was suggested when the analyst acted, kept so that no policy is ever re-run over the past."""

    row: int
    policy: str
    reason: str


class Audited(Event, frozen=True, tag="audited"):
    row: int
    source: Finding
    target: Finding
    cost: Decimal
    note: str = ""
    evidence: str = ""
    advice: Advice | None = None


class Corrected(Event, frozen=True, tag="corrected"):
    """Replaces an audit's outcome. A party has one status, so this overrules any other finding on it."""

    row: int
    source: Finding
    target: Finding
    cost: Decimal
    reason: str
    note: str | None = None  # None keeps what the audit has
    evidence: str | None = None


class Deferred(Event, frozen=True, tag="deferred"):
    row: int
    reason: str = ""
    evidence: str = ""


class Restored(Event, frozen=True, tag="restored"):
    row: int


class Claimed(Event, frozen=True, tag="claimed"):
    row: int
    advice: Advice | None = None
    note: str = ""
    evidence: str = ""


class Released(Event, frozen=True, tag="released"):
    row: int


class BudgetChanged(Event, frozen=True, tag="budget_changed"):
    budget: Decimal
    reason: str = ""


class PolicyChanged(Event, frozen=True, tag="policy_changed"):
    policy: str


class StatusEntered(Event, frozen=True, tag="status_entered"):
    """A status learned outside the audits. It replaces one entered earlier, and None withdraws that."""

    entity: int
    corrupt: bool | None
    reason: str = ""


class PriorEntered(Event, frozen=True, tag="prior_entered"):
    entity: int
    prior: float
    reason: str = ""


class Undone(Event, frozen=True, tag="undone"):
    number: int


Work = (
    Audited
    | Corrected
    | Deferred
    | Restored
    | Claimed
    | Released
    | BudgetChanged
    | PolicyChanged
    | StatusEntered
    | PriorEntered
    | Undone
)
