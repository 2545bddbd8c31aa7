"""Changing the budget, and entering what was learned outside the audits."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._numbers import exact, percent
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate.contradiction import offer_correction, opposing_audit
from bayesprobe._wording.results import with_standing
from bayesprobe._work import events

_NEW_SCORE = "It has a new risk score"
_WHERE = "Where did you learn it?"


@session.case_dialog("Change the budget")
def ask_budget(case: Case) -> None:
    with st.form("budget", border=False):
        budget = st.number_input("Total budget", 0.0, value=float(case.state.budget), step=10.0, format="%.12g")
        used = case.cost(case.state.spent + case.state.reserved)
        text.paragraph(f"This includes the {used} already spent or reserved.", "bp-small")
        reason = st.text_input("Reason", max_chars=MAX_NOTE)
        if st.form_submit_button("Save budget", type="primary"):
            event = events.BudgetChanged(exact(budget), reason.strip())
            session.finish_dialog(session.commit(case.id, event, f"The budget is now {case.cost(budget)}."))


@session.case_dialog("Enter what you learned elsewhere")
def ask_entity(case: Case, entity: int) -> None:
    text.paragraph(with_standing(case.casework, entity), "bp-strong")
    statuses: dict[str, bool | None] = {"It is corrupt": True, "It is legitimate": False}
    if case.casework.has_entered_status(entity):
        statuses["Withdraw the status entered"] = None
    learned = st.radio("What did you learn?", [*statuses, _NEW_SCORE], None, horizontal=True)
    if learned == _NEW_SCORE:
        _enter_score(case, entity)
    elif learned:
        _enter_status(case, entity, statuses[learned])


def _enter_score(case: Case, entity: int) -> None:
    prior = st.number_input("Risk score, in percent", 0.0, 100.0, 100 * case.casework.prior(entity), 1.0) / 100
    reason = st.text_input(_WHERE, max_chars=MAX_NOTE).strip()
    if st.button("Save", type="primary"):
        success = f"{case.ledger.label(entity)} now has a risk score of {percent(prior)}."
        session.finish_dialog(session.commit(case.id, events.PriorEntered(entity, round(prior, 12), reason), success))


def _enter_status(case: Case, entity: int, corrupt: bool | None) -> None:
    if corrupt is not None and opposing_audit(case, entity, corrupt):
        if corrected := offer_correction(case, entity, corrupt):
            session.say(corrected)
            session.finish_dialog(done=True)
        return
    reason = st.text_input(_WHERE, max_chars=MAX_NOTE).strip()
    if not st.button("Save", type="primary"):
        return
    if reason:
        success = f"Saved the status of {case.ledger.label(entity)}."
        session.finish_dialog(session.commit(case.id, events.StatusEntered(entity, corrupt, reason), success))
    else:
        text.callout("Say where you learned it. The report gives that as the basis for this status.", "error")
