"""What an analyst would do without a policy, for comparison only."""

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._policies.base import Choice, follow
from bayesprobe._policies.knapsack import by_density, fill
from bayesprobe._work.state import State


class _FixedOrder:
    follows_plan = True
    _plan: Indices

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        return follow(self._plan, state, count, "")


class SortOnce(_FixedOrder):
    name = "sort-once"
    label = "Sort once"
    summary = "Sorts a spreadsheet by expected fraud per unit of cost, and works down it whatever the outcomes."
    random = False

    def __init__(self, start: State, seed: int) -> None:
        order = by_density(start.expected() * start.open, start.graph.cost, start.cost_limit)
        self._plan = fill(order, start.graph.cost, start.available)


class AtRandom(_FixedOrder):
    name = "random"
    label = "Random"
    summary = "Audits transactions at random."
    random = True

    def __init__(self, start: State, seed: int) -> None:
        order = np.random.default_rng(seed).permutation(np.flatnonzero(start.open))
        self._plan = fill(order, start.graph.cost, start.available)
