"""What lies ahead of a case under its model: what its budget should find, and the fraud in the unaudited rest.

Every screen and report takes these figures from here, so they always agree.
"""

import math
import weakref
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._advisor import working_policy
from bayesprobe._evaluation.rest import drawn_totals
from bayesprobe._evaluation.rounds import Run, play_in_rounds, rounds_needed
from bayesprobe._evaluation.simulation import central_interval
from bayesprobe._evaluation.studies import with_remaining
from bayesprobe._evaluation.worlds import World
from bayesprobe._policies import DEFAULT_POLICY, POLICIES, make_policy
from bayesprobe._work import figures
from bayesprobe._work.casework import Casework
from bayesprobe._work.state import State

FIRST_RUNS = 3
STAGES = (19, 59, 199)  # with one run fewer than a multiple of 20, a range holds 90% exactly
# Limits on work are counts, so that the same case gives the same forecast on any machine.
MOST_RANKINGS = 2_500
ROWS_THAT_DOUBLE_THE_WORK = 50_000
UNAUDITED_DRAWS = 399
EachStep = Callable[[], None] | None


class Estimate(NamedTuple):
    """A mean with its 90% range, which holds only if the model does."""

    mean: float
    low: float
    high: float


class Forecast(NamedTuple):
    mean: float
    spread: tuple[float, float] | None  # the 90% range, once there are enough runs for one
    runs: int
    is_final: bool


_forecasts: "weakref.WeakKeyDictionary[Casework, dict[tuple[int, int], Forecast]]" = weakref.WeakKeyDictionary()
# Investigate, Strategy and the report each go on from the runs that the others have played.
_runs: "weakref.WeakKeyDictionary[Casework, dict[tuple, dict[tuple[int, bool], Run]]]" = weakref.WeakKeyDictionary()


def with_claims_open(casework: Casework) -> State:
    """Looking ahead, claimed audits are still to be made and their cost is still to be spent."""
    state = casework.state.copy()
    for row in casework.claims:
        if not casework.is_sampled(row):
            state.open[row] = True
            state.hold(row, False)
    return state


class _Runs:
    """The runs of one policy from one state. Run `n` meets the same truth whatever the budget."""

    def __init__(self, casework: Casework, start: State, policy: str, seed: int, each_step: EachStep) -> None:
        self._start, self._seed, self._each_step = start, seed, each_step
        self._policy = make_policy(policy, casework.plan.start if policy == casework.policy else start, seed)
        key = seed, len(casework.history), policy, start.available
        self._played = _runs.setdefault(casework, {}).setdefault(key, {})

    def first(self, count: int, doubting: bool = False) -> list[Run]:
        for run in range(count):
            if (run, doubting) not in self._played:
                reality = World(doubting=doubting).draw(self._start, self._seed, run)
                self._played[run, doubting] = play_in_rounds(self._policy, self._start, reality, self._each_step)
        return [self._played[run, doubting] for run in range(count)]

    def mean(self, count: int) -> float:
        return float(np.mean([run.expected for run in self.first(count)]))


def forecasts(casework: Casework, seed: int, each_step: EachStep = None) -> Iterator[Forecast]:
    """Ever better forecasts of what the case's own policy will find from here."""
    key, finished = (seed, len(casework.history)), _forecasts.setdefault(casework, {})
    if key not in finished:
        start = with_claims_open(casework)
        runs, all_there_is = (
            _Runs(casework, start, working_policy(casework, seed), seed, each_step),
            _within_reach(start),
        )
        learns, stages = start.model.learn, _stages(start)
        yield Forecast(min(runs.mean(FIRST_RUNS), all_there_is), None, FIRST_RUNS, False)
        for count in stages:
            # The mean takes what was learned as right, like every other estimate. The range allows for doubt in it.
            spread = central_interval(np.array([run.found for run in runs.first(count, learns)]))
            for_mean = count // 2 if _is_slow(start) else count
            forecast = Forecast(min(runs.mean(for_mean), all_there_is), spread, count, count == stages[-1])
            if not forecast.is_final:
                yield forecast
        finished[key] = forecast
    yield finished[key]


def final_forecast(casework: Casework, seed: int, each_step: EachStep = None) -> Forecast:
    return list(forecasts(casework, seed, each_step))[-1]


def by_budget(casework: Casework, seed: int, budgets: Sequence[Decimal], each_step: EachStep = None) -> list[float]:
    """What each of these rising sums left to spend should find. Today's gives the forecast itself.

    The others are scaled to it, by runs on the same truths. Each is played afresh, because a policy that knows it
    has more to spend explores more.
    """
    now = with_claims_open(casework)
    working = working_policy(casework, seed)
    policy = DEFAULT_POLICY if POLICIES[working].follows_plan else working
    forecast = final_forecast(casework, seed, each_step).mean

    def mean(budget: Decimal) -> float:
        start = with_remaining(now, max(Decimal(0), budget - now.reserved))
        return _Runs(casework, start, policy, seed, each_step).mean(STAGES[0] // 2)

    means = {budget: mean(budget) for budget in {*budgets, now.remaining}}
    scale = forecast / means[now.remaining] if policy == working and means[now.remaining] else 1.0
    found = []
    for budget in budgets:
        scaled = min(means[budget] * scale, _within_reach(now))
        found.append(
            forecast if budget == now.remaining else (max if budget > now.remaining else min)(scaled, forecast)
        )
    return np.maximum.accumulate(found).tolist()


def share_of_budget(state: State, share: Decimal) -> Decimal:
    """A whole number where every cost is, since nobody can make half an audit."""
    part = state.budget * share
    return part if np.any(state.graph.cost % 1) else Decimal(math.ceil(part))


def _within_reach(state: State) -> float:
    """No policy can expect to find more than is expected to be there, though the mean of a few runs can."""
    return figures.expected_fraud_unaudited(state)


def _is_slow(start: State) -> bool:
    """Whether each round has to learn about transactions as well as entities."""
    return start.model.learn and start.beliefs.stated_rates != (1, 0)


def _stages(start: State) -> list[int]:
    learning = 4 if _is_slow(start) else 2 if start.model.learn else 1
    slowdown = (1 if start.beliefs.is_papers_case else 2) * learning
    work = rounds_needed(start) * slowdown * (1 + start.graph.row_count / ROWS_THAT_DOUBLE_THE_WORK)
    return [count for count in STAGES if count == STAGES[0] or count * work <= MOST_RANKINGS]


def unaudited(state: State, seed: int, each_step: EachStep = None) -> Estimate:
    totals = drawn_totals(state, np.random.default_rng(seed), UNAUDITED_DRAWS, each_step)
    return Estimate(figures.expected_fraud_unaudited(state), *central_interval(totals))
