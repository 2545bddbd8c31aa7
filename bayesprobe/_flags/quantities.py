"""The column that counts what was bought, if there is one, and the price of a unit."""

import re
from typing import NamedTuple

import numpy as np

from bayesprobe._network.columns import transaction_columns
from bayesprobe._network.graph import Floats
from bayesprobe._network.ledger import Ledger

_QUANTITY = re.compile(r"\b(quantity|qty|units|hours|miles|mileage|km|litres|liters|menge|anzahl)\b")
_PRICE = re.compile(r"\b(price|rate|cost)\b")
LEAST_LINK = 0.25  # between the logs of the amount and of a column with some other header
MOST_LINK = 0.98  # beyond this it is the amount again, as tax or in another currency


class UnitPrices(NamedTuple):
    header: str
    log_price: Floats  # NaN where it is not known
    is_named: bool  # the header says that it is a quantity


def unit_prices(ledger: Ledger) -> list[UnitPrices]:
    return ledger.derived(_unit_prices)


def named_units(ledger: Ledger) -> UnitPrices | None:
    """The unit prices that red flags go by: those of the first column whose header says that it is a quantity."""
    return next((units for units in unit_prices(ledger) if units.is_named), None)


def _unit_prices(ledger: Ledger) -> list[UnitPrices]:
    amount = ledger.graph.amount
    prices = []
    for column in transaction_columns(ledger):
        is_other_number = column.is_code or column.header == ledger.score_header
        if column.numbers is None or column.unsuitable or is_other_number:
            continue
        known = np.flatnonzero((column.numbers > 0) & (amount > 0))
        paid, bought = np.log(amount[known]), np.log(column.numbers[known])
        if not len(known) or np.ptp(paid) == 0 or np.ptp(bought) == 0:
            continue
        is_named = (
            bool(_QUANTITY.search(column.words)) and not _PRICE.search(column.words) and not column.needs_permission
        )
        if is_named or (len(known) >= len(amount) / 2 and LEAST_LINK < np.corrcoef(paid, bought)[0, 1] < MOST_LINK):
            log_price = np.full(len(amount), np.nan)
            log_price[known] = paid - bought
            prices.append(UnitPrices(column.header, log_price, is_named))
    return prices
