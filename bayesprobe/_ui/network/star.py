"""With one payer, the network is only a star. Its payees are charted instead, by what they were paid and their risk."""

from collections.abc import Callable
from html import escape

import numpy as np
import plotly.graph_objects as go

from bayesprobe._cases.case import Case
from bayesprobe._flags import flags_of
from bayesprobe._network.graph import Flags, Floats, Graph, Indices, sums, top
from bayesprobe._network.lone_parties import lone_roles
from bayesprobe._numbers import counted, money
from bayesprobe._ui import charts, text
from bayesprobe._ui.charts import Series
from bayesprobe._ui.network.selection import fraud_by_party
from bayesprobe._wording.results import standing
from bayesprobe._work.results import Result

FEWEST_POINTS, MOST_POINTS = 12, 3_000
LOWEST_RISK = 0.001  # both scales are logarithmic, so any lower risk is drawn here
NAMED = 8
_LABEL_ROOM = 0.17, 0.05  # of the chart's width and height
_POINTER = {"ax": 0, "ay": -24, "standoff": 5, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": charts.GREY}


def many_side(case: Case) -> int | None:
    """The role of the star's points, which is 1 for payees and 0 for payers. None if it is no star."""
    side = case.ledger.graph.derived(_many_side)
    return side if side in case.state.beliefs.rule.relevant else None


def _many_side(graph: Graph) -> int | None:
    for side in (1, 0):
        has_a_hub = 1 - side in graph.derived(lone_roles)
        if has_a_hub and np.count_nonzero(np.bincount(graph.by_role[side])) >= FEWEST_POINTS:
            return side
    return None


def show(case: Case, side: int, passing: Flags, height: int, on_pick: Callable[[int], None]) -> None:
    ledger = case.ledger
    paid = sums(ledger.graph.by_role[side], ledger.graph.amount * passing, ledger.graph.entity_count)
    paid_count = int(np.sum(paid > 0))
    notable = _notable(case, side)
    is_notable = np.logical_or.reduce([series.has for series in notable])
    priority = paid * (case.state.belief + 1e-3) + is_notable * paid.max()
    drawn = top(priority * (paid > 0), min(MOST_POINTS, paid_count))
    is_flagged = flags_of(ledger).telling.sum(axis=1) > 0
    flagged = Series("Red flag", is_flagged, {"symbol": "circle-open", "color": charts.RING, "size": 7})
    others = Series("Others", np.ones_like(is_notable), {"color": charts.GREY, "size": 5, "opacity": 0.5})
    traces = []
    remaining = drawn
    for series in (*notable, flagged, others):  # a party is drawn in the first that has it
        if series.has[remaining].any():
            traces.append(_trace(case, series, remaining[series.has[remaining]], paid))
        remaining = remaining[~series.has[remaining]]
    noun = "payee" if side else "payer"
    across = {"type": "log", "dtick": 1, "title": charts.axis_title("Paid in all", ledger.currency)}
    up = {"title": f"The {noun}'s risk", "type": "log", "tickformat": ".1~%", "dtick": "D2"}
    names = _names(case, side, drawn, paid)
    legend = {**charts.LEGEND, "traceorder": "reversed"}
    charts.draw(traces[::-1], across, up, height, "star", on_pick, annotations=names, legend=legend, showlegend=True)
    hub = ledger.label(int(np.bincount(ledger.graph.by_role[1 - side]).argmax()))
    some = f"{len(drawn):,} of " if len(drawn) < paid_count else ""
    text.paragraph(f"Showing {some}the {counted(paid_count, noun)} of {hub}. Click one for details.", "bp-small")


def _notable(case: Case, side: int) -> list[Series]:
    """The parties that have a finding or are suggested, which are drawn however little they were paid."""
    state = case.state
    parties = case.ledger.graph.by_role[side]

    def among(entities: Indices | list[int]) -> Flags:
        return np.isin(np.arange(state.graph.entity_count), entities)

    proper = [row for row, result in case.casework.results.by_row.items() if result is Result.PROPER]
    suggested = [parties[case.advice.row]] if case.advice else []
    with_errors = parties[list(state.beliefs.errors)]
    return [
        Series("Found corrupt", state.corrupt, {"symbol": "diamond", "color": charts.FRAUD, "size": 15}),
        Series("Fraud found", among(list(fraud_by_party(case))), {"color": charts.FRAUD, "size": 14}),
        Series("Suggested", among(suggested), {"symbol": "star", "color": charts.ACCENT, "size": 15}),
        Series("Error found", among(with_errors), {"symbol": "triangle-up", "color": charts.ERROR, "size": 11}),
        Series("Some found proper", among(parties[proper]), {"symbol": "square-open", "color": charts.CLEARED}),
    ]


def _trace(case: Case, series: Series, entities: Indices, paid: Floats) -> go.Scatter:
    def tooltip(entity: int) -> str:
        lines = case.ledger.label(entity), money(paid[entity], case.ledger.currency), standing(case.casework, entity)
        return "<br>".join(escape(line, quote=False) for line in lines)

    return go.Scatter(
        x=paid[entities],
        y=case.state.belief[entities].clip(LOWEST_RISK),
        customdata=entities.tolist(),
        text=list(map(tooltip, entities.tolist())),
        mode="markers",
        marker=series.marker,
        unselected={"marker": {"opacity": series.marker.get("opacity", 1)}},
        name=series.name,
        cliponaxis=False,
        hovertemplate="%{text}<extra></extra>",
    )


def _names(case: Case, side: int, drawn: Indices, paid: Floats) -> list[dict[str, object]]:
    """Labels the parties with findings, the suggested one, and those of most stake or risk, where there is room."""
    if not len(drawn):
        return []
    belief = case.state.belief
    fraud = fraud_by_party(case)
    suggested = [case.ledger.graph.ends(case.advice.row)[side]] if case.advice else []
    wanted = [party for party in (*fraud, *np.flatnonzero(case.state.corrupt).tolist(), *suggested) if party in drawn]
    for measure in (paid * belief, belief):
        wanted += drawn[top(measure[drawn], NAMED)].tolist()
    places = np.log10([paid.clip(0.01), belief.clip(LOWEST_RISK)])
    room = np.array(_LABEL_ROOM) * np.ptp(places[:, drawn], axis=1).clip(0.3)
    placed: dict[int, Floats] = {}
    for entity in wanted:
        place = places[:, entity]
        if all(np.any(np.abs(place - other) > room) for other in placed.values()):
            placed[entity] = place
    labels = []
    for entity, (x, y) in placed.items():
        aside = f" · fraud of {money(fraud[entity], case.ledger.currency, whole=True)}" if entity in fraud else ""
        words = escape(case.ledger.label(entity)[:26] + aside, quote=False)
        labels.append({"x": x, "y": y, "text": words, **_POINTER})
    return labels
