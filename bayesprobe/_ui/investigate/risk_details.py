"""Why a transaction's risk, and each of its parties', is what it is."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at
from bayesprobe._network.graph import NOBODY
from bayesprobe._ui import session, tables, text
from bayesprobe._wording import risks
from bayesprobe._wording.models import assumption, role_title
from bayesprobe._wording.transactions import own_risk_in_full


def button(case: Case, row: int) -> None:
    arguments = "Why these risks?", _parties, case.id, row
    st.button("Why these risks?", on_click=session.open_dialog, args=arguments, type="tertiary", icon=":material/help:")


def _parties(case_id: str, row: int) -> None:
    case = session.view_of(case_id).case
    graph = case.ledger.graph
    _own_risk(case, row)
    for role, entity in zip(graph.roles, graph.parties(row), strict=True):
        if entity != NOBODY:
            text.paragraph(
                f"{role_title(role)}: {case.ledger.label(entity)} ({tables.belief_in(case, entity)})", "bp-strong"
            )
            explain(case, entity)
    text.paragraph(f"The model assumes that {assumption(case.state.model, graph.roles)}.", "bp-small")


def _own_risk(case: Case, row: int) -> None:
    leads = [f"{lead.headline}. {lead.detail}" for lead in leads_at(case.ledger, row)]
    if points := [*leads, *own_risk_in_full(case.ledger, case.state, row)]:
        text.paragraph(f"This payment: {case.ledger.transaction_id(row)}", "bp-strong")
        text.bullets(points)


def explain(case: Case, entity: int) -> None:
    text.paragraph(" ".join(risks.risk_in_full(case.casework, entity)))
    if leads := risks.leads_on(case.casework, entity):
        text.paragraph("Red flags. These are leads, which often have an innocent cause:", "bp-small")
        text.bullets(leads)
