"""One party's transactions over time, with the outcome of each audit."""

from typing import NamedTuple

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags.glance import by_period
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._reports.drawing import FRAUD, GRID, INK, WIDTH, line, svg, text, ticks
from bayesprobe._reports.findings import nature_of
from bayesprobe._reports.model import Picture
from bayesprobe._work.events import Verdict

_LEFT, _RIGHT = 78, WIDTH - 36
_TOP, _BOTTOM = 24, 76
_UNAUDITED = "Unaudited"
_DIAMOND = "m0 -5l5 5l-5 5l-5 -5z"
_MARKS = {  # a path that starts at the mark's centre, and how it is painted
    _UNAUDITED: ("h.1", 'stroke="#8b95a5" stroke-width="4" stroke-linecap="round"'),
    "Proper": ("m-3 -3h6v6h-6z", 'fill="#1d6fb8"'),
    "Inconclusive": ("m-3 -3l6 6m0 -6l-6 6", f'stroke="{INK}" stroke-width="1.5"'),
    "Error": ("m0 -5l5 9h-10z", 'fill="#7c3aed"'),
    "Fraud": (_DIAMOND, f'fill="{FRAUD}"'),
    "Corrupt parties": (_DIAMOND, f'fill="#ffffff" stroke="{FRAUD}" stroke-width="1.5"'),
}


class _Axis(NamedTuple):
    places: Floats  # where each row lies in the ledger's period, from 0 to 1
    labels: list[str]  # for its start, middle and end
    order: str


def rows_of(case: Case, entity: int) -> Indices:
    """A party's transactions, each once, without those that were cancelled."""
    rows = np.unique(case.ledger.graph.rows_at(entity))
    return rows[~case.state.cancelled[rows]]


def party_timeline(case: Case, entity: int) -> Picture | None:
    every = rows_of(case, entity)
    if len(every) < 2:  # the table says all
        return None
    across, labels, order = _axis(case, every)
    is_drawn = (across >= 0) & (across <= 1)
    rows = every[is_drawn]
    if not len(rows):
        return None
    amounts = case.ledger.graph.amount[rows]
    up = ticks(amounts.max() or 1, 2)
    heights = _BOTTOM - (_BOTTOM - _TOP) * np.array(up) / up[-1]
    shapes = [line(_LEFT, y, _RIGHT, y, f'stroke="{GRID}"') for y in heights]
    shapes += [text(_LEFT - 10, y + 4, f"{tick:,.12g}", "end") for tick, y in zip(up, heights, strict=True)]
    shapes += [text(x, _BOTTOM + 17, label) for x, label in zip(np.linspace(_LEFT, _RIGHT, 3), labels, strict=True)]
    x, y = _LEFT + (_RIGHT - _LEFT) * across[is_drawn], _BOTTOM - (_BOTTOM - _TOP) * amounts / up[-1]
    shapes += _marks(case, rows, np.column_stack([x, y]).round().astype(int))
    caption = f"The transactions of {case.ledger.label(entity)}: their amounts, {order}."
    if missing := len(every) - len(rows):
        caption += f" It leaves out {missing:,} with no date, or one far from the rest."
    return Picture(svg(_BOTTOM + 22, shapes), caption)


def _axis(case: Case, rows: Indices) -> _Axis:
    period = case.ledger.derived(by_period)
    if period is None or period.first == period.last:
        return _Axis(rows / (case.ledger.graph.row_count - 1), ["First row", "", "Last row"], "in the ledger's order")
    days = case.ledger.transactions["date"].to_numpy()[rows].astype("datetime64[D]") - np.datetime64(period.first)
    length = period.last - period.first
    labels = [str(period.first), str(period.first + length / 2) if length.days > 1 else "", str(period.last)]
    return _Axis(days / np.timedelta64(length.days, "D"), labels, "by date")


def _marks(case: Case, rows: Indices, points: Indices) -> list[str]:
    """One path for each outcome, with its entry in the legend."""
    names = np.full(len(rows), _UNAUDITED, object)
    for at in np.flatnonzero(case.state.audited[rows]).tolist():
        verdict = case.verdicts[rows[at]]
        names[at] = (nature_of(case.casework.audits[rows[at]]) if verdict is Verdict.IMPROPER else verdict).capitalize()
    shapes = []
    legend_at = _LEFT + 6
    for name, (path, paint) in _MARKS.items():
        if (chosen := names == name).any():
            places = [(legend_at, 8), *np.unique(points[chosen], axis=0).tolist()]
            outline = "".join(f"M{x} {y}{path}" for x, y in places)
            shapes.append(f'<path d="{outline}" {paint}/>')
            shapes.append(text(legend_at + 9, 12, name, "start"))
            legend_at += 30 + 6 * len(name)
    return shapes
