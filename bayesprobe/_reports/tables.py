"""The report's tables of transactions and entities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import compress

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import NOBODY, Indices
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._numbers import cents
from bayesprobe._reports.model import Column, In, Rows, Table, unprinted
from bayesprobe._wording import scope
from bayesprobe._wording.lists import listed
from bayesprobe._wording.models import role_in_words
from bayesprobe._work.events import Audited, Finding, Verdict, outcome_of
from bayesprobe._work.record import Audit

TRANSACTION = (
    Column("transaction_id", "Transaction"),
    unprinted("source", "Payer id"),
    Column("source_name", "Payer"),
    unprinted("target", "Payee id"),
    Column("target_name", "Payee"),
    Column("amount", "Amount", "money"),
)
_SETTLED_IN = unprinted("parties_settled_in", "Parties' log entries")
_TRACE = (Column("note", "Note"), Column("evidence", "Evidence"))
_ENTRY = Column("entry", "Log entry", "integer")
_COUNTS_AS = {Verdict.IMPROPER: "confirmed", Verdict.PROPER: "not fraud", Verdict.INCONCLUSIVE: "in no sum"}


def own_columns(frame: pd.DataFrame, rows: Indices, taken: Sequence[Column]) -> tuple[list[Column], Rows]:
    """The file's other columns, under keys that clash with none of the report's."""
    headers = own_headers(frame)
    keys = {column.key for column in taken}
    columns = []
    for header in headers:
        key = header
        while key in keys:
            key += " (file)"
        keys.add(key)
        columns.append(unprinted(key, key, "time" if frame[header].dtype.kind == "M" else "text"))
    values = frame[headers].iloc[rows].astype(object)
    return columns, values.where(values.notna(), None).to_numpy().tolist()


def transaction_cells(ledger: Ledger, rows: Indices) -> Rows:
    """For each row, a cell for each column of TRANSACTION."""
    texts = [ledger.transaction_ids.take(rows)]
    for side in (ledger.graph.source, ledger.graph.target):
        texts += [ledger.entity_ids.take(side[rows]), ledger.labels.take(side[rows])]
    amounts = map(cents, ledger.graph.amount[rows].tolist())
    return list(map(list, zip(*(text.to_pylist() for text in texts), amounts, strict=True)))


def transactions(
    case: Case, key: str, title: str, rows: Indices, columns: Sequence[Column], cells: Rows, date_first: bool = True
) -> Table:
    """A line for each transaction: its parties and amount, then `cells`, then the file's other columns."""
    columns = [*TRANSACTION, *columns]
    own, own_cells = own_columns(case.ledger.transactions, rows, columns)
    joined = [[*a, *b, *c] for a, b, c in zip(transaction_cells(case.ledger, rows), cells, own_cells, strict=True)]
    columns += own
    if date_first and own and own[0].kind == "time":  # the date is printed too, beside the id
        columns.insert(1, columns.pop(-len(own))._replace(label="Date", is_printed=True))
        for row in joined:
            row.insert(1, row.pop(-len(own)))
    return Table(key, title, columns, joined)


def cited(case: Case, entity: int) -> str:
    """The log entry that a party's status rests on, such as "4", or "4, as corrected in 7"."""
    number = case.casework.settled_by[entity]
    corrections = _corrections_on(case, entity)
    return f"{number}, as corrected in {_numbers(corrections)}" if corrections else str(number)


def _corrections_on(case: Case, entity: int) -> tuple[int, ...]:
    """The corrections of the audit that a party's status rests on, unless that gave the status from the start."""
    audit = _audit_in(case, case.casework.settled_by[entity])
    first = case.entries[audit.number - 1].event if audit else None
    if audit is None or not isinstance(first, Audited):
        return ()
    parties = case.ledger.graph.parties(audit.row)
    at_first = zip(parties, outcome_of(first, len(parties)).findings, strict=True)
    return () if (entity, Finding.of(case.state.status(entity))) in at_first else audit.corrections


def _audit_in(case: Case, number: int) -> Audit | None:
    event = case.entries[number - 1].event
    return case.casework.audits.get(event.row) if isinstance(event, Audited) else None


def _numbers(entries: Iterable[int]) -> str:
    return ", ".join(map(str, entries))


def _settled_in(case: Case, row: int) -> str:
    settled_by = case.casework.settled_by
    return _numbers(sorted({settled_by[each] for each in case.ledger.graph.involved(row) if each in settled_by}))


def _ending_in(table: Table, column: Column, cells: Sequence[str]) -> Table:
    """Adds a column. It comes last, and gives way on a clash of names, so programs find the others in place."""
    while any(each.key == column.key for each in table.columns):
        column = column._replace(key=f"{column.key} (audit)")
    rows = [[*row, cell] for row, cell in zip(table.rows, cells, strict=True)]
    return replace(table, columns=[*table.columns, column], rows=rows)


def _citing(table: Table, corrections: Iterable[tuple[int, ...]]) -> Table:
    return _ending_in(table, Column("corrected_in", "As corrected in"), list(map(_numbers, corrections)))


