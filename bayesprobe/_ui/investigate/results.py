"""How the case is going: fraud found against budget, and whether the priors are holding up."""

import plotly.graph_objects as go
import streamlit as st

from bayesprobe._ui import charts, session, text
from bayesprobe._work.calibration import calibration
from bayesprobe._work.figures import fraud_curve


def show(view: session.View) -> None:
    case = view.case
    left, right = st.columns([13, 7], gap="large")
    with left:
        st.subheader("Fraud confirmed against budget spent", anchor=False)
        spent, found = fraud_curve(case.state)
        line = go.Scatter(
            x=spent,
            y=found,
            mode="lines+markers",
            line={"shape": "hv", "color": charts.FRAUD},
            hovertemplate="%{y:,.2f} after spending %{x:,}<extra></extra>",
        )
        across = {
            "title": charts.axis_title("Budget spent", case.details.cost_unit),
            "range": [0, float(case.state.budget) * 1.01],
        }
        up = {
            "title": charts.axis_title("Fraud confirmed", case.ledger.currency),
            "range": [0, (found[-1] or 1) * 1.08],
        }
        charts.draw([line], across, up, 280, "fraud-curve")
    with right:
        st.subheader("Are the priors holding up?", anchor=False)
        check = calibration(case.casework)
        text.callout(str(check), "warning" if check.beyond_chance else "info")
        text.paragraph(
            "Both ranges at the top assume that the priors are right, and allow "
            "for transactions that share a party being fraud together.",
            "bp-small",
        )
