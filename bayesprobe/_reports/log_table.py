"""The full log as a table: one row for every entry, in order."""

from decimal import Decimal

import numpy as np

from bayesprobe._advisor import SAMPLE
from bayesprobe._cases.case import Case
from bayesprobe._numbers import cents
from bayesprobe._reports.model import Column, Table, Value, unprinted
from bayesprobe._reports.narrative import advice_of, findings_of, standings, tell
from bayesprobe._reports.tables import TRANSACTION, own_columns, transaction_cells
from bayesprobe._wording.models import role_title
from bayesprobe._work import events, figures

COLUMNS = (
    Column("entry", "Entry", "integer"),
    Column("time_utc", "Time (UTC)", "time"),
    Column("author", "By"),
    Column("action", "Action"),
    *(column._replace(is_printed=column.key in ("transaction_id", "amount")) for column in TRANSACTION),
    unprinted("source_finding", "Payer's finding"),
    unprinted("target_finding", "Payee's finding"),
    unprinted("choice", "Choice"),
    Column("details", "What was recorded"),
    Column("note", "Note"),
    Column("evidence", "Evidence"),
    # These four count each audit as it now stands, so they add up to the report's totals.
    unprinted("cost", "Cost", "quantity"),
    unprinted("fraud_found", "Confirmed", "money"),
    unprinted("total_spent", "Total spent", "quantity"),
    unprinted("total_fraud_found", "Total confirmed", "money"),
    unprinted("suggestion_reason", "Reason for the suggestion"),
    unprinted("hash", "Hash"),
)


def log_table(case: Case) -> Table:
    rows = np.array([getattr(entry.event, "row", 0) for entry in case.entries], np.intp)
    own, own_cells = own_columns(case.ledger.transactions, rows, COLUMNS)
    later_columns = _later_columns(case, own)
    remarks = standings(case)
    confirmed = figures.confirmed(case.state)
    standing = {audit.number: audit for audit in case.casework.audits.values()}
    spent = found = Decimal(0)
    table = []
    for entry, about, extras in zip(case.entries, transaction_cells(case.ledger, rows), own_cells, strict=True):
        record, event = entry
        action, details = tell(case, entry)
        outcome: list[Value] = [None] * (len(later_columns) - 1)  # all but the errors
        errors = None
        cells: dict[str, Value] = {
            "entry": record.number,
            "time_utc": entry.at.replace(tzinfo=None),
            "author": record.author,
            "action": action,
            "details": f"{details} {remarks.get(record.number, '')}".strip(),
            "note": getattr(event, "note", None),
            "evidence": getattr(event, "evidence", None),
            "hash": record.hash,
        }
        if hasattr(event, "row"):
            cells |= zip((column.key for column in TRANSACTION), about, strict=True)
        if isinstance(event, events.Audited | events.Corrected):
            cells["source_finding"], cells["target_finding"], *further = findings_of(case, entry, event)
            outcome = [event.verdict and event.verdict.value, event.improper_amount, *further, _kind(event)]
        if isinstance(event, events.Audited):
            cells |= _choice(advice_of(case, entry, event), event.row)
        if audit := standing.get(record.number):
            fraud = confirmed.get(audit.row, Decimal(0))
            spent += audit.cost
            found += fraud
            cells |= {"cost": audit.cost, "fraud_found": cents(fraud)}
            errors = cents(fraud * audit.outcome.is_error)
        cells |= {"total_spent": spent, "total_fraud_found": cents(found)}
        own_values = extras if hasattr(event, "row") else [None] * len(own)
        table.append([*(cells.get(column.key) for column in COLUMNS), *own_values, *outcome, errors])
    return Table("log", "Log", [*COLUMNS, *own, *later_columns], table)


def _choice(advice: events.Advice | None, row: int) -> dict[str, Value]:
    if advice is None or advice.row != row:
        return {"choice": "own choice"}
    choice = "sampled" if advice.policy == SAMPLE else "suggested"
    return {"choice": choice if advice.reason else "own choice", "suggestion_reason": advice.reason}


def _kind(event: events.Audited | events.Corrected) -> str | None:
    kind = events.Kind.ERROR if event.is_error else events.Kind.FRAUD
    return kind.value if event.verdict is events.Verdict.IMPROPER else None


def _later_columns(case: Case, own: list[Column]) -> list[Column]:
    """The outcome's columns. They come last, and give way on a clash of names, so programs find the others in place."""
    columns = [unprinted("verdict", "Verdict"), unprinted("improper_amount", "Improper amount", "money")]
    columns += [unprinted(f"{role}_finding", f"{role_title(role)}'s finding") for role in case.ledger.graph.further]
    columns += [unprinted("kind", "Kind"), unprinted("errors_found", "Of which errors", "money")]
    taken = {column.key for column in own}
    return [column._replace(key=f"{column.key} (audit)") if column.key in taken else column for column in columns]
