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
from bayesprobe._wording.lists import paragraph
from bayesprobe._work import events, rules
from bayesprobe._work.events import Verdict
from bayesprobe._work.record import Logged


def record_outcomes(
    case: Case, table: Table, author: str, reading: Reading | None = None, yes_means: Verdict | None = None
) -> Change:
    """The change that records a filled-in work list. Raises InputError, listing every bad row, if there is any."""
    reading = reading or Reading(ReadOptions())
    sheet = open_work_list(case.ledger, table, reading)
    form = Form(case, sheet, yes_means)
    is_filled_in = form.has_outcome | form.has_remark
    trial = _Trial(case, sheet, form, author)
    if not reading.blockers:
        for at in np.flatnonzero(is_filled_in & ~sheet.bad).tolist():
            trial.take(at)
    if problems := reading.problems:
        raise InputError(f"Nothing was recorded, because of {counted(len(problems), 'problem')}.", problems)

    warnings = [*_stray_notes(sheet, form), *trial.warnings, *_unread_columns(case, sheet, form)]
    notices = [notice.text for notice in reading.notices]
    passed_over = _passed_over(trial.repeats, int(np.sum(~is_filled_in)))
    if not trial.steps:
        earlier = _received_in(case, table.file.sha256)
        why = f"was recorded already, in log entry {earlier}" if earlier else "has no new outcome"
        return Change(case, [f"{table.name} {why}. {passed_over}".strip()], warnings=warnings, notices=notices)
    audits = [step for step in trial.steps if isinstance(step, events.Audited)]
    steps = [events.OutcomesReceived(table.file, len(audits)), *trial.steps]
    summary = paragraph(_recorded(case, audits), _deferred(case, trial.steps), passed_over)
    effect = effect_on_totals(case, case.after(steps, author=author))
    return Change(case, [summary, effect], steps, warnings=warnings, notices=notices)


def _stray_notes(sheet: Sheet, form: Form) -> list[str]:
    return [
        f"The note on line {line} is not kept, because its row names no transaction of this case."
        for line in sheet.table.lines[form.stray_remarks]
    ]


def _unread_columns(case: Case, sheet: Sheet, form: Form) -> list[str]:
    unread = unread_columns(case.ledger, sheet, np.array(form.rows, np.intp))
    remedy = "If that is a note, a finding or the improper amount, choose its column (--column ROLE=HEADER)."
    return [f"What is written under {quoted(unread)} is not read. {remedy}"] if unread else []


class _Trial:
    """Tries a work list's lines one by one on a copy of the record, and gathers the steps that they make.

    `at` is a position in the work list, and `row` is a transaction of the case.
    """

    def __init__(self, case: Case, sheet: Sheet, form: Form, author: str) -> None:
        self._case = case
        self._sheet = sheet
        self._form = form
        self._author = author
        self._record = case.casework.record.copy()
        self._audited_on_line: dict[int, int] = {}  # by row
        self.steps: list[events.Work] = []
        self.warnings: list[str] = []
        self.repeats = 0  # lines that say what the case has already

    def take(self, at: int) -> None:
        """Adds the steps for one line, or else rejects that line in the sheet."""
        try:
            if self._form.has_outcome[at]:
                self._take_outcome(at)
            else:
                self._take_remark(at)
        except (AuditError, InputError) as error:
            self._reject(at, str(error), self._remedy(self._form.rows[at]))

    def _take_outcome(self, at: int) -> None:
        audit = self._form.audit(at)
        if _is_recorded(self._case, audit):
            self.repeats += 1
            self._warn_of_lost_remarks(at)
            if audit.cost not in (self._record.audits[audit.row].cost, self._record.listed_cost(audit.row)):
                self._warn_not_kept(at, "cost", "recorded already. Correct its audit to change it.")
        elif audit.row in self._audited_on_line:
            self._reject(at, f"{{value}} is on line {self._audited_on_line[audit.row]} too.", "Keep one row.")
        else:
            self._apply(audit)
            self._audited_on_line[audit.row] = int(self._sheet.table.lines[at])

    def _take_remark(self, at: int) -> None:
        """A note with no outcome says why the audit waits, so it is kept as the reason for deferring it."""
        row = self._form.rows[at]
        note, evidence = self._form.remarks(at)
        reason = note or evidence
        if self._why_not_deferrable(row):
            self._warn_of_lost_remarks(at)
        elif self._record.deferred.get(row) == reason:
            self.repeats += 1
        else:
            if row in self._record.deferred:
                self._apply(events.Restored(row))
            self._apply(events.Deferred(row, reason, evidence))

    def _apply(self, event: events.Work) -> None:
        received_in = self._case.head + 1  # the entry that names the file comes before its steps
        rules.apply(self._record, Logged(received_in + 1 + len(self.steps), self._author, event))
        self.steps.append(event)

    def _reject(self, at: int, fault: str, remedy: str) -> None:
        self._sheet.reject_row(at, self._sheet.roles["transaction_id"], fault, remedy)

    def _remedy(self, row: int) -> str:
        if row in self._record.audits:
            return "To change its outcome, correct that audit. Then clear the row."
        if self._record.listed_cost(row) > self._record.budget.available_for(row):
            return "Raise the budget, or clear the row."
        return "Mend the row, or clear it."

    def _why_not_deferrable(self, row: int) -> str:
        if row in self._record.audits:
            return "recorded already"
        if row in self._record.claims:
            return "claimed"
        return "cancelled" if row in self._record.footing.cancelled else ""

    def _warn_of_lost_remarks(self, at: int) -> None:
        row = self._form.rows[at]
        if lost := [f'"{text}"' for text in self._form.remarks(at) if text and (row, text) not in self._logged_remarks]:
            remedy = "Correct its audit to add it." if row in self._record.audits else "Give it with the verdict."
            why = f"{self._why_not_deferrable(row)}: {' and '.join(lost)}. {remedy}"
            self._warn_not_kept(at, "note or evidence", why)

    def _warn_not_kept(self, at: int, what: str, why: str) -> None:
        name = self._case.ledger.transaction_id(self._form.rows[at])
        self.warnings.append(f"The {what} on line {self._sheet.table.lines[at]} is not kept, because {name} is {why}")

    @cached_property
    def _logged_remarks(self) -> set[tuple[int, str | None]]:
        """Every text that the log holds about a transaction, with that transaction's row."""
        about_rows = [event for _, event in self._case.entries if hasattr(event, "row")]
        fields = ("note", "evidence", "reason")
        return {(event.row, getattr(event, field, None)) for event in about_rows for field in fields}


def _is_recorded(case: Case, event: events.Audited) -> bool:
    """Whether the case has this very outcome, as it now stands or as it was before a correction."""
    audit = case.casework.audits.get(event.row)
    if audit is None:
        return False
    first = case.entries[audit.number - 1].event
    assert isinstance(first, events.Audited)
    role_count = len(case.ledger.graph.roles)
    return events.outcome_of(event, role_count) in (audit.outcome, events.outcome_of(first, role_count))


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
