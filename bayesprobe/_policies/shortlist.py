"""The fast path of candidates.py, for the paper's model alone: it keeps its work from one step to the next."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._network.graph import Floats, Graph, Indices, sums
from bayesprobe._policies.candidates import FEWEST_ROWS
from bayesprobe._work.state import State

_MANY = 0.1  # of the entities
_BLOCK = 16_384  # rows measured at a time, to keep working arrays small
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
        self.whole_worth = (sums(self.of_row, graph.amount, self.count) / cheapest * _SAFETY)[self.of_row]
        # One cheapest audit of each pair counts whatever its own amount, as the way to test the pair.
        cheap = np.flatnonzero(graph.cost == cheapest[self.of_row])
        first = np.full(self.count, graph.row_count)
        np.minimum.at(first, self.of_row[cheap], cheap)
        self.most_as_pair = self.worth.copy()
        self.most_as_pair[first] = np.inf
        self.cheapest_at = np.full(graph.entity_count, np.inf)
        for parties in (graph.source, graph.target):
            np.minimum.at(self.cheapest_at, parties, graph.cost)
        self.cheapest = graph.cost.min()
        self.dearest = graph.cost.max()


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
        source, target = graph.source[rows], graph.target[rows]
        amount, cost = graph.amount[rows], graph.cost[rows]
        one, other = state.belief[source], state.belief[target]
        other[source == target] = 1
        return cls(rows, source, target, amount, cost, one, other, amount * (one * other) / cost)


class Shortlist:
    """Keeps, for each row, a bound on the price up to which it can matter: as an audit now, after one party is
    settled, or through the other transactions of its pair. An outcome changes that only at its two parties."""

    def __init__(self, graph: Graph) -> None:
        self.pairs = graph.derived(Pairs)
        self._belief = np.full(graph.entity_count, np.nan)
        self._reach, self._density = np.empty((2, graph.row_count))
        self._guess: float | None = None

    def _catch_up(self, state: State) -> None:
        graph = state.graph
        changed = np.flatnonzero(state.belief != self._belief)
        self._belief = state.belief
        if len(changed) < graph.entity_count * _MANY:
            self._measure(graph, graph.rows_at_each(changed))
        else:  # learning moves every belief at once
            for first in range(0, graph.row_count, _BLOCK):
                self._measure(graph, slice(first, first + _BLOCK))

    def _measure(self, graph: Graph, rows: Indices | slice) -> None:
        source, target = graph.source[rows], graph.target[rows]
        one, other = self._belief[source], self._belief[target]
        other[source == target] = 1
        chance = one * other
        worth = self.pairs.worth[rows]
        after_one = np.maximum(one, other) * (chance > 0) * worth
        as_pair = np.minimum(chance * self.pairs.whole_worth[rows], self.pairs.most_as_pair[rows])
        self._reach[rows] = np.maximum(after_one, as_pair)
        self._density[rows] = graph.amount[rows] * chance / graph.cost[rows]

    def contenders(self, state: State) -> tuple[Audits, float]:
        """The open, affordable rows that can matter, in file order, and the price: the density at which the budget
        runs out, or 0 if it covers everything."""
        limit = state.cost_limit
        self._catch_up(state)
        if self._guess is None:
            self._guess = float(self._density.max())
        if limit < self.pairs.cheapest:
            return Audits.of(state, np.empty(0, np.intp)), 0.0

        def usable(values: Floats, least: float) -> Indices:
            rows = np.flatnonzero((values >= least if least else values > 0) & state.open)
            return rows if limit >= self.pairs.dearest else rows[state.graph.cost[rows] <= limit]

        # The guess only saves work: it is lowered until the rows above it are enough to settle the price.
        for guess in (*(self._guess / 2 ** (tries * (tries + 1) / 2) for tries in range(6)), 0.0):
            ahead = usable(self._density, guess)
            ahead = ahead[np.argsort(-self._density[ahead], kind="stable")]
            last = int(np.searchsorted(np.cumsum(state.graph.cost[ahead]), limit / _SAFETY))
            if (enough := max(last, FEWEST_ROWS)) < len(ahead):
                break
        price, floor = (float(self._density[ahead[at]]) if at < len(ahead) else 0.0 for at in (last, enough))
        self._guess = 0.8 * floor
        return Audits.of(state, usable(self._reach, floor)), price
