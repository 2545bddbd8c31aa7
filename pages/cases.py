"""Where was I?"""

import streamlit as st

from bayesprobe._ui.cases.case_list import case_list
from bayesprobe._ui.cases.starters import starters

st.title("Cases", anchor=False)
starters()
case_list()
