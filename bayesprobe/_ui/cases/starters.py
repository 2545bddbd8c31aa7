"""The ways to start: your own files, an example, or a case file."""

from functools import partial

import streamlit as st

from bayesprobe._cases.access import MAX_GIVEN_NAME, give_name, given_name
from bayesprobe._cases.case_file import import_case
from bayesprobe._errors import BayesProbeError
from bayesprobe._ui import session, text
from bayesprobe._ui.cases.examples import EXAMPLES, open_example
from bayesprobe._ui.downloads import Look


def starters(is_first_visit: bool) -> None:
    _who()
    session.show_message()
    first, *others = EXAMPLES
    left, right = st.columns(2)
    with left.container(border=True, height="stretch", vertical_alignment="distribute"):
        text.paragraph("See it work, in one click", "bp-strong")
        text.paragraph(f"{first.about} Each audit's outcome is filled in for you.")
        with st.container(horizontal=True):
            look: Look = "primary" if is_first_visit else "secondary"
            tried = st.button("Try an example", type=look, icon=":material/play_arrow:")
            other = st.menu_button(
                "Other examples", others, format_func=lambda each: f"{each.name}: {each.about}", type="tertiary"
            )
        if tried or other:
            with st.spinner("Opening the example…"):
                case = open_example(other or first, session.store(), session.user())
            session.go_to_case(case.id)
    with right.container(border=True, height="stretch", vertical_alignment="distribute"):
        text.paragraph("Start from your own ledger", "bp-strong")
        text.paragraph(
            "Any export with a payee and an amount will do, as CSV or a workbook. Risk scores help, but are not needed."
        )
        with st.container(horizontal=True):
            if st.button("New case", type="secondary" if is_first_visit else "primary", icon=":material/add:"):
                st.switch_page(session.page_path("new_case"))
            ask = partial(session.open_dialog, "Import a case file", _import)
            st.button("Import a case file", on_click=ask, type="tertiary")


def _who() -> None:
    user = session.user()
    with st.container(horizontal=True, vertical_alignment="center"):
        if user.signed_in:
            text.paragraph(f"Signed in as {user.name}", "bp-small")
            st.button("Sign out", on_click=st.logout)
        else:
            with st.container(width="content"):
                text.paragraph(f'Your steps are logged as "{user.name}".', "bp-small")
            label = "Change the name" if given_name() else "Give your name"
            ask = partial(session.open_dialog, "Your name", _name)
            st.button(label, on_click=ask, type="tertiary", icon=":material/edit:")


def _name() -> None:
    with st.form("name", border=False):
        name = st.text_input("The name for the log and reports, from now on", given_name(), MAX_GIVEN_NAME)
        if st.form_submit_button("Save name", type="primary"):
            session.finish_dialog(session.attempt(lambda: give_name(name)))


def _import() -> None:
    file = st.file_uploader("A .bayesprobe file", "bayesprobe")
    name = st.text_input("Name", placeholder="Leave blank to keep its own name")
    if st.button("Import", type="primary", disabled=file is None) and file:
        try:
            with st.spinner("Checking and importing…"):
                case = import_case(session.store(), file, session.user(), name.strip() or None)
        except BayesProbeError as error:
            text.callout(str(error), "error")
        else:
            session.go_to_case(case.id)
