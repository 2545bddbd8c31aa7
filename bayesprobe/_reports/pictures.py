"""The chart of fraud against budget, for the report and for Investigate."""

import math

from bayesprobe._cases.case import Case
from bayesprobe._reports.drawing import FRAUD, GRID, WIDTH, line, svg, text
from bayesprobe._reports.model import Picture
from bayesprobe._wording.found import total_label
from bayesprobe._work import figures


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

    shapes = [line(left, y(tick), right, y(tick), f'stroke="{GRID}"') for tick in up]
    shapes += [text(left - 8, y(tick) + 4, f"{tick:,.12g}", "end") for tick in up]
    shapes += [text(x(tick), bottom + 16, f"{tick:,.12g}") for tick in across]
    unit = f" ({case.details.cost_unit})" if case.details.cost_unit else ""
    shapes.append(text((left + right) / 2, bottom + 34, f"Budget spent{unit}"))
    steps = "".join(f"H{x(cost):.1f}V{y(fraud):.1f}" for cost, fraud in zip(spent, found, strict=True))
    shapes.append(f'<path d="M{left} {bottom}{steps}" fill="none" stroke="{FRAUD}" stroke-width="2.2"/>')
    shapes.append(f'<circle cx="{x(spent[-1]):.1f}" cy="{y(found[-1]):.1f}" r="3.5" fill="{FRAUD}"/>')
    return Picture(svg(bottom + 42, shapes), f"{total_label(case.totals.errors_found)} against budget spent.")
