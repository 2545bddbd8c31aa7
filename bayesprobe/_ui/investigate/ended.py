"""The card when there is nothing more to suggest."""

import streamlit as st

from bayesprobe._advisor import Ending, ending, ending_in_words, rests_on_the_rule
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate import dialogs, model_dialog
from bayesprobe._ui.investigate.scrolling import scroll_to
from bayesprobe._wording.found import fraud_and_errors
from bayesprobe._wording.scope import left_out
from bayesprobe._work import events


def show(view: session.View) -> None:
    case = view.case
    why = ending(case.casework)
    is_assumed = rests_on_the_rule(case.casework)
    text.paragraph("Nothing more to suggest", "bp-strong")
    text.callout(ending_in_words(case.casework), "warning" if is_assumed else "info")
    text.paragraph(_summary(case))
    is_pending = why in (Ending.CLAIMS_PENDING, Ending.ONLY_DEFERRED)
    with st.container(horizontal=True):
        if why is Ending.PLAN_ENDED and view.can_edit:
            event = events.PolicyChanged(DEFAULT_POLICY)
            session.commit_button(
                "Go on with Lookahead", case.id, event, "The policy is now Lookahead.", type="primary"
            )
        if is_pending:
            st.button("Show pending work", type="primary", on_click=_show_pending, args=(case.id,))
        if is_assumed and view.can_edit:
            st.button("Try another rule", on_click=model_dialog.ask_model, args=(case.id, _rule_to_offer(case)))
        if st.button("See the report", type="secondary" if is_pending or why is Ending.PLAN_ENDED else "primary"):
            session.go_to_case(case.id, "report")
        if view.can_edit and why not in (Ending.ALL_AUDITED, Ending.REST_LEFT_OUT, Ending.NOTHING_SUSPECT):
            st.button("Add budget", on_click=dialogs.ask_budget, args=(case.id,))


def _summary(case: Case) -> str:
    totals = case.totals
    confirmed = fraud_and_errors(totals.fraud_found, totals.errors_found, case.ledger.currency)
    if totals.fraud_implied:
        confirmed += f", and a further {money(totals.fraud_implied, case.ledger.currency)} is implied"
    return f"{counted(totals.audits, 'audit')} confirmed {confirmed}. {left_out(case.casework)}".strip()


def _rule_to_offer(case: Case) -> str | None:
    if case.calibration.rival:
        return case.calibration.rival.rule
    is_widest = case.state.beliefs.rule == rule_for("any", case.ledger.graph.roles)
    return None if is_widest else "any"


def _show_pending(case_id: str) -> None:
    st.session_state["drawer"] = "Pending"
    scroll_to(case_id, "drawer")
