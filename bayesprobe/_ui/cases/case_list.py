"""The user's cases with their progress, and their upkeep."""

from functools import partial

import streamlit as st

from bayesprobe._cases.access import Role
from bayesprobe._cases.log import Archived
from bayesprobe._cases.store import MAX_NAME_LENGTH, Listing
from bayesprobe._numbers import counted, money, quantity
from bayesprobe._ui import session, text
from bayesprobe._ui.text import tag


def case_list() -> None:
    cases = session.store().listing(session.user())
    active = [case for case in cases if not case.archived]
    archived = [case for case in cases if case.archived]
    st.subheader("Your cases", anchor=False)
    if not active:
        text.callout("No open cases yet. Start with your own files, or try an example above.")
    for case in active:
        _row(case)
    if archived:
        with st.expander(f"Archived ({len(archived)})"):
            for case in archived:
                _row(case)


def _row(case: Listing) -> None:
    tally = case.tally
    with st.container(border=True, key=f"case-{case.id}"):
        name, budget, confirmed, actions = st.columns([7, 4, 3, 3], vertical_alignment="center", gap="medium")
        practice = text.badge("Practice") if tally.practice else ""
        role = "" if case.role is Role.OWNER else text.badge(case.role.value.capitalize())
        about = f"{counted(tally.transactions, 'transaction')} · last step {case.updated_at[:16].replace('T', ' ')} UTC"
        with name:
            text.show(tag("div", case.name, practice, role, css="bp-strong"), text.small(about))
        with budget:
            spent = f"{quantity(tally.spent)} of {quantity(tally.budget)} spent on {counted(tally.audits, 'audit')}"
            text.show(text.small(spent), text.meter(float(tally.spent), 0, float(tally.budget)))
        with confirmed:
            total = tag("div", money(tally.fraud_found, tally.currency), css="bp-strong")
            errors = f"confirmed, {money(tally.errors_found, tally.currency)} of it errors"
            text.show(total, text.small(errors if tally.errors_found else "fraud confirmed"))
        with actions.container(horizontal=True, horizontal_alignment="right"):
            if st.button("Open", f"open-{case.id}"):
                session.go_to_case(case.id)
            if case.role is Role.OWNER:
                ask = partial(session.open_dialog, "Manage case", _manage, case)
                st.button("Manage", f"manage-{case.id}", on_click=ask)


def _manage(case: Listing) -> None:
    user = session.user()
    with st.form("rename", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", case.name, MAX_NAME_LENGTH)
        renamed = st.form_submit_button("Rename")
    if renamed:
        session.finish_dialog(session.attempt(partial(session.store().rename, case.id, user, name), "Renamed."))
    if user.signed_in:
        _members(case)
    with st.container(horizontal=True):
        archived = st.button("Bring back" if case.archived else "Archive", icon=":material/archive:")
        ask = partial(session.open_dialog, "Delete case", _delete, case)
        st.button("Delete…", icon=":material/delete:", on_click=ask)
    if archived:
        success = "Brought back." if case.archived else "Archived."
        session.finish_dialog(session.commit(case.id, Archived(not case.archived), success))


def _members(case: Listing) -> None:
    store = session.store()
    user = session.user()
    roles = {"Can edit": Role.EDITOR, "Can view": Role.VIEWER, "Owner": Role.OWNER, "No access": None}
    with st.form("share", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        member = st.text_input("Colleague's email")
        role = roles[st.selectbox("Role", list(roles), width=140)]
        shared = st.form_submit_button("Share")
    if shared:
        session.attempt(partial(store.share, case.id, user, member, role))
        session.show_message()
    text.facts({member: role.value for member, role in store.members(case.id, user).items()})


def _delete(case: Listing) -> None:
    text.callout(
        f'This deletes "{case.name}", its network and its {counted(case.tally.audits, "audit")} for everyone. '
        "It cannot be undone. To keep a copy, first download the case file from the Report screen.",
        "warning",
    )
    with st.container(horizontal=True):
        deleted = st.button("Delete for good", type="primary")
        st.button("Keep it", on_click=session.close_dialog)
    if deleted:
        if st.session_state.get("case") == case.id:
            del st.session_state["case"]
        session.finish_dialog(session.attempt(partial(session.store().delete, case.id, session.user()), "Deleted."))
