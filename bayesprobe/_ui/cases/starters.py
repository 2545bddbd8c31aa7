"""The ways to start: your own files, an example, or a case file."""

from dataclasses import dataclass

import streamlit as st

from bayesprobe import _settings
from bayesprobe._cases.case_file import import_case
from bayesprobe._cases.parts import Inputs
from bayesprobe._errors import BayesProbeError
from bayesprobe._ingest.ledger import read_ledger
from bayesprobe._ingest.truth import read_truth
from bayesprobe._ui import session, text


@dataclass(frozen=True)
class Example:
    folder: str
    name: str
    button: str
    about: str
    budget: int
    currency: str = ""


EXAMPLES = (
    Example(
        "suppliers",
        "Supplier payments",
        "Try the supplier ledger",
        "A synthetic year of 3,000 payments among 400 firms. Outcomes are filled in for you.",
        100,
        "£",
    ),
    Example(
        "stars",
        "Star example",
        "Try the star example",
        "The paper's synthetic example: eight hubs, where one audit settles a whole star.",
        8,
    ),
)


def starters() -> None:
    if (user := session.user()).signed_in:
        with st.container(horizontal=True, vertical_alignment="center"):
            text.paragraph(f"Signed in as {user.name}", "bp-small")
            st.button("Sign out", on_click=st.logout)
    session.show_message()
    own, *others = st.columns(1 + len(EXAMPLES))
    with own.container(border=True, height="stretch"):
        text.paragraph("Your own ledger", "bp-strong")
        text.paragraph("Upload transactions and risk scores as CSV or Excel, set a budget, and start auditing.")
        with st.container(horizontal=True):
            if st.button("New case", type="primary", icon=":material/add:"):
                st.switch_page(session.page_path("new_case"))
            st.button("Import a case file", on_click=session.open_dialog, args=("Import a case file", _import))
    for column, example in zip(others, EXAMPLES, strict=True):
        with column.container(border=True, height="stretch"):
            text.paragraph(example.name, "bp-strong")
            text.paragraph(example.about)
            if st.button(example.button):
                _open_example(example)


def _open_example(example: Example) -> None:
    store, user, folder = session.store(), session.user(), _settings.APP_ROOT / "data" / example.folder
    ledger = read_ledger(folder / "transactions.csv", folder / "entities.csv").in_currency(example.currency)
    inputs = Inputs(ledger, read_truth(folder / "truth.csv", ledger))
    session.go_to_case(store.create(store.free_name(example.name), inputs, example.budget, user).id)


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
