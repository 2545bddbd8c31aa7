"""The ledger at a glance."""

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import glance
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, percent
from bayesprobe._ui import small_bars, text
from bayesprobe._ui.small_bars import Bar, Line
from bayesprobe._ui.text import tag
from bayesprobe._work.scope import largest_payees

PAYEES = 5
LABELLED = 3  # periods; with more, only the first and the last are named


def show(case: Case) -> None:
    columns = st.container(key="glance").columns([4, 5, 6, 5], gap="medium")
    with columns[0]:
        _total(case)
    for column, part in zip(columns[1:], (_periods, _payees, _digits), strict=True):
        with column:
            part(case.ledger)


def _total(case: Case) -> None:
    ledger = case.ledger
    payees = counted(int(np.count_nonzero(np.bincount(ledger.graph.target))), "payee")
    lines = [f"{counted(case.transaction_count, 'transaction')} to {payees}"]
    if periods := ledger.derived(glance.by_period):
        lines.append(f"{periods.first} to {periods.last}")
        if periods.others:
            lines.append(f"and {periods.others:,} with no date or a stray one")
    if minus := ledger.graph.amount[ledger.negative_rows].sum():
        lines.append(f"Includes {money(minus, ledger.currency, whole=True)} written with a minus sign")
    if case.totals.left_out_count:
        lines.append(f"Includes {money(case.totals.left_out_value, ledger.currency, whole=True)} that is left out")
    total = tag("strong", money(ledger.graph.amount.sum(), ledger.currency), data_testid="total")
    text.show(tag("div", text.small("The whole ledger"), total, text.small("\n".join(lines)), css="bp-figure"))


def _periods(ledger: Ledger) -> None:
    periods = ledger.derived(glance.by_period)
    text.paragraph(f"Spend by {periods.unit if periods else 'month'}", "bp-label")
    if periods is None:
        text.paragraph("This ledger has no dates.", "bp-small")
        return
    when = "%b %Y" if periods.unit == "month" else "%Y"
    names = periods.amounts.index.strftime(when).tolist()
    sums = [money(amount, ledger.currency, whole=True) for amount in periods.amounts]
    bars = [Bar(amount, f"{names[at]}: {sums[at]}") for at, amount in enumerate(periods.amounts)]
    small_bars.upright(bars, names if len(names) <= LABELLED else [names[0], names[-1]], "by-period")
    peak = int(np.argmax(periods.amounts))
    text.paragraph(f"Highest: {sums[peak]} in {names[peak]}.", "bp-small")


def _payees(ledger: Ledger) -> None:
    text.paragraph("Largest payees", "bp-label")
    lines = []
    for entity, paid in largest_payees(ledger, PAYEES, np.ones(ledger.graph.row_count, bool)):
        figures = f"{money(paid, ledger.currency, whole=True)} · {percent(paid / ledger.graph.amount.sum())}"
        lines.append(Line(ledger.label(entity), figures, paid))
    small_bars.across(lines, "payees")


def _digits(ledger: Ledger) -> None:
    digits = ledger.derived(glance.first_digits)
    text.paragraph("First digits (bars) and Benford's law (lines)", "bp-label")
    bars = [
        Bar(share, f"{digit}: {share:.1%} of amounts, and {by_law:.1%} by the law", by_law)
        for digit, (share, by_law) in enumerate(zip(digits.shares, glance.BENFORD, strict=True), 1)
    ]
    small_bars.upright(bars, "123456789", "first-digits")
    commonest = int(np.argmax(digits.shares - glance.BENFORD)) + 1
    verdict = f"Too many start with {commonest}. Fixed prices do that too." if digits.departs else "Close to the law."
    text.paragraph(verdict if digits.can_tell else "Too few amounts, or too alike, to tell.", "bp-small")