def improper(case: Case, key: str, amounts: Mapping[int, Decimal]) -> Table:
    """The improper transactions, for programs. People get the same under each party."""
    audits = [case.casework.audits[row] for row in amounts]
    cells: Rows = []
    for audit in audits:
        settled_in = _settled_in(case, audit.row)
        basis = "verdict" if audit.outcome.verdict else f"findings in {settled_in}"
        cells.append([cents(amounts[audit.row]), basis, settled_in, audit.number, audit.note, audit.evidence])
    columns = [Column("improper_amount", "", "money"), Column("basis", ""), _SETTLED_IN, _ENTRY, *_TRACE]
    table = transactions(case, key, "", np.fromiter(amounts, np.intp), columns, cells)
    return replace(_citing(table, (audit.corrections for audit in audits)), formats=In.JSON)


def inconclusive(case: Case) -> Table:
    """For programs: audits that count as neither, and those with no verdict that left a party open."""
    audits = [a for a in case.casework.audits.values() if a.left_open or case.verdicts[a.row] is Verdict.INCONCLUSIVE]
    rows = np.array([audit.row for audit in audits], np.intp)
    cells: Rows = [[_COUNTS_AS[case.verdicts[audit.row]], audit.number, audit.note, audit.evidence] for audit in audits]
    table = transactions(case, "inconclusive", "", rows, [Column("counts_as", ""), _ENTRY, *_TRACE], cells)
    return replace(_citing(table, (audit.corrections for audit in audits)), formats=In.JSON)


def of_corrupt_parties(case: Case, key: str, title: str, rows: Indices, printed_rows: int) -> Table:
    """These rows, the largest first. Each says which party is corrupt, so that no blame falls on the other."""
    roles = [role_in_words(role) for role in case.ledger.graph.roles]
    rows = rows[np.argsort(-case.ledger.graph.amount[rows], kind="stable")]
    table = transactions(case, key, title, rows, [_SETTLED_IN], [[_settled_in(case, row)] for row in rows.tolist()])
    parties = case.ledger.graph.parties_of(rows)
    is_corrupt = case.state.corrupt[parties] & (parties != NOBODY)
    which = [listed(list(compress(roles, each))) for each in is_corrupt.T.tolist()]
    return replace(_ending_in(table, Column("corrupt", "Recorded as corrupt"), which), printed_rows=printed_rows)


def out_of_scope(case: Case) -> Table:
    columns = [
        _ENTRY,
        Column("what", "What"),
        Column("reason", "Reason"),
        Column("transactions", "Transactions", "integer"),
        Column("value", "Value", "money"),
    ]
    return Table("out_of_scope", "Left out by choice", columns, scope.exclusions(case.casework, 50))


def evidence(case: Case) -> Table:
    columns = [
        Column("transaction_id", "Transaction"),
        _ENTRY,
        Column("file", "File"),
        unprinted("bytes", "Bytes", "integer"),
        Column("sha256", "SHA-256"),
    ]
    rows: Rows = [
        [case.ledger.transaction_id(attached.row), number, attached.file.name, attached.file.size, attached.file.sha256]
        for number, attached in case.casework.attachments.items()
    ]
    return Table("evidence_files", "Evidence files", columns, rows)


def settled_entities(case: Case, corrupt: bool) -> Table:
    ledger = case.ledger
    settled_by = case.casework.settled_by
    entities = [entity for entity in sorted(settled_by) if case.state.status(entity) is corrupt]
    entities.sort(key=settled_by.__getitem__)
    rows: Rows = []
    for entity in entities:
        number = settled_by[entity]
        audit = _audit_in(case, number)
        basis = f"Audit of {ledger.transaction_id(audit.row)}" if audit else "Entered from outside the audits"
        note = audit.note if audit else getattr(case.entries[number - 1].event, "reason", "")
        about = ledger.entity_id(entity), ledger.label(entity), case.casework.prior(entity)
        rows.append([*about, basis, number, note, audit.evidence if audit else ""])
    columns = [
        Column("entity", "Entity id", is_printed="name" in ledger.entities),
        Column("name", "Name"),
        unprinted("prior", "Risk score", "chance"),
        Column("basis", "Basis"),
        _ENTRY,
        *_TRACE,
    ]
    own, own_cells = own_columns(ledger.entities, np.array(entities, np.intp), columns)
    key = "corrupt_entities" if corrupt else "cleared_entities"
    lines = [row + extras for row, extras in zip(rows, own_cells, strict=True)]
    table = Table(key, f"Recorded as {Finding.of(corrupt)}", [*columns, *own], lines)
    return _citing(table, (_corrections_on(case, entity) for entity in entities))


def never_entered(case: Case) -> Table:
    columns = [Column("file", "File"), Column("line", "Line", "integer"), Column("column", "Column")]
    rows: Rows = [[each.file, each.line, each.column, each.fault] for each in case.ledger.left_out]
    return Table("left_out", "Rows that never entered", [*columns, Column("fault", "Reason")], rows, printed_rows=50)
