"""The two forms that a signal takes, and the measures that several signals share.

Each weight is in log odds. It is thought to lie within about `spread` of `start` until verdicts say otherwise.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from bayesprobe._network.columns import Column
from bayesprobe._network.graph import END_WORDS, NOBODY, Floats, Indices
from bayesprobe._network.ledger import Ledger

FEWEST = 4  # rows, for a party to have habits


class Measure(NamedTuple):
    """A number for each row, where 0 is ordinary."""

    above: str  # what a positive value is, to follow "raised by"
    below: str  # likewise for a negative one; empty where that is only the lack of the other
    values: Floats
    start: float = 0.0
    spread: float = 0.25
    flag: str = ""  # the red flag that it rests on, which can be dismissed


class Kinds(NamedTuple):
    """Groups of rows, each with a weight of its own that starts at 0."""

    describe: Callable[[int], str]  # a group's number -> what being in it is, to follow "raised by"
    groups: Indices  # NOBODY for a row that is in none
    spread: float
    are_parties: bool = False
    flag: str = ""


Signal = Measure | Kinds
Finder = Callable[[Ledger, Sequence[Column]], Iterator[Signal]]  # gets only the columns that may be used


def sides(ledger: Ledger) -> Iterator[tuple[str, Indices]]:
    """Each role's name and parties, unless one party fills it on every row."""
    for role, parties in zip(ledger.graph.roles, ledger.graph.by_role, strict=True):
        if parties.min() < parties.max():
            yield END_WORDS.get(role, role), parties


def log_amounts(ledger: Ledger) -> Floats:
    amount = ledger.graph.amount
    return np.log(np.where(amount > 0, amount, np.nan))


def normal_scores(values: Floats) -> Floats:
    """Where each value's rank lies on a normal curve, so that no outlier counts for much. A blank is average."""
    given = ~np.isnan(values)
    _, position, counts = np.unique(values[given], return_inverse=True, return_counts=True)
    scores = np.zeros(len(values))
    if len(counts) > 1:
        by_value = special.ndtri((np.cumsum(counts) - counts / 2) / given.sum())
        scores[given] = (by_value - np.average(by_value, weights=counts))[position]
    return scores


class Habits(NamedTuple):
    """How each row's value compares with the others of its party. NaN where the party has too few."""

    above_usual: Floats
    in_spreads: Floats

    @classmethod
    def of(cls, values: Floats, parties: Indices) -> "Habits":
        """Compares by medians, which the odd rows barely move. A short history borrows the ledger's spread."""
        values = np.where(parties == NOBODY, np.nan, values)
        grouped = pd.Series(values).groupby(parties, sort=False)
        count = grouped.transform("count").to_numpy()
        apart = np.where(count >= FEWEST, values - grouped.transform("median").to_numpy(), np.nan)
        if np.isnan(apart).all():
            return cls(apart, apart)
        party_spread = pd.Series(np.abs(apart)).groupby(parties, sort=False).transform("median").to_numpy()
        spread = (count * party_spread + FEWEST * np.nanmedian(party_spread)) / (count + FEWEST)
        return cls(apart, apart / (1.48 * spread + 0.05))
