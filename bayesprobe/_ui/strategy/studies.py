"""The simulated comparisons of policies."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from bayesprobe._evaluation import studies
from bayesprobe._evaluation.ceiling import ceiling
from bayesprobe._evaluation.simulation import PLAYERS, Outcomes, compare, margin_of
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._ui import charts, tables, text
from bayesprobe._ui.strategy.setup import Plan
from bayesprobe._wording.estimates import about, rounded

SORT_ONCE = "sort-once"
SHARE = st.column_config.NumberColumn(format="%.0f%%")
ESTIMATE = st.column_config.NumberColumn(format="localized")
_FOR_COMPARING = 'These sums are for comparing. For what you will find, go by "What budget buys".'
_COLOURS = {DEFAULT_POLICY: charts.ACCENT, "greedy": charts.AMBER, SORT_ONCE: charts.GREY}


def _axis(plan: Plan) -> dict:
    return {"title": charts.axis_title("Fraud found", plan.case.ledger.currency), "rangemode": "tozero"}


def _about(plan: Plan, amount: float) -> str:
    return f"about {about(amount, plan.case.ledger.currency)}"


def _versus(plan: Plan, results: Mapping[str, Outcomes], name: str, other: str) -> str:
    gain = results[name].found - results[other].found
    label = PLAYERS[other].label
    if abs(gain.mean()) <= margin_of(gain):
        return f"the same as {label}, within the noise of these runs"
    return f"{_about(plan, abs(gain.mean()))} {'more' if gain.mean() > 0 else 'less'} than {label}"


def policies(plan: Plan) -> None:
    unfit = plan.cached("unfit", lambda: studies.unfit_players(plan.start))
    players = [name for name in PLAYERS if name not in unfit]
    results = plan.study("policies", partial(compare, plan.start, players, plan.runs, plan.seed), budgets_played=3)
    if results is None:
        return
    policy = plan.case.casework.policy if plan.case.casework.policy in results else DEFAULT_POLICY
    rival = "greedy" if policy == DEFAULT_POLICY else DEFAULT_POLICY
    text.callout(
        f"With {plan.case.cost(plan.start.available)} to spend, {PLAYERS[policy].label} finds "
        f"{_about(plan, results[policy].mean)} in these runs. That is {_versus(plan, results, policy, SORT_ONCE)}, and "
        f"{_versus(plan, results, policy, rival)}.",
        "good",
    )
    ranked = dict(sorted(results.items(), key=lambda item: -item[1].mean))
    chart = st.container()
    _table(plan, ranked)
    with chart:
        with st.spinner("Working out the ceiling…", show_time=True):
            bound = plan.cached("ceiling", lambda: ceiling(plan.start))
        _spread_chart(plan, ranked, bound.value)
        learned = " It takes what has been learned as right." if plan.start.model.learn else ""
        text.paragraph(
            f"No policy can average more than the ceiling of {_about(plan, bound.value)}, "
            f"which is from {bound.method}.{learned} A lucky run can, and so can the mean of a few runs.",
            "bp-small",
        )


def _table(plan: Plan, ranked: Mapping[str, Outcomes]) -> None:
    finds = f"Finds on average ({plan.case.ledger.currency})".removesuffix(" ()")
    formats = dict.fromkeys([finds, "Give or take", "A poor run", "A good run"], ESTIMATE)
    formats |= {"Finds nothing": SHARE, plan.case.cost_heading("Spends"): tables.WHOLE_MONEY}
    lines = [
        [
            PLAYERS[name].label,
            *(float(rounded(amount)) for amount in (outcomes.mean, outcomes.margin, *outcomes.spread)),
            100 * outcomes.chance_of_nothing,
            outcomes.spent.mean(),
        ]
        for name, outcomes in ranked.items()
    ]
    tables.show(pd.DataFrame(lines, columns=["Policy", *formats]), formats, most_rows=9)
    text.paragraph(
        f"Every policy met the same {plan.runs} possible truths, drawn from the model. One run in 20 is poorer, and "
        f"one in 20 better, than those shown. {_FOR_COMPARING} Only the policies that fit this case are listed.",
        "bp-small",
    )
    text.bullets(f"{PLAYERS[name].label}: {PLAYERS[name].summary}" for name in ranked)


def _spread_chart(plan: Plan, ranked: Mapping[str, Outcomes], bound: float) -> None:
    labels = [PLAYERS[name].label for name in ranked]
    low, high = np.array([outcomes.spread for outcomes in ranked.values()]).T
    traces = [
        go.Bar(
            y=labels,
            x=high - low,
            base=low,
            orientation="h",
            width=0.45,
            marker_color=charts.ACCENT,
            opacity=0.35,
            name="9 runs in 10",
            hoverinfo="skip",
        ),
        go.Scatter(
            y=labels,
            x=[outcomes.mean for outcomes in ranked.values()],
            error_x={"array": [outcomes.margin for outcomes in ranked.values()]},
            mode="markers",
            marker={"color": charts.ACCENT, "size": 10},
            name="Mean, with its 95% interval",
            hovertemplate="about %{x:,.2r}<extra></extra>",
        ),
        go.Scatter(
            x=[bound] * len(labels),
            y=labels,
            mode="lines",
            line={"color": charts.FRAUD, "dash": "dash"},
            name="Ceiling on the mean",
        ),
    ]
    charts.draw(traces, _axis(plan), {"autorange": "reversed"}, 250, "policy-spread")


def wrong_priors(plan: Plan) -> None:
    players = list(_COLOURS)
    run = partial(studies.by_prior_error, plan.start, players, plan.runs, plan.seed)
    results = plan.study("priors", run, budgets_played=7)
    if results is None:
        return
    by_error = {error: {name: results[name, error] for name in players} for error in studies.WRONG_PRIORS}
    text.paragraph(f"The policies still trust your risk scores; only the simulated truth changes. {_FOR_COMPARING}")
    text.bullets(
        f"{error}: Lookahead finds {_about(plan, by_player[DEFAULT_POLICY].mean)}, which is "
        f"{_versus(plan, by_player, DEFAULT_POLICY, SORT_ONCE)}."
        for error, by_player in by_error.items()
    )
    traces = [
        go.Bar(
            x=list(by_error),
            y=[results[name, error].mean for error in by_error],
            error_y={"array": [results[name, error].margin for error in by_error], "color": charts.GREY},
            marker={"color": _COLOURS[name], "pattern_shape": pattern},
            name=PLAYERS[name].label,
            hovertemplate="about %{y:,.2r}<extra></extra>",
        )
        for name, pattern in zip(players, ("", "/", "."), strict=True)
    ]
    charts.draw(traces, {"title": "If the risk scores are…"}, _axis(plan), 360, "by-prior-error")
