"""The report's tables of transactions and entities."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import own_headers
from bayesprobe._numbers import cents, exact
from bayesprobe._reports.model import Column, Table, Value
from bayesprobe._wording.explain import reason
from bayesprobe._work import figures

Rows = list[list[Value]]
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


def transaction_cells(case: Case, rows: Indices) -> Rows:
    ledger, graph = case.ledger, case.ledger.graph
    texts = [ledger.transaction_ids.take(rows)]
    texts += [
        names.take(side[rows]) for side in (graph.source, graph.target) for names in (ledger.entity_ids, ledger.labels)
    ]
    amounts = map(cents, graph.amount[rows].tolist())
    return list(map(list, zip(*(text.to_pylist() for text in texts), amounts, strict=True)))


def _transactions(
    case: Case, key: str, title: str, rows: Indices, columns: Sequence[Column], cells: Rows, whole: bool = False
) -> Table:
    columns = [*_TRANSACTION, *columns]
    own, own_cells = own_columns(case.ledger.transactions, rows, columns)
    joined = [[*a, *b, *c] for a, b, c in zip(transaction_cells(case, rows), cells, own_cells, strict=True)]
    return Table(key, title, [*columns, *own], joined, print_whole=whole)


def _basis(case: Case, row: int) -> str:
    numbers = dict.fromkeys(case.casework.settled_by[entity] for entity in case.ledger.graph.ends(row))
    return ", ".join(map(str, sorted(numbers)))


_IN_NO_SUM = "in no sum"
_BASIS = Column("parties_settled_in", "Settled in entries", width=1)
_TRACE = (
    Column("entry", "Log entry", "integer", 0.7),
    Column("note", "Note", width=2),
    Column("evidence", "Evidence", width=1.7),
)


def confirmed(case: Case) -> Table:
    rows = figures.confirmed_rows(case.state)
    audits = [case.casework.audits[row] for row in rows.tolist()]
    cells: Rows = [[_basis(case, audit.row), audit.number, audit.note, audit.evidence] for audit in audits]
    return _transactions(case, "confirmed", "Confirmed fraud", rows, [_BASIS, *_TRACE], cells, whole=True)


def inconclusive(case: Case) -> Table:
    """Audits that left a party open, also where other entries have settled it."""

    def counts_as(row: int) -> str:
        statuses = {case.state.status(entity) for entity in case.ledger.graph.ends(row)}
        return "not fraud" if False in statuses else _IN_NO_SUM if None in statuses else "confirmed"

    audits = [
        audit for audit in case.casework.audits.values() if audit.inconclusive or counts_as(audit.row) == _IN_NO_SUM
    ]
    rows = np.array([audit.row for audit in audits], np.intp)
    cells: Rows = [[counts_as(audit.row), audit.number, audit.note, audit.evidence] for audit in audits]
    columns = [Column("counts_as", "Counts as", width=1), *_TRACE]
    return _transactions(case, "inconclusive", "Inconclusive audits", rows, columns, cells, whole=True)


def implied(case: Case) -> Table:
    rows = figures.implied_rows(case.state)
    rows = rows[np.argsort(-case.ledger.graph.amount[rows], kind="stable")]
    cells: Rows = [[_basis(case, row)] for row in rows.tolist()]
    return _transactions(case, "implied", "Implied fraud", rows, [_BASIS], cells)


def leads(case: Case, rows: Sequence[int]) -> Table:
    ledger, state = case.ledger, case.state
    columns = [
        Column("chance", "Chance of fraud", "chance", 0.9),
        Column("cost", "Audit cost", "quantity", 0.7),
        Column("reason", "Reason"),
    ]
    cells: Rows = [[state.chance_of(row), exact(ledger.graph.cost[row]), reason(ledger, state, row)] for row in rows]
    return _transactions(case, "leads", "Best next leads", np.array(rows, np.intp), columns, cells)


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
        Column("prior", "Prior", "chance", 0.7),
        Column("basis", "Basis", width=1.7),
        *_TRACE,
    ]
    own, own_cells = own_columns(ledger.entities, np.array([entity for _, entity in found], np.intp), columns)
    key, title = (
        ("corrupt_entities", "Recorded as corrupt") if corrupt else ("cleared_entities", "Recorded as legitimate")
    )
    return Table(key, title, [*columns, *own], [a + b for a, b in zip(rows, own_cells, strict=True)], print_whole=True)
