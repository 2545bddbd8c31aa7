"""Plays policies against drawn or known truths. Every policy meets the same truths, so differences are theirs."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import joblib
import numpy as np
from scipy import special

from bayesprobe._evaluation.baselines import AtRandom, SortOnce
from bayesprobe._evaluation.worlds import Reality, World, make_audit
from bayesprobe._network.graph import Floats
from bayesprobe._policies import POLICIES, make_policy
from bayesprobe._policies.base import Policy
from bayesprobe._work.state import State

BASELINES: dict[str, type[Policy]] = {baseline.name: baseline for baseline in (SortOnce, AtRandom)}
PLAYERS = {**POLICIES, **BASELINES}
RUNS_PER_TASK = 10
TASKS_PER_WORKER_IN_A_ROUND = 2
Report = Callable[[int, int], None]  # runs done, runs in all


@dataclass(frozen=True)
class Trial:
    player: str
    start: State
    world: World = field(default_factory=World)


@dataclass(frozen=True)
class Outcomes:
    found: Floats  # in each run
    spent: Floats

    @property
    def mean(self) -> float:
        return float(self.found.mean())

    @property
    def margin(self) -> float:
        """Half the width of the 95% confidence interval of the mean."""
        return margin_of(self.found)

    @property
    def spread(self) -> tuple[float, float]:
        return central_interval(self.found)

    @property
    def chance_of_nothing(self) -> float:
        return float(np.mean(self.found == 0))


def margin_of(samples: Floats) -> float:
    if len(samples) < 2:
        return 0.0
    return float(special.stdtrit(len(samples) - 1, 0.975) * samples.std(ddof=1) / math.sqrt(len(samples)))


def central_interval(samples: Floats) -> tuple[float, float]:
    """A range that holds a fresh sample at least 90% of the time, given 19 or more, whatever their distribution."""
    ordered = np.sort(samples)
    beyond = max(1, (len(samples) + 1) // 20)
    return float(ordered[beyond - 1]), float(ordered[-beyond])


def play(
    policy: Policy, start: State, reality: Reality, before_audit: Callable[[State, int], None] | None = None
) -> tuple[float, float]:
    """The fraud found and the budget spent. The policy sees `reality` only through the audits that it makes."""
    state = start.copy()
    found = 0.0
    while choices := policy.rank(state):
        if before_audit:
            before_audit(state, choices[0].row)
        found += make_audit(state, reality, choices[0].row).amount
    return found, float(state.spent - start.spent)


def player(name: str, start: State, seed: int) -> Policy:
    return BASELINES[name](start, seed) if name in BASELINES else make_policy(name, start, seed)


def run_trials(
    trials: Sequence[Trial], runs: int, seed: int = 0, jobs: int = -1, report: Report | None = None
) -> list[Outcomes]:
    """Plays each trial `runs` times. The results depend on `seed` alone, never on `jobs` or joblib's backend."""
    for trial in trials:
        player(trial.player, trial.start, seed)  # refuse now, and build what the workers can share
    tasks = [
        joblib.delayed(_play_runs)(trial, seed, range(first, min(first + RUNS_PER_TASK, runs)))
        for trial in trials
        for first in range(0, runs, RUNS_PER_TASK)
    ]
    results: list[tuple[float, float]] = []
    # No memory mapping: it would write the confidential network to a temporary folder.
    with joblib.Parallel(jobs, batch_size=1, max_nbytes=None) as parallel:
        # In rounds, because `report` may raise to stop the work, and stopping joblib in mid-call kills workers
        # that other analysts' simulations are using.
        size = TASKS_PER_WORKER_IN_A_ROUND * joblib.effective_n_jobs(jobs)
        for first in range(0, len(tasks), size):
            results += itertools.chain(*parallel(tasks[first : first + size]))
            if report:
                report(len(results), runs * len(trials))
    return [Outcomes(*table.T) for table in np.array(results).reshape(len(trials), runs, 2)]


def compare(
    start: State,
    players: Sequence[str],
    runs: int,
    seed: int = 0,
    world: World | None = None,
    jobs: int = -1,
    report: Report | None = None,
) -> Mapping[str, Outcomes]:
    trials = [Trial(name, start, world or World()) for name in players]
    return dict(zip(players, run_trials(trials, runs, seed, jobs, report), strict=True))


def _play_runs(trial: Trial, seed: int, runs: range) -> list[tuple[float, float]]:
    results = []
    policy = None
    for run in runs:
        if policy is None or policy.random:
            policy = player(trial.player, trial.start, seed * 1_000_003 + run)
        elif trial.world.is_fixed(trial.start):  # the same policy meets the same outcomes
            results.append(results[-1])
            continue
        results.append(play(policy, trial.start, trial.world.draw(trial.start, seed, run)))
    return results
