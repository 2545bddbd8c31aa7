"""Small bar charts in plain HTML, for what a screen opens with. Plotly takes seconds to load."""

from collections.abc import Sequence
from typing import NamedTuple

from bayesprobe._ui import text
from bayesprobe._ui.text import Html, tag


class Bar(NamedTuple):
    value: float
    tooltip: str
    expected: float | None = None  # drawn as a line across it


class Line(NamedTuple):
    label: str
    figure: str
    value: float


def across(lines: Sequence[Line], name: str, css: str = "") -> None:
    longest = max((line.value for line in lines), default=0) or 1
    drawn = []
    for label, figure, value in lines:
        words = tag("span", label, title=label), tag("span", figure)
        drawn.append(tag("div", *words, style=f"--share:{100 * value / longest:.0f}%"))
    text.show(tag("div", *drawn, css=f"bp-ranking {css}", data_testid=name))


def upright(bars: Sequence[Bar], labels: Sequence[str], name: str) -> None:
    """`labels` are spread from the first bar to the last."""
    highest = max(max(bar.value, bar.expected or 0) for bar in bars) or 1
    described = "; ".join(bar.tooltip for bar in bars)
    columns = tag("div", *(_column(bar, highest) for bar in bars), css="bp-bars", role="img", aria_label=described)
    css = "bp-under-each" if len(labels) == len(bars) else "bp-under-ends"
    below = tag("div", *(tag("span", label) for label in labels), css=f"bp-small {css}")
    text.show(tag("div", columns, below, data_testid=name))


def _column(bar: Bar, highest: float) -> Html:
    parts = [tag("div", css="bp-bar", style=f"height:{100 * bar.value / highest:.1f}%")]
    if bar.expected is not None:
        parts.append(tag("div", css="bp-expected", style=f"bottom:{100 * bar.expected / highest:.1f}%"))
    return tag("div", *parts, title=bar.tooltip)
