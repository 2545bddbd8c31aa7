"""The report's tables of transactions and entities."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._numbers import cents, exact
from bayesprobe._policies.base import Choice
from bayesprobe._reports.model import Column, Table, Value
from bayesprobe._wording import scope
from bayesprobe._wording.why import reason
from bayesprobe._work import figures
from bayesprobe._work.events import Verdict

Rows = list[list[Value]]
PRINTED_LEADS = 25
_TRANSACTION = (
    Column("transaction_id", "Transaction", width=1.35),
    Column("source", "Payer id"),
    Column("source_name", "Payer", width=1.8),
    Column("target", "Payee id"),
    Column("target_name", "Payee", width=1.8),
    Column("amount", "Amount", "money", 1.45),
)


def own_columns(frame: pd.DataFrame, rows: Indices, taken: Sequence[Column]) -> tuple[list[Column], Rows]:
    """The file's other columns, under keys that clash with none of the report's."""
    headers = own_headers(frame)
    keys, columns = {column.key for column in taken}, []
    for header in headers:
        key = header
        while key in keys:
            key += " (file)"
        keys.add(key)
        columns.append(Column(key, key, "time" if frame[header].dtype.kind == "M" else "text"))
    values = frame[headers].iloc[rows].astype(object)
    return columns, values.where(values.notna(), None).to_numpy().tolist()


def transaction_cells(ledger: Ledger, rows: Indices) -> Rows:
    graph = ledger.graph
    texts = [ledger.transaction_ids.take(rows)]
    texts += [
        names.take(side[rows]) for side in (graph.source, graph.target) for names in (ledger.entity_ids, ledger.labels)
    ]
    amounts = map(cents, graph.amount[rows].tolist())
    return list(map(list, zip(*(text.to_pylist() for text in texts), amounts, strict=True)))


def transactions(
    case: Case,
    key: str,
    title: str,
    rows: Indices,
    columns: Sequence[Column],
    cells: Rows,
    whole: bool = False,
    date_first: bool = True,
) -> Table:
    columns = [*_TRANSACTION, *columns]
    own, own_cells = own_columns(case.ledger.transactions, rows, columns)
    joined = [[*a, *b, *c] for a, b, c in zip(transaction_cells(case.ledger, rows), cells, own_cells, strict=True)]
    columns += own
    if date_first and own and own[0].kind == "time":  # the date is printed too, beside the id
        columns.insert(1, columns.pop(-len(own))._replace(width=1.35))
        for row in joined:
            row.insert(1, row.pop(-len(own)))
    return Table(key, title, columns, joined, print_whole=whole)


def _settled_in(case: Case, row: int) -> str:
    settled_by = case.casework.settled_by
    numbers = {settled_by[entity] for entity in case.ledger.graph.involved(row) if entity in settled_by}
    return ", ".join(map(str, sorted(numbers)))


_SETTLED_IN = Column("parties_settled_in", "Settled in entries", width=1)
_TRACE = (
    Column("entry", "Log entry", "integer", 0.7),
    Column("note", "Note", width=1.8),
    Column("evidence", "Evidence", width=1.5),
)
_COUNTS_AS = {Verdict.IMPROPER: "confirmed", Verdict.PROPER: "not fraud", Verdict.INCONCLUSIVE: "in no sum"}


def confirmed(case: Case) -> Table:
    return _improper(case, "confirmed", "Confirmed fraud", figures.confirmed_fraud(case.state))


def errors(case: Case) -> Table | None:
    amounts = figures.confirmed_errors(case.state)
    return _improper(case, "errors", "Errors, with no sign of intent", amounts) if amounts else None


def out_of_scope(case: Case) -> Table:
    columns = [
        Column("entry", "Log entry", "integer", 0.6),
        Column("what", "What", width=3),
        Column("reason", "Reason", width=2.5),
        Column("transactions", "Transactions", "integer", 1.1),
        Column("value", "Value", "money", 1.4),
    ]
    return Table("out_of_scope", "Left out by choice", columns, scope.exclusions(case.casework, 50), print_whole=True)


def _improper(case: Case, key: str, title: str, amounts: Mapping[int, Decimal]) -> Table:
    cells = Rows()
    for row, amount in amounts.items():
        audit, settled_in = case.casework.audits[row], _settled_in(case, row)
        basis = "verdict" if audit.outcome.verdict else f"findings in {settled_in}"
        cells.append([cents(amount), basis, settled_in, audit.number, audit.note, audit.evidence])
    columns = [
        Column("improper_amount", "Improper", "money", 1.35),
        Column("basis", "Basis", width=1),
        _SETTLED_IN._replace(width=0),
        *_TRACE,
    ]
    return transactions(case, key, title, np.fromiter(amounts, np.intp), columns, cells, whole=True)


def inconclusive(case: Case) -> Table:
    """Audits that count as neither, and those with no verdict that left a party open."""
    audits = [a for a in case.casework.audits.values() if a.left_open or case.verdicts[a.row] is Verdict.INCONCLUSIVE]
    rows = np.array([audit.row for audit in audits], np.intp)
    cells: Rows = [[_COUNTS_AS[case.verdicts[audit.row]], audit.number, audit.note, audit.evidence] for audit in audits]
    columns = [Column("counts_as", "Counts as", width=1), *_TRACE]
    return transactions(case, "inconclusive", "Inconclusive audits", rows, columns, cells, whole=True)


def implied(case: Case) -> Table:
    return _largest_first(case, "implied", "Implied fraud", figures.implied_rows(case.state))


def with_corrupt_parties(case: Case) -> Table:
    rows = np.setdiff1d(figures.unaudited_of_corrupt(case.state), figures.implied_rows(case.state))
    table = _largest_first(case, "with_corrupt_parties", "Others with a corrupt party", rows)
    return replace(table, printed_rows=PRINTED_LEADS)


def _largest_first(case: Case, key: str, title: str, rows: Indices) -> Table:
    rows = rows[np.argsort(-case.ledger.graph.amount[rows], kind="stable")]
    return transactions(case, key, title, rows, [_SETTLED_IN], [[_settled_in(case, row)] for row in rows.tolist()])


def evidence(case: Case) -> Table:
    columns = [
        Column("transaction_id", "Transaction", width=1.2),
        Column("entry", "Log entry", "integer", 0.6),
        Column("file", "File", width=2),
        Column("bytes", "Bytes", "integer", 1),
        Column("sha256", "SHA-256", width=5.2),
    ]
    rows: Rows = [
        [case.ledger.transaction_id(attached.row), number, attached.file.name, attached.file.size, attached.file.sha256]
        for number, attached in case.casework.attachments.items()
    ]
    return Table("evidence_files", "Evidence files", columns, rows, print_whole=True)


def leads(case: Case, rows: Sequence[int]) -> Table:
    ledger, state = case.ledger, case.state
    columns = [
        Column("chance", "Chance of fraud", "chance", 0.9),
        Column("cost", "Audit cost", "quantity", 0.7),
        Column("reason", "Reason"),
    ]
    cells: Rows = [
        [state.chance_of(row), exact(ledger.graph.cost[row]), reason(case.casework, Choice(row))] for row in rows
    ]
    return transactions(case, "leads", "Best next leads", np.array(rows, np.intp), columns, cells)


def settled_entities(case: Case, corrupt: bool) -> Table:
    ledger, casework = case.ledger, case.casework
    by_entry = {audit.number: audit for audit in casework.audits.values()}
    found = sorted((n, entity) for entity, n in casework.settled_by.items() if case.state.status(entity) is corrupt)
    rows: Rows = []
    for number, entity in found:
        audit = by_entry.get(number)
        basis = f"Audit of {ledger.transaction_id(audit.row)}" if audit else "Entered from outside the audits"
        note, evidence = (
            (audit.note, audit.evidence) if audit else (getattr(case.entries[number - 1].event, "reason", ""), "")
        )
        rows.append(
            [ledger.entity_id(entity), ledger.label(entity), casework.prior(entity), basis, number, note, evidence]
        )
    columns = [
        Column("entity", "Entity id", width=1),
        Column("name", "Name", width=2),
        Column("prior", "Risk score", "chance", 0.7),
        Column("basis", "Basis", width=1.7),
        *_TRACE,
    ]
    own, own_cells = own_columns(ledger.entities, np.array([entity for _, entity in found], np.intp), columns)
    key, title = (
        ("corrupt_entities", "Recorded as corrupt") if corrupt else ("cleared_entities", "Recorded as legitimate")
    )
    return Table(key, title, [*columns, *own], [a + b for a, b in zip(rows, own_cells, strict=True)], print_whole=True)
