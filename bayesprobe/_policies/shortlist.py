"""The few transactions that can matter at today's price of the budget, found without working through the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._model.graph import Floats, Graph, Indices
from bayesprobe._model.state import State

FEWEST_ROWS = 32  # enough for a queue, however little budget is left
_SAFETY = 1 + 1e-9  # bounds are rounded differently from the densities that they bound


class Pairs:
    """Transactions grouped by their two parties, whichever of them paid."""

    def __init__(self, graph: Graph) -> None:
        low, high = np.minimum(graph.source, graph.target), np.maximum(graph.source, graph.target)
        self.of_row, keys = pd.factorize(low * graph.entity_count + high)
        self.count = len(keys)
        worth = graph.amount / graph.cost
        best, cheapest = np.zeros(self.count), np.full(self.count, np.inf)
        np.maximum.at(best, self.of_row, worth)
        np.minimum.at(cheapest, self.of_row, graph.cost)
        self.best_worth = best * _SAFETY
        self.whole_worth = np.bincount(self.of_row, graph.amount) / cheapest * _SAFETY
        # One cheapest audit of each pair stays on the list whatever its own amount, as the way to test the pair.
        testers = np.flatnonzero(graph.cost == cheapest[self.of_row])
        first = np.full(self.count, graph.row_count)
        np.minimum.at(first, self.of_row[testers], testers)
        self.row_worth = worth * _SAFETY
        self.row_worth[first] = np.inf
        self.cheapest_at = np.full(graph.entity_count, np.inf)
        for parties in (graph.source, graph.target):
            np.minimum.at(self.cheapest_at, parties, graph.cost)


class Contenders(NamedTuple):
    rows: Indices  # in file order
    density: Floats  # expected fraud per unit of cost
    price: float  # the density at which the budget runs out; 0 if it covers everything


class Shortlist:
    """Keeps, for each row, a bound on the price up to which it can matter: as an audit now, after one party is
    settled, or through the other transactions of its pair. An outcome changes that only at its two parties."""

    def __init__(self, start: State) -> None:
        self.pairs = start.graph.derived(Pairs)
        self._belief = start.belief.copy()
        self._reach = self._reach_of(start.graph, slice(None))
        self._guess = float(self._reach.max(initial=0))

    def _reach_of(self, graph: Graph, rows: Indices | slice) -> Floats:
        source, target, pairs = graph.source[rows], graph.target[rows], self.pairs
        one, other = self._belief[source], np.where(source == target, 1.0, self._belief[target])
        chance, pair = one * other, pairs.of_row[rows]
        after_one = np.maximum(one, other) * (chance > 0) * pairs.best_worth[pair]
        return np.minimum(np.maximum(after_one, chance * pairs.whole_worth[pair]), pairs.row_worth[rows])

    def contenders(self, state: State) -> Contenders:
        """The result does not depend on the guess, which only saves work."""
        graph, limit = state.graph, state.cost_limit
        if len(changed := np.flatnonzero(state.belief != self._belief)):
            self._belief[changed] = state.belief[changed]
            touched = graph.rows_at_each(changed)
            self._reach[touched] = self._reach_of(graph, touched)
        if limit < self.pairs.cheapest_at.min(initial=np.inf):
            return Contenders(np.empty(0, np.intp), np.empty(0), 0.0)

        for guess in (*(self._guess / 2 ** (tries * (tries + 1) / 2) for tries in range(6)), 0.0):
            rows = np.flatnonzero(self._reach >= guess if guess else self._reach > 0)
            rows = rows[state.open[rows] & (graph.cost[rows] <= limit)]
            density = graph.amount[rows] * state.chance(rows) / graph.cost[rows]
            ahead = np.flatnonzero(density >= guess if guess else density > 0)
            ahead = ahead[np.argsort(-density[ahead], kind="stable")]
            last = int(np.searchsorted(np.cumsum(graph.cost[rows[ahead]]), limit / _SAFETY))
            if max(last, FEWEST_ROWS) < len(ahead):
                break
        price, floor = (float(density[ahead[at]]) if at < len(ahead) else 0.0 for at in (last, max(last, FEWEST_ROWS)))
        self._guess = 0.9 * floor
        kept = self._reach[rows] >= floor
        return Contenders(rows[kept], density[kept], price)
