"""What the budget will buy, from the same forecast as Investigate and the report."""

from decimal import Decimal

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._evaluation import forecast
from bayesprobe._numbers import quantity
from bayesprobe._policies import POLICIES
from bayesprobe._ui import small_bars, text
from bayesprobe._ui.small_bars import Line
from bayesprobe._ui.strategy.setup import Plan
from bayesprobe._wording.estimates import written
from bayesprobe._wording.outlook import find_shown, range_of

EXTRA_SHARES = (Decimal("0.25"), Decimal("0.5"), Decimal(1))


def show(plan: Plan) -> None:
    case = plan.case
    remaining = case.state.remaining
    place = st.empty()

    def each_step() -> None:
        place.empty()  # lets Streamlit stop this run when the analyst moves on

    with st.spinner("Simulating the rest of the case…", show_time=True):
        rest = case.estimates.rest(each_step)
        ahead = case.estimates.forecast(each_step)

    def money(value: float) -> str:
        return written(find_shown(case.casework, value, rest), case.ledger.currency)

    if remaining:
        text.callout(
            f"With the {case.cost(remaining)} left, {POLICIES[case.ranking.policy].label} is expected to find about "
            f"{money(ahead.value)} ({range_of(case.casework, ahead)}).",
            "good",
        )
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES]
    half = min(remaining, forecast.in_whole_audits(case.state, remaining / 2))
    budgets = sorted({half, remaining, *(remaining + extra for extra in extras)})
    with st.spinner("Simulating other budgets…", show_time=True):
        means = case.estimates.by_budget(budgets, each_step)
    mean_with_more = means[budgets.index(remaining + extras[1])]
    text.paragraph(f"With a further {case.cost(extras[1])}, it would be about {money(mean_with_more)}.")
    lines = [
        Line(_budget_in_words(case, budget), f"about {money(mean)}", mean)
        for budget, mean in zip(budgets, means, strict=True)
        if budget
    ]
    text.paragraph("Expected to find, by the budget left to spend", "bp-label")
    small_bars.across(lines, "by-budget", "bp-roomy")
    text.paragraph(
        "This always starts from where the case stands. Other budgets are as uncertain as this one.", "bp-small"
    )


def _budget_in_words(case: Case, budget: Decimal) -> str:
    more = budget - case.state.remaining
    if not more:
        return f"{case.cost(budget)} (as now)"
    return f"{case.cost(budget)} ({quantity(abs(more))} {'more' if more > 0 else 'less'} than now)"
