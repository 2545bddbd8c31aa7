"""The top of the Investigate screen: the case's name, its figures, and what the last step changed."""

from collections.abc import Callable

import streamlit as st

from bayesprobe._policies import POLICIES
from bayesprobe._reports.narrative import tell
from bayesprobe._ui import awaiting, session, text
from bayesprobe._ui.changes import adding, merging, returned_work, scores, watch_list
from bayesprobe._ui.investigate import dialogs, model_dialog, sample_dialog, scope_dialog, tiles
from bayesprobe._ui.investigate.scrolling import scroll_to
from bayesprobe._ui.text import tag
from bayesprobe._wording.messages import action_in_screen_words
from bayesprobe._wording.outcomes import verdict_in_words
from bayesprobe._wording.samples import disagreement
from bayesprobe._work.events import Audited


def title_bar(view: session.View) -> None:
    case = view.case
    badges = [POLICIES[case.ranking.policy].label, *["Practice"] * case.is_practice]
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(tag("h1", case.name, *(tag("span", badge, css="bp-badge") for badge in badges), css="bp-title"))
        if case.calibration.is_alarming or disagreement(case.casework):
            label, jump = "The model looks wrong", (case.id, "checks")
            st.button(label, "alarm", icon=":material/warning:", on_click=scroll_to, args=jump)
        if not view.can_edit:
            return
        st.button("Change budget", icon=":material/tune:", on_click=dialogs.ask_budget, args=(case.id,))
        _more(view)
        _undo_button(view)


def _more(view: session.View) -> None:
    actions: dict[str, Callable[[str], None]] = {"Change how fraud works here": model_dialog.ask_model}
    actions |= sample_dialog.on_offer(view.case)
    actions |= {
        "Leave out, or bring back": scope_dialog.ask,
        "Add transactions": adding.ask,
        "Load new risk scores": scores.ask,
        "Load a watch list": watch_list.ask,
        "Merge two ids": merging.ask,
        "Bring back a work list": returned_work.ask,
    }

    def chosen() -> None:
        actions[st.session_state["more"]](view.case.id)

    st.menu_button("More", list(actions), key="more", on_click=chosen)


def _undo_button(view: session.View) -> None:
    case, taking_back = view.case, view.case.casework.taking_back(view.user.name)
    if taking_back is None:
        st.button("Undo", f"act-undo-{case.id}", icon=":material/undo:", disabled=True)
        return
    last, step = taking_back
    action = action_in_screen_words(tell(case, case.entries[last.number - 1]).action)
    about = f" of {case.ledger.transaction_id(last.event.row)}" if hasattr(last.event, "row") else ""
    st.button(
        f"Undo {action}",
        f"act-undo-{case.id}-{last.number}",
        icon=":material/undo:",
        on_click=session.on_click_commit,
        args=(case.id, step, f"Undid entry {last.number} ({action}{about})."),
        # A colleague's step is corrected with a reason, not undone by a stray click.
        disabled=view.user.signed_in and last.author != view.user.name,
    )


def figures(view: session.View) -> None:
    with st.container(key="figures"):
        awaiting.show(view.case, tiles.figures_of)
    kept = session.of_case(view.case.id)
    if message := session.take_message():
        kept["said"] = view.case.head, message
    head, message = kept.get("said", (0, None))
    if not message or (head != view.case.head and message[1] == "good"):
        last = view.case.entries[-1]
        about = f" on {view.case.ledger.transaction_id(last.event.row)}" if hasattr(last.event, "row") else ""
        latest = f"Latest step, by {last.record.author}{about}. {tell(view.case, last).details}"
        if isinstance(last.event, Audited):
            latest = (
                f"Latest step, by {last.record.author}{about}: {verdict_in_words(view.case.casework, last.event.row)}."
            )
        opening = "Audit the suggested transaction, then record what you found."
        if view.case.is_practice:
            opening = "This is a practice case. Run an audit and its outcome is filled in for you."
        message = (latest[:300] if view.case.head > 1 else opening), "info"
    text.callout(*message)
    if view.case.ranking.fallback:
        text.callout(f"{view.case.ranking.fallback} You can choose the policy under Strategy.", "warning")
