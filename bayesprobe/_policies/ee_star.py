"""EEStar, from Gupta, Moseley and Zhou, "Bayesian Probing on Graphs", section 3.3."""

import heapq
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._errors import PolicyError
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import exact, largest_float_within
from bayesprobe._policies.base import Choice, follow, require_papers_model
from bayesprobe._policies.knapsack import by_density, knapsack_lp, non_adapt
from bayesprobe._policies.stars import Stars, as_stars
from bayesprobe._work.state import State

EXPLORING = "it is the cheapest way to settle the centre of a star"
EXPLOITING = "it is next in the plan for the second half of the budget"


class StarValues:
    """The paper's objective LP(G | A, B): the knapsack LP over the stars whose centres in `A` are corrupt."""

    def __init__(self, start: State, stars: Stars, budget: float) -> None:
        graph = start.graph
        self._budget = budget
        self.belief = start.belief
        leaves = graph.counterparties(stars.centres, stars.rows)
        self.value = graph.amount[stars.rows] * np.where(leaves == stars.centres, 1, start.belief[leaves])
        self.cost = graph.cost[stars.rows]
        order = np.lexsort((self.cost, stars.centres))
        centres, starts = np.unique(stars.centres[order], return_index=True)
        # Positions in `stars`, cheapest first.
        self.members: dict[int, Indices] = dict(zip(centres.tolist(), np.split(order, starts)[1:], strict=True))

    def joined(self, packed: Indices, centre: int) -> Indices:
        """`packed` with this star added, less whatever the LP has no room for. What is dropped never returns."""
        both = np.r_[packed, self.members[centre]]
        both = both[by_density(self.value[both], self.cost[both], self._budget)]
        return both[: np.searchsorted(np.cumsum(self.cost[both]), self._budget) + 1]

    def lp(self, packed: Indices) -> float:
        return knapsack_lp(self.value[packed], self.cost[packed], self._budget)

    def gain(self, packed: Indices, centre: int) -> float:
        return self.belief[centre] * (self.lp(np.r_[packed, self.members[centre]]) - self.lp(packed))

    def gain_bounds(self) -> Floats:
        """An upper bound on each centre's gain, so that most gains need never be worked out."""
        worth = self.value * (self.cost <= self._budget)
        return np.array([self.belief[centre] * worth[at].sum() for centre, at in self.members.items()])


class Standing(NamedTuple):
    """How the centre of a star stands."""

    corrupt: bool | None
    can_scout: bool  # it is unsettled, and its cheapest audit is still to be had


class ExploreExploit:
    """Half of the budget settles centres; the other half follows one of two fixed plans."""

    def __init__(self, start: State, stars: Stars, random: np.random.Generator) -> None:
        self._start = start
        self._stars = stars
        self._half = start.available / 2
        self._values = StarValues(start, stars, largest_float_within(self._half))
        self._single_centre, self._use_findings = random.random(2) < 0.5
        self._restart()

    def _restart(self) -> None:
        self._walk = self._explore()
        self._passed: dict[int, Standing] = {}  # each centre so far, and how it stood
        self._pending = next(self._walk, None)
        self._plan: Indices | None = None

    def rank(self, state: State, count: int) -> list[Choice]:
        # The walk so far is kept only while it is the one that a fresh start would take.
        if any(self._standing(state, centre) != standing for centre, standing in self._passed.items()):
            self._restart()
        while (centre := self._pending) is not None:
            standing = self._standing(state, centre)
            if standing.can_scout:
                return [Choice(self._scout(centre), role=EXPLORING)]
            self._passed[centre] = standing
            self._pending = next(self._walk, None)
        if self._plan is None:
            self._plan = self._exploit()
        return follow(self._plan, state, count, EXPLOITING)

    def _scout(self, centre: int) -> int:
        return int(self._stars.rows[self._values.members[centre][0]])

    def _standing(self, state: State, centre: int) -> Standing:
        status = state.status(centre)
        return Standing(status, status is None and bool(state.can_audit(np.array(self._scout(centre)))))

    def _explore(self) -> Iterator[int]:
        """The centres to explore. Each one's outcome must be in `_passed` before the next is asked for."""
        values = self._values
        packed = np.empty(0, np.intp)
        left = self._half
        costs = {centre: float(values.cost[at[0]]) for centre, at in values.members.items()}
        weight = dict.fromkeys(costs, 1.0) if self._single_centre else costs
        # Gains only fall as stars join, so a stale gain is a bound and only the leader needs a fresh one.
        heap = [(-bound / weight[c], c) for c, bound in zip(costs, values.gain_bounds(), strict=True) if bound > 0]
        heapq.heapify(heap)
        while heap:
            _, centre = heapq.heappop(heap)
            cost = Decimal(0) if self._start.known[centre] else exact(costs[centre])
            score = values.gain(packed, centre) / weight[centre] if cost <= left else 0
            if score <= 0:
                continue
            if heap and (-score, centre) > heap[0]:
                heapq.heappush(heap, (-score, centre))
                continue
            yield centre
            if self._single_centre:
                return
            left -= cost
            if self._passed[centre].corrupt:
                packed = values.joined(packed, centre)

    def _exploit(self) -> Indices:
        values = self._values
        if self._use_findings:
            corrupt = [centre for centre, standing in self._passed.items() if standing.corrupt]
            worth = values.value * np.isin(self._stars.centres, corrupt)
        else:
            worth = values.value * values.belief[self._stars.centres]
        return self._stars.rows[non_adapt(worth, values.cost, self._half)]


class EEStar:
    name = "ee-star"
    label = "Explore-exploit (stars)"
    summary = "The paper's EEStar, for star-shaped networks: half the budget explores centres, half exploits."
    follows_plan = True
    random = True

    def __init__(self, start: State, seed: int) -> None:
        require_papers_model(self.name, start)
        stars = as_stars(start.graph, np.flatnonzero(start.open))
        if stars is None:
            raise PolicyError(
                '"ee-star" works only on a collection of stars, where one party to every transaction has no other. '
                'This network is not one: choose "adapt-general".'
            )
        self._run = ExploreExploit(start, stars, np.random.default_rng(seed))

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        return self._run.rank(state, count)
