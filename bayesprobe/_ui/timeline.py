"""Payments over time, with audits and red flags marked."""

from html import escape

import numpy as np
import plotly.graph_objects as go

from bayesprobe._cases.case import Case
from bayesprobe._flags import flags_of
from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._ui import charts, text
from bayesprobe._ui.charts import Series
from bayesprobe._work.results import Result

MOST_POINTS = 1_500
HEIGHT = 170
_AUDITED = {
    Result.PROPER: {"symbol": "square", "color": charts.CLEARED, "size": 10},
    Result.INCONCLUSIVE: {"symbol": "x", "color": charts.AMBER, "size": 10},
    Result.ERROR: {"symbol": "triangle-up", "color": charts.ERROR, "size": 10},
    Result.FRAUD: {"symbol": "diamond", "color": charts.FRAUD, "size": 10},
}
_FLAGGED = {"symbol": "circle-open", "color": charts.RING, "size": 14}
_POINTED_OUT = {"symbol": "circle-open", "color": charts.ACCENT, "size": 18, "line_width": 3}


def of_entity(case: Case, entity: int, row: int | None = None, height: int = HEIGHT) -> None:
    graph = case.ledger.graph
    rows = graph.rows_at(entity)
    other_way = "Paid" if np.any(graph.source[rows] == entity) else "Handled"
    ways = np.where(graph.target[rows] == entity, "Received", other_way)
    of_rows(case, rows, graph.amount[rows], f"timeline-{entity}", row, ways=ways, height=height)


def of_rows(
    case: Case,
    every: Indices,
    values: Floats,
    key: str,
    row: int | None = None,
    level: tuple[str, float] | None = None,
    axis: str = "",
    ways: np.ndarray | None = None,
    height: int = HEIGHT,
) -> None:
    """Charts the rows `every`, and points out `row`. `values` and `ways` have an item for each of `every`."""
    is_flagged = np.isin(every, np.concatenate([hits.rows for hits in flags_of(case.ledger).by_row.values()]))
    priority = is_flagged + 2 * case.state.audited[every] + 4 * (every == row)
    kept = np.sort(top(values.argsort().argsort() + len(every) * priority, MOST_POINTS))  # by priority, then value
    rows = every[kept]
    dates = case.ledger.transactions.get("date")
    when = rows + 1 if dates is None else dates.to_numpy()[rows]
    series = _by_result(case, rows, np.full(len(rows), "Unaudited") if ways is None else ways[kept])
    series.append(Series("Red flag", is_flagged[kept] & (rows != row), _FLAGGED))
    series.append(Series("This one", rows == row, _POINTED_OUT))
    traces = [
        go.Scatter(
            x=when[chosen],
            y=values[kept][chosen],
            text=[escape(name) for name in case.ledger.transaction_ids.take(rows[chosen]).to_pylist()],
            mode="markers",
            marker=marker,
            name=name,
            cliponaxis=False,
            hovertemplate="%{text}: %{y:,.2f}<br>%{x}<extra></extra>",
        )
        for name, chosen, marker in series
        if chosen.any()
    ]
    known = np.sort(when[when == when])  # NaT is not equal to itself
    if level and len(known):
        line = {"color": charts.GREY, "dash": "dash", "width": 1}
        traces.insert(0, go.Scatter(x=known[[0, -1]], y=[level[1]] * 2, mode="lines", line=line, name=level[0]))
    across = {"title": "Place in the file (there are no dates)"} if dates is None else {}
    charts.draw(traces, across, {"rangemode": "tozero", "title": axis or None}, height, key, showlegend=True)
    remarks = []
    if len(rows) < len(every):
        remarks.append(f"The {len(rows):,} largest or marked, of {len(every):,}.")
    if len(known) < len(rows):
        remarks.append(f"{len(rows) - len(known):,} with no date cannot be drawn.")
    if remarks:
        text.paragraph(" ".join(remarks), "bp-small")


def _by_result(case: Case, rows: Indices, ways: np.ndarray) -> list[Series]:
    results = np.array([case.casework.results.by_row.get(row, "") for row in rows.tolist()])
    series = []
    for way in np.unique(ways).tolist():
        symbol = "circle-open" if way in ("Paid", "Handled") else "circle"
        series.append(Series(way, (results == "") & (ways == way), {"symbol": symbol, "color": charts.GREY, "size": 7}))
    return series + [Series(result.capitalize(), results == result, marker) for result, marker in _AUDITED.items()]
