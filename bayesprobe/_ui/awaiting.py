"""Parts of a screen that show a case's estimates, and are drawn again once those are ready."""

from collections.abc import Callable

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._ui import background, session
from bayesprobe._ui.text import Html

WAIT_SECONDS = 1.2  # under the time between two polls


def show(case: Case, part: Callable[[Case], Html]) -> None:
    st.fragment(_drawn, run_every=session.POLL_SECONDS)(case, part)


def _drawn(case: Case, part: Callable[[Case], Html]) -> None:
    session.catch_up(case.id, case.head)
    place, was_ready = st.empty(), all(case.estimates.ready)
    place.html(part(case))
    background.ask(case)

    def again() -> None:
        if "dialog" not in st.session_state:  # or its controls would have to wait too
            background.ask(case, WAIT_SECONDS)
        place.html(part(case))

    if was_ready:
        return
    if st.session_state.get("drawing"):
        st.session_state.setdefault("awaiting", []).append(again)  # the rest of the screen comes first
    else:
        again()


def finish() -> None:
    """Call once the whole screen is drawn."""
    for again in st.session_state.pop("awaiting", [])[:1]:  # any others follow at the next poll
        again()
