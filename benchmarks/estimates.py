"""How soon the estimates come, and how often their ranges hold where the model is right."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import joblib
import numpy as np

import bayesprobe
from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation.estimates import Estimates
from bayesprobe._evaluation.worlds import Reality, World
from bayesprobe._network.ledger import Ledger
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._work import figures
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.state import State
from benchmarks import networks
from benchmarks.measuring import duration, heading, row, seconds
from benchmarks.models import MODELS, step_by_step

ROWS, AUDITS, MADE = 100_000, 300, 25
NETWORKS, RUNS = 4, 10  # of 2,000 transactions
BUDGET, STOPS = 60, (0, 20, 40)


def _ledger(folder: Path, seed: int, rows: int) -> Ledger:
    (place := folder / f"estimates-{seed}").mkdir(exist_ok=True)
    return bayesprobe.read_network(*networks.write(networks.ledger(seed, rows, rows // 5, most_cost=1), place))._ledger


def speed(folder: Path, sizes: Sequence[int]) -> None:
    heading(f"Estimates at {ROWS:,} transactions, with {AUDITS} audits left", "Model", "The rest", "The find")
    ledger = _ledger(folder, 1, ROWS)
    for name, model in MODELS.items():
        start = Casework.opened(ledger, AUDITS + MADE, DEFAULT_POLICY, model)
        casework = next(islice(step_by_step(start, World().draw(start.state, 0, 0)), MADE, None))
        casework.state.belief  # noqa: B018 (the suggestion needs it first)
        estimates = Estimates(casework, 0)
        row(name, duration(seconds(estimates.rest)), duration(seconds(estimates.forecast)))


def fraud_left(state: State, reality: Reality) -> float:
    return sum(reality.audit(state, unaudited).amount for unaudited in np.flatnonzero(~state.audited).tolist())


class _Check(NamedTuple):
    held: bool
    value: float
    truth: float


def _checked(estimate: Estimate, truth: float) -> _Check:
    return _Check(estimate.low - 0.01 <= truth <= estimate.high + 0.01, estimate.value, truth)


def _checks(ledger: Ledger, model: Model, seed: int) -> list[tuple[_Check, _Check]]:
    """The checks of the rest and of the find, at each stop of each case."""
    start = Casework.opened(ledger, BUDGET, DEFAULT_POLICY, model)
    checks = []
    for run in range(RUNS):
        reality = World().draw(start.state, seed, run)
        moments = list(step_by_step(start, reality))
        for casework in (moments[stop] for stop in STOPS if stop < len(moments)):
            estimates = Estimates(casework, run)
            ahead = float(figures.fraud_found(moments[-1].state) - figures.fraud_found(casework.state))
            left = fraud_left(casework.state, reality)
            checks.append((_checked(estimates.rest(), left), _checked(estimates.forecast(), ahead)))
    return checks


def accuracy(folder: Path, sizes: Sequence[int]) -> None:
    columns = "Rest: range holds", "Rest: value ÷ truth", "Find: range holds", "Find: value ÷ truth"
    heading(f"Estimates where the model is right, in {NETWORKS * RUNS} cases", "Model", *columns)
    ledgers = {seed: _ledger(folder, seed, 2_000) for seed in range(9000, 9000 + NETWORKS)}
    for name, model in MODELS.items():
        tasks = (joblib.delayed(_checks)(ledger, model, seed) for seed, ledger in ledgers.items())
        means = np.concatenate(joblib.Parallel(-1)(tasks)).mean(axis=0)
        row(name, *(cell for held, value, truth in means for cell in (f"{held:.0%}", f"{value / truth:.2f}")))
