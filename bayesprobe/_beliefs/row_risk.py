"""What sets one transaction apart from another between the same parties."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.evidence import Rates
from bayesprobe._beliefs.rule import Rule
from bayesprobe._lazy import lazy
from bayesprobe._network.graph import NOBODY, Flags, Floats, Indices
from bayesprobe._signals import RowSignals

FURTHEST = 12.0  # in log odds: no signal makes anything certain


class RowRates(NamedTuple):
    """The two rates of some rows. Each is a plain number where they all have the same."""

    hit: Floats | float
    background: Floats | float

    def chance(self, suspect: Floats) -> Floats:
        return self.background + (self.hit - self.background) * suspect

    def suspect(self, chance: Floats) -> Floats:
        gap = self.hit - self.background
        return np.clip((chance - self.background) / np.where(gap > 0, gap, np.inf), 0, 1)


def moved(rate: float, offsets: Floats) -> Floats | float:
    """The rate with these offsets added to its log odds. A rate of exactly 0 or 1 stays as it is."""
    return _at_odds(rate, np.exp(np.clip(offsets, -FURTHEST, FURTHEST)))


def _at_odds(rate: float, times: Floats) -> Floats | float:
    if rate in (0, 1):
        return rate
    odds = np.multiply(times, rate / (1 - rate), dtype=float)
    return odds / (1 + odds)


@dataclass(frozen=True, eq=False)
class RowRisk:
    """Each row's two rates and improper share, and each party's pace. With `rates` alone, all rows are alike."""

    rates: Rates
    signals: RowSignals | None = None
    weights: Floats | None = None  # on the log odds of both rates
    pace: Floats | None = None  # by entity, then NOBODY: the share of its transactions that it acts in, if corrupt
    usual_share: float = 1.0  # of an improper transaction's amount
    share_weights: Floats | None = None  # on the log of that

    def rates_at(self, rows: Indices | slice, usual: Rates | None = None) -> RowRates:
        """The rows' own rates. `usual` stands in for `rates`, without every row being weighed again."""
        usual = usual or self.rates
        if self.weights is None:
            return RowRates(*usual)
        times = self._odds_factors[rows]
        return RowRates(*(_at_odds(rate, times) for rate in usual))

    def share(self, rows: Indices | slice) -> Floats | float:
        if self.share_weights is None:
            return self.usual_share
        return np.minimum(1, np.multiply(self._share_factors[rows], self.usual_share, dtype=float))

    def suspect(self, rule: Rule, parties: Indices, corrupt: Flags) -> Floats:
        """The chance that the rule is met, in a known truth. `corrupt` is laid out as `parties`, with any more axes."""
        parties = parties.reshape(parties.shape + (1,) * (corrupt.ndim - parties.ndim))
        acting = np.where(parties == NOBODY, rule.blank, corrupt)
        return rule.chance(acting * (1.0 if self.pace is None else self.pace[parties]))

    @lazy
    def _odds_factors(self) -> Floats:
        return self._factors(self.weights)

    @lazy
    def _share_factors(self) -> Floats:
        return self._factors(self.share_weights)

    def _factors(self, weights: Floats | None) -> Floats:
        """What the weights multiply each row by, in single precision, since a step must be quick with a million."""
        assert self.signals is not None and weights is not None
        return np.exp((self.signals.matrix @ weights.astype(np.float32)).clip(-FURTHEST, FURTHEST))
