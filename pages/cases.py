"""Where was I?"""

import streamlit as st

from bayesprobe._ui import session, text
from bayesprobe._ui.cases.case_list import case_list
from bayesprobe._ui.cases.starters import starters

st.title("BayesProbe", anchor=False)
text.paragraph(
    "Decide which transactions to audit. Give it a ledger and a budget: it suggests the next audit and says why, "
    "learns from what you find, and writes the report. Your data stays on the computer that runs it.",
    "bp-lead",
)
starters(is_first_visit=not session.store().listing(session.user()))
case_list()
