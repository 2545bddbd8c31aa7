"""What ties one browser tab to the store: its user, its open case, and the messages and dialog that it is showing."""

from collections.abc import Callable
from typing import Any, Concatenate, NamedTuple, ParamSpec

import streamlit as st

from bayesprobe import _settings
from bayesprobe._cases.access import Role, User
from bayesprobe._cases.case import Case
from bayesprobe._cases.log import AnyEvent
from bayesprobe._cases.store import Store
from bayesprobe._errors import BayesProbeError, CaseError, StorageError
from bayesprobe._ui import text, widgets

P = ParamSpec("P")
POLL_SECONDS = 1.5


class Message(NamedTuple):
    words: str
    tone: text.Tone


class View(NamedTuple):
    case: Case
    user: User
    role: Role

    @property
    def can_edit(self) -> bool:
        return self.role.covers(Role.EDITOR) and not self.case.archived


def page_path(name: str) -> str:
    return str(_settings.APP_ROOT / "pages" / f"{name}.py")


@st.cache_resource(show_spinner=False)
def store() -> Store:
    return Store.from_settings()


def user() -> User:
    """Who is using this tab. The shell sets it at the start of every run."""
    return st.session_state["user"]


def go_to_case(case_id: str, page: str = "investigate") -> None:
    st.session_state["case"] = case_id
    st.switch_page(page_path(page), query_params={"case": case_id})


def view_of(case_id: str) -> View:
    """Opens the case as it stands. While the database is away the last view stays, and with it what was being typed."""
    try:
        case, role = store().open(case_id, user())
        st.session_state["view"] = View(case, user(), role)
    except StorageError as error:
        if "view" not in st.session_state or st.session_state["view"].case.id != case_id:
            raise
        st.session_state.setdefault("message", Message(str(error), "error"))
    return st.session_state["view"]


def require_case() -> View:  # noqa: RET503 (st.stop never returns)
    """The case named in the URL, which is what survives a refresh. With none, the screen stops at an empty state."""
    case_id = st.query_params.get("case") or st.session_state.get("case")
    try:
        if case_id:
            with st.spinner("Opening the case…"):
                view = view_of(case_id)
                view.case.advice  # noqa: B018 (worked out under the spinner)
            st.session_state["case"] = case_id
            if st.query_params.get("case") != case_id:
                st.query_params["case"] = case_id
            return view
        text.callout("No case is open. Open one, start one from your files, or try an example.")
    except CaseError as error:
        for key in ("case", "view", "dialog"):
            st.session_state.pop(key, None)
        text.callout(str(error), "error")
    st.page_link(page_path("cases"), label="Go to your cases", icon=":material/folder_open:")
    st.stop()


def of_case(case_id: str) -> dict[str, Any]:
    """This tab's own state for one case."""
    return st.session_state.setdefault("by_case", {}).setdefault(case_id, {})


def catch_up(case_id: str, head: int) -> None:
    """Call from a timed fragment: redraws the screen if anyone has added to the case."""
    if st.session_state.get("drawing"):
        return  # a full run has only just read the case, and restarting it could go on for ever in a busy team
    if "dialog" in st.session_state:
        return  # a redraw would wipe what is being typed in it, and whatever it saves is checked afresh
    try:
        moved = store().head(case_id, user()) != head
    except CaseError:
        moved = True
    except BayesProbeError:
        moved = False  # the database is away; what is on screen, typed notes included, stays
    if moved:
        st.rerun()


def follow_colleagues(view: View) -> None:
    st.fragment(catch_up, run_every=POLL_SECONDS)(view.case.id, view.case.head)


def say(message: str, tone: text.Tone = "good") -> None:
    st.session_state["message"] = Message(message, tone)


def take_message() -> Message | None:
    return st.session_state.pop("message", None)


def show_message(otherwise: Message | None = None) -> None:
    with st.container():  # always there, so that what follows keeps its place
        if message := take_message() or otherwise:
            text.callout(*message)


def attempt(action: Callable[[], object], success: str = "") -> bool:
    """Runs the action, leaves a message on how it went, and returns whether it worked."""
    try:
        action()
    except BayesProbeError as error:
        say(str(error), "error")
        return False
    if success:
        say(success)
    return True


def commit(case_id: str, event: AnyEvent, success: str) -> bool:
    """Store an event of the analyst's own. The screen then moves on to the new suggestion, unless the transaction in
    hand is another one that the analyst chose, or has begun to record."""
    kept = of_case(case_id)

    def append() -> None:
        store().append(case_id, user(), event)
        if card := kept.get("card"):
            is_dealt_with = getattr(event, "row", None) == card.row
            is_untouched_suggestion = card.was_suggested and kept.get("started") != card.row
            if is_dealt_with or is_untouched_suggestion:
                del kept["card"]

    return attempt(append, success)


def commit_button(label: str, case_id: str, event: AnyEvent, success: str, **style: Any) -> None:
    def clicked() -> None:
        commit(case_id, event, success)

    st.button(label, on_click=clicked, **style)


def open_dialog(title: str, body: Callable[..., None], *arguments: object, wide: bool = False) -> None:
    """Asks for a dialog. It is kept in the session, so that a redraw of the screen does not close it."""

    def content() -> None:
        if st.session_state.get("dialog") is not dialog:  # a button inside it has asked for another
            st.rerun()
        body(*arguments)
        with st.container(key="dialog-keys"):
            widgets.script("dialog")()

    dialog = st.dialog(title, width="large" if wide else "medium", on_dismiss=close_dialog)(content)
    st.session_state["dialog"] = dialog


def case_dialog(
    title: str, wide: bool = False
) -> Callable[[Callable[Concatenate[Case, P], None]], Callable[Concatenate[str, P], None]]:
    """Turns a dialog's body into the function that opens it, as `st.dialog` does.

    Callers pass a case's id. Each time that it is drawn, the body gets that case as it then stands.
    """

    def decorate(body: Callable[Concatenate[Case, P], None]) -> Callable[Concatenate[str, P], None]:
        def ask(case_id: str, /, *arguments: P.args, **keywords: P.kwargs) -> None:
            open_dialog(title, lambda: body(view_of(case_id).case, *arguments, **keywords), wide=wide)

        return ask

    return decorate


def close_dialog() -> None:
    st.session_state.pop("dialog", None)
    st.session_state.pop("in_dialog", None)


def show_dialog() -> None:
    if "dialog" in st.session_state:
        st.session_state["dialog"]()


def finish_dialog(done: bool) -> None:
    """Close on success. On failure stay open, with the reason and whatever was typed."""
    if done:
        close_dialog()
        st.rerun()
    show_message()
