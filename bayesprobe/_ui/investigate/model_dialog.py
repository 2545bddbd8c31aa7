"""Changing a case's model while it is under way."""

from dataclasses import replace

import streamlit as st

from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._ui import session, text
from bayesprobe._ui.model_choice import choose_model
from bayesprobe._wording.models import model_in_words
from bayesprobe._work import events


def ask_model(case_id: str, rule: str | None = None) -> None:
    """`rule` is one to offer in place of the case's own."""
    session.open_dialog("How fraud works here", _model, case_id, rule, wide=True)


def _model(case_id: str, rule: str | None) -> None:
    case = session.view_of(case_id).case
    start = replace(case.state.model, rule=rule) if rule else case.state.model
    model = choose_model(case.ledger, f"model-{case.id}-{case.casework.record.model_number}", start)
    with st.container(horizontal=True, vertical_alignment="center"):
        style = {"placeholder": "Reason (optional)", "label_visibility": "collapsed"}
        reason = st.text_input("Reason", max_chars=MAX_NOTE, **style).strip()  # type: ignore[call-overload]
        saved = st.button("Use this model", type="primary", disabled=model in (None, case.state.model))
    text.paragraph(
        "The change is logged. Risks and estimates are worked out again; what audits confirmed stays.", "bp-small"
    )
    if saved and model:
        said = model_in_words(model, case.ledger.graph.roles)
        session.finish_dialog(session.commit(case_id, events.ModelChanged(model, reason), said))
