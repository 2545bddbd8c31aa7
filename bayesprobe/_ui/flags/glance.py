"""The ledger at a glance."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import glance
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, percent
from bayesprobe._ui import charts, text
from bayesprobe._ui.text import tag
from bayesprobe._work.scope import largest_payees

HEIGHT = 112
PAYEES = 5
_TIGHT = {"l": 0, "r": 0, "t": 4, "b": 20}


def show(case: Case) -> None:
    columns = st.container(key="glance").columns([4, 5, 6, 5], gap="medium")
    with columns[0]:
        _total(case)
    for column, part in zip(columns[1:], (_periods, _payees, _digits), strict=True):
        with column:
            part(case.ledger)


def _total(case: Case) -> None:
    ledger, amount, periods = case.ledger, case.ledger.graph.amount, case.ledger.derived(glance.by_period)
    payees = counted(int(np.count_nonzero(np.bincount(ledger.graph.target))), "payee")
    lines = [f"{counted(case.transaction_count, 'transaction')} to {payees}"]
    if periods:
        lines.append(f"{periods.first} to {periods.last}")
        lines += [f"and {periods.others:,} with no date or a stray one"] * bool(periods.others)
    if minus := amount[ledger.negative_rows].sum():
        lines.append(f"Includes {money(minus, ledger.currency, whole=True)} written with a minus sign")
    if case.totals.left_out_count:
        lines.append(f"Includes {money(case.totals.left_out_value, ledger.currency, whole=True)} that is left out")
    total = tag("strong", money(amount.sum(), ledger.currency), data_testid="total")
    parts = tag("span", "The whole ledger", css="bp-small"), total, tag("span", "\n".join(lines), css="bp-small")
    text.show(tag("div", *parts, css="bp-figure"))


def _periods(ledger: Ledger) -> None:
    periods = ledger.derived(glance.by_period)
    text.paragraph(f"Spend by {periods.unit if periods else 'month'}", "bp-label")
    if periods is None:
        text.paragraph("This ledger has no dates.", "bp-small")
        return
    when = "%b %Y" if periods.unit == "month" else "%Y"
    bars = go.Bar(
        x=periods.amounts.index,
        y=periods.amounts.to_numpy(),
        marker_color=charts.GREY,
        hovertemplate=f"%{{x|{when}}}: %{{y:,.0f}}<extra></extra>",
    )
    ticks = {"tickvals": periods.amounts.index} if len(periods.amounts) < 5 else {}
    charts.draw([bars], {"tickformat": when, **ticks}, {"nticks": 4}, HEIGHT, "by-period", margin=_TIGHT)


def _payees(ledger: Ledger) -> None:
    text.paragraph("Largest payees", "bp-label")
    largest, lines = largest_payees(ledger, PAYEES, np.ones(ledger.graph.row_count, bool)), []
    for entity, paid in largest:
        figures = f"{money(paid, ledger.currency, whole=True)} · {percent(paid / ledger.graph.amount.sum())}"
        name = tag("span", ledger.label(entity), title=ledger.label(entity))
        lines.append(tag("div", name, tag("span", figures), style=f"--share:{100 * paid / largest[0][1]:.0f}%"))
    text.show(tag("div", *lines, css="bp-ranking"))


def _digits(ledger: Ledger) -> None:
    found, digits = ledger.derived(glance.first_digits), list(range(1, 10))
    text.paragraph("First digits (bars) and Benford's law (line)", "bp-label")
    hover = "%{x}: %{y:.1%}<extra></extra>"
    traces = [
        go.Bar(x=digits, y=found.shares, marker_color=charts.GREY, hovertemplate=hover),
        go.Scatter(x=digits, y=glance.BENFORD, line_color=charts.ACCENT, hovertemplate=hover),
    ]
    up = {"tickformat": ".0%", "nticks": 3}
    charts.draw(traces, {"dtick": 1}, up, HEIGHT - 26, "first-digits", margin=_TIGHT, showlegend=False)
    commonest = int(np.argmax(found.shares - glance.BENFORD)) + 1
    verdict = f"Too many start with {commonest}. Fixed prices do that too." if found.departs else "Close to the law."
    text.paragraph(verdict if found.can_tell else "Too few amounts, or too alike, to tell.", "bp-small")
