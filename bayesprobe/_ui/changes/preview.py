"""Showing a change, and applying it on the analyst's word."""

from collections.abc import Callable, Hashable

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change
from bayesprobe._errors import BayesProbeError, InputError
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._reports.narrative import tell
from bayesprobe._ui import session, text
from bayesprobe._ui.memo import Memo, moment
from bayesprobe._ui.new_case.checking import problem_table


def kept() -> Memo:
    """For as long as the dialog is open."""
    return st.session_state.setdefault("in_dialog", Memo(6))


def show_error(error: BayesProbeError) -> None:
    problems = error.problems if isinstance(error, InputError) else ()
    text.callout(text.in_screen_words(str(error).partition("\n")[0] if len(problems) > 1 else str(error)), "error")
    if len(problems) > 1:
        problem_table(problems)


def table_of(file: UploadedFile | None, role: str) -> Table | None:
    if file is None:
        return None
    try:
        return kept().get(file.file_id, lambda: read_table(load(file, role), FileOptions(), {}))
    except InputError as error:
        show_error(error)
        return None


def offer(case: Case, key: Hashable, work_out: Callable[[], Change], button: str) -> None:
    """`key` stands for all that the analyst has chosen."""
    try:
        with st.spinner("Working out what would change…", show_time=True):
            change = kept().get((moment(case), key), work_out)
    except BayesProbeError as error:
        show_error(error)
        return
    text.callout("\n".join(change.preview), "good" if change.events else "info")
    if change.notices:
        with st.expander(f"What was assumed or passed over ({len(change.notices)})", expanded=len(change.notices) < 4):
            text.bullets(map(text.in_screen_words, change.notices))
    if change.events and st.button(button, type="primary"):

        def apply() -> None:
            after = change.apply(session.store(), session.user())
            session.of_case(case.id).pop("card", None)
            done = tell(after, after.entries[-len(change.events)]).details.partition(" File: ")[0]
            session.say(done)

        with st.spinner("Saving…", show_time=True):
            is_done = session.attempt(apply)
        session.finish_dialog(is_done)
