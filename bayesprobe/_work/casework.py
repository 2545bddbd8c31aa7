"""An investigation at one moment: the record that its events have made, and all that follows from that record."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._beliefs.signals import check_fits
from bayesprobe._errors import AuditError
from bayesprobe._lazy import lazy
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import exact
from bayesprobe._work import events, rules
from bayesprobe._work.footing import Footing, Shelf
from bayesprobe._work.record import Audit, Budget, Claim, Logged, Record, Sample
from bayesprobe._work.results import Results
from bayesprobe._work.state import State, Step

_NEVER_UNDONE = (events.Claimed, events.Released, events.Undone)
_CANNOT_BE_UNDONE = "A random sample cannot be undone, nor can any step before it. Correct that step instead."
_NEW_TERMS = events.BudgetChanged | events.PolicyChanged | events.ModelChanged | events.SampleDrawn
_NEW_NETWORK = events.TransactionsAdded | events.Merged | events.Unmerged
_NEW_SCOPE = events.LeftOut | events.BroughtBack | events.FlagDismissed | events.FlagRestored
_REPLANNING = _NEW_TERMS | _NEW_NETWORK | _NEW_SCOPE


@dataclass(frozen=True, eq=False)
class Plan:
    """The record from which a policy that follows a plan makes it."""

    number: int  # of the log entry that called for it
    record: Record

    @lazy
    def start(self) -> State:
        """The state to plan from. Deferrals and claims pass, so it ignores them."""
        return _state_of(self.record, filter(self.record.is_sampled, self.record.budget.held), deferred=())


@dataclass(frozen=True, eq=False)
class Casework:
    """A record with its history. It never changes, and what follows from it is worked out when first asked for."""

    opening: Record
    record: Record
    plan: Plan
    currency: str
    history: tuple[Logged, ...] = ()
    undone: frozenset[int] = frozenset()

    @classmethod
    def opened(
        cls, ledger: Ledger, budget: float | Decimal, policy: str, model: Model = PAPER, shelf: Shelf | None = None
    ) -> "Casework":
        """The casework before any step. Raises InputError if the model does not fit the ledger."""
        check_fits(ledger, model)
        record = Record(Footing(ledger, model, shelf or Shelf()), Budget(exact(budget)), policy)
        return cls(record, record, Plan(0, record), ledger.currency)

    def after(self, *steps: Logged) -> "Casework":
        """The casework once these steps are taken. Raises AuditError if any of them is not allowed."""
        for at, logged in enumerate(steps):
            if isinstance(logged.event, events.Undone):
                return self._applying(steps[:at])._undoing(logged, logged.event.number).after(*steps[at + 1 :])
        return self._applying(steps)

    def replayed(self, history: Iterable[Logged]) -> "Casework":
        """A fresh start from the same opening, taken through all of `history` that was not undone."""
        history = tuple(history)
        undone = frozenset(event.number for _, _, event in history if isinstance(event, events.Undone))
        standing = [each for each in history if each.number not in undone and not isinstance(each.event, events.Undone)]
        start = Casework(self.opening, self.opening, Plan(0, self.opening), self.currency)
        return replace(start._applying(tuple(standing)), history=history, undone=undone)

    def in_currency(self, currency: str) -> "Casework":
        return self if currency == self.currency else replace(self, currency=currency)

    def _applying(self, steps: tuple[Logged, ...]) -> "Casework":
        if not steps:
            return self
        record = self.record.copy()
        plan = self.plan
        for logged in steps:
            rules.apply(record, logged)
            if isinstance(logged.event, _REPLANNING):
                plan = Plan(logged.number, record.copy())
        return replace(self, record=record, plan=plan, history=self.history + steps)

    def _undoing(self, logged: Logged, number: int) -> "Casework":
        last = self.last_undoable
        if last is None:
            raise AuditError(_CANNOT_BE_UNDONE if self.samples else "There is nothing to undo.")
        if last.number != number:
            raise AuditError(f"Entry {number} is not the latest step any more, so nothing was undone.")
        if isinstance(last.event, events.TransactionsAdded) and self.history[-1] is not last:
            raise AuditError(
                "Transactions can be taken back only straight after they are added, since later entries may name them."
            )
        try:
            return self.replayed([*self.history, logged])
        except AuditError as error:
            raise AuditError("A later claim depends on that step. Correct the step in place of undoing it.") from error

    @property
    def last_undoable(self) -> Logged | None:
        """The latest step that can be undone. None before a sample can, since it would change what was drawn from."""
        for logged in reversed(self.history):
            if isinstance(logged.event, events.SampleDrawn):
                return None
            if logged.number not in self.undone and not isinstance(logged.event, _NEVER_UNDONE):
                return logged
        return None

    def taking_back(self, author: str) -> tuple[Logged, events.Undone | events.Released] | None:
        """The step that Undo takes back, and the event that does so. The author's own later claim goes first."""
        last = self.last_undoable
        for logged in reversed(self.history):
            event = logged.event
            if logged is last or isinstance(event, events.SampleDrawn):
                break
            if not isinstance(event, events.Claimed) or event.row not in self.claims:
                continue
            if self.claims[event.row].author == logged.author == author:
                return logged, events.Released(event.row)
        return (last, events.Undone(last.number)) if last else None

    @property
    def footing(self) -> Footing:
        return self.record.footing

    @property
    def policy(self) -> str:
        return self.record.policy

    @property
    def samples(self) -> tuple[Sample, ...]:
        return self.record.samples

    @property
    def claims(self) -> Mapping[int, Claim]:
        return self.record.claims

    @property
    def deferred(self) -> Mapping[int, str]:
        return self.record.deferred

    @property
    def attachments(self) -> Mapping[int, events.Attached]:
        return self.record.attachments

    def is_sampled(self, row: int) -> bool:
        return self.record.is_sampled(row)

    @property
    def ledger(self) -> Ledger:
        """The ledger in the case's currency, with each merged firm as one entity."""
        return self.footing.in_currency(self.currency)

    def prior(self, entity: int) -> float:
        return float(self.footing.prior[entity])

    @lazy
    def state(self) -> State:
        return _state_of(self.record, self.record.budget.held, self.deferred)

    @lazy
    def audits(self) -> Mapping[int, Audit]:
        """The audits by row, oldest first, each without any finding that has been overruled."""
        overruled = defaultdict(list)
        for ground in self.record.grounds:
            if ground.overruled_by and ground.row is not None:
                overruled[ground.row].append(ground)
        return self.record.audits | {row: self.record.audits[row].without(each) for row, each in overruled.items()}

    @lazy
    def results(self) -> Results:
        return Results(self.state)

    def audits_of(self, entity: int) -> list[Audit]:
        rows = self.ledger.graph.rows_at(entity)
        found = [self.audits[row] for row in rows[self.state.audited[rows]].tolist()]
        return sorted(found, key=lambda audit: audit.number)

    @lazy
    def settled_by(self) -> Mapping[int, int]:
        """For each settled firm, the first log entry that its status rests on."""
        grounds = self.record.grounds
        latest_first = sorted(grounds.counting(grounds.by_id), key=lambda ground: -ground.number)
        return {self.footing.merges.firm_of(ground.entity): ground.number for ground in latest_first}

    def has_entered_status(self, entity: int) -> bool:
        return any(not ground.is_from_audit for ground in self.record.grounds.counting(self.record.ids_with(entity)))


