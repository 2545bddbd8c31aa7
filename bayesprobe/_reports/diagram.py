"""The report's diagram of improper payments: payers on the left, payees on the right, and an arrow for each pair."""

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, exact, money
from bayesprobe._reports.drawing import FRAUD, INK, WIDTH, line, svg, text
from bayesprobe._reports.model import Picture
from bayesprobe._work import figures

MOST_ARROWS = 10
LABEL_LENGTH = 32
_PITCH = 20
_PAYERS, _PAYEES = 190, WIDTH - 200
_BEND = 280


class _Arrow(NamedTuple):
    source: int
    target: int
    amount: Decimal
    confirmed: bool


def flow_diagram(case: Case) -> Picture | None:
    """Draws the largest flows. Each arrow has a line to itself, so that no name or amount covers another."""
    every = _arrows(case)
    if not every:
        return None
    payers = list(dict.fromkeys(arrow.source for arrow in every[:MOST_ARROWS]))
    arrows = sorted(every[:MOST_ARROWS], key=lambda arrow: payers.index(arrow.source))
    heights = [22 + _PITCH * slot for slot in range(len(arrows))]
    shapes = []
    for payer in payers:
        of_payer = [(arrow, y) for arrow, y in zip(arrows, heights, strict=True) if arrow.source == payer]
        middle = sum(y for _, y in of_payer) / len(of_payer)
        for arrow, y in of_payer:
            shapes += [*_arrow(case, arrow, middle, y), *_entity(case, arrow.target, _PAYEES, y, 1)]
        shapes += _entity(case, payer, _PAYERS, middle, -1)
    caption = (
        "Improper payments, from payer to payee. A solid line is what audits found, and a dashed one is only implied. "
        "A filled dot is a party recorded as corrupt."
    )
    if left_out := len(every) - len(arrows):
        caption += f" {counted(left_out, 'further flow is', 'further flows are')} only in the tables."
    return Picture(svg(heights[-1] + 12, shapes), caption)


def _arrows(case: Case) -> list[_Arrow]:
    """The confirmed ones first, and the largest first among each kind."""
    graph = case.ledger.graph
    implied = {row: exact(graph.amount[row]) for row in figures.implied_rows(case.state).tolist()}
    arrows = []
    for amounts, confirmed in ((figures.confirmed(case.state), True), (implied, False)):
        by_pair: Counter[tuple[int, int]] = Counter()
        for row, amount in amounts.items():
            by_pair[graph.ends(row)] += amount  # type: ignore[assignment]
        arrows += [_Arrow(*pair, Decimal(amount), confirmed) for pair, amount in by_pair.most_common()]
    return arrows


def _arrow(case: Case, arrow: _Arrow, start: float, y: float) -> list[str]:
    tip = _PAYEES - 6
    colour = FRAUD if arrow.confirmed else INK
    style = f'stroke="{colour}" ' + ('stroke-width="1.5"' if arrow.confirmed else 'stroke-dasharray="4 3"')
    halfway = (_PAYERS + _BEND) / 2
    return [
        f'<path d="M{_PAYERS} {start:.1f}C{halfway} {start:.1f} {halfway} {y} {_BEND} {y}" fill="none" {style}/>',
        line(_BEND, y, tip - 6, y, style),
        f'<path d="M{tip} {y}l-8 -3.5v7z" fill="{colour}"/>',
        text(tip - 12, y - 4, money(arrow.amount, case.ledger.currency), "end"),
    ]


def _entity(case: Case, entity: int, x: float, y: float, side: int) -> list[str]:
    label = case.ledger.label(entity)
    label = label if len(label) <= LABEL_LENGTH else label[: LABEL_LENGTH - 1] + "…"
    paint = f'fill="{FRAUD}"' if case.state.corrupt[entity] else f'fill="#ffffff" stroke="{INK}"'
    dot = f'<circle cx="{x}" cy="{y:.1f}" r="4.5" {paint}/>'
    return [dot, text(x + side * 10, y + 4, label, "start" if side > 0 else "end")]
