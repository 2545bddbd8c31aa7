"""The report's two pictures, as SVG that needs no browser to draw."""

import math
import re
from collections import Counter
from html import escape

import networkx as nx

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted
from bayesprobe._reports.model import Picture
from bayesprobe._work import figures

WIDTH = 640
MOST_ENTITIES = 26
LABEL_LENGTH = 30
_INK, _GRID, _FRAUD = "#374151", "#e5e7eb", "#c2410c"


def _svg(height: int, shapes: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-size="12" fill="{_INK}" '
        f'font-family="Libertinus Serif, Georgia, serif">{"".join(shapes)}</svg>'
    )


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    legal = re.sub("[\x00-\x1f\ufffe\uffff]", " ", text)  # XML has no way to write these
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(legal)}</text>'


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {style}/>'


def _ticks(top: float) -> list[float]:
    unit = 10.0 ** math.floor(math.log10(top / 5))
    step = next(unit * multiple for multiple in (1, 2, 5, 10) if top / (unit * multiple) <= 5)
    return [step * index for index in range(math.ceil(top / step - 1e-9) + 1)]


def fraud_chart(case: Case) -> Picture:
    spent, found = figures.fraud_curve(case.state)
    across, up = _ticks(float(case.state.budget)), _ticks(found[-1] or 1)
    left, right, top, bottom = 84, WIDTH - 24, 10, 150

    def x(value: float) -> float:
        return left + (right - left) * value / across[-1]

    def y(value: float) -> float:
        return bottom - (bottom - top) * value / up[-1]

    shapes = [_line(left, y(tick), right, y(tick), f'stroke="{_GRID}"') for tick in up]
    shapes += [_text(left - 8, y(tick) + 4, f"{tick:,.12g}", "end") for tick in up]
    shapes += [_text(x(tick), bottom + 16, f"{tick:,.12g}") for tick in across]
    unit = f" ({case.details.cost_unit})" if case.details.cost_unit else ""
    shapes.append(_text((left + right) / 2, bottom + 34, f"Budget spent{unit}"))
    steps = "".join(f"H{x(cost):.1f}V{y(fraud):.1f}" for cost, fraud in zip(spent, found, strict=True))
    shapes.append(f'<path d="M{left} {bottom}{steps}" fill="none" stroke="{_FRAUD}" stroke-width="2.2"/>')
    shapes.append(f'<circle cx="{x(spent[-1]):.1f}" cy="{y(found[-1]):.1f}" r="3.5" fill="{_FRAUD}"/>')
    return Picture(_svg(bottom + 42, shapes), "Fraud confirmed against budget spent.")


def confirmed_network(case: Case) -> Picture | None:
    """Entities stand in two arcs with their names outside, so that no name covers another."""
    graph = case.ledger.graph
    network, exposure = nx.Graph(), Counter[int]()
    for rows, audited in ((figures.implied_rows(case.state), False), (figures.confirmed_rows(case.state), True)):
        for row in rows.tolist():
            network.add_edge(*graph.ends(row), audited=audited)
            exposure.update(dict.fromkeys(graph.ends(row), graph.amount[row] * (1 if audited else 1e-6)))
    if not network:
        return None
    shown = network.subgraph(entity for entity, _ in exposure.most_common(MOST_ENTITIES))
    rings = sorted(nx.connected_components(shown), key=lambda ring: (-len(ring), min(ring)))
    order = [entity for ring in rings for entity in nx.dfs_preorder_nodes(shown, min(ring))]
    per_side = math.ceil(len(order) / 2)
    pitch = max(18, min(44, 200 // per_side))
    height, places, names = pitch * (per_side - 1) + 34, {}, []
    for index, entity in enumerate(order):
        on_right, slot = divmod(index, per_side)
        slot, side = (per_side - 1 - slot, 1) if on_right else (slot, -1)
        reach = 50 + 80 * math.sqrt(1 - ((slot + 0.5) / per_side * 2 - 1) ** 2)
        x, y = places[entity] = WIDTH / 2 + side * reach, 17 + pitch * slot
        label = case.ledger.label(entity)
        label = label if len(label) <= LABEL_LENGTH else label[: LABEL_LENGTH - 1] + "…"
        names.append(f'<circle cx="{x:.1f}" cy="{y}" r="4.5" fill="{_FRAUD}"/>')
        names.append(_text(x + side * 10, y + 4, label, "start" if on_right else "end"))
    links = []
    for source, target, audited in shown.edges(data="audited"):
        (x1, y1), (x2, y2) = places[source], places[target]
        style = f'stroke="{_FRAUD}" stroke-width="1.5"' if audited else f'stroke="{_INK}" stroke-dasharray="4 3"'
        bend = WIDTH / 2 + 0.3 * ((x1 + x2) / 2 - WIDTH / 2)
        links.append(f'<path d="M{x1:.1f} {y1}Q{bend:.1f} {(y1 + y2) / 2} {x2:.1f} {y2}" fill="none" {style}/>')
    caption = "Entities recorded as corrupt that paid one another. Solid: confirmed fraud. Dashed: implied only."
    if left_out := len(network) - len(shown):
        caption += f" {counted(left_out, 'entity', 'entities')} with smaller sums left out; the tables list them all."
    return Picture(_svg(height, links + names), caption)
