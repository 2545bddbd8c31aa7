"""Recording a work list that has come back filled in."""

from decimal import Decimal
from functools import cached_property

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._changes.work_list_columns import open_work_list, unread_columns
from bayesprobe._changes.work_list_outcomes import Form
from bayesprobe._errors import AuditError, InputError
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.columns import quoted
from bayesprobe._ingest.table.table import Table
from bayesprobe._numbers import counted
from bayesprobe._work import events, rules
from bayesprobe._work.events import Verdict
from bayesprobe._work.record import Logged


def record_outcomes(
    case: Case, table: Table, author: str, reading: Reading | None = None, yes_means: Verdict | None = None
) -> Change:
    """Every row is checked as if it were being recorded, so that all the bad ones are listed at once."""
    reading = reading or Reading(ReadOptions())
    sheet = open_work_list(case.ledger, table, reading)
    form = Form(case, sheet, yes_means)
    trial = _Trial(case, sheet, form, author)
    if not reading.blockers:
        for at in np.flatnonzero((form.has_outcome | form.has_remark) & ~sheet.bad).tolist():
            trial.take(at)
    if problems := reading.problems:
        raise InputError(f"Nothing was recorded, because of {counted(len(problems), 'problem')}.", problems)

    named = np.flatnonzero(np.array(form.rows) >= 0)
    if unread := unread_columns(case.ledger, sheet, named, np.array(form.rows, np.intp)[named]):
        trial.warnings.append(
            f"What is written under {quoted(unread)} is not read. If that is a note, a finding or the improper amount, "
            "choose its column (--column ROLE=HEADER)."
        )
    notices = [notice.text for notice in reading.notices]
    passed = _passed_over(trial.repeats, int(np.sum(~form.has_outcome & ~form.has_remark)))
    if not trial.steps:
        earlier = _received_in(case, table.file.sha256)
        why = f"was recorded already, in log entry {earlier}" if earlier else "has no new outcome"
        return Change(case, [f"{table.name} {why}. {passed}".strip()], warnings=trial.warnings, notices=notices)
    audits = [step for step in trial.steps if isinstance(step, events.Audited)]
    steps = [events.OutcomesReceived(table.file, len(audits)), *trial.steps]
    preview = [_recorded(case, audits), _deferred(case, trial.steps), passed]
    effect = effect_on_totals(case, case.after(steps, author=author))
    return Change(case, [" ".join(filter(None, preview)), effect], steps, warnings=trial.warnings, notices=notices)


