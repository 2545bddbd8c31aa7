"""A case at one moment. It never changes, so every tab and thread can share it."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec

from bayesprobe._advisor import SAMPLE, Advisor, Ranking, advice_for
from bayesprobe._cases import files
from bayesprobe._cases.log import (
    MAX_EVENT_BYTES,
    AnyEvent,
    Archived,
    Commented,
    Described,
    Entry,
    Opened,
    Upkeep,
    damaged,
    files_of,
    new_entry,
)
from bayesprobe._cases.parts import Inputs
from bayesprobe._errors import AuditError, CaseError
from bayesprobe._evaluation.estimates import Estimates
from bayesprobe._lazy import lazy
from bayesprobe._network.ledger import InputFile, Ledger
from bayesprobe._numbers import cents, with_unit
from bayesprobe._policies.base import Choice
from bayesprobe._work import events, figures
from bayesprobe._work.calibration import Calibration, calibration, expectations
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Advice
from bayesprobe._work.record import Logged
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
    errors_found: Decimal = Decimal(0)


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
        casework = Casework.opened(inputs.ledger, opening.budget, opening.policy, opening.model, inputs.shelf)
        details = Described(entries[0].record.author, inputs.ledger.currency, opening.cost_unit)
        advisor = Advisor(opening.seed)
        blank = cls(case_id, name, digest, inputs, (), casework, opening, details, False, advisor, threading.Lock())
        try:
            return blank._with(entries, casework.replayed(_work(entries)))
        except AuditError as error:
            raise damaged(f"its log holds a step that is not allowed ({error})") from error

    def extended(self, entries: Sequence[Entry]) -> "Case":
        """The case with these entries added to its log. Raises AuditError if a step is not allowed."""
        return self._with(entries, self.casework.after(*_work(entries)))

    def after(self, steps: Sequence[AnyEvent], stored: Mapping[str, bytes] | None = None, author: str = "") -> "Case":
        """The case as it would be, with nothing saved. `stored` holds any files that the steps refer to."""
        entries = []
        previous = self.last_hash
        for number, event in enumerate(steps, self.head + 1):
            entry = new_entry(previous, number, author, event)
            if len(entry.record.body.encode()) > MAX_EVENT_BYTES and _is_mostly_text(event):
                raise CaseError(f"That text is too long to save. Keep it under {MAX_EVENT_BYTES // 4:,} characters.")
            entries.append(entry)
            previous = entry.record.hash
        files.stock(self.inputs.shelf, entries, (stored or {}).get)
        return self.extended(entries)

    def with_expectations(self, steps: Sequence[AnyEvent]) -> list[AnyEvent]:
        """The steps, with each audit carrying what the model now says of it."""
        rows = range(self.ledger.graph.row_count)
        audited = [event.row for event in steps if isinstance(event, events.Audited) and event.row in rows]
        expected = dict(zip(audited, expectations(self.state, audited), strict=True)) if audited else {}

        def with_expectation(event: events.Audited) -> events.Audited:
            return msgspec.structs.replace(event, expected=expected.get(event.row))

        return [with_expectation(event) if isinstance(event, events.Audited) else event for event in steps]

    def _with(self, entries: Sequence[Entry], casework: Casework) -> "Case":
        details = self.details
        archived = self.archived
        for _, event in entries:
            details = event if isinstance(event, Described) else details
            archived = event.archived if isinstance(event, Archived) else archived
        casework = casework.in_currency(details.currency)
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
    def files_used(self) -> list[tuple[int, InputFile]]:
        """Each file that went into the case, with the log entry that brought it. Evidence is among them."""
        used = [(1, file) for file in self.inputs.ledger.inputs]
        for record, event in self.entries:
            used += [(record.number, file) for file in files_of(event) if record.number not in self.casework.undone]
        return used

    @property
    def transaction_count(self) -> int:
        """How many transactions there are, without the payments and reversals that cancelled each other."""
        return self.ledger.graph.row_count - len(self.casework.footing.cancelled)

    @property
    def is_practice(self) -> bool:
        return self.inputs.truth is not None

    @lazy
    def comments(self) -> dict[str, Commented]:
        """The latest comment on each party, by its id, unless that one is blank."""
        latest = {event.party: event for _, event in self.entries if isinstance(event, Commented)}
        return {party: each for party, each in latest.items() if each.paragraph or each.recommendation}

    @lazy
    def totals(self) -> figures.Totals:
        return figures.totals(self.state)

    @lazy
    def estimates(self) -> Estimates:
        return Estimates(self.casework, self.opening.seed)

    @lazy
    def verdicts(self) -> dict[int, events.Verdict]:
        return figures.verdicts(self.state)

    @lazy
    def calibration(self) -> Calibration:
        return calibration(self.casework)

    @lazy
    def tally(self) -> Tally:
        state = self.state
        fraud, errors = cents(figures.fraud_found(state)), cents(figures.errors_found(state))
        about = self.ledger.currency, self.transaction_count, self.is_practice
        return Tally(len(state.steps), state.budget, state.spent, fraud, *about, errors)

    @lazy
    def ranking(self) -> Ranking:
        return self._rank(QUEUE_LENGTH)

    @property
    def queue(self) -> list[Choice]:
        """The suggestion, then the candidates after it."""
        return self.ranking.choices

    def ranked(self, count: int) -> list[Choice]:
        return self._rank(count).choices

    def _rank(self, count: int) -> Ranking:
        with self._advising:
            return self._advisor.rank(self.casework, count)

    @lazy
    def advice(self) -> Advice | None:
        return advice_for(self.casework, self.queue[0], self.ranking.policy) if self.queue else None

    def cost(self, amount: float | Decimal) -> str:
        """A cost or a budget, with the case's unit."""
        return with_unit(amount, self.details.cost_unit)

    def cost_heading(self, title: str) -> str:
        return f"{title} ({self.details.cost_unit})" if self.details.cost_unit else title

    def advice_on(self, row: int) -> Advice | None:
        """What to log with an audit of `row`. Any sampled row counts as suggested, in whatever order they are made."""
        is_waiting = self.casework.is_sampled(row) and row not in self.casework.audits
        return advice_for(self.casework, Choice(row), SAMPLE) if is_waiting else self.advice

    @property
    def sample_seed(self) -> int | None:
        """The seed for a random sample, if one was given when the case was opened."""
        return self.opening.seed if self.opening.is_seed_given or self.opening.seed else None

    def check_policy(self) -> None:
        """Raises PolicyError if the case's policy cannot work from here."""
        Advisor(self.opening.seed).check(self.casework)


def _is_mostly_text(event: AnyEvent) -> bool:
    if isinstance(event, events.LeftOut):
        return len(event.reason) > MAX_EVENT_BYTES // 4
    return not isinstance(event, events.TransactionsAdded)


def _work(entries: Sequence[Entry]) -> list[Logged]:
    return [Logged(record.number, record.author, event) for record, event in entries if not isinstance(event, Upkeep)]
