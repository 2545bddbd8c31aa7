"""What the budget will buy, from the same forecast as Investigate and the report."""

from decimal import Decimal

import plotly.graph_objects as go
import streamlit as st

from bayesprobe._evaluation import forecast
from bayesprobe._policies import POLICIES
from bayesprobe._ui import charts, text
from bayesprobe._ui.strategy.setup import Plan
from bayesprobe._wording.estimates import written
from bayesprobe._wording.outlook import find_shown, range_of

EXTRA_SHARES = (Decimal("0.25"), Decimal("0.5"), Decimal(1))


def show(plan: Plan) -> None:
    case, currency, remaining = plan.case, plan.case.ledger.currency, plan.case.state.remaining
    place = st.empty()

    def each_step() -> None:
        place.empty()  # lets Streamlit stop this run when the analyst moves on

    with st.spinner("Simulating the rest of the case…", show_time=True):
        rest, ahead = case.estimates.rest(each_step), case.estimates.forecast(each_step)

    def money(value: float) -> str:
        return written(find_shown(case.casework, value, rest), currency)

    if remaining:
        text.callout(
            f"With the {case.cost(remaining)} left, {POLICIES[case.ranking.policy].label} is expected to find about "
            f"{money(ahead.value)} ({range_of(case.casework, ahead)}).",
            "good",
        )
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES]
    budgets = sorted({remaining / 2, remaining, *(remaining + extra for extra in extras)})
    with st.spinner("Simulating other budgets…", show_time=True):
        means = case.estimates.by_budget(budgets, each_step)
    text.paragraph(
        f"With a further {case.cost(extras[1])}, it would be about "
        f"{money(means[budgets.index(remaining + extras[1])])}."
    )
    line = go.Scatter(
        x=[0, *map(float, budgets)],
        y=[0, *(float(find_shown(case.casework, mean, rest)) for mean in means)],
        line={"color": charts.ACCENT},
        hovertemplate="about %{y:,} for %{x:,}<extra></extra>",
    )
    across = {"title": charts.axis_title("Budget left to spend", case.details.cost_unit)}
    up = {"title": charts.axis_title("Fraud expected to be found", currency), "rangemode": "tozero"}
    charts.draw([line], across, up, 380, "by-budget")
    text.paragraph(
        "This always starts from where the case stands. Other budgets are as uncertain as this one.", "bp-small"
    )
