"""What the budget will buy, from the same forecast as Investigate and the report."""

from decimal import Decimal

import plotly.graph_objects as go
import streamlit as st

from bayesprobe._evaluation import forecast
from bayesprobe._policies import POLICIES
from bayesprobe._ui import charts, text
from bayesprobe._ui.memo import moment
from bayesprobe._ui.strategy.setup import Plan
from bayesprobe._wording import estimates

EXTRA_SHARES = (Decimal("0.25"), Decimal("0.5"), Decimal(1))


def show(plan: Plan) -> None:
    case, currency, remaining = plan.case, plan.case.ledger.currency, plan.case.state.remaining
    place = st.empty()

    def each_step() -> None:
        place.empty()  # lets Streamlit stop this run when the analyst moves on

    def money(mean: float) -> str:
        return estimates.written(estimates.to_find(mean, case.totals), currency)

    with st.spinner("Simulating the rest of the case…", show_time=True):
        ahead = list(forecast.forecasts(case.casework, plan.seed, each_step))[-1]
    if remaining and ahead.spread:
        text.callout(
            f"With the {case.cost(remaining)} left, {POLICIES[case.ranking.policy].label} is expected to find about "
            f"{money(ahead.mean)}. If the model holds: {estimates.model_range(ahead.mean, *ahead.spread, currency)}.",
            "good",
        )
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES]
    budgets = sorted({remaining / 2, remaining, *(remaining + extra for extra in extras)})
    with st.spinner("Simulating other budgets…", show_time=True):
        means = plan.cached(
            ("budgets", moment(case)), lambda: forecast.by_budget(case.casework, plan.seed, budgets, each_step)
        )
    text.paragraph(
        f"With a further {case.cost(extras[1])}, it would be about "
        f"{money(means[budgets.index(remaining + extras[1])])}."
    )
    line = go.Scatter(
        x=[0, *map(float, budgets)],
        y=[0, *(float(estimates.to_find(mean, case.totals)) for mean in means)],
        line={"color": charts.ACCENT},
        hovertemplate="about %{y:,} for %{x:,}<extra></extra>",
    )
    across = {"title": charts.axis_title("Budget left to spend", case.details.cost_unit)}
    up = {"title": charts.axis_title("Fraud expected to be found", currency), "rangemode": "tozero"}
    charts.draw([line], across, up, 380, "by-budget")
    text.paragraph(
        "This always starts from where the case stands. Other budgets rest on a few runs, so are rough.", "bp-small"
    )
