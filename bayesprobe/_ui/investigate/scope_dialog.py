"""Leaving transactions out of a case under way, and bringing them back."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import money
from bayesprobe._ui import session, text
from bayesprobe._ui.scope_choice import choose_scope
from bayesprobe._wording import scope
from bayesprobe._work.events import BroughtBack


def ask(case_id: str) -> None:
    session.open_dialog("Leave out of this case", _scope, case_id, ())


def ask_about(case_id: str, row: int) -> None:
    session.open_dialog("Leave out this transaction", _scope, case_id, (row,))


def _scope(case_id: str, rows: tuple[int, ...]) -> None:
    case = session.view_of(case_id).case
    ledger, exclusions = case.ledger, case.casework.footing.exclusions
    for row in rows:
        text.paragraph(f"{ledger.transaction_id(row)}: {money(ledger.graph.amount[row], ledger.currency)}", "bp-strong")
    about = "What you leave out is not suggested, estimated or sampled. You can bring it back later."
    text.paragraph(about if rows else f"{about} These payees have the most that is unaudited:")
    key = f"scope-{case.id}-{rows}-{[*exclusions]}-{case.casework.plan.number}"
    event = choose_scope(ledger, key, case.state.pending(), rows)
    if st.button("Leave out", type="primary", disabled=event is None) and event:
        if done := session.commit(case_id, event, ""):
            after = session.view_of(case_id).case
            session.say(scope.in_full(scope.exclusions(after.casework)[-1], ledger.currency))
        session.finish_dialog(done)
    if not rows:
        _standing(case)


def _standing(case: Case) -> None:
    for exclusion in scope.exclusions(case.casework):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text.paragraph(scope.in_full(exclusion, case.ledger.currency), "bp-small")
            if st.button("Bring back", f"bring-back-{case.id}-{exclusion.number}"):
                said = f"Brought back {exclusion.what}."
                session.finish_dialog(session.commit(case.id, BroughtBack(exclusion.number), said))
