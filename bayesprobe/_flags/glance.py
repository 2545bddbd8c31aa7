"""A ledger at a glance: its months, and its first digits against Benford's law."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from bayesprobe._network.graph import Floats
from bayesprobe._network.ledger import Ledger

BENFORD = np.log10(1 + 1 / np.arange(1, 10))
SMALLEST = 10  # smaller amounts are not expected to follow it
FEWEST = 300  # nor are fewer
NARROWEST = 30  # times, from the 1st percentile to the 99th
CONFORMING = 0.015  # the mean absolute deviation, by Nigrini, "Benford's Law" (2012)
BY_CHANCE = 0.01
STRAY = 0.005  # of the dates, at either end
STRAY_MONTHS = 12  # beyond the others
FEWEST_TO_STRAY = 5
PLACEHOLDER_MONTHS = 120
MOST_MONTHS = 72  # a longer ledger goes by year
MOST_FILLED = 100  # periods: placeholder dates can lie thousands of years apart


class FirstDigits(NamedTuple):
    shares: Floats  # of 1 to 9
    amounts: int
    can_tell: bool
    departs: bool


def first_digits(ledger: Ledger) -> FirstDigits:
    amounts = ledger.graph.amount[ledger.graph.amount >= SMALLEST]
    if not len(amounts):
        return FirstDigits(np.zeros(9), 0, False, False)
    digits = (amounts / 10 ** np.floor(np.log10(amounts))).round(12).astype(int).clip(1, 9)
    shares = np.bincount(digits, minlength=10)[1:] / len(amounts)
    low, high = np.quantile(amounts, [0.01, 0.99])
    can_tell = bool(len(amounts) >= FEWEST and high >= NARROWEST * low)
    chance = special.chdtrc(8, len(amounts) * np.sum((shares - BENFORD) ** 2 / BENFORD))
    departs = can_tell and np.abs(shares - BENFORD).mean() > CONFORMING and chance < BY_CHANCE
    return FirstDigits(shares, len(amounts), can_tell, bool(departs))


class Periods(NamedTuple):
    amounts: pd.Series  # by the first day of each
    unit: str  # month or year
    first: datetime.date
    last: datetime.date
    others: int  # transactions with no date, or a stray one


def by_period(ledger: Ledger) -> Periods | None:
    """The sums paid by month or year. Dates far from the rest would squash the chart, so they are only counted."""
    dates = ledger.transactions.get("date")
    if dates is None or dates.isna().all():
        return None
    months = dates.to_numpy("datetime64[M]")
    numbers = months.astype(int)
    is_shown = dates.notna().to_numpy().copy()
    if is_shown.sum() >= FEWEST_TO_STRAY:  # even a short ledger may have one placeholder, such as 1900
        second, last_but_one = np.sort(numbers[is_shown])[[1, -2]]
        is_shown &= (numbers >= second - PLACEHOLDER_MONTHS) & (numbers <= last_but_one + PLACEHOLDER_MONTHS)
    low, high = np.quantile(numbers[is_shown], [STRAY, 1 - STRAY], method="nearest")
    is_shown &= (numbers >= low - STRAY_MONTHS) & (numbers <= high + STRAY_MONTHS)
    by_month = high - low < MOST_MONTHS
    starts = months[is_shown] if by_month else months[is_shown].astype("datetime64[Y]")
    amounts = pd.Series(ledger.graph.amount[is_shown]).groupby(starts.astype("datetime64[s]")).sum()
    every = np.arange(starts.min(), starts.max() + 1).astype("datetime64[s]")
    if len(every) <= MOST_FILLED:
        amounts = amounts.reindex(every, fill_value=0)
    first, last = dates[is_shown].min(), dates[is_shown].max()
    return Periods(amounts, "month" if by_month else "year", first.date(), last.date(), int(np.sum(~is_shown)))
