"""Parts of a screen that show a case's estimates, and are drawn again once those are ready.

The session keeps `redraws`, which draw this run's parts again, and `unestimated_case`, whose estimates they still lack.
"""

from collections.abc import Callable

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._ui import background, session
from bayesprobe._ui.text import Html

WAIT_SECONDS = 1.2  # under the time between two polls


def show(case: Case, part: Callable[[Case], Html]) -> None:
    """Draws a part and polls for its estimates. The polling also keeps the screen up to date with colleagues."""
    st.fragment(_polled, run_every=session.POLL_SECONDS)(case, part)


def show_once_ready(case: Case, part: Callable[[Case], Html]) -> None:
    """Draws a part, and again at the end of this run if it lacks its estimates."""
    place = st.html(part(case))
    if st.session_state.get("drawing") and not all(case.estimates.ready):
        st.session_state["redraws"].append(lambda: place.html(part(case)))


def _polled(case: Case, part: Callable[[Case], Html]) -> None:
    session.catch_up(case.id, case.head)
    if st.session_state.get("drawing"):
        st.session_state["unestimated_case"] = case
    elif st.session_state.get("unestimated_case") is case and _wait(case):
        st.rerun()
    show_once_ready(case, part)


def _wait(case: Case) -> bool:
    """Waits a moment for the estimates, and says whether the screen can now be drawn with them."""
    if "dialog" in st.session_state:  # nothing holds up a dialog, or wipes what is typed in it
        background.ask(case)
        return False
    background.ask(case, WAIT_SECONDS)
    return all(case.estimates.ready)


def finish() -> None:
    """Draws the waiting parts again. Call it once the whole screen is drawn."""
    redraws = st.session_state["redraws"]
    case = st.session_state.get("unestimated_case")
    if not redraws or (case and _wait(case)):
        st.session_state.pop("unestimated_case", None)
    for draw_again in redraws:
        draw_again()
