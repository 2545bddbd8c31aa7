"""The three simulated studies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from bayesprobe._evaluation import studies
from bayesprobe._evaluation.ceiling import ceiling
from bayesprobe._evaluation.simulation import PLAYERS, Outcomes, compare, margin_of
from bayesprobe._numbers import money, quantity
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._ui import charts, tables, text
from bayesprobe._ui.strategy.setup import Plan

SORT_ONCE = "sort-once"
_LINES = {DEFAULT_POLICY: (charts.ACCENT, "solid"), "greedy": (charts.AMBER, "dot"), SORT_ONCE: (charts.GREY, "dash")}


def _money(plan: Plan, amount: float) -> str:
    return money(amount, plan.case.ledger.currency, whole=True)


def _money_format(largest: float) -> object:
    return tables.WHOLE_MONEY if largest >= 1000 else tables.MONEY


def _fraud_axis(plan: Plan, title: str = "Expected fraud found") -> dict:
    return {"title": charts.axis_title(title, plan.case.ledger.currency), "rangemode": "tozero"}


def _versus(plan: Plan, results: Mapping[str, Outcomes], name: str, other: str) -> str:
    gain = results[name].found - results[other].found
    mean, margin = float(gain.mean()), margin_of(gain)
    if abs(mean) <= margin:
        return f"about the same as {PLAYERS[other].label}, within the noise of these runs"
    return (
        f"{_money(plan, abs(mean))} (± {_money(plan, margin)}) {'more' if mean > 0 else 'less'} than "
        f"{PLAYERS[other].label}"
    )


def policies(plan: Plan) -> None:
    with st.spinner("Checking which policies fit this network…"):
        unfit = plan.cached("unfit", lambda: studies.unfit_players(plan.start))
    players = [name for name in PLAYERS if name not in unfit]
    results = plan.study(
        "policies", 3, lambda report: compare(plan.start, players, plan.runs, plan.seed, report=report)
    )
    if results is None:
        return
    own = plan.case.casework.policy if plan.case.casework.policy in results else DEFAULT_POLICY
    rival = "greedy" if own == DEFAULT_POLICY else DEFAULT_POLICY
    text.callout(
        f"With {quantity(plan.start.available)} to spend, {PLAYERS[own].label} is expected to find "
        f"{_money(plan, results[own].mean)}: {_versus(plan, results, own, SORT_ONCE)}, and "
        f"{_versus(plan, results, own, rival)}.",
        "good",
    )
    if PLAYERS[own].random:
        text.paragraph(
            "This policy makes random choices, and here each run makes them afresh. Investigate's forecast keeps the "
            "choices made for this case, so it can differ.",
            "bp-small",
        )
    ranked = dict(sorted(results.items(), key=lambda item: -item[1].mean))
    chart, table = st.container(), st.container()
    with table:
        frame = pd.DataFrame(
            [
                PLAYERS[name].label,
                o.mean,
                o.margin,
                *o.spread,
                100 * o.chance_of_nothing,
                o.spent.mean(),
            ]
            for name, o in ranked.items()
        ).set_axis(["Policy", "Mean", "± (95%)", "Low (5%)", "High (95%)", "Finds nothing", "Spends"], axis=1)
        formats = dict.fromkeys(frame.columns[1:5], _money_format(frame["Mean"].max()))
        tables.show(
            frame, "policies", [], {}, formats=formats | {"Spends": tables.MONEY, "Finds nothing": tables.PERCENT}
        )
        text.paragraph(f"Every policy met the same {plan.runs} possible truths, drawn from the priors.", "bp-small")
        text.bullets(
            f"{each.label}{' (does not fit this network)' * (name in unfit)}: {each.summary}"
            for name, each in PLAYERS.items()
        )
    with chart:
        with st.spinner("Working out the ceiling…", show_time=True):
            bound = plan.cached("ceiling", lambda: ceiling(plan.start))
        _spread_chart(plan, ranked, bound.value)
        text.paragraph(
            (
                f"No policy can average more than the ceiling of {_money(plan, bound.value)}, which is from "
                f"{bound.method}. A lucky run can, and so can the mean of a few runs."
            ),
            "bp-small",
        )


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
            hovertemplate="%{x:,.2f}<extra></extra>",
        ),
        go.Scatter(
            x=[bound] * len(labels),
            y=labels,
            mode="lines",
            line={"color": charts.FRAUD, "dash": "dash"},
            name="Ceiling on the mean",
        ),
    ]
    charts.draw(traces, _fraud_axis(plan, "Fraud found"), {"autorange": "reversed"}, 250, "policy-spread")


def budgets(plan: Plan) -> None:
    players = [DEFAULT_POLICY, SORT_ONCE]
    results = plan.study(
        "budgets", 6, lambda report: studies.by_budget(plan.start, players, plan.runs, plan.seed, report)
    )
    if results is None:
        return
    amounts = sorted({budget for _, budget in results})
    base, more = results[DEFAULT_POLICY, amounts[2]], results[DEFAULT_POLICY, amounts[3]]
    gain = more.found - base.found
    text.callout(
        f"With {quantity(amounts[2])} to spend, Lookahead is expected to find {_money(plan, base.mean)}. A further "
        f"{quantity(amounts[3] - amounts[2])} would add about {_money(plan, gain.mean())} (± "
        f"{_money(plan, margin_of(gain))}).",
        "good",
    )
    traces = [
        go.Scatter(
            x=[0, *map(float, amounts)],
            y=[0, *(results[name, budget].mean for budget in amounts)],
            error_y={"array": [0, *(results[name, budget].margin for budget in amounts)]},
            line={"color": _LINES[name][0], "dash": _LINES[name][1]},
            name=PLAYERS[name].label,
            hovertemplate="%{y:,.2f} for %{x:,}<extra></extra>",
        )
        for name in players
    ]
    charts.draw(
        traces,
        {"title": charts.axis_title("Budget to spend", plan.case.details.cost_unit)},
        _fraud_axis(plan),
        420,
        "by-budget",
    )
    text.paragraph("The bars are 95% intervals of the mean.", "bp-small")


def wrong_priors(plan: Plan) -> None:
    players = list(_LINES)
    results = plan.study(
        "priors", 7, lambda report: studies.by_prior_error(plan.start, players, plan.runs, plan.seed, report)
    )
    if results is None:
        return
    cases = {error: {name: results[name, error] for name in players} for error in studies.WRONG_PRIORS}
    text.paragraph("The policies still trust your priors; only the simulated truth changes.")
    text.bullets(
        f"{error}: Lookahead finds {_versus(plan, found, DEFAULT_POLICY, SORT_ONCE)}." for error, found in cases.items()
    )
    traces = [
        go.Bar(
            x=list(cases),
            y=[found[name].mean for found in cases.values()],
            error_y={"array": [found[name].margin for found in cases.values()], "color": charts.GREY},
            marker={"color": _LINES[name][0], "pattern_shape": pattern},
            name=PLAYERS[name].label,
            hovertemplate="%{y:,.2f}<extra></extra>",
        )
        for name, pattern in zip(players, ("", "/", "."), strict=True)
    ]
    charts.draw(traces, {"title": "If the priors are…"}, _fraud_axis(plan), 360, "by-prior-error")
