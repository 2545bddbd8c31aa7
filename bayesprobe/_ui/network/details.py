"""One entity or one transaction in full, with the way to audit it."""

from functools import partial

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at
from bayesprobe._network.graph import NOBODY, Indices, top
from bayesprobe._numbers import counted, money, percent
from bayesprobe._ui import picker, session, tables, text, timeline
from bayesprobe._ui.changes import evidence
from bayesprobe._ui.investigate import dialogs, outcome_dialogs, risk_details
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.network.selection import relevance
from bayesprobe._wording.models import role_title
from bayesprobe._wording.results import risk_or_finding, with_standing
from bayesprobe._wording.why import flag_detail

LISTED = 60


def _audit(view: session.View, row: int) -> None:
    if row in view.case.casework.audits:
        outcome_dialogs.ask_correction(view.case.id, row)
    else:
        outcome_dialogs.ask_outcome(view.case.id, Card.of(view.case, row))


def _listing(view: session.View, rows: Indices, key: str, entity: int) -> None:
    case = view.case
    listed = rows[top(relevance(case, rows) - 1e30 * case.state.audited[rows], LISTED)].tolist()
    lines = [_line(case, row, entity) for row in listed]
    some = f"The {LISTED} with the most at stake, of {len(rows):,}. " if len(rows) > LISTED else ""
    text.paragraph(some + ("Click one to audit or correct it." if view.can_edit else ""), "bp-small")
    picker.show(key, lines, partial(_audit, view) if view.can_edit else None)


def _line(case: Case, row: int, entity: int) -> picker.Line:
    ledger = case.ledger
    source, target = ledger.graph.ends(row)
    other = f"from {ledger.label(source)}" if target == entity else f"to {ledger.label(target)}"
    status = tables.status_of(case, row, unaudited=f"{percent(case.state.chance_of(row))} chance")
    amount = money(ledger.graph.amount[row], ledger.currency)
    return picker.Line(row, f"{ledger.transaction_id(row)} {other}", f"{amount} · {status}")


def entity(view: session.View, index: int) -> None:
    case = view.case
    ledger = case.ledger
    rows = ledger.graph.rows_at(index)
    text.paragraph(ledger.label(index), "bp-strong")
    others = len(np.unique(ledger.graph.counterparties(index, rows)))
    text.facts(
        {
            "Id": ledger.entity_id(index),
            "Status": risk_or_finding(case.casework, index) or "not looked at by the rule",
            "Activity": f"{counted(len(rows), 'transaction')}, {counted(others, 'counterparty', 'counterparties')}",
            "Turnover": money(ledger.graph.amount[rows].sum(), ledger.currency),
        }
    )
    text.facts(tables.own_values(ledger.entities, index))
    risk_details.explain(case, index)
    if view.can_edit:
        st.button("Enter a status or score", on_click=dialogs.ask_entity, args=(case.id, index))
    if len(rows):
        timeline.of_entity(case, index)
        _listing(view, rows, "of-entity", index)


def transaction(view: session.View, row: int) -> None:
    case = view.case
    ledger = case.ledger
    graph = ledger.graph
    sides = zip(graph.roles, graph.parties(row), strict=True)
    text.paragraph(f"Transaction {ledger.transaction_id(row)}", "bp-strong")
    text.facts(
        {
            **{role_title(role): with_standing(case.casework, party) for role, party in sides if party != NOBODY},
            "Amount": money(graph.amount[row], ledger.currency),
            "Chance improper": percent(case.state.chance_of(row)) if case.state.pending()[row] else "not estimated",
            "Audit cost": case.cost(graph.cost[row]),
            "Status": tables.status_of(case, row),
        }
    )
    text.facts(tables.own_values(ledger.transactions, row))
    text.bullets(
        f"⚑ {lead.headline}. {flag_detail(case.casework, lead.flag, lead.hit)}" for lead in leads_at(ledger, row)
    )
    evidence.of_audit(view, row)
    if view.can_edit and row not in case.casework.audits:
        st.button("Audit this", type="primary", on_click=_audit, args=(view, row))
    source, target = graph.ends(row)
    paid = graph.rows_at(source)
    parallel = paid[(graph.source[paid] == source) & (graph.target[paid] == target)]
    if len(parallel) > 1:
        text.paragraph(f"All {len(parallel):,} from this payer to this payee:", "bp-small")
        _listing(view, parallel, "parallel", source)
