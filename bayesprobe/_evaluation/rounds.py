"""A quick simulated run: the policy's work list is followed for several audits before it is made again."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._evaluation.worlds import Reality, make_audit
from bayesprobe._network.graph import Graph
from bayesprobe._policies.base import Policy
from bayesprobe._work.state import State

ROUNDS = 10
LAST_SHARE = 0.4  # of what is left: the final rounds shrink, so that late finds can still be followed up
AUDITS_PLAYED_SINGLY = 20


class Run(NamedTuple):
    found: float
    expected: float  # has the same mean and less noise: most audits count at their chance when chosen


def audits_within(graph: Graph, budget: Decimal) -> int:
    """How many audits the budget buys at the median cost."""
    return min(graph.row_count, math.ceil(float(budget) / np.median(graph.cost)))


def rounds_needed(start: State) -> int:
    audits = audits_within(start.graph, start.available)
    return audits if audits <= AUDITS_PLAYED_SINGLY else ROUNDS + int(math.log2(audits / ROUNDS)) + 1


def usual_cost_of(graph: Graph) -> float:
    """The median cost, from about a thousand rows."""
    return float(np.median(graph.cost[:: 1 + graph.row_count // 1000]))


def play_in_rounds(policy: Policy, start: State, reality: Reality, each_step: Callable[[], None]) -> Run:
    state = start.copy()
    state.beliefs.hurry()
    found = expected = 0.0
    if sampled := sorted(state.held):
        expected = float(state.stake(np.array(sampled)) @ state.chance(np.array(sampled)))
        for row in sampled:
            state.hold(row, False)
            found += make_audit(state, reality, row).amount
    usual_cost = usual_cost_of(state.graph)
    budget = min(float(state.available), usual_cost * state.graph.row_count)
    one_by_one = budget <= AUDITS_PLAYED_SINGLY * usual_cost
    while True:
        to_spend = 0 if one_by_one else min(budget / ROUNDS, LAST_SHARE * float(state.available))
        rows = np.array([choice.row for choice in policy.rank(state, 1 + int(2 * to_spend / usual_cost))], np.intp)
        if not len(rows):
            return Run(found, expected)
        more = _play_round(state, reality, rows, to_spend)
        found += more.found
        expected += more.expected
        usual_cost = min(usual_cost, float(state.graph.cost[rows].mean()))
        each_step()


def _play_round(state: State, reality: Reality, rows: np.ndarray, to_spend: float) -> Run:
    """Works down the rows, passing over any with a party that an earlier audit of the round made look better."""
    chances, parties, beliefs, if_corrupt, _ = state.beliefs.posterior.prospects(rows)
    stakes = state.stake(rows)
    matters = (if_corrupt > chances) & (beliefs > 0)
    touched: set[int] = set()
    disappointing: set[int] = set()
    found = expected = spent = 0.0
    for at, row in enumerate(rows.tolist()):
        doubted = set(parties[matters[:, at], at].tolist())
        if doubted & disappointing or state.graph.cost[row] > state.cost_limit:
            continue
        result = make_audit(state, reality, row)
        found += result.amount
        expected += result.amount if doubted & touched else stakes[at] * chances[at]
        touched |= doubted
        if result.corrupt:
            disappointing |= {party for party in doubted if state.status(party) is False}
        elif not result.improper:
            rises = if_corrupt[:, at] - chances[at]
            disappointing |= set(parties[rises >= rises.max() / 2, at].tolist()) & doubted
        spent += state.graph.cost[row]
        if spent >= to_spend:
            break
    return Run(found, expected)
