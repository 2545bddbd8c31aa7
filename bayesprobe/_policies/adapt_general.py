"""AdaptGeneral, from Gupta, Moseley and Zhou, "Bayesian Probing on Graphs", section 3.6."""

import numpy as np

from bayesprobe._numbers import largest_float_within
from bayesprobe._policies.base import Choice, follow, require_papers_model
from bayesprobe._policies.ee_star import ExploreExploit
from bayesprobe._policies.knapsack import non_adapt
from bayesprobe._policies.non_adaptive import FIXED_PLAN
from bayesprobe._policies.stars import StarDecomposition, Stars
from bayesprobe._work.state import State


class AdaptGeneral:
    name = "adapt-general"
    label = "Explore-exploit (any network)"
    summary = (
        "The paper's AdaptGeneral. It has a worst-case guarantee, but works on one random part of the network, "
        "often suggests nothing at all, and usually finds far less than Lookahead."
    )
    follows_plan = True
    random = True

    def __init__(self, start: State, seed: int) -> None:
        require_papers_model(self.name, start)
        graph = start.graph
        random = np.random.default_rng(seed)
        collections = graph.derived(StarDecomposition)
        index, large = divmod(int(random.integers(2 * len(collections))), 2)
        stars = collections[index]
        is_large = graph.cost[stars.rows] > largest_float_within(start.available / 2)
        kept = start.open[stars.rows] & (is_large == bool(large))
        rows = stars.rows[kept]
        self._run = None if large else ExploreExploit(start, Stars(rows, stars.centres[kept]), random)
        if large:
            self._plan = rows[non_adapt(graph.amount[rows] * start.chance(rows), graph.cost[rows], start.available)]

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        return self._run.rank(state, count) if self._run else follow(self._plan, state, count, FIXED_PLAN)
