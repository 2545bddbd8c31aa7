"""Runs before every screen: styles, sign-in and navigation."""

from pathlib import Path

import streamlit as st

from bayesprobe._cases.access import User
from bayesprobe._errors import CaseError
from bayesprobe._ui import awaiting, background, session, sign_in, text

STATIC = Path(__file__).parent / "static"
SCREENS = {
    "cases": ("Cases", "folder_open"),
    "investigate": ("Investigate", "search"),
    "red_flags": ("Red flags", "flag"),
    "network": ("Network", "hub"),
    "strategy": ("Strategy", "insights"),
    "report": ("Report", "description"),
}


def signed_in_user() -> User:
    if sign_in.settings() is None:
        return User.local()
    if st.user.get("is_logged_in") is not True:
        st.title("BayesProbe", anchor=False)
        text.paragraph("Sign in to see your cases.")
        if st.secrets.load_if_toml_exists():
            st.button("Sign in", on_click=st.login, type="primary")
        else:
            text.callout("Nobody can sign in until the administrator has mended secrets.toml.", "error")
        st.stop()
    try:
        return sign_in.identify(st.user)
    except CaseError as error:
        text.callout(str(error), "error")
        st.button("Sign out", on_click=st.logout)
        st.stop()


# An inline icon: Streamlit would fetch an emoji or a named icon from the internet.
st.set_page_config("BayesProbe", (STATIC / "icon.svg").read_text("utf-8"), layout="wide")
st.html(STATIC / "style.css")
pages = [
    st.Page(session.page_path(name), title=title, icon=f":material/{icon}:", url_path=name, default=name == "cases")
    for name, (title, icon) in SCREENS.items()
]
pages.append(st.Page(session.page_path("new_case"), title="New case", url_path="new", visibility="hidden"))
page = st.navigation(pages, position="top")
st.session_state.pop("user", None)  # so that a refusal leaves nobody signed in
st.session_state["user"] = signed_in_user()

if st.session_state.get("screen") != page.url_path:
    st.session_state["screen"] = page.url_path
    st.session_state["visit"] = st.session_state.get("visit", 0) + 1
    st.session_state.pop("downloads", None)
    session.close_dialog()
    for kept in st.session_state.get("by_case", {}).values():
        if kept.get("card") and kept["card"].was_suggested:
            del kept["card"]  # it was only the suggestion; a transaction that the analyst chose stays in hand
st.session_state.update(drawing=True, redraws=[])
with background.paused():
    page.run()
    session.show_dialog()
st.session_state["drawing"] = False
awaiting.finish()
