"""The simulated comparisons of policies. They are given as multiples, since the forecast alone speaks of money."""

from collections.abc import Mapping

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
from bayesprobe._wording.estimates import about

SORT_ONCE = "sort-once"
SHARE = st.column_config.NumberColumn(format="%.0f%%")
_COLOURS = {DEFAULT_POLICY: charts.ACCENT, "greedy": charts.AMBER, SORT_ONCE: charts.GREY}


def _axis(basis: str) -> dict:
    return {"title": f"Fraud found, as a share of {basis}", "rangemode": "tozero", "ticksuffix": "%"}


def _versus(results: Mapping[str, Outcomes], name: str, other: str) -> str:
    gain, label = results[name].found - results[other].found, PLAYERS[other].label
    if abs(gain.mean()) <= margin_of(gain):
        return f"about the same as {label}, within the noise of these runs"
    if not results[other].mean:
        return f"more than {label}, which finds nothing"
    ratio = results[name].mean / results[other].mean
    margin = margin_of(results[name].found - ratio * results[other].found) / results[other].mean
    return (
        f"{ratio:.2g} times (± {margin:.1g}) what {label} finds"
        if ratio < 10
        else f"{ratio:,.0f} times what {label} finds"
    )


def fitting(plan: Plan) -> tuple[list[str], Mapping[str, str]]:
    with st.spinner("Checking which policies fit this case…"):
        unfit = plan.cached("unfit", lambda: studies.unfit_players(plan.start))
    return [name for name in PLAYERS if name not in unfit], unfit


def policies(plan: Plan) -> None:
    players, unfit = fitting(plan)
    results = plan.study(
        "policies", 3, lambda report: compare(plan.start, players, plan.runs, plan.seed, report=report)
    )
    if results is None:
        return
    own = plan.case.casework.policy if plan.case.casework.policy in results else DEFAULT_POLICY
    rival = "greedy" if own == DEFAULT_POLICY else DEFAULT_POLICY
    text.callout(
        f"With {plan.case.cost(plan.start.available)} to spend, {PLAYERS[own].label} finds "
        f"{_versus(results, own, SORT_ONCE)}, and {_versus(results, own, rival)}.",
        "good",
    )
    ranked = dict(sorted(results.items(), key=lambda item: -item[1].mean))
    best = max(outcomes.mean for outcomes in results.values()) or 1
    shares = {name: Outcomes(100 * outcomes.found / best, outcomes.spent) for name, outcomes in ranked.items()}
    chart = st.container()
    _table(plan, shares, unfit)
    with chart:
        with st.spinner("Working out the ceiling…", show_time=True):
            bound = plan.cached("ceiling", lambda: ceiling(plan.start))
        _spread_chart(shares, 100 * bound.value / best)
        learned = " It takes what has been learned as right." if plan.start.model.learn else ""
        text.paragraph(
            f"No policy can average more than the ceiling of about {about(bound.value, plan.case.ledger.currency)}, "
            f"which is from {bound.method}.{learned} A lucky run can, and so can the mean of a few runs.",
            "bp-small",
        )


def _table(plan: Plan, shares: Mapping[str, Outcomes], unfit: Mapping[str, str]) -> None:
    spends = plan.case.cost_heading("Spends")
    headers = ["Policy", "Mean", "± (95%)", "Low (5%)", "High (95%)", "Finds nothing", spends]
    lines = [
        [PLAYERS[name].label, each.mean, each.margin, *each.spread, 100 * each.chance_of_nothing, each.spent.mean()]
        for name, each in shares.items()
    ]
    formats = dict.fromkeys(headers[1:-1], SHARE) | {spends: tables.WHOLE_MONEY}
    tables.show(pd.DataFrame(lines, columns=headers), "policies", [], {}, 9, formats)
    text.paragraph(
        f"Finds are shares of the best mean. Every policy met the same {plan.runs} possible truths, drawn from the "
        "model.",
        "bp-small",
    )
    text.bullets(f"{each.label}: {unfit.get(name) or each.summary}" for name, each in PLAYERS.items())


def _spread_chart(ranked: Mapping[str, Outcomes], bound: float) -> None:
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
            hovertemplate="%{x:,.0f}%<extra></extra>",
        ),
        go.Scatter(
            x=[bound] * len(labels),
            y=labels,
            mode="lines",
            line={"color": charts.FRAUD, "dash": "dash"},
            name="Ceiling on the mean",
        ),
    ]
    charts.draw(traces, _axis("the best mean"), {"autorange": "reversed"}, 250, "policy-spread")


def wrong_priors(plan: Plan) -> None:
    players = list(_COLOURS)
    results = plan.study(
        "priors", 7, lambda report: studies.by_prior_error(plan.start, players, plan.runs, plan.seed, report)
    )
    if results is None:
        return
    cases = {error: {name: results[name, error] for name in players} for error in studies.WRONG_PRIORS}
    text.paragraph("The policies still trust your risk scores; only the simulated truth changes.")
    text.bullets(
        f"{error}: Lookahead finds {_versus(found, DEFAULT_POLICY, SORT_ONCE)}." for error, found in cases.items()
    )
    scale = 100 / (next(iter(cases.values()))[DEFAULT_POLICY].mean or 1)
    traces = [
        go.Bar(
            x=list(cases),
            y=[found[name].mean * scale for found in cases.values()],
            error_y={"array": [found[name].margin * scale for found in cases.values()], "color": charts.GREY},
            marker={"color": _COLOURS[name], "pattern_shape": pattern},
            name=PLAYERS[name].label,
            hovertemplate="%{y:,.0f}%<extra></extra>",
        )
        for name, pattern in zip(players, ("", "/", "."), strict=True)
    ]
    charts.draw(
        traces, {"title": "If the risk scores are…"}, _axis("Lookahead's when they are right"), 360, "by-prior-error"
    )
