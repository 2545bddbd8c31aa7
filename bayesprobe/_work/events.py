"""What can happen in an investigation. Tags and field names are a stored format: add to them, never change them."""

from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from msgspec import Struct

from bayesprobe._beliefs.model import Model
from bayesprobe._network.ledger import InputFile


class Finding(StrEnum):
    CORRUPT = "corrupt"
    LEGITIMATE = "legitimate"
    INCONCLUSIVE = "inconclusive"
    KNOWN = "known"  # not examined, so the audit follows whatever settled this party

    @classmethod
    def of(cls, corrupt: bool | None) -> "Finding":
        if corrupt is None:
            return cls.INCONCLUSIVE
        return cls.CORRUPT if corrupt else cls.LEGITIMATE

    @property
    def flag(self) -> bool | None:
        return None if self in (Finding.INCONCLUSIVE, Finding.KNOWN) else self is Finding.CORRUPT


class Verdict(StrEnum):
    IMPROPER = "improper"
    PROPER = "proper"
    INCONCLUSIVE = "inconclusive"

    @classmethod
    def of(cls, improper: bool | None) -> "Verdict":
        if improper is None:
            return cls.INCONCLUSIVE
        return cls.IMPROPER if improper else cls.PROPER

    @property
    def flag(self) -> bool | None:
        return None if self is Verdict.INCONCLUSIVE else self is Verdict.IMPROPER


class Kind(StrEnum):
    """What an improper verdict is put down to."""

    FRAUD = "fraud"
    ERROR = "error"


class Outcome(NamedTuple):
    """What an audit found."""

    findings: tuple[Finding, ...]  # one for each role
    verdict: Verdict | None = None  # with none, the findings settle it where the model leaves no doubt
    improper_amount: Decimal | None = None  # None for the whole amount
    is_error: bool = False  # improper, with no sign of intent

    def fields(self) -> dict[str, Any]:
        """The outcome as keywords for an `Audited` or `Corrected` event."""
        source, target, *further = self.findings
        parties = {"source": source, "target": target, "further": tuple(further)}
        return {**parties, "verdict": self.verdict, "improper_amount": self.improper_amount, "is_error": self.is_error}


class Event(Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    pass


class Advice(Struct, frozen=True, forbid_unknown_fields=True):
    """What was suggested when the analyst acted, kept so that no policy is ever re-run over the past."""

    row: int
    policy: str
    reason: str


class Expected(Struct, frozen=True, forbid_unknown_fields=True):
    """What the model said just before an audit, kept to test it against the outcome."""

    chance: float | None
    beliefs: tuple[float, ...]  # one for each role


class Audited(Event, frozen=True, tag="audited"):
    row: int
    source: Finding
    target: Finding
    cost: Decimal
    note: str = ""
    evidence: str = ""
    advice: Advice | None = None
    further: tuple[Finding, ...] = ()
    verdict: Verdict | None = None
    improper_amount: Decimal | None = None
    expected: Expected | None = None
    is_error: bool = False


class Corrected(Event, frozen=True, tag="corrected"):
    """Replaces an audit's outcome. A party has one status, so this overrules any other finding on it."""

    row: int
    source: Finding
    target: Finding
    cost: Decimal
    reason: str
    note: str | None = None  # None keeps what the audit has
    evidence: str | None = None
    further: tuple[Finding, ...] = ()
    verdict: Verdict | None = None
    improper_amount: Decimal | None = None
    is_error: bool = False


def outcome_of(event: Audited | Corrected, roles: int) -> Outcome:
    unexamined = (Finding.KNOWN,) * (roles - 2 - len(event.further))
    findings = event.source, event.target, *event.further, *unexamined
    return Outcome(findings, event.verdict, event.improper_amount, event.is_error)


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


class ModelChanged(Event, frozen=True, tag="model_changed"):
    model: Model
    reason: str = ""


class SamplePlan(Struct, frozen=True, forbid_unknown_fields=True):
    """What a sample is to show. It is all fixed before the first draw, which keeps the bounds valid over two stages."""

    tolerable: Decimal
    expected: Decimal
    first_risk: float  # the part of one less the confidence that the first stage takes; the second has the rest
    second_size: int


class SampleDrawn(Event, frozen=True, tag="sample_drawn"):
    """A stage of a random sample, never undone. Its draws follow from the size, the seed and what was unaudited."""

    size: int
    seed: int
    is_fresh: bool = False  # the seed was made for this draw, so that nobody could know it beforehand
    without_credits: bool = False
    confidence: float = 0.95
    plan: SamplePlan | None = None
    extends: int = 0  # for a second stage, the log entry of the first


class StatusEntered(Event, frozen=True, tag="status_entered"):
    """A status learned outside the audits. It replaces one entered earlier, and None withdraws that."""

    entity: int
    corrupt: bool | None
    reason: str = ""


class PriorEntered(Event, frozen=True, tag="prior_entered"):
    entity: int
    prior: float
    reason: str = ""


class TransactionsAdded(Event, frozen=True, tag="transactions_added"):
    files: tuple[InputFile, ...]
    parts: tuple[str, ...]  # the SHA-256 of each file that the case stores for this event
    added: int
    skipped: int
    cancelled: tuple[tuple[int, int], ...] = ()  # the row of a payment that the case had, and that of its new reversal
    ignored: tuple[str, ...] = ()  # new columns of either file, which learning leaves alone until it is asked


class ScoresLoaded(Event, frozen=True, tag="scores_loaded"):
    file: InputFile
    parts: tuple[str, ...]
    count: int


class WatchListed(Event, frozen=True, tag="watch_listed"):
    file: InputFile
    parts: tuple[str, ...]
    count: int
    reason: str  # where the list is from
    as_corrupt: bool  # or else it raises risks


class Merged(Event, frozen=True, tag="merged"):
    entity: int  # the one that is kept
    other: int
    corrupt: bool | None = None  # which stands, where their findings conflict
    reason: str = ""


class Unmerged(Event, frozen=True, tag="unmerged"):
    entity: int
    restores: bool = False  # what the merge had overruled; before format 3 it did not, and those logs keep their totals


class OutcomesReceived(Event, frozen=True, tag="outcomes_received"):
    """A work list that came back. Its audits follow, each as an entry of its own."""

    file: InputFile
    count: int


class Attached(Event, frozen=True, tag="attached"):
    row: int
    file: InputFile


class LeftOut(Event, frozen=True, tag="left_out"):
    """Leaves out every transaction that the entities, the rows or the values name."""

    reason: str
    entities: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()
    where: tuple[tuple[str, str], ...] = ()  # a column's header, and a value


class BroughtBack(Event, frozen=True, tag="brought_back"):
    number: int  # of the log entry that left them out
    reason: str = ""


class FlagDismissed(Event, frozen=True, tag="flag_dismissed"):
    """Dismisses a flag on these rows, and for these parties from now on. With neither, its kind is switched off."""

    flag: str
    reason: str
    rows: tuple[int, ...] = ()
    entities: tuple[int, ...] = ()


class FlagRestored(Event, frozen=True, tag="flag_restored"):
    number: int  # of the log entry that dismissed it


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
    | ModelChanged
    | SampleDrawn
    | StatusEntered
    | PriorEntered
    | TransactionsAdded
    | ScoresLoaded
    | WatchListed
    | Merged
    | Unmerged
    | OutcomesReceived
    | Attached
    | LeftOut
    | BroughtBack
    | FlagDismissed
    | FlagRestored
    | Undone
)
WithParts = TransactionsAdded | ScoresLoaded | WatchListed
