"""Damped message passing over many factors at once. Exact where there is no loop, and approximate otherwise."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesprobe._beliefs import tables
from bayesprobe._beliefs.evidence import Factor, members_of
from bayesprobe._network.graph import NOBODY, Floats, Indices, sums

DAMPING = 0.3
_TINY = 1e-300
_SETTLED = 1e-6


class Messages:
    """What each factor says about each entity in its scope, in log odds. `members` must be in order."""

    def __init__(self, members: Indices, scopes: Sequence[tuple[int, ...]]) -> None:
        self.width = width = max([1, *map(len, scopes)])
        self.members = members
        self._count = len(members)
        self._bits = tables.bits(width).astype(float)
        # A narrower factor is filled up with a spare entity, on which it does not depend.
        filled = [scope + (NOBODY,) * (width - len(scope)) for scope in scopes]
        self.entities = np.array(filled, np.intp).reshape(-1, width)
        self._slots = np.where(self.entities == NOBODY, self._count, np.searchsorted(members, self.entities))
        self.tables = np.zeros((len(scopes), 2**width))  # log likelihoods, which may change between runs
        self._said = np.zeros(self.entities.shape)
        self._start = np.zeros(self._count + 1)
        self._fresh = True

    @classmethod
    def of(cls, factors: Sequence[Factor]) -> "Messages":
        messages = cls(np.array(members_of(factors), np.intp), [factor.scope for factor in factors])
        size = 2**messages.width
        messages.tables = np.array([f.log_table * (size // len(f.log_table)) for f in factors]).reshape(-1, size)
        return messages

    def run(self, log_odds: Floats, rounds: int) -> Floats:
        """Each member's log odds given the verdicts, from those before them. It goes on from the last call."""
        self._start = np.append(log_odds, 0.0)
        for _ in range(rounds):
            said = self._replies()
            change = (said - self._said) * (1 if self._fresh or self.width == 1 else 1 - DAMPING)
            self._said = self._said + change
            self._fresh = False
            if self.width == 1 or np.all(np.abs(change) < _SETTLED):
                break
        return self._totals()[:-1]

    def revise(self, log_odds: Floats, rounds: int) -> tuple[Floats, float]:
        """Runs the messages as the learner's evidence. Nothing else moves."""
        return self.run(log_odds, rounds if self._count else 0), 0.0

    def joints(self) -> Floats:
        """Each factor's joint table, with the spare entities last."""
        return tables.normalised(self.tables + self.log_cavities())

    def log_cavities(self) -> Floats:
        """Each factor's joint table without its own verdicts, as logs and not scaled."""
        return self._heard() @ self._bits.T

    def log_likelihood(self) -> float:
        """The log likelihood of all the verdicts, by Bethe's approximation. Call `run` first."""
        by_factor = special.logsumexp(self.tables + self.log_cavities(), axis=1)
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
        if self.width == 1:
            return np.where(self._slots == self._count, 0, np.diff(self.tables))
        heard = self._heard()
        joints = tables.normalised(self.tables + heard @ self._bits.T)
        corrupt, legitimate = joints @ self._bits + _TINY, joints @ (1 - self._bits) + _TINY
        return np.where(self._slots == self._count, 0, np.log(corrupt / legitimate) - heard)
