"""What a budget should find, as the model has it."""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from bayesprobe._evaluation.quick_runs import Runs, quick_runs
from bayesprobe._evaluation.rounds import audits_within, play_in_rounds, rounds_needed
from bayesprobe._evaluation.simulation import central_interval
from bayesprobe._evaluation.worlds import Reality, World
from bayesprobe._network.graph import Floats
from bayesprobe._policies import make_policy
from bayesprobe._work import figures
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.state import State

COUNTS = (19, 59, 199)  # with one run fewer than a multiple of 20, a range holds 90% exactly
QUICK_RUNS, FEWER_QUICK_RUNS, MANY_AUDITS = 99, 19, 2_000
# Limits on work are counts, so that the same case gives the same forecast on any machine.
MOST_RANKINGS = 700
ROWS_THAT_DOUBLE_THE_WORK = 20_000
_LIKE_QUICK_RUNS = ("lookahead", "greedy", "optimal")


def with_claims_open(casework: Casework) -> State:
    """Looking ahead, claimed audits are still to be made and their cost is still to be spent."""
    state = casework.state.copy()
    for row in casework.claims:
        if not casework.is_sampled(row):
            state.open[row] = True
            state.hold(row, False)
    return state


def modelled_find(start: State, policy: str, planned_from: State, seed: int, each_step: Callable[[], None]) -> Estimate:
    """The policy itself is played where that is quick, or where nothing else would be like it."""
    slowdown = (1 if start.beliefs.is_papers_case else 2) * (1 + start.graph.row_count / ROWS_THAT_DOUBLE_THE_WORK)
    counts = [count for count in COUNTS if count * rounds_needed(start) * slowdown <= MOST_RANKINGS]
    rest = figures.expected_fraud_unaudited(start)
    if policy in _LIKE_QUICK_RUNS and (start.model.learn or not counts):
        is_long = audits_within(start.graph, start.available) > MANY_AUDITS
        runs = quick_runs(start, FEWER_QUICK_RUNS if is_long else QUICK_RUNS, np.random.default_rng(seed), each_step)
        mean = float(runs.expected.mean())
    else:
        player, played, fraud_there = make_policy(policy, planned_from, seed), [], []
        for run in range(max(counts, default=COUNTS[0])):
            reality = World().draw(start, seed, run)
            played.append(play_in_rounds(player, start, reality, each_step))
            fraud_there.append(_fraud_in(reality, start))
        runs = Runs(*np.array(played).T)
        mean = _without_luck(runs.expected, np.array(fraud_there), rest)
    if policy in _LIKE_QUICK_RUNS and _can_audit_all(start):
        mean = rest
    # No policy can expect to find more than is expected to be there, though the mean of some runs can.
    return Estimate(min(mean, rest), *central_interval(runs.found))


def _can_audit_all(start: State) -> bool:
    to_pay_for = start.pending()
    to_pay_for[list(start.held)] = False
    return bool(start.open[to_pay_for].all() and start.graph.cost[to_pay_for].sum() <= start.cost_limit)


def _fraud_in(reality: Reality, start: State) -> float:
    """What the unaudited rest holds on average, where these parties are the corrupt ones."""
    assert reality.truth.corrupt is not None
    rows, risk = np.flatnonzero(start.pending()), reality.row_risk
    parties = start.graph.parties_of(rows)
    suspect = risk.suspect(start.beliefs.rule, parties, reality.truth.corrupt[parties])
    return float(figures.stakes(start)[rows] @ risk.rates_at(rows).chance(suspect))


def _without_luck(finds: Floats, fraud_there: Floats, rest: float) -> float:
    """The mean find, allowing for truths that happened to hold more or less than `rest`: a control variate."""
    luck = fraud_there - fraud_there.mean()
    share_found = np.clip(finds @ luck / (luck @ luck), 0, 1) if np.ptp(fraud_there) else 0
    return max(0.0, float(finds.mean() - share_found * (fraud_there.mean() - rest)))


def share_of_budget(state: State, share: Decimal) -> Decimal:
    return in_whole_audits(state, state.budget * share)


def in_whole_audits(state: State, budget: Decimal) -> Decimal:
    """Rounded up where every cost is a whole number, since nobody can make half an audit."""
    return budget if np.any(state.graph.cost % 1) else Decimal(math.ceil(budget))
