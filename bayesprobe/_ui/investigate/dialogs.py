"""Changing the budget, and entering what was learned outside the audits."""

import streamlit as st

from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._numbers import exact, percent
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate.contradiction import offer_correction
from bayesprobe._wording.results import with_standing
from bayesprobe._work import events
from bayesprobe._work.events import Finding

_NEW_PRIOR = "It has a new risk score"


def ask_budget(case_id: str) -> None:
    session.open_dialog("Change the budget", _budget, case_id)


def ask_entity(case_id: str, entity: int) -> None:
    session.open_dialog("Enter what you learned elsewhere", _entity, case_id, entity)


def _budget(case_id: str) -> None:
    case = session.view_of(case_id).case
    state = case.state
    with st.form("budget", border=False):
        budget = st.number_input("Total budget", 0.0, value=float(state.budget), step=10.0, format="%.12g")
        text.paragraph(
            f"This includes the {case.cost(state.spent + state.reserved)} already spent or reserved.", "bp-small"
        )
        reason = st.text_input("Reason", max_chars=MAX_NOTE)
        if st.form_submit_button("Save budget", type="primary"):
            event = events.BudgetChanged(exact(budget), reason.strip())
            session.finish_dialog(session.commit(case_id, event, f"The budget is now {case.cost(budget)}."))


def _entity(case_id: str, entity: int) -> None:
    case = session.view_of(case_id).case
    name = case.ledger.label(entity)
    text.paragraph(with_standing(case.casework, entity), "bp-strong")
    statuses: dict[str, bool | None] = {"It is corrupt": True, "It is legitimate": False}
    if case.casework.has_entered_status(entity):
        statuses["Withdraw the status entered"] = None
    if (learned := st.radio("What did you learn?", [*statuses, _NEW_PRIOR], None, horizontal=True)) is None:
        return
    corrupt = statuses.get(learned)
    sides = (zip(case.ledger.graph.parties(a.row), a.findings, strict=True) for a in case.casework.audits_of(entity))
    if corrupt is not None and any((entity, Finding.of(not corrupt)) in found for found in sides):
        if corrected := offer_correction(case, entity, corrupt, ""):
            session.say(corrected)
            session.finish_dialog(done=True)
        return
    event: events.Work
    if learned == _NEW_PRIOR:
        prior = st.number_input("Risk score, in percent", 0.0, 100.0, 100 * case.casework.prior(entity), 1.0) / 100
    reason = st.text_input("Where did you learn it?", max_chars=MAX_NOTE).strip()
    if not st.button("Save", type="primary"):
        return
    if learned == _NEW_PRIOR:
        event, said = (
            events.PriorEntered(entity, round(prior, 12), reason),
            f"{name} now has a risk score of {percent(prior)}.",
        )
    elif reason:
        event, said = events.StatusEntered(entity, corrupt, reason), f"Saved the status of {name}."
    else:
        text.callout("Say where you learned it. The report gives that as the basis for this status.", "error")
        return
    session.finish_dialog(session.commit(case_id, event, said))
