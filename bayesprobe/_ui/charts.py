"""What every chart shares. No user's text goes into a chart unescaped, because Plotly reads tags in labels."""

from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from bayesprobe._network.graph import Flags

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
FRAUD = "#D55E00"
CLEARED = "#2f8fd0"
AMBER = "#E69F00"
GREY = "#8a93a3"
ACCENT = "#7a72e8"
ERROR = "#b5733c"
RING = "#CC79A7"
LEGEND = {"orientation": "h", "y": 1.02, "yanchor": "bottom"}


class Series(NamedTuple):
    """The points that share a marker and a name in the legend."""

    name: str
    has: Flags
    marker: dict[str, Any]


def axis_title(title: str, unit: str) -> str:
    return f"{title} ({escape(unit, quote=False)})" if unit else title


def draw(
    traces: list[Any],
    x: dict[str, Any],
    y: dict[str, Any],
    height: int,
    key: str,
    on_pick: Callable[[int], None] | None = None,
    **layout: Any,
) -> None:
    """`on_pick` gets the `customdata` of the point that is clicked."""

    def picked() -> None:
        points = st.session_state[key].selection.points
        item = points[0].get("customdata") if points else None
        if on_pick and isinstance(item, int):
            on_pick(item)

    margin = {"l": 10, "r": 20, "t": 30, "b": 10}
    figure = go.Figure(traces, {"xaxis": x, "yaxis": y, "margin": margin, "legend": LEGEND} | layout)
    clicks: dict[str, Any] = {"on_select": picked, "selection_mode": "points"} if on_pick else {}
    st.plotly_chart(figure, height=height, key=key, config={"displayModeBar": False}, **clicks)
