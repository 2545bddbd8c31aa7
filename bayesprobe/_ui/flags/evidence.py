"""What lies behind one red flag: a few records side by side, or a party's payments over time."""

from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._flags import evidence_for
from bayesprobe._flags.base import Evidence, Hit
from bayesprobe._network import references
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import counted, money
from bayesprobe._ui import tables, text, timeline
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording.models import role_title
from bayesprobe._wording.results import standing

NEAREST = 4


def show(case: Case, name: str, hit: Hit, key: str) -> None:
    if hit.row == NOBODY:
        _side_by_side({case.ledger.entity_id(each): _entity(case, each) for each in (hit.entity, hit.other)})
        return
    evidence = evidence_for(case.ledger, name, hit)
    if evidence.is_history:
        _history(case, evidence, hit.row, key)
    else:
        records = {case.ledger.transaction_id(row): _transaction(case, row) for row in evidence.rows.tolist()}
        _side_by_side(records, case.ledger.transaction_id(hit.row))
    if evidence.remark:
        text.paragraph(evidence.remark, "bp-small")


def _transaction(case: Case, row: int) -> dict[str, str]:
    ledger, graph = case.ledger, case.casework.footing.as_written.graph
    sides = zip(graph.roles, graph.parties(row), strict=True)
    own = {
        header: value
        for header, value in tables.own_values(ledger.transactions, row).items()
        if header not in graph.further
    }
    record = {"Amount": money(graph.amount[row], ledger.currency), "Date": own.pop("date", "")}
    record |= {role_title(role): ledger.label(party) for role, party in sides if party != NOBODY}
    return _with_own(record | {"Status": tables.status_of(case, row)}, own)


def _entity(case: Case, entity: int) -> dict[str, str]:
    ledger, rows = case.ledger, case.ledger.graph.rows_at(entity)
    paid = f"{money(ledger.graph.amount[rows].sum(), ledger.currency)} in {counted(len(rows), 'transaction')}"
    record = {"Name": ledger.label(entity), "Turnover": paid, "Status": standing(case.casework, entity)}
    return _with_own(record, tables.own_values(ledger.entities, entity))


def _with_own(record: dict[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """The file's own columns go before the status, and never take the place of one of ours."""
    status = record.pop("Status")
    own = {f"{header} (file)" if header in (*record, "Status") else header: value for header, value in own.items()}
    return {**record, **own, "Status": status}


def _side_by_side(records: Mapping[str, Mapping[str, str]], flagged: str = "") -> None:
    fields = sorted(dict.fromkeys(field for each in records.values() for field in each), key="Status".__eq__)
    heads = [tag("th", f"⚑ {name}" if name == flagged else name) for name in records]
    lines = [tag("tr", tag("th"), *heads)]
    for field in fields:
        values = [record.get(field, "") for record in records.values()]
        differs = len(set(values)) == len(records) == 2 and field != "Status"
        if any(values):
            cells = (tag("td", value) for value in values)
            lines.append(
                tag("tr", tag("th", field[:1].upper() + field[1:] + " ≠" * differs), *cells, css="bp-differs" * differs)
            )
    _table(lines)


def _table(lines: Sequence[Html]) -> None:
    text.show(tag("div", tag("table", *lines), css="bp-evidence", data_testid="evidence"))


def _history(case: Case, evidence: Evidence, row: int, key: str) -> None:
    ledger, rows = case.ledger, evidence.rows
    header, values = evidence.unit_prices or ("", ledger.graph.amount[rows])
    axis = f"For each {escape(header, quote=False)}" if header else ""
    timeline.of_rows(case, rows, values, key, row, evidence.level, axis)
    dates, invoices = ledger.transactions.get("date"), references.invoices(ledger)
    order = np.lexsort((rows,) if dates is None else (rows, dates.to_numpy()[rows]))
    first = max(0, int(np.argmax(rows[order] == row)) - NEAREST + 1)
    lines = []
    for at in order[first : first + NEAREST].tolist():
        each = int(rows[at])
        cells = {
            "Transaction": "⚑ " * (each == row) + ledger.transaction_id(each),
            "Date": None if dates is None else "" if pd.isna(dates.iat[each]) else f"{dates.iat[each]:%Y-%m-%d}",
            "Invoice": None if invoices is None else invoices.iat[each],
            "Amount": money(ledger.graph.amount[each], ledger.currency),
            "Each": money(values[at], ledger.currency) if header else None,
            "Status": tables.status_of(case, each),
        }
        shown = {title: cell for title, cell in cells.items() if cell is not None}
        lines.append(tag("tr", *(tag("td", cell) for cell in shown.values()), css="bp-differs" * (each == row)))
    _table([tag("tr", *(tag("th", title) for title in shown)), *lines])
