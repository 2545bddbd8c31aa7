"""The best possible policy for a small problem: a fast dynamic program in the paper's case, or else a search."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._policies import exact_general
from bayesprobe._policies.base import Choice
from bayesprobe._work.state import State

_GENERAL_SLOWDOWN = 20  # how much more work a position is in the general search


class _Audit(NamedTuple):
    amount: float  # 0 if a party is already cleared
    cost: int
    unsure: tuple[int, ...]  # parties still in doubt, numbered from 0


def useful_rows(state: State) -> Indices:
    """The open, affordable audits that could find fraud or settle a party in doubt."""
    rows = np.flatnonzero(state.can_audit())
    unsure = np.append((state.belief > 0) & (state.belief < 1), False)  # the last is for a blank role
    teaches = unsure[state.graph.parties_of(rows)].any(axis=0)
    return rows[teaches | (state.expected(rows) > 0)]


def within(state: State, rows: Indices, most_rows: int, limit: int) -> bool:
    """Whether the search has at most `limit` positions: sets of audits that might fit, times their outcomes."""
    if not state.beliefs.is_papers_case:
        return exact_general.within(state, rows, most_rows, limit // _GENERAL_SLOWDOWN)
    if len(rows) > most_rows:
        return False
    unsure = len(exact_general.doubted(state, rows))
    depths = range(exact_general.most_audits(state, rows) + 1)
    return sum(math.comb(len(rows), made) * 2 ** min(2 * made, unsure) for made in depths) <= limit


def first_moves(state: State, rows: Indices) -> list[float]:
    """For each of `rows`, the most that can be expected from them all by auditing that one first."""
    graph = state.graph
    if not state.beliefs.is_papers_case:
        return exact_general.Search(state, rows).first_moves()
    costs, budget = exact_general.in_whole_units(state, rows)
    numbers: dict[int, int] = {}
    audits = []
    for row, cost in zip(rows.tolist(), costs, strict=True):
        parties = dict.fromkeys(graph.ends(row))
        unsure = tuple(numbers.setdefault(party, len(numbers)) for party in parties if 0 < state.belief[party] < 1)
        possible = all(state.belief[party] > 0 for party in parties)
        audits.append(_Audit(float(graph.amount[row]) * possible, cost, unsure))
    beliefs = tuple(state.belief[list(numbers)].tolist())
    return _solve(tuple(audits), beliefs, budget)


def best_choices(state: State, rows: Indices, count: int) -> list[Choice]:
    """`rows` in order of their exact worth. Among equals, the most fraud per unit of cost comes first."""
    worth = np.array(first_moves(state, rows))
    if not np.any(worth > 0):
        return []
    density = state.expected(rows) / state.graph.cost[rows]
    order = np.lexsort((-density, -np.round(worth / worth.max(), 10)))[:count]
    return [Choice(int(rows[i])) for i in order if worth[i] > 0]


@lru_cache(maxsize=4096)  # simulated runs of a small network meet the same positions again and again
def _solve(audits: tuple[_Audit, ...], beliefs: tuple[float, ...], budget: int) -> list[float]:
    """The worth of making each audit first, by dynamic programming.

    Sets are bit masks: `todo` of audits, `settled` of entities, and `void` of audits with a cleared party.
    """
    touching = [sum(1 << i for i, audit in enumerate(audits) if party in audit.unsure) for party in range(len(beliefs))]

    @cache
    def fitting(left: int) -> int:
        return sum(1 << i for i, audit in enumerate(audits) if audit.cost <= left)

    @cache
    def outcomes(index: int, settled: int) -> tuple[int, list[tuple[float, int]]]:
        branches = [(1.0, 0)]
        for party in audits[index].unsure:
            if not settled >> party & 1:
                settled |= 1 << party
                sides = (beliefs[party], 0), (1 - beliefs[party], touching[party])
                branches = [(chance * side, void | more) for chance, void in branches for side, more in sides]
        return settled, branches

    def after(index: int, todo: int, settled: int, void: int, left: int) -> float:
        amount, cost, _ = audits[index]
        now_settled, branches = outcomes(index, settled)
        if void >> index & 1 and now_settled == settled:
            return 0.0  # finds nothing and teaches nothing
        left -= cost
        todo &= fitting(left) & ~(1 << index)
        worth = 0.0 if void >> index & 1 else amount * branches[0][0]
        for chance, more in branches:
            if todo & ~(void | more):
                worth += chance * best(todo, now_settled, todo & (void | more), left)
        return worth

    @cache
    def best(todo: int, settled: int, void: int, left: int) -> float:
        return max(after(i, todo, settled, void, left) for i in range(todo.bit_length()) if todo >> i & 1)

    worthless = sum(1 << i for i, audit in enumerate(audits) if audit.amount == 0)
    return [after(i, (1 << len(audits)) - 1, 0, worthless, budget) for i in range(len(audits))]
