"""A new or long dormant entity that is soon paid a lot."""

import numpy as np

from bayesprobe._flags.base import Flag, Hit, Hits, Need
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices, spans
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import money

QUIET_DAYS = 120
SOON_DAYS = 30
FEWEST_PAYMENTS = 2  # one alone may be an annual bill
A_LOT = 0.95  # more than this share of what any payee gets in as many days
TIMES_USUAL = 3
WEAK = -2.0  # in log odds: every new contract starts so
_A_YEAR = range(335, 396)


class Awakened(Flag):
    name = "awakened"
    label = "new or dormant, then paid a lot"
    headline = "A new or dormant payee"
    check = "Check who set the payee up, and whether its bank details changed."
    needs = Need.DATES

    def find(self, payments: Payments) -> Hits:
        rows, moments = payments.by_payee
        if not len(rows):
            return Hits.joined()
        payees = payments.target[rows]
        running = np.concatenate([[0], np.cumsum(payments.amount[rows])])
        ends = np.searchsorted(moments, moments + SOON_DAYS, side="right")
        count_soon = ends - np.arange(len(rows))
        paid_soon = running[ends] - running[:-1]
        is_first = np.diff(payees, prepend=-1) != 0
        since_start = payments.day[rows] - payments.first_day
        quiet = np.where(is_first, since_start, np.minimum(since_start, np.diff(moments, prepend=0)))

        # Each payee's months count once, or the busiest payees would set the standard.
        months = paid_soon[np.diff(moments // SOON_DAYS, prepend=-1) != 0]
        a_lot = max(np.quantile(months, A_LOT), TIMES_USUAL * np.median(months))
        last_time = running[:-1] - running[np.searchsorted(moments, moments - _A_YEAR.stop - SOON_DAYS // 2)]
        is_annual = ~is_first & np.isin(quiet, _A_YEAR) & (paid_soon <= 2 * last_time)
        is_paid_a_lot = (count_soon >= FEWEST_PAYMENTS) & (paid_soon > a_lot)
        woken = np.flatnonzero((quiet >= QUIET_DAYS) & is_paid_a_lot & ~is_annual)
        at = spans(woken, count_soon[woken])
        return Hits.on(rows[at], payees[at], strength=WEAK, figures=np.repeat(paid_soon[woken], count_soon[woken]))

    def test(self, ledger: Ledger) -> str:
        return f"A payee that is new, or was quiet for {QUIET_DAYS} days, is paid a lot within {SOON_DAYS} days."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        total = money(ledger.graph.amount[evidence].sum(), ledger.currency)
        return f"After {QUIET_DAYS} days or more with no payment, it received {total} within {SOON_DAYS} days."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        total = money(hit.figure, ledger.currency)
        return f"After {QUIET_DAYS} days or more with no payment, the payee received {total} within {SOON_DAYS} days."
