"""What stands in a case, as plain data. `rules/` changes it, and casework.py works out what follows from it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from bayesprobe._beliefs.model import Model
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import exact
from bayesprobe._work.events import Advice, Attached, Expected, Finding, Outcome, SamplePlan, Work
from bayesprobe._work.footing import Footing
from bayesprobe._work.grounds import Ground, Grounds


class Logged(NamedTuple):
    number: int
    author: str
    event: Work


@dataclass(frozen=True)
class Audit:
    """An audit, with any corrections applied."""

    number: int
    author: str
    row: int
    outcome: Outcome
    cost: Decimal
    note: str
    evidence: str
    advice: Advice | None
    model: Model  # in force when it was recorded
    expected: Expected
    settled_before: tuple[bool, ...]  # for each role
    corrections: tuple[int, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.outcome.findings

    @property
    def suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row

    @property
    def left_open(self) -> bool:
        """Whether it gave no verdict and could not settle a party, so that it counts as other entries decide."""
        return self.outcome.verdict is None and Finding.INCONCLUSIVE in self.findings

    def without(self, overruled: Iterable[Ground]) -> "Audit":
        """The audit as it stands while these findings of its own do not count."""
        findings = list(self.findings)
        corrections = set(self.corrections)
        for ground in overruled:
            findings[ground.role] = Finding.KNOWN
            corrections.add(ground.overruled_in)
        outcome = self.outcome._replace(findings=tuple(findings))
        return replace(self, outcome=outcome, corrections=tuple(sorted(corrections)))


class Claim(NamedTuple):
    author: str
    advice: Advice | None
    note: str
    evidence: str


class Stage(NamedTuple):
    number: int  # of its log entry
    seed: int
    first_draw: int  # a case numbers its draws on from one stage or sample to the next
    points: tuple[float, ...]  # where each draw fell, from 0 to the sample's value
    rows: tuple[int, ...]  # the transaction there


@dataclass(frozen=True, eq=False)
class Sample:
    members: Indices  # the rows that it was drawn from
    value: float  # their amounts, added up
    span: range  # the rows that the case then had, after those of any earlier sample
    left_out: Indices  # those of them that were unaudited, but left out of the case
    credits: Indices  # likewise, but left out of the sample as credits
    confidence: float
    plan: SamplePlan | None
    stages: tuple[Stage, ...]

    @property
    def number(self) -> int:
        return self.stages[0].number

    @cached_property
    def rows(self) -> tuple[int, ...]:
        return tuple(row for stage in self.stages for row in stage.rows)

    @cached_property
    def times_drawn(self) -> Counter[int]:
        return Counter(self.rows)


@dataclass
class Budget:
    total: Decimal
    spent: Decimal = Decimal(0)
    reserved: Decimal = Decimal(0)
    held: dict[int, Decimal] = field(default_factory=dict)  # a claimed or sampled row -> what is reserved for it

    @property
    def remaining(self) -> Decimal:
        return self.total - self.spent

    @property
    def available(self) -> Decimal:
        return self.remaining - self.reserved

    def available_for(self, row: int) -> Decimal:
        return self.available + self.held.get(row, 0)

    def hold(self, row: int, cost: Decimal) -> None:
        if row not in self.held:
            self.held[row] = cost
            self.reserved += cost

    def free(self, row: int) -> None:
        self.reserved -= self.held.pop(row, 0)


@dataclass
class Record:
    """All that stands in a case. Entities are the ids as they were written, never the firms that merges make."""

    footing: Footing
    budget: Budget
    policy: str
    model_number: int = 0  # the log entry that last changed the model
    samples: tuple[Sample, ...] = ()  # no two share a transaction
    grounds: Grounds = field(default_factory=Grounds)
    audits: dict[int, Audit] = field(default_factory=dict)  # by row, oldest first, with even their overruled findings
    deferred: dict[int, str] = field(default_factory=dict)  # row -> reason
    claims: dict[int, Claim] = field(default_factory=dict)
    attachments: dict[int, Attached] = field(default_factory=dict)  # by log entry
    # Log entry -> its parties' statuses just after it.
    statuses_at: dict[int, tuple[bool | None, ...]] = field(default_factory=dict)

    def copy(self) -> "Record":
        return replace(
            self,
            budget=replace(self.budget, held=self.budget.held.copy()),
            grounds=self.grounds.copy(),
            audits=self.audits.copy(),
            deferred=self.deferred.copy(),
            claims=self.claims.copy(),
            attachments=self.attachments.copy(),
            statuses_at=self.statuses_at.copy(),
        )

    def has_all(self, entities: Iterable[int], rows: Iterable[int]) -> bool:
        graph = self.footing.as_written.graph
        has_entities = all(0 <= entity < graph.entity_count for entity in entities)
        return has_entities and all(0 <= row < graph.row_count for row in rows)

    def parties(self, row: int) -> tuple[int, ...]:
        return self.footing.as_written.graph.parties(row)

    def listed_cost(self, row: int) -> Decimal:
        return exact(self.footing.as_written.graph.cost[row])

    def ids_with(self, entity: int) -> list[int]:
        return self.footing.merges.ids_with(entity)

    def status(self, entity: int) -> bool | None:
        """The status of this id's firm: True if corrupt, False if legitimate, None if not settled."""
        return self.grounds.status(self.ids_with(entity))

    def is_sampled(self, row: int) -> bool:
        return any(row in sample.times_drawn for sample in self.samples)

    def kept_in_scope(self) -> list[int]:
        """The rows that no entry leaves out: those that are audited, claimed, sampled or cancelled."""
        return [*self.audits, *self.budget.held, *self.footing.cancelled]

    def label(self, entity: int) -> str:
        return self.footing.as_written.label(entity)

    def transaction(self, row: int) -> str:
        """How a message names this row."""
        return f'Transaction "{self.footing.as_written.transaction_id(row)}"'
