"""What every chart shares. No user's text goes into a chart unescaped, because Plotly reads tags in labels."""

from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
FRAUD, CLEARED, AMBER, GREY, ACCENT = "#D55E00", "#2f8fd0", "#E69F00", "#8a93a3", "#7a72e8"
ERROR = "#3d3d3d"
RING = "#CC79A7"


def axis_title(title: str, unit: str) -> str:
    return f"{title} ({escape(unit, quote=False)})" if unit else title


def draw(traces: list[Any], x: dict[str, Any], y: dict[str, Any], height: int, key: str, **layout: Any) -> None:
    margin = {"l": 10, "r": 20, "t": 30, "b": 10}
    legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom"}
    figure = go.Figure(traces, {"xaxis": x, "yaxis": y, "margin": margin, "legend": legend, **layout})
    st.plotly_chart(figure, height=height, key=key, config={"displayModeBar": False})
