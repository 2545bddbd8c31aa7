"""Draws of the fraud in the unaudited rest, as the model has it."""

from collections.abc import Callable

import numpy as np
from scipy import special

from bayesprobe._beliefs.evidence import Rates
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._work import figures
from bayesprobe._work.state import State

_CELLS_PER_BATCH = 4_000_000


def drawn_totals(state: State, random: np.random.Generator, count: int, each_step: Callable[[], None] | None) -> Floats:
    """Entities are drawn, not transactions, so those that share a party rise and fall together."""
    graph, rows = state.graph, np.flatnonzero(state.pending())
    rest, totals = _Rest(state, rows, random), []
    batch = max(1, _CELLS_PER_BATCH // (graph.entity_count + graph.row_count))
    for first in range(0, count, batch):
        if each_step:
            each_step()
        drawn = state.beliefs.draw(random, min(batch, count - first), doubting=True)
        suspects = state.beliefs.rule.suspect(rest.parties, drawn.corrupt)
        totals += [rest.total(*each) for each in zip(drawn.corrupt.T, suspects.T, drawn.rates, strict=True)]
    return np.array(totals)


class _Rest:
    def __init__(self, state: State, rows: Indices, random: np.random.Generator) -> None:
        self._risk, self._rule, self._random = state.beliefs.posterior.row_risk, state.beliefs.rule, random
        self.parties, self._stakes = state.graph.parties_of(rows), figures.stakes(state)[rows]
        self._rates = [np.broadcast_to(rate, len(rows)) for rate in self._risk.rates_at(rows)]

    def total(self, corrupt: Flags, suspect: Flags, rates: Rates) -> float:
        if self._risk.weights is None and self._risk.pace is None:
            total = self._some_of(self._stakes[suspect], rates.hit)
            return total + (self._some_of(self._stakes[~suspect], rates.background) if rates.background else 0)
        at = np.flatnonzero(suspect)
        chance, parties = self._at_rate(1, rates, slice(None)), self.parties[:, at]
        acting = self._risk.suspect(self._rule, parties, corrupt[parties])
        chance[at] += (self._at_rate(0, rates, at) - chance[at]) * acting
        return float(self._stakes @ (self._random.random(len(chance)) < chance))

    def _at_rate(self, which: int, drawn: Rates, at: Indices | slice) -> Floats:
        """These rows' hit or background rates, with their odds moved as the drawn rate's are."""
        own, usual = self._rates[which][at], self._risk.rates[which]
        times = 1.0 if drawn[which] == usual else np.exp(special.logit(drawn[which]) - special.logit(usual))
        return own * times / (1 + own * (times - 1))

    def _some_of(self, amounts: Floats, rate: float) -> float:
        """The sum of the amounts that prove improper, when each does at this rate."""
        if rate == 1:
            return float(amounts.sum())
        count = self._random.binomial(len(amounts), rate)
        return float(self._random.choice(amounts, count, replace=False, shuffle=False).sum())
