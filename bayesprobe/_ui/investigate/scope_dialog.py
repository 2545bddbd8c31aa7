"""Leaving transactions out of a case under way, and bringing them back."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import money
from bayesprobe._ui import session, text
from bayesprobe._ui.scope_choice import choose_scope
from bayesprobe._wording import scope
from bayesprobe._work.events import BroughtBack

_EFFECT = "What you leave out is not suggested, estimated or sampled. You can bring it back later."


@session.case_dialog("Leave out of this case")
def ask(case: Case) -> None:
    text.paragraph(f"{_EFFECT} These payees have the most that is unaudited:")
    _leave_out(case, rows=())
    for exclusion in scope.exclusions(case.casework):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text.paragraph(scope.in_full(exclusion, case.ledger.currency), "bp-small")
            if st.button("Bring back", f"bring-back-{case.id}-{exclusion.number}"):
                success = f"Brought back {exclusion.what}."
                session.finish_dialog(session.commit(case.id, BroughtBack(exclusion.number), success))


@session.case_dialog("Leave out this transaction")
def ask_about(case: Case, row: int) -> None:
    ledger = case.ledger
    text.paragraph(f"{ledger.transaction_id(row)}: {money(ledger.graph.amount[row], ledger.currency)}", "bp-strong")
    text.paragraph(_EFFECT)
    _leave_out(case, rows=(row,))


def _leave_out(case: Case, rows: tuple[int, ...]) -> None:
    key = f"scope-{case.id}-{rows}-{[*case.casework.footing.exclusions]}-{case.casework.plan.number}"
    event = choose_scope(case.ledger, key, case.state.pending(), rows)
    if st.button("Leave out", type="primary", disabled=event is None) and event:
        if done := session.commit(case.id, event, ""):
            after = session.view_of(case.id).case
            session.say(scope.in_full(scope.exclusions(after.casework)[-1], case.ledger.currency))
        session.finish_dialog(done)
