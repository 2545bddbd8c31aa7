"""What a budget should find, as the model has it."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import numpy as np

from bayesprobe._evaluation.quick_runs import quick_runs
from bayesprobe._evaluation.rounds import audits_within, play_in_rounds, rounds_needed
from bayesprobe._evaluation.simulation import central_interval
from bayesprobe._evaluation.worlds import Reality, World
from bayesprobe._network.graph import Floats
from bayesprobe._policies import make_policy
from bayesprobe._policies.base import Policy
from bayesprobe._work import figures
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.state import State

RUN_COUNTS = (19, 59, 199)  # with one run fewer than a multiple of 20, a range holds 90% exactly
QUICK_RUNS, FEWER_QUICK_RUNS = 99, 19
MANY_AUDITS = 2_000  # beyond this, the fewer
# Limits on work are counts, so that the same case gives the same forecast on any machine.
MOST_RANKINGS = 700
ROWS_THAT_DOUBLE_THE_WORK = 20_000
_LIKE_QUICK_RUNS = ("lookahead", "greedy", "optimal")


def with_claims_open(casework: Casework) -> State:
    """The state to look ahead from, in which claimed audits are still to be made and paid for."""
    state = casework.state.copy()
    for row in casework.claims:
        if not casework.is_sampled(row):
            state.open[row] = True
            state.hold(row, False)
    return state


def modelled_find(start: State, policy: str, planned_from: State, seed: int, each_step: Callable[[], None]) -> Estimate:
    """What the policy should find from `start`, by simulated runs.

    Quick runs stand in for the policy where it is like them and would be slow to play. A policy that follows a plan
    makes it from `planned_from`.
    """
    rest = figures.expected_fraud_unaudited(start)
    is_like_quick_runs = policy in _LIKE_QUICK_RUNS
    run_count = _runs_within_limit(start)
    if is_like_quick_runs and (start.model.learn or not run_count):
        find = _by_quick_runs(start, seed, each_step)
    else:
        player = make_policy(policy, planned_from, seed)
        find = _by_playing(player, start, run_count or RUN_COUNTS[0], rest, seed, each_step)
    if is_like_quick_runs and _can_audit_all(start):
        return replace(find, value=rest)
    # No policy can expect to find more than is expected to be there, though the mean of some runs can.
    return replace(find, value=min(find.value, rest))


def _runs_within_limit(start: State) -> int:
    """The most runs of the policy itself that the limit on work allows, or 0."""
    slowdown = (1 if start.beliefs.is_papers_case else 2) * (1 + start.graph.row_count / ROWS_THAT_DOUBLE_THE_WORK)
    return max((count for count in RUN_COUNTS if count * rounds_needed(start) * slowdown <= MOST_RANKINGS), default=0)


def _by_quick_runs(start: State, seed: int, each_step: Callable[[], None]) -> Estimate:
    is_long = audits_within(start.graph, start.available) > MANY_AUDITS
    runs = quick_runs(start, FEWER_QUICK_RUNS if is_long else QUICK_RUNS, np.random.default_rng(seed), each_step)
    return Estimate(float(runs.expected.mean()), *central_interval(runs.found))


def _by_playing(
    player: Policy, start: State, count: int, rest: float, seed: int, each_step: Callable[[], None]
) -> Estimate:
    found, expected, fraud_there = np.empty((3, count))
    for run in range(count):
        reality = World().draw(start, seed, run)
        found[run], expected[run] = play_in_rounds(player, start, reality, each_step)
        fraud_there[run] = _fraud_in(reality, start)
    return Estimate(_without_luck(expected, fraud_there, rest), *central_interval(found))


def _can_audit_all(start: State) -> bool:
    to_pay_for = start.pending()
    to_pay_for[list(start.held)] = False
    return bool(start.open[to_pay_for].all() and start.graph.cost[to_pay_for].sum() <= start.cost_limit)


def _fraud_in(reality: Reality, start: State) -> float:
    """What the unaudited rest holds on average, where these parties are the corrupt ones."""
    assert reality.truth.corrupt is not None
    rows = np.flatnonzero(start.pending())
    parties = start.graph.parties_of(rows)
    suspect = reality.row_risk.suspect(start.beliefs.rule, parties, reality.truth.corrupt[parties])
    return float(figures.stakes(start)[rows] @ reality.row_risk.rates_at(rows).chance(suspect))


def _without_luck(finds: Floats, fraud_there: Floats, rest: float) -> float:
    """The mean find, allowing for truths that happened to hold more or less than `rest`: a control variate."""
    luck = fraud_there - fraud_there.mean()
    share_found = np.clip(finds @ luck / (luck @ luck), 0, 1) if np.ptp(fraud_there) else 0
    return max(0.0, float(finds.mean() - share_found * (fraud_there.mean() - rest)))


def share_of_budget(state: State, share: Decimal) -> Decimal:
    return in_whole_audits(state, state.budget * share)


def in_whole_audits(state: State, budget: Decimal) -> Decimal:
    """The budget, rounded up where every cost is a whole number, since nobody can make half an audit."""
    return budget if np.any(state.graph.cost % 1) else Decimal(math.ceil(budget))
