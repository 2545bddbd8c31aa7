"""The chart of fraud against budget, for the report and for Investigate."""

from bayesprobe._cases.case import Case
from bayesprobe._reports.drawing import FRAUD, GRID, WIDTH, line, svg, text, ticks
from bayesprobe._reports.model import Picture
from bayesprobe._work import figures


def fraud_chart(case: Case) -> Picture:
    spent, found = figures.fraud_curve(case.state)
    across, up = ticks(float(case.state.budget)), ticks(found[-1] or 1)
    left, right = 84, WIDTH - 24
    top, bottom = 10, 150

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
    return Picture(svg(bottom + 42, shapes), "The sum that audits found improper, against the budget spent.")
