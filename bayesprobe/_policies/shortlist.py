"""The few transactions that can matter at today's price of the budget, found without working through the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._network.graph import Floats, Graph, Indices, sums
from bayesprobe._work.state import State

FEWEST_ROWS = 32  # enough for a queue, however little budget is left
_BLOCK = 65_536  # rows measured at a time, to keep working arrays small
_SAFETY = 1 + 1e-9  # bounds are rounded differently from the densities that they bound


class Pairs:
    """Transactions grouped by their two parties, whichever of them paid."""

    def __init__(self, graph: Graph) -> None:
        low, high = np.minimum(graph.source, graph.target), np.maximum(graph.source, graph.target)
        self.of_row, keys = pd.factorize(low * graph.entity_count + high)
        self.count = len(keys)
        self.worth = graph.amount / graph.cost * _SAFETY
        cheapest = np.full(self.count, np.inf)
        np.minimum.at(cheapest, self.of_row, graph.cost)
        self.whole_worth = sums(self.of_row, graph.amount, self.count) / cheapest * _SAFETY
        # One cheapest audit of each pair counts whatever its own amount, as the way to test the pair.
        cheap = np.flatnonzero(graph.cost == cheapest[self.of_row])
        first = np.full(self.count, graph.row_count)
        np.minimum.at(first, self.of_row[cheap], cheap)
        self.is_tester = np.zeros(graph.row_count, bool)
        self.is_tester[first] = True
        self.cheapest_at = np.full(graph.entity_count, np.inf)
        for parties in (graph.source, graph.target):
            np.minimum.at(self.cheapest_at, parties, graph.cost)
        self.cheapest, self.dearest = graph.cost.min(), graph.cost.max()


class Audits(NamedTuple):
    """Some rows with their columns, gathered once."""

    rows: Indices
    source: Indices
    target: Indices
    amount: Floats
    cost: Floats
    source_belief: Floats
    target_belief: Floats  # 1 for a self-transfer, which has only the one party
    density: Floats  # expected fraud per unit of cost

    @classmethod
    def of(cls, state: State, rows: Indices) -> "Audits":
        graph = state.graph
        source, target, amount, cost = graph.source[rows], graph.target[rows], graph.amount[rows], graph.cost[rows]
        one, other = state.belief[source], state.belief[target]
        other[source == target] = 1
        return cls(rows, source, target, amount, cost, one, other, amount * (one * other) / cost)


class Shortlist:
    """Keeps, for each row, a bound on the price up to which it can matter: as an audit now, after one party is
    settled, or through the other transactions of its pair. An outcome changes that only at its two parties."""

    def __init__(self, start: State) -> None:
        self.pairs = start.graph.derived(Pairs)
        self._belief = start.belief.copy()
        self._reach, self._density = np.empty((2, count := start.graph.row_count))
        for first in range(0, count, _BLOCK):
            rows = np.arange(first, min(first + _BLOCK, count))
            self._reach[rows], self._density[rows] = self._measure(start, rows)
        self._guess = float(self._density.max())

    def _measure(self, state: State, rows: Indices) -> tuple[Floats, Floats]:
        audits, pairs = Audits.of(state, rows), self.pairs
        chance, worth = audits.source_belief * audits.target_belief, pairs.worth[rows]
        after_one = np.maximum(audits.source_belief, audits.target_belief) * (chance > 0) * worth
        as_pair = chance * pairs.whole_worth[pairs.of_row[rows]]
        return np.maximum(
            after_one, np.where(pairs.is_tester[rows], as_pair, np.minimum(as_pair, worth))
        ), audits.density

    def contenders(self, state: State) -> tuple[Audits, float]:
        """The open, affordable rows that can matter, in file order, and the price: the density at which the budget
        runs out, or 0 if it covers everything."""
        graph, limit = state.graph, state.cost_limit
        if len(changed := np.flatnonzero(state.belief != self._belief)):
            self._belief[changed] = state.belief[changed]
            touched = graph.rows_at_each(changed)
            self._reach[touched], self._density[touched] = self._measure(state, touched)
        if limit < self.pairs.cheapest:
            return Audits.of(state, np.empty(0, np.intp)), 0.0

        def usable(values: Floats, least: float) -> Indices:
            rows = np.flatnonzero((values >= least if least else values > 0) & state.open)
            return rows if limit >= self.pairs.dearest else rows[graph.cost[rows] <= limit]

        # The guess only saves work: it is lowered until the rows above it are enough to settle the price.
        for guess in (*(self._guess / 2 ** (tries * (tries + 1) / 2) for tries in range(6)), 0.0):
            ahead = usable(self._density, guess)
            ahead = ahead[np.argsort(-self._density[ahead], kind="stable")]
            last = int(np.searchsorted(np.cumsum(graph.cost[ahead]), limit / _SAFETY))
            if (enough := max(last, FEWEST_ROWS)) < len(ahead):
                break
        price, floor = (float(self._density[ahead[at]]) if at < len(ahead) else 0.0 for at in (last, enough))
        self._guess = 0.8 * floor
        return Audits.of(state, usable(self._reach, floor)), price
