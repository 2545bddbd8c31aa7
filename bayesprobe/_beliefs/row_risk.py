"""What sets one transaction apart from another between the same parties."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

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
    """A rate of exactly 0 or 1 stays as it is."""
    return rate if rate in (0, 1) else special.expit(special.logit(rate) + np.clip(offsets, -FURTHEST, FURTHEST))


@dataclass(frozen=True, eq=False)
class RowRisk:
    """With `rates` alone, every row is alike, as in the paper."""

    rates: Rates
    signals: RowSignals | None = None
    weights: Floats | None = None  # on the log odds of both rates
    pace: Floats | None = None  # by entity, then NOBODY: the share of its transactions that it acts in, if corrupt
    usual_share: float = 1.0  # of an improper transaction's amount
    share_weights: Floats | None = None  # on the log of that

    def at_rates(self, rates: Rates) -> "RowRisk":
        return self if rates == self.rates else replace(self, rates=rates)

    def rates_at(self, rows: Indices | slice) -> RowRates:
        if self.weights is None:
            return RowRates(*self.rates)
        return RowRates(*(rate[rows] if isinstance(rate, np.ndarray) else rate for rate in self._by_row))

    def share(self, rows: Indices | slice) -> Floats | float:
        return self.usual_share if self.share_weights is None else self._shares[rows]

    def suspect(self, rule: Rule, parties: Indices, corrupt: Flags) -> Floats:
        """The chance that the rule is met, in a known truth. `corrupt` is laid out as `parties`, with any more axes."""
        parties = parties.reshape(parties.shape + (1,) * (corrupt.ndim - parties.ndim))
        acting = np.where(parties == NOBODY, rule.blank, corrupt)
        return rule.chance(acting * (1.0 if self.pace is None else self.pace[parties]))

    @property
    def highest_rate(self) -> float:
        return self.rates.hit if self.weights is None else 1.0

    @lazy
    def _by_row(self) -> RowRates:
        offsets = self._summed(self.weights)
        return RowRates(*(moved(rate, offsets) for rate in self.rates))

    @lazy
    def _shares(self) -> Floats:
        return np.minimum(1, self.usual_share * np.exp(self._summed(self.share_weights).clip(-FURTHEST, FURTHEST)))

    def _summed(self, weights: Floats | None) -> Floats:
        assert self.signals is not None and weights is not None
        return (self.signals.matrix @ weights.astype(np.float32)).astype(float)
