"""Starts the app:  streamlit run app.py"""

import streamlit as st

from bayesprobe._ui.server import SHELL, server_options

app = st.App(SHELL, **server_options())
