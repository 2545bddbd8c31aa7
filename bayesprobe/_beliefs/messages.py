"""Damped message passing over many factors at once. Exact where there is no loop, and approximate otherwise."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesprobe._beliefs import tables
from bayesprobe._beliefs.evidence import Factor, Rates
from bayesprobe._network.graph import Floats, Indices, sums

DAMPING = 0.3
_TINY = 1e-300
_SETTLED = 1e-6


class Messages:
    """What each factor says about each entity in its scope, in log odds. `members` must be in order."""

    def __init__(self, members: Indices, factors: Sequence[Factor]) -> None:
        width = max([1, *(len(factor.scope) for factor in factors)])
        self._count = len(members)
        self._bits = tables.bits(width).astype(float)
        # A narrower factor is filled up with a spare entity, on which it does not depend.
        scopes = np.array([f.scope + (-1,) * (width - len(f.scope)) for f in factors], np.intp).reshape(-1, width)
        self._slots = np.where(scopes < 0, self._count, np.searchsorted(members, scopes))
        suspect = [factor.suspect * (2**width // len(factor.suspect)) for factor in factors]
        self.suspect = np.array(suspect, bool).reshape(-1, 2**width)
        self._verdicts = np.array([(factor.improper, factor.proper) for factor in factors], float).reshape(-1, 2)
        self._said = np.zeros(scopes.shape)
        self._rates: Rates | None = None
        self._tables = np.zeros(self.suspect.shape)
        self._start = np.zeros(self._count + 1)
        self._fresh = True

    def run(self, log_odds: Floats, rates: Rates, rounds: int) -> Floats:
        """Each member's log odds given the verdicts, from those before them. It goes on from the last call."""
        if rates != self._rates:
            likelihoods = self._verdicts @ rates.log_chances()
            self._rates, self._tables = rates, np.where(self.suspect, likelihoods[:, 1:], likelihoods[:, :1])
        self._start = np.append(log_odds, 0.0)
        for _ in range(rounds):
            said = self._replies()
            change = (said - self._said) * (1 if self._fresh else 1 - DAMPING)
            self._said, self._fresh = self._said + change, False
            if np.all(np.abs(change) < _SETTLED):
                break
        return self._totals()[:-1]

    def joints(self) -> Floats:
        """Each factor's joint table, with the spare entities last."""
        return tables.normalised(self._tables + self._heard() @ self._bits.T)

    def log_likelihood(self) -> float:
        """Of all the verdicts, by Bethe's approximation. Call `run` first."""
        by_factor = special.logsumexp(self._tables + self._heard() @ self._bits.T, axis=1)
        factors_at = np.bincount(self._slots.ravel(), minlength=self._count + 1)
        by_entity = (1 - factors_at) * np.logaddexp(0, self._totals()) - np.logaddexp(0, self._start)
        return float(by_factor.sum() + by_entity.sum())

    def _totals(self) -> Floats:
        totals = self._start + sums(self._slots.ravel(), self._said.ravel(), self._count + 1)
        totals[-1] = 0
        return totals

    def _heard(self) -> Floats:
        """What each factor hears of its entities from everything but itself."""
        return np.clip(self._totals()[self._slots] - self._said, -100, 100)

    def _replies(self) -> Floats:
        heard = self._heard()
        joints = tables.normalised(self._tables + heard @ self._bits.T)
        corrupt, legitimate = joints @ self._bits + _TINY, joints @ (1 - self._bits) + _TINY
        return np.where(self._slots == self._count, 0, np.log(corrupt / legitimate) - heard)