def opening_state(ledger: Ledger, budget: float | Decimal, model: Model = PAPER) -> State:
    return Casework.opened(ledger, budget, "", model).state


def _state_of(record: Record, held: Iterable[int], deferred: Iterable[int]) -> State:
    footing = record.footing
    state = State(footing.ledger.graph, record.budget.total, footing.beliefs.copy())
    counting = record.grounds.counting(record.grounds.by_id)
    # Findings come last, since a firm teaches about others if any audit has examined it.
    for ground in sorted(counting, key=lambda ground: ground.is_from_audit):
        state.beliefs.set_status(footing.merges.firm_of(ground.entity), ground.corrupt, ground.is_from_audit)
    for row, audit in record.audits.items():
        outcome = audit.outcome
        state.take(Step(row, audit.cost, outcome.verdict, outcome.improper_amount, audit.model, outcome.is_error))
    state.beliefs.set_unjudged(step.row for step in state.steps if step.verdict is None)
    for row in held:
        state.hold(row, True)
    state.spent = record.budget.spent
    state.audited[list(record.audits)] = True
    state.cancelled[list(footing.cancelled)] = True
    state.open[[*record.audits, *state.held, *deferred, *footing.cancelled]] = False
    if footing.exclusions:
        state.left_out = footing.left_out_in > 0
        state.left_out[[*record.audits, *state.held, *footing.cancelled]] = False
        state.open &= ~state.left_out
    return state
