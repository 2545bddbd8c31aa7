"""A case at one moment. It never changes, so every tab and thread can share it."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import msgspec

from bayesprobe._advisor import Advisor, advice_for
from bayesprobe._cases.log import Archived, Described, Entry, Opened, Upkeep, damaged
from bayesprobe._cases.parts import Inputs
from bayesprobe._errors import AuditError
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import cents
from bayesprobe._policies.base import Choice
from bayesprobe._work import events, figures
from bayesprobe._work.casework import Casework, Logged
from bayesprobe._work.events import Advice
from bayesprobe._work.state import State

QUEUE_LENGTH = 25


class Tally(msgspec.Struct, frozen=True):
    """The few totals that are stored beside the log, for the list of cases."""

    audits: int
    budget: Decimal
    spent: Decimal
    fraud_found: Decimal
    currency: str
    transactions: int
    practice: bool


@dataclass(frozen=True, eq=False)
class Case:
    id: str
    name: str
    digest: str
    inputs: Inputs
    entries: tuple[Entry, ...]
    casework: Casework
    opening: Opened
    details: Described
    archived: bool
    _advisor: Advisor
    _advising: threading.Lock

    @classmethod
    def replay(cls, case_id: str, name: str, digest: str, inputs: Inputs, entries: Sequence[Entry]) -> "Case":
        opening = entries[0].event if entries else None
        if not isinstance(opening, Opened) or not opening.budget.is_finite() or opening.budget <= 0:
            raise damaged("its log does not start with the opening of a case")
        casework = Casework(inputs.ledger, opening.budget, opening.policy)
        details = Described(author=entries[0].record.author, currency=inputs.ledger.currency)
        advisor = Advisor(opening.seed)
        blank = cls(case_id, name, digest, inputs, (), casework, opening, details, False, advisor, threading.Lock())
        try:
            return blank._with(entries, casework.replayed(_work(entries)))
        except AuditError as error:
            raise damaged(f"its log holds a step that is not allowed ({error})") from error

    def extended(self, entries: Sequence[Entry]) -> "Case":
        """Raises AuditError if a step is not allowed."""
        casework = self.casework.copy()
        for logged in _work(entries):
            casework.apply(logged)
        return self._with(entries, casework)

    def _with(self, entries: Sequence[Entry], casework: Casework) -> "Case":
        details, archived = self.details, self.archived
        for _, event in entries:
            details = event if isinstance(event, Described) else details
            archived = event.archived if isinstance(event, Archived) else archived
        casework.ledger = casework.ledger.in_currency(details.currency)
        return replace(self, entries=(*self.entries, *entries), casework=casework, details=details, archived=archived)

    @property
    def ledger(self) -> Ledger:
        return self.casework.ledger

    @property
    def state(self) -> State:
        return self.casework.state

    @property
    def head(self) -> int:
        return len(self.entries)

    @property
    def last_hash(self) -> str:
        return self.entries[-1].record.hash

    @property
    def is_practice(self) -> bool:
        return self.inputs.truth is not None

    @cached_property
    def totals(self) -> figures.Totals:
        return figures.totals(self.state)

    @property
    def tally(self) -> Tally:
        state = self.state
        found = cents(figures.fraud_found(state))
        rows = state.graph.row_count
        return Tally(len(state.steps), state.budget, state.spent, found, self.ledger.currency, rows, self.is_practice)

    @cached_property
    def queue(self) -> list[Choice]:
        """The suggestion, then the candidates after it."""
        with self._advising:
            return self._advisor.rank(self.casework, QUEUE_LENGTH)

    @cached_property
    def advice(self) -> Advice | None:
        return advice_for(self.casework, self.queue[0]) if self.queue else None

    def check_policy(self) -> None:
        """Raises PolicyError if the case's policy cannot work from here."""
        Advisor(self.opening.seed).policy(self.casework)

    def true_findings(self, row: int) -> tuple[events.Finding, events.Finding] | None:
        """In a practice case, what an audit of `row` would find."""
        truth = self.inputs.truth
        if truth is None:
            return None
        source, target = (events.Finding.of(bool(truth[entity])) for entity in self.ledger.graph.ends(row))
        return source, target


def _work(entries: Sequence[Entry]) -> list[Logged]:
    return [Logged(record.number, record.author, event) for record, event in entries if not isinstance(event, Upkeep)]
