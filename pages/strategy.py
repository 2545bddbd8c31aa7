"""What will this budget buy, and which policy should I trust?"""

import streamlit as st

from bayesprobe._ui import session, text
from bayesprobe._ui.strategy import guarantees, setup, studies

view = session.require_case()

text.title("Strategy", view.case.name)
plan = setup.controls(view)
policies, budget, priors, theory = st.tabs(
    ["Compare policies", "What budget buys", "If the priors are wrong", "Guarantees"], key="study", on_change="rerun"
)
for tab, show in (
    (policies, studies.policies),
    (budget, studies.budgets),
    (priors, studies.wrong_priors),
    (theory, guarantees.show),
):
    if tab.open:
        with tab:
            show(plan)
