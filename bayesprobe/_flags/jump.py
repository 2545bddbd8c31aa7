"""A steady price that jumps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._flags.quantities import UnitPrices, named_units
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money

LOOKED_BACK, STEADY_OF_THOSE = 5, 4  # payments
STEADY, JUMP = 1.1, 1.4  # times their median
CATCHING_UP = 1.6  # times the usual wait: a missed month is paid with the next


class Jump(Flag):
    name = "price-jump"
    label = "a price that jumps"
    headline = "The price jumped"
    check = "Check the new price against the contract, and who agreed to it."
    needs = Need.DATES

    def find(self, payments: Payments) -> Hits:
        # With no quantity, the amount is the price, and a payee with several bills a day has no one price.
        units = named_units(payments.ledger)
        unit_price = units.log_price if units else np.full(len(payments.amount), np.nan)
        by_unit = payments.count(payments.target[~np.isnan(unit_price)])[payments.target] > LOOKED_BACK
        rows = payments.by_payee.rows
        rows = rows[~(by_unit & np.isnan(unit_price))[rows]]
        if len(rows) <= LOOKED_BACK:
            return Hits.joined()
        price = np.where(by_unit[rows], unit_price[rows], np.log(payments.amount[rows]))
        payees = payments.target[rows]
        before = sliding_window_view(price[:-1], LOOKED_BACK)
        usual = np.sort(before, axis=1)[:, LOOKED_BACK // 2]
        is_high = (payees[LOOKED_BACK:] == payees[:-LOOKED_BACK]) & (price[LOOKED_BACK:] - usual >= np.log(JUMP))
        at = np.flatnonzero(is_high)
        was_steady = np.sum(np.abs(before[at] - usual[at, None]) <= np.log(STEADY), axis=1) >= STEADY_OF_THOSE
        waits = np.diff(sliding_window_view(payments.day[rows], LOOKED_BACK + 1)[at], axis=1)
        is_in_turn = (waits.min(axis=1) > 0) & (waits[:, -1] < CATCHING_UP * np.median(waits[:, :-1], axis=1))
        at = at[was_steady & (is_in_turn | by_unit[rows[at]])]
        hits = Hits.on(rows[at + LOOKED_BACK], payees[at], figures=np.exp(usual[at]))
        return hits._replace(telling=stands_out(payments.count(hits.entities), payments.received)[hits.entities])

    def test(self, ledger: Ledger) -> str:
        return f"A price is {JUMP - 1:.0%} or more above one that was steady over {LOOKED_BACK} payments."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        return f"Its steady price jumped by {JUMP - 1:.0%} or more, in {counted(len(evidence), 'payment')}."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        units = _units_of(ledger, hit.entity)
        price = float(np.exp(units.log_price[hit.row]) if units else ledger.graph.amount[hit.row])
        per_unit = f" for each unit of {units.header}" if units else ""
        return (
            f"This payee had been charging about {money(hit.figure, ledger.currency)}{per_unit}. "
            f"This is {money(price, ledger.currency)}, or {price / hit.figure:.1f} times as much."
        )

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        paid = Evidence.paid_to(ledger, hit.entity, ("Usual price", hit.figure))
        if (units := _units_of(ledger, hit.entity)) is None:
            return paid
        rows = paid.rows[~np.isnan(units.log_price[paid.rows])]
        return paid._replace(rows=rows, unit_prices=(units.header, np.exp(units.log_price[rows])))


def _units_of(ledger: Ledger, payee: int) -> UnitPrices | None:
    """The ledger's unit prices, if enough of this payee's payments say how much was bought."""
    units = named_units(ledger)
    rows = Evidence.paid_to(ledger, payee).rows
    return units if units and np.sum(~np.isnan(units.log_price[rows])) > LOOKED_BACK else None
