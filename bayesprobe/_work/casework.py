"""Where an investigation stands: the result of its events. Each family of events has its own file."""

import copy
from collections.abc import Iterable, Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple, Self, assert_never

from bayesprobe._beliefs.beliefs import Beliefs
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._beliefs.signals import signals_for
from bayesprobe._errors import AuditError
from bayesprobe._network.ledger import Ledger
from bayesprobe._work import assignments, audits, events, revisions, sample, statuses, terms
from bayesprobe._work.sample import Sample
from bayesprobe._work.state import State

_NEVER_UNDONE = (events.Claimed, events.Released, events.Undone)


class Logged(NamedTuple):
    number: int
    author: str
    event: events.Work


def opening_state(ledger: Ledger, budget: float | Decimal, model: Model = PAPER) -> State:
    return State(ledger.graph, budget, Beliefs(ledger.graph, model, signals_for(ledger, model)))


class Casework:
    """`apply` either makes the whole change, or raises AuditError and makes none."""

    plan_number: int
    plan_start: State

    def __init__(
        self,
        ledger: Ledger,
        budget: float | Decimal,
        policy: str,
        model: Model = PAPER,
        shelf: revisions.Shelf | None = None,
    ) -> None:
        self.ledger = ledger
        self.shelf = shelf or revisions.Shelf()
        self.revision = revisions.Revision((), (), ledger, ledger)
        self._opening = ledger, budget, policy, model, self.shelf
        self.state = opening_state(ledger, budget, model)
        self.policy = policy
        self.history: list[Logged] = []
        self.undone: set[int] = set()
        self.audits: dict[int, audits.Audit] = {}  # by row, oldest first
        self.deferred: dict[int, str] = {}  # row -> reason
        self.claims: dict[int, assignments.Claim] = {}
        self.entered: dict[int, tuple[int, bool]] = {}  # entity -> log entry and status, learned elsewhere
        self.merged: dict[int, revisions.Merge] = {}  # by the entity that is read as another
        self.scored_in: Mapping[int, int] = MappingProxyType({})  # entity -> the log entry that last gave it a score
        self.attachments: dict[int, events.Attached] = {}  # by log entry
        self.sample: Sample | None = None
        self.model_number = 0  # the log entry that last changed the model
        self.settled_by: dict[int, int] = {}  # entity -> the log entry that its status rests on
        self.statuses_at: dict[int, tuple[bool | None, ...]] = {}  # log entry -> its parties' statuses just after it
        terms.replan(self, 0)

    def replayed(self, history: Iterable[Logged]) -> "Casework":
        """A fresh start from the same opening, taken through `history`."""
        result = Casework(*self._opening)
        result.history = list(history)
        result.undone = {event.number for _, _, event in result.history if isinstance(event, events.Undone)}
        for logged in result.history:
            if logged.number not in result.undone and not isinstance(logged.event, events.Undone):
                result._apply(logged)
        return result

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name, part in vars(self).items():
            if name == "state" or isinstance(part, list | set | dict):
                setattr(twin, name, part.copy())
        return twin

    @property
    def last_undoable(self) -> Logged | None:
        """Nothing before a sample can be undone, since that would change what it was drawn from."""
        for logged in reversed(self.history):
            if isinstance(logged.event, events.SampleDrawn):
                return None
            if logged.number not in self.undone and not isinstance(logged.event, _NEVER_UNDONE):
                return logged
        return None

    def audits_of(self, entity: int) -> list[audits.Audit]:
        rows = self.ledger.graph.rows_at(entity)
        found = [self.audits[row] for row in rows[self.state.audited[rows]].tolist()]
        return sorted(found, key=lambda audit: audit.number)

    def prior(self, entity: int) -> float:
        return float(self.state.beliefs.prior[entity])

    def is_sampled(self, row: int) -> bool:
        return self.sample is not None and row in self.sample.times_drawn

    def transaction(self, row: int) -> str:
        """How a message names this row."""
        return f'Transaction "{self.ledger.transaction_id(row)}"'

    def apply(self, logged: Logged) -> None:
        self._apply(logged)
        self.history.append(logged)

    def _apply(self, logged: Logged) -> None:
        number, author, event = logged
        self._check_references(event)
        match event:
            case events.Audited():
                audits.record(self, number, author, event)
            case events.Corrected():
                audits.correct(self, number, event)
            case events.Deferred():
                assignments.defer(self, event)
            case events.Restored():
                assignments.restore(self, event)
            case events.Claimed():
                assignments.claim(self, author, event)
            case events.Released():
                assignments.release(self, event)
            case events.BudgetChanged():
                terms.change_budget(self, number, event)
            case events.PolicyChanged():
                terms.change_policy(self, number, event)
            case events.ModelChanged():
                terms.change_model(self, number, event)
            case events.SampleDrawn():
                sample.draw(self, number, event)
            case events.StatusEntered():
                statuses.enter_status(self, number, event)
            case events.PriorEntered():
                statuses.enter_prior(self, number, event)
            case events.TransactionsAdded():
                revisions.add_transactions(self, number, event)
            case events.ScoresLoaded() | events.WatchListed():
                revisions.load_scores(self, number, event)
            case events.Merged():
                revisions.merge(self, number, event)
            case events.Unmerged():
                revisions.unmerge(self, number, event)
            case events.Attached():
                revisions.attach(self, number, event)
            case events.OutcomesReceived():
                pass  # it only puts the file's hash in the log
            case events.Undone():
                self._undo(logged, event.number)
            case _:
                assert_never(event)

    def _undo(self, logged: Logged, number: int) -> None:
        last = self.last_undoable
        if last is None:
            raise AuditError(sample.CANNOT_BE_UNDONE if self.sample else "There is nothing to undo.")
        if last.number != number:
            raise AuditError(f"Entry {number} is not the latest step any more, so nothing was undone.")
        if isinstance(last.event, events.TransactionsAdded) and self.history[-1] is not last:
            raise AuditError(
                "Transactions can be taken back only straight after they are added, since later entries may name them."
            )
        try:
            rebuilt = self.replayed([*self.history, logged])
        except AuditError as error:
            raise AuditError("A later claim depends on that step. Correct the step in place of undoing it.") from error
        rebuilt.history.pop()
        vars(self).update(vars(rebuilt))

    def _check_references(self, event: events.Work) -> None:
        graph = self.ledger.graph
        for field, count in (("row", graph.row_count), ("entity", graph.entity_count), ("other", graph.entity_count)):
            if hasattr(event, field) and not 0 <= getattr(event, field) < count:
                raise AuditError(f"This network has no {field} {getattr(event, field)}.")
