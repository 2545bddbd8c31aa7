"""Changing a case's model while it is under way."""

from dataclasses import replace

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._ui import session, text
from bayesprobe._ui.model_choice import choose_model
from bayesprobe._wording.models import model_in_words
from bayesprobe._work import events


@session.case_dialog("How fraud works here", wide=True)
def ask_model(case: Case, rule: str | None = None) -> None:
    """`rule` is one to offer in place of the case's own."""
    start = replace(case.state.model, rule=rule) if rule else case.state.model
    model = choose_model(case.ledger, f"model-{case.id}-{case.casework.record.model_number}", start)
    with st.container(horizontal=True, vertical_alignment="center"):
        reason = st.text_input("Reason", "", MAX_NOTE, placeholder="Reason (optional)", label_visibility="collapsed")
        saved = st.button("Use this model", type="primary", disabled=model in (None, case.state.model))
    text.paragraph(
        "The change is logged. Risks and estimates are worked out again; what audits confirmed stays.", "bp-small"
    )
    if saved and model:
        success = model_in_words(model, case.ledger.graph.roles)
        session.finish_dialog(session.commit(case.id, events.ModelChanged(model, reason.strip()), success))
