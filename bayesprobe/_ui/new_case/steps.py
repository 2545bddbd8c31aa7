"""The way through the four steps. The step is in the URL, so that the browser's Back and Forward follow it."""

from functools import partial

import streamlit as st

from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import text
from bayesprobe._ui.new_case import assumptions, checking, files, starting
from bayesprobe._ui.new_case.draft import Draft
from bayesprobe._ui.text import tag

STEPS = ("Files", "Check the reading", "How fraud works here", "Budget")


def show() -> None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    draft: Draft | None = st.session_state.get("upload")
    step = min(_step_in_url(), draft.furthest) if draft else 0
    # Streamlit forgets a file once its box is gone, so after the first step the boxes are only hidden.
    with st.container(key="files" if step == 0 else "files-hidden"):
        uploaded = files.show(draft.files if draft else {})
    if draft is None or uploaded != draft.files:
        draft = Draft(uploaded, furthest=min(step, 1))
        step = min(step, 1) if "transactions" in uploaded else 0  # an upload may end after "Next"
        draft.recall()
        st.session_state["upload"] = draft  # only now, since a click can end this run while the file is read
    draft.step = step
    waiting_for = _step(draft)
    # Forward may return to a step that was reached before, but never past a question that is open again.
    draft.furthest = draft.step if waiting_for else max(draft.furthest, draft.step)
    wanted = st.session_state.pop("wanted_step", draft.step)
    if wanted < draft.step or (wanted == draft.step + 1 and not waiting_for):
        draft.furthest = max(draft.furthest, wanted)
        st.query_params["step"] = str(wanted + 1)
        st.rerun()
    with bar:
        _title_and_buttons(draft.step, waiting_for)


def _title_and_buttons(step: int, waiting_for: str | None) -> None:
    names = (tag("span", f"{at + 1} {name}", css="bp-here" if at == step else "") for at, name in enumerate(STEPS))
    text.show(tag("h1", "New case", *names, css="bp-title bp-steps"))
    if step:
        st.button("Back", on_click=_go_to, args=(step - 1,))
    if step < len(STEPS) - 1:
        go_on = partial(_go_to, step + 1)
        st.button("Next", f"next-{step}", help=waiting_for, on_click=go_on, type="primary", disabled=bool(waiting_for))


def _step_in_url() -> int:
    """The step that the URL names. The URL counts from 1, and the code from 0."""
    numbers = {str(at + 1): at for at in range(len(STEPS))}
    return numbers.get(st.query_params.get("step", ""), 0)


def _go_to(step: int) -> None:
    """Asks for a step. The present one is drawn once more first, or what was just typed would be lost."""
    st.session_state["wanted_step"] = step


def _step(draft: Draft) -> str | None:
    """Draws the present step, and says what must be done before the next."""
    if "transactions" not in draft.files:
        text.callout("Choose a transactions file to begin. Your files stay on the computer that runs BayesProbe.")
        return "Choose a transactions file."
    if draft.step == 0:
        return None
    ledger = draft.check().result
    if draft.step == 1 or not isinstance(ledger, Ledger):
        draft.step = 1
        return checking.show(draft)
    if draft.step == 2 or draft.model is None:
        draft.step = 2
        return assumptions.show(draft, ledger)
    starting.show(draft, ledger, draft.model)
    return None
