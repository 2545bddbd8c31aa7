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
from bayesprobe._wording.lists import capitalised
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
    ledger = case.ledger
    graph = case.casework.footing.as_written.graph
    sides = zip(graph.roles, graph.parties(row), strict=True)
    from_file = tables.own_facts(ledger, row)
    ours = {"Amount": money(graph.amount[row], ledger.currency), "Date": from_file.pop("date", "")}
    ours |= {role_title(role): ledger.label(party) for role, party in sides if party != NOBODY}
    return _record(ours, from_file, tables.status_of(case, row))


def _entity(case: Case, entity: int) -> dict[str, str]:
    ledger = case.ledger
    rows = ledger.graph.rows_at(entity)
    paid = f"{money(ledger.graph.amount[rows].sum(), ledger.currency)} in {counted(len(rows), 'transaction')}"
    ours = {"Name": ledger.label(entity), "Turnover": paid}
    return _record(ours, tables.own_values(ledger.entities, entity), standing(case.casework, entity))


def _record(ours: dict[str, str], from_file: Mapping[str, str], status: str) -> dict[str, str]:
    """Our fields, the file's own columns and the status. A column never takes the place of one of ours."""
    taken = (*ours, "Status")
    renamed = {f"{header} (file)" if header in taken else header: value for header, value in from_file.items()}
    return {**ours, **renamed, "Status": status}


def _side_by_side(records: Mapping[str, Mapping[str, str]], flagged: str = "") -> None:
    fields = dict.fromkeys(field for record in records.values() for field in record if field != "Status")
    heads = [tag("th", f"⚑ {name}" if name == flagged else name) for name in records]
    lines = [tag("tr", tag("th"), *heads)]
    for field in [*fields, "Status"]:
        values = [record.get(field, "") for record in records.values()]
        differs = len(set(values)) == len(records) == 2 and field != "Status"
        if any(values):
            head = tag("th", capitalised(field), " ≠" if differs else "")
            lines.append(tag("tr", head, *(tag("td", value) for value in values), css="bp-differs" if differs else ""))
    _table(lines)


def _table(lines: Sequence[Html]) -> None:
    text.show(tag("div", tag("table", *lines), css="bp-evidence", data_testid="evidence"))


def _history(case: Case, evidence: Evidence, row: int, key: str) -> None:
    rows = evidence.rows
    header, values = evidence.unit_prices or ("", case.ledger.graph.amount[rows])
    axis = f"For each {escape(header, quote=False)}" if header else ""
    timeline.of_rows(case, rows, values, key, row, evidence.level, axis)
    dates = case.ledger.transactions.get("date")
    invoices = references.invoices(case.ledger)
    order = np.lexsort((rows,) if dates is None else (rows, dates.to_numpy()[rows]))
    first = max(0, int(np.argmax(rows[order] == row)) - NEAREST + 1)
    lines = []
    for at in order[first : first + NEAREST].tolist():
        near = int(rows[at])
        cells = {"Transaction": ("⚑ " if near == row else "") + case.ledger.transaction_id(near)}
        if dates is not None:
            cells["Date"] = "" if pd.isna(dates.iat[near]) else f"{dates.iat[near]:%Y-%m-%d}"
        if invoices is not None:
            cells["Invoice"] = invoices.iat[near]
        cells["Amount"] = money(case.ledger.graph.amount[near], case.ledger.currency)
        if header:
            cells["Each"] = money(values[at], case.ledger.currency)
        cells["Status"] = tables.status_of(case, near)
        lines.append(tag("tr", *(tag("td", cell) for cell in cells.values()), css="bp-differs" if near == row else ""))
    _table([tag("tr", *(tag("th", title) for title in cells)), *lines])
