"""Showing a change, and applying it on the analyst's word."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change
from bayesprobe._errors import BayesProbeError, InputError
from bayesprobe._reports.narrative import tell
from bayesprobe._ui import session, text
from bayesprobe._ui.memo import Memo, moment
from bayesprobe._ui.new_case import checking
from bayesprobe._wording.messages import in_screen_words, without_flags

T = TypeVar("T")


def kept() -> Memo:
    """A cache that lasts for as long as the dialog is open."""
    return st.session_state.setdefault("in_dialog", Memo(8))


def attempt(key: Hashable, work: Callable[[], T]) -> T | BayesProbeError:
    """Gives the result of `work`, or its error, and keeps it under `key`, which stands for all that it depends on."""

    def result() -> T | BayesProbeError:
        try:
            return work()
        except BayesProbeError as error:
            return error.with_traceback(None)

    with st.spinner("Working out what would change…", show_time=True):
        return kept().get(key, result)


def show_error(error: BayesProbeError) -> None:
    if isinstance(error, InputError) and len(error.problems) > 1:
        text.callout(in_screen_words(str(error).partition("\n")[0]), "error")
        checking.problem_table(error.problems)
    else:
        text.callout(in_screen_words(str(error)), "error")


def offer(case: Case, key: Hashable, work_out: Callable[[], Change], button: str) -> None:
    """Works a change out, and shows it with its button. `key` stands for all that the analyst has chosen."""
    show(attempt((moment(case), key), work_out), button)


def show(change: Change | BayesProbeError, button: str) -> None:
    if isinstance(change, BayesProbeError):
        show_error(change)
        return
    text.callout(without_flags("\n".join(change.preview)), "good" if change.events else "info")
    if change.warnings:
        text.callout("\n".join(map(without_flags, change.warnings)), "warning")
    checking.notices(change.notices, expanded=len(change.notices) < 4)
    if change.events and st.button(button, type="primary"):
        with st.spinner("Saving…", show_time=True):
            is_done = session.attempt(lambda: _apply(change))
        session.finish_dialog(is_done)


def _apply(change: Change) -> None:
    after = change.apply(session.store(), session.user())
    session.of_case(after.id).pop("card", None)
    session.say(tell(after, after.entries[-len(change.events)], with_files=False).details)
