"""The best possible policy for a tiny problem under any model, by searching over the possible truths."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from bayesprobe._beliefs import tables
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import exact
from bayesprobe._work.state import State

MOST_ENTITIES = 12
_NEGLIGIBLE = 1e-12


def within(state: State, rows: Indices, most_rows: int, limit: int) -> bool:
    """Whether the search has at most `limit` positions. The last audit of a run needs none of its own."""
    if len(rows) > most_rows or state.beliefs.posterior.worlds(doubted(state, rows), MOST_ENTITIES) is None:
        return False
    depth = most_audits(state, rows)
    flags_per_audit = len(state.graph.roles) if state.model.audits_reveal == "parties" else 1
    most_flags = len(doubted(state, rows)) if state.model.audits_reveal == "parties" else depth
    outcomes = (2 ** min(flags_per_audit * made, most_flags) for made in range(depth))
    return sum(math.comb(len(rows), made) * count for made, count in enumerate(outcomes)) <= limit


def most_audits(state: State, rows: Indices) -> int:
    """How many of the rows the budget covers, if the cheapest are taken."""
    return int(np.searchsorted(np.cumsum(np.sort(state.graph.cost[rows])), state.cost_limit * (1 + 1e-9), "right"))


def in_whole_units(state: State, rows: Indices) -> tuple[list[int], int]:
    """The rows' costs and the free budget, scaled to whole numbers so that sums are exact."""
    costs = [Fraction(exact(cost)) for cost in state.graph.cost[rows].tolist()]
    scale = math.lcm(*(cost.denominator for cost in costs))
    return [int(cost * scale) for cost in costs], int(Fraction(state.available) * scale)


def doubted(state: State, rows: Indices) -> list[int]:
    parties = np.unique(state.graph.parties_of(rows))
    return [party for party in parties[parties >= 0].tolist() if 0 < state.belief[party] < 1]


class Search:
    """A position is the weight left on each truth. Weights are never rescaled, so worths simply add up."""

    def __init__(self, state: State, rows: Indices) -> None:
        worlds = state.beliefs.posterior.worlds(doubted(state, rows), MOST_ENTITIES)
        assert worlds is not None, "`within` was not asked"
        members, self._weights = worlds
        # Only the rows' own parties are laid out, so that the work does not grow with the network.
        entities, parties = np.unique(state.graph.parties_of(rows), return_inverse=True)
        corrupt = np.repeat(state.belief[entities, None] == 1, len(self._weights), axis=1)
        for bit, member in enumerate(members):
            corrupt[entities == member] = tables.bits(len(members))[:, bit]
        row_risk = state.beliefs.posterior.row_risk
        suspect = row_risk.suspect(state.beliefs.rule, state.graph.parties_of(rows), corrupt[parties])
        self._rate = row_risk.rates_at(rows).chance(suspect.T).T
        self._gain = state.stake(rows)[:, None] * self._rate
        self._reveals = None
        if state.model.audits_reveal == "parties":
            own = [set(state.graph.involved(row)) for row in rows.tolist()]
            self._reveals = [sum(1 << bit for bit, member in enumerate(members) if member in each) for each in own]
        self._costs, self._budget = in_whole_units(state, rows)
        self._best: dict[tuple[int, int], float] = {}

    def first_moves(self) -> list[float]:
        return self._worths(self._weights, 0, 0, self._budget, list(range(len(self._costs))))

    def _worths(self, weights: Floats, made: int, seen: int, left: int, options: list[int]) -> list[float]:
        """`made` is the set of audits so far, and `seen` the set of their improper verdicts or corrupt parties."""
        worths = (self._gain[options] @ weights).tolist()
        for at, audit in enumerate(options):
            rest = left - self._costs[audit]
            later = [other for other in options if other != audit and self._costs[other] <= rest]
            for shown, after in self._outcomes(audit, weights) if later else ():
                position = made | 1 << audit, seen | shown
                if position not in self._best:
                    possible = after.sum() > _NEGLIGIBLE
                    self._best[position] = max(self._worths(after, *position, rest, later)) if possible else 0.0
                worths[at] += self._best[position]
        return worths

    def _outcomes(self, audit: int, weights: Floats) -> Iterator[tuple[int, Floats]]:
        if self._reveals is None:
            yield 1 << audit, weights * self._rate[audit]
            yield 0, weights * (1 - self._rate[audit])
            return
        # Once the parties are known, the verdict says nothing more about anyone.
        shown = np.arange(len(weights)) & self._reveals[audit]
        for pattern in set(shown[weights > 0].tolist()):
            yield pattern, weights * (shown == pattern)
