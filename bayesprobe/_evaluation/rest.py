"""The fraud in the unaudited rest, as the model has it."""

from collections.abc import Callable

import numpy as np

from bayesprobe._evaluation.simulation import central_interval
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._work import figures
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.state import State

DRAWS, FEWER_DRAWS = 399, 99  # with one fewer than a multiple of 20, a range holds 90% exactly
MANY_ROWS = 25_000  # beyond this, the fewer
_CELLS_PER_BATCH = 2_000_000


def modelled_rest(state: State, seed: int, each_step: Callable[[], None]) -> Estimate:
    """The expected fraud, with a range from drawn truths. Entities are drawn, so rows with one party move together."""
    random = np.random.default_rng(seed)
    rest = _Rest(state, np.flatnonzero(state.pending()), random)
    totals = []
    count = DRAWS if state.graph.row_count <= MANY_ROWS else FEWER_DRAWS
    batch = max(1, _CELLS_PER_BATCH // (state.graph.entity_count + state.graph.row_count))
    for first in range(0, count, batch):
        each_step()
        corrupt = state.beliefs.posterior.draw(random, min(batch, count - first))
        suspects = state.beliefs.rule.suspect(rest.parties, corrupt)
        totals += [rest.total(*each) for each in zip(corrupt.T, suspects.T, strict=True)]
    return Estimate(figures.expected_fraud_unaudited(state), *central_interval(np.array(totals)))


class _Rest:
    def __init__(self, state: State, rows: Indices, random: np.random.Generator) -> None:
        self._risk = state.beliefs.posterior.row_risk
        self._rule = state.beliefs.rule
        self._random = random
        self.parties = state.graph.parties_of(rows)
        self._stakes = figures.stakes(state)[rows]
        self._hit, self._background = (np.broadcast_to(rate, len(rows)) for rate in self._risk.rates_at(rows))

    def total(self, corrupt: Flags, suspect: Flags) -> float:
        if self._risk.weights is None and self._risk.pace is None:
            hit, background = self._risk.rates
            total = self._some_of(self._stakes[suspect], hit)
            return total + (self._some_of(self._stakes[~suspect], background) if background else 0)
        at = np.flatnonzero(suspect)
        chance = self._background.copy()
        parties = self.parties[:, at]
        chance[at] += (self._hit[at] - chance[at]) * self._risk.suspect(self._rule, parties, corrupt[parties])
        return float(self._stakes @ (self._random.random(len(chance)) < chance))

    def _some_of(self, amounts: Floats, rate: float) -> float:
        """The sum of the amounts that prove improper, when each does at this rate."""
        if rate == 1:
            return float(amounts.sum())
        count = self._random.binomial(len(amounts), rate)
        return float(self._random.choice(amounts, count, replace=False, shuffle=False).sum())
