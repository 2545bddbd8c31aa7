"""Under any model: the price of the budget, and the transactions that could be worth that price."""

from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Floats, Graph, Indices, top
from bayesprobe._work.state import State

FEWEST_ROWS = 32  # enough for a queue, however little budget is left
MOST_ROWS = 20_000  # beyond those that the budget covers
_BLOCK = 16_384  # rows rated at a time, to keep working arrays small
_QUICKER_WHOLE = 250_000  # rows
_FIRST_ROWS = 8_192
_SAFETY = 1 + 1e-9


class Candidates(NamedTuple):
    rows: Indices  # open and affordable
    density: Floats  # expected fraud per unit of cost
    price: float  # the density at which the budget runs out, or 0 if it covers everything


class ByWorth:
    """The rows by amount per unit of cost, the highest first."""

    def __init__(self, graph: Graph) -> None:
        worth = graph.amount / graph.cost
        self.rows = np.argsort(-worth, kind="stable")
        self.worth = worth[self.rows]
        self.cheapest = graph.cost.min()

    def count_above(self, least: float) -> int:
        return len(self.rows) - int(np.searchsorted(self.worth[::-1], least))


def candidates(state: State) -> Candidates:
    """Works down the rows by worth, until no row that is left could matter even if it were certainly suspect."""
    graph = state.graph
    row_risk = state.beliefs.posterior.row_risk
    if row_risk.weights is not None:
        return _densest(state)
    by_worth = graph.derived(ByWorth)
    found = Candidates(np.empty(0, np.intp), np.empty(0), 0.0)
    done = 0
    needed = graph.row_count if state.cost_limit >= by_worth.cheapest else 0
    while done < needed:
        if done > _FIRST_ROWS and needed > _QUICKER_WHOLE and row_risk.pace is not None:
            return _densest(state)
        more = np.sort(by_worth.rows[done : min(needed, max(_FIRST_ROWS, 4 * done))])
        done += len(more)
        more = more[state.can_audit(more)]
        rows = np.concatenate([found.rows, more])
        density = np.concatenate([found.density, state.expected(more) / graph.cost[more]])
        price, floor = _price_and_floor(density, graph.cost[rows], state.cost_limit, by_worth.cheapest)
        found = Candidates(rows, density, price)
        needed = by_worth.count_above(floor / row_risk.rates.hit / _SAFETY)
    return found


def _densest(state: State) -> Candidates:
    """Rates every row, and keeps the best. It is for where amounts rule out few, as when signals can lift any."""
    graph = state.graph
    limit = state.cost_limit
    is_usable = state.can_audit()
    density = np.empty(graph.row_count)
    for first in range(0, graph.row_count, _BLOCK):
        block = slice(first, first + _BLOCK)
        density[block] = np.where(is_usable[block], state.expected(block) / graph.cost[block], -1)
    cheapest = graph.cost.min()
    rows = top(density, MOST_ROWS + int(min(graph.row_count, limit / cheapest)))
    rows = np.sort(rows[is_usable[rows]])
    return Candidates(rows, density[rows], _price_and_floor(density[rows], graph.cost[rows], limit, cheapest)[0])


def _price_and_floor(density: Floats, cost: Floats, limit: float, cheapest: float) -> tuple[float, float]:
    """The price, and the least density worth listing: the price again, or less if it takes that to fill a queue."""
    leading = top(density, int(min(len(density), limit / cheapest)) + FEWEST_ROWS + 1)
    last = int(np.searchsorted(np.cumsum(cost[leading]), limit / _SAFETY))
    price, floor = (float(density[leading[at]]) if at < len(leading) else 0.0 for at in (last, max(last, FEWEST_ROWS)))
    return price, floor
