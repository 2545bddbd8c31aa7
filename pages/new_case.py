"""Start a case from the analyst's own files."""

import streamlit as st

from bayesprobe._ui.cases.upload import upload

st.title("New case", anchor=False)
upload()
