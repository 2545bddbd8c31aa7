"""What will this budget buy, and which policy should I trust?"""

import streamlit as st

from bayesprobe._ui import session, text
from bayesprobe._ui.strategy import back_test, guarantees, outlook, setup, studies

view = session.require_case()

text.title("Strategy", view.case.name)
plan = setup.controls(view)
parts = {
    "What budget buys": outlook.show,
    "Compare policies": studies.policies,
    "If the scores are wrong": studies.wrong_priors,
    "Back-test": back_test.show,
    "What is proved": guarantees.show,
}
for tab, show in zip(st.tabs(list(parts), key="study", on_change="rerun"), parts.values(), strict=True):
    if tab.open:
        with tab:
            show(plan)
