"""An entity's payments over time, with audits and red flags marked."""

from html import escape

import numpy as np
import plotly.graph_objects as go

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_of
from bayesprobe._network.graph import top
from bayesprobe._ui import charts, text
from bayesprobe._work.events import Kind, Verdict

MOST_POINTS = 1_500
_AUDITED: dict[str, tuple[str, str, str]] = {
    Verdict.IMPROPER: ("Fraud", "diamond", charts.FRAUD),
    Kind.ERROR: ("Error", "triangle-up", charts.ERROR),
    Verdict.PROPER: ("Not fraud", "square", charts.CLEARED),
    Verdict.INCONCLUSIVE: ("Inconclusive", "x", charts.AMBER),
}


def show(case: Case, entity: int) -> None:
    graph, dates = case.ledger.graph, case.ledger.transactions.get("date")
    every = graph.rows_at(entity)
    flagged = [row for lead in leads_of(case.ledger, entity) for row in lead.rows]
    is_marked = case.state.audited[every] | np.isin(every, flagged)
    rows = np.sort(every[top(graph.amount[every] + 1e30 * is_marked, MOST_POINTS)])
    when = rows + 1 if dates is None else dates.to_numpy()[rows]
    outcomes = {**case.verdicts, **dict.fromkeys(case.state.beliefs.errors, Kind.ERROR)}
    verdicts, received = np.array([outcomes.get(row, "") for row in rows.tolist()]), graph.target[rows] == entity
    kinds = [
        ("Received", (verdicts == "") & received, {"symbol": "circle", "color": charts.GREY, "size": 7}),
        (
            "Paid" if np.any(graph.source[rows] == entity) else "Handled",
            (verdicts == "") & ~received,
            {"symbol": "circle-open", "color": charts.GREY, "size": 7},
        ),
        *(
            (name, verdicts == verdict, {"symbol": symbol, "color": colour, "size": 10})
            for verdict, (name, symbol, colour) in _AUDITED.items()
        ),
        ("Red flag", np.isin(rows, flagged), {"symbol": "circle-open", "color": charts.RING, "size": 16}),
    ]
    traces = [
        go.Scatter(
            x=when[chosen],
            y=graph.amount[rows[chosen]],
            text=[escape(name) for name in case.ledger.transaction_ids.take(rows[chosen]).to_pylist()],
            mode="markers",
            marker=marker,
            name=name,
            hovertemplate="%{text}: %{y:,.2f}<br>%{x}<extra></extra>",
        )
        for name, chosen, marker in kinds
        if chosen.any()
    ]
    across = {"title": "Place in the file (there are no dates)"} if dates is None else {}
    charts.draw(traces, across, {"rangemode": "tozero"}, 200, f"timeline-{entity}", showlegend=True)
    if len(rows) < len(every):
        text.paragraph(f"The {len(rows):,} largest or marked, of {len(every):,}.", "bp-small")
