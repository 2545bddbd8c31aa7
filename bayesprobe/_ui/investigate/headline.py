"""The top of the Investigate screen: the case's name, its figures, and what the last step changed."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import AnyEvent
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

LONGEST_STEP = 300  # characters


def title_bar(view: session.View) -> None:
    case = view.case
    policy = text.badge(POLICIES[case.ranking.policy].label)
    practice = text.badge("Practice") if case.is_practice else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(tag("h1", case.name, policy, practice, css="bp-title"))
        if case.calibration.is_alarming or disagreement(case.casework):
            label = "The model looks wrong"
            st.button(label, key="alarm", icon=":material/warning:", on_click=scroll_to, args=(case.id, "checks"))
        if view.can_edit:
            st.button("Change budget", icon=":material/tune:", on_click=dialogs.ask_budget, args=(case.id,))
            _more_menu(case)
            _undo_button(view)


def _more_menu(case: Case) -> None:
    actions = {
        "Change how fraud works here": model_dialog.ask_model,
        **sample_dialog.on_offer(case),
        "Leave out, or bring back": scope_dialog.ask,
        "Add transactions": adding.ask,
        "Load new risk scores": scores.ask,
        "Load a watch list": watch_list.ask,
        "Merge two ids": merging.ask,
        "Bring back a work list": returned_work.ask,
    }
    st.menu_button("More", list(actions), key="more", on_click=lambda: actions[st.session_state["more"]](case.id))


def _undo_button(view: session.View) -> None:
    case = view.case
    taking_back = case.casework.taking_back(view.user.name)
    if taking_back is None:
        st.button("Undo", key=f"act-undo-{case.id}", icon=":material/undo:", disabled=True)
        return
    step, undoing = taking_back
    action = action_in_screen_words(tell(case, case.entries[step.number - 1]).action)
    session.commit_button(
        f"Undo {action}",
        case.id,
        undoing,
        success=f"Undid entry {step.number} ({action}{_its_transaction(case, step.event, 'of')}).",
        key=f"act-undo-{case.id}-{step.number}",
        icon=":material/undo:",
        # A colleague's step is corrected with a reason, not undone by a stray click.
        disabled=view.user.signed_in and step.author != view.user.name,
    )


def figures(case: Case) -> None:
    with st.container(key="figures"):
        awaiting.show(case, tiles.figures_of)


def news(case: Case) -> None:
    """Says how the analyst's last action went, or else where the case stands."""
    if message := _lasting_message(case):
        text.callout(message.words, message.tone)
    elif case.head > 1:
        text.callout(_latest_step(case)[:LONGEST_STEP])
    elif case.is_practice:
        text.callout("This is a practice case. Run an audit and its outcome is filled in for you.")
    else:
        text.callout("Audit the suggested transaction, then record what you found.")
    if case.ranking.fallback:
        text.callout(f"{case.ranking.fallback} You can choose the policy under Strategy.", "warning")


def _lasting_message(case: Case) -> session.Message | None:
    """The last message, kept through redraws. Good news lapses when the case moves on; any other stays."""
    kept = session.of_case(case.id)
    if fresh := session.take_message():
        kept.update(message=fresh, head_at_message=case.head)
    message = kept.get("message")
    has_moved_on = kept.get("head_at_message") != case.head
    return None if message and message.tone == "good" and has_moved_on else message


def _latest_step(case: Case) -> str:
    entry = case.entries[-1]
    opening = f"Latest step, by {entry.record.author}{_its_transaction(case, entry.event, 'on')}"
    if isinstance(entry.event, Audited):
        return f"{opening}: {verdict_in_words(case.casework, entry.event.row)}."
    return f"{opening}. {tell(case, entry).details}"


def _its_transaction(case: Case, event: AnyEvent, preposition: str) -> str:
    """Words such as " on T17", or none for an event that is not about one transaction."""
    return f" {preposition} {case.ledger.transaction_id(event.row)}" if hasattr(event, "row") else ""