class _Trial:
    """Tries the rows one by one on a copy of the record."""

    def __init__(self, case: Case, sheet: Sheet, form: Form, author: str) -> None:
        self._case, self._sheet, self._form, self._author = case, sheet, form, author
        self._record = case.casework.record.copy()
        self.steps: list[events.Work] = []
        self.warnings = [
            f"The note on line {sheet.table.lines[at]} is not kept, because its row names no transaction of this case."
            for at in form.stray_remarks
        ]
        self.repeats = 0
        self._line_of: dict[int, int] = {}  # each row that this list audits

    def take(self, at: int) -> None:
        row, header = self._form.rows[at], self._sheet.roles["transaction_id"]
        try:
            if not self._form.has_outcome[at]:
                self._keep_remark(at)
            elif _is_recorded(self._case, audit := self._form.audit(at)):
                self.repeats += 1
                self._warn_of_lost_remark(at)
                self._warn_of_lost_cost(at, audit.cost)
            elif row in self._line_of:
                self._sheet.reject_row(at, header, f"{{value}} is on line {self._line_of[row]} too.", "Keep one row.")
            else:
                self._apply(audit)
                self._line_of[row] = int(self._sheet.table.lines[at])
        except (AuditError, InputError) as error:
            self._sheet.reject_row(at, header, str(error), self._remedy(row))

    def _remedy(self, row: int) -> str:
        if row in self._record.audits:
            return "To change its outcome, correct that audit. Then clear the row."
        if self._record.listed_cost(row) > self._record.budget.available_for(row):
            return "Raise the budget, or clear the row."
        return "Mend the row, or clear it."

    def _warn_of_lost_cost(self, at: int, cost: Decimal) -> None:
        row = self._form.rows[at]
        if cost not in (self._record.audits[row].cost, self._record.listed_cost(row)):
            self.warnings.append(
                f"The cost on line {self._sheet.table.lines[at]} is not kept, because "
                f"{self._case.ledger.transaction_id(row)} is recorded already. Correct its audit to change it."
            )

    def _apply(self, event: events.Work) -> None:
        rules.apply(self._record, Logged(self._case.head + 2 + len(self.steps), self._author, event))
        self.steps.append(event)

    def _keep_remark(self, at: int) -> None:
        """A note with no outcome says why the audit waits, so it is kept as the reason for deferring it."""
        row, record = self._form.rows[at], self._record
        note, evidence = self._form.remarks(at)
        reason = note or evidence
        if row in record.audits or row in record.claims or row in record.footing.cancelled:
            self._warn_of_lost_remark(at)
        elif record.deferred.get(row) == reason:
            self.repeats += 1
        else:
            if row in record.deferred:
                self._apply(events.Restored(row))
            self._apply(events.Deferred(row, reason, evidence))

    def _warn_of_lost_remark(self, at: int) -> None:
        row = self._form.rows[at]
        if lost := [f'"{text}"' for text in self._form.remarks(at) if text and (row, text) not in self._logged_remarks]:
            remedy = "Correct its audit to add it." if row in self._record.audits else "Give it with the verdict."
            self.warnings.append(
                f"The note or evidence on line {self._sheet.table.lines[at]} is not kept, because "
                f"{self._case.ledger.transaction_id(row)} is {self._standing(row)}: {' and '.join(lost)}. {remedy}"
            )

    @cached_property
    def _logged_remarks(self) -> set[tuple[int, str | None]]:
        about_rows = [event for _, event in self._case.entries if hasattr(event, "row")]
        return {
            (each.row, getattr(each, field, None)) for each in about_rows for field in ("note", "evidence", "reason")
        }

    def _standing(self, row: int) -> str:
        if row in self._record.audits:
            return "recorded already"
        return "claimed" if row in self._record.claims else "cancelled"


def _is_recorded(case: Case, event: events.Audited) -> bool:
    """Against the audit as it now stands, or as it was first recorded before a correction."""
    audit = case.casework.audits.get(event.row)
    if audit is None:
        return False
    roles, first = len(case.ledger.graph.roles), case.entries[audit.number - 1].event
    assert isinstance(first, events.Audited)
    return events.outcome_of(event, roles) in (audit.outcome, events.outcome_of(first, roles))


def _received_in(case: Case, sha256: str) -> int | None:
    for record, event in case.entries:
        is_this_file = isinstance(event, events.OutcomesReceived) and event.file.sha256 == sha256
        if is_this_file and record.number not in case.casework.undone:
            return record.number
    return None


def _recorded(case: Case, audits: list[events.Audited]) -> str:
    if not audits:
        return "This records no audit."
    improper = sum(audit.verdict is Verdict.IMPROPER for audit in audits)
    cost = case.cost(sum((audit.cost for audit in audits), Decimal(0)))
    errors = sum(audit.is_error for audit in audits)
    verdicts = f"{improper:,} with an improper verdict" + (f" ({errors:,} marked as an error)" if errors else "")
    return f"This records {counted(len(audits), 'audit')}, {verdicts}, at a cost of {cost}."


def _deferred(case: Case, steps: list[events.Work]) -> str:
    rows = [step.row for step in steps if isinstance(step, events.Deferred)]
    if not rows:
        return ""
    first = case.ledger.transaction_id(rows[0])
    which = f"{first} has" if len(rows) == 1 else f"{first} and {len(rows) - 1:,} more have"
    return f"{which} a note but no outcome, and will be deferred with that note, under Pending."


def _passed_over(repeats: int, empty: int) -> str:
    parts = {"already recorded just so": repeats, "with no outcome": empty}
    listed = " and ".join(f"{counted(count, 'row')} {what}" for what, count in parts.items() if count)
    return f"Passed over: {listed}." if listed else ""
