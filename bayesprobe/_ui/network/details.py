"""One entity or one transaction in full, with the way to audit it."""

from functools import partial

import numpy as np
import streamlit as st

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
    ledger, graph, names, asides = case.ledger, case.ledger.graph, [], []
    for row in listed:
        way, other = ("from", graph.source[row]) if graph.target[row] == entity else ("to", graph.target[row])
        names.append(f"{ledger.transaction_id(row)} {way} {ledger.label(other)}")
        standing = tables.status_of(case, row).replace("Not audited", f"{percent(case.state.chance_of(row))} chance")
        asides.append(f"{money(graph.amount[row], ledger.currency)} · {standing}")
    some = f"The {LISTED} with the most at stake, of {len(rows):,}. " if len(rows) > LISTED else ""
    text.paragraph(some + ("Click one to audit or correct it." if view.can_edit else ""), "bp-small")
    picker.show(key, list(map(picker.Line, listed, names, asides)), partial(_audit, view) if view.can_edit else None)


def entity(view: session.View, index: int) -> None:
    case, ledger = view.case, view.case.ledger
    rows = ledger.graph.rows_at(index)
    text.paragraph(ledger.label(index), "bp-strong")
    counterparties = len(np.unique(ledger.graph.counterparties(index, rows)))
    text.facts(
        {
            "Id": ledger.entity_id(index),
            "Status": risk_or_finding(case.casework, index) or "not looked at by the rule",
            "Activity": (
                f"{counted(len(rows), 'transaction')}, {counted(counterparties, 'counterparty', 'counterparties')}"
            ),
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
    case, ledger, graph = view.case, view.case.ledger, view.case.ledger.graph
    (source, target), sides = graph.ends(row), zip(graph.roles, graph.parties(row), strict=True)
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
        f"⚑ {each.headline}. {flag_detail(case.casework, each.flag, each.hit)}" for each in leads_at(ledger, row)
    )
    evidence.of_audit(view, row)
    if view.can_edit and row not in case.casework.audits:
        st.button("Audit this", type="primary", on_click=_audit, args=(view, row))
    paid = graph.rows_at(source)
    parallel = paid[(graph.source[paid] == source) & (graph.target[paid] == target)]
    if len(parallel) > 1:
        text.paragraph(f"All {len(parallel):,} from this payer to this payee:", "bp-small")
        _listing(view, parallel, "parallel", source)
