"""How soon the forecast comes, how far it is from whole simulated cases, and how often the ranges hold."""

import itertools
import time
from collections.abc import Sequence
from pathlib import Path

import joblib
import numpy as np

import bayesprobe
from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation import forecast
from bayesprobe._evaluation.rounds import play_in_rounds
from bayesprobe._evaluation.simulation import central_interval, margin_of
from bayesprobe._evaluation.worlds import Reality, World
from bayesprobe._network.ledger import Ledger
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._work.casework import Casework, opening_state
from bayesprobe._work.state import State
from benchmarks import networks
from benchmarks.measuring import duration, heading, row
from benchmarks.models import MODELS, worked

ROWS, AUDITS = 100_000, 300
NETWORKS, RUNS = 4, 20  # of 2,000 transactions, with 60 audits each


def _ledger(folder: Path, seed: int, rows: int) -> Ledger:
    (place := folder / f"estimates-{seed}").mkdir(exist_ok=True)
    return bayesprobe.read_network(*networks.write(networks.ledger(seed, rows, rows // 5, most_cost=1), place))._ledger


def speed(folder: Path, sizes: Sequence[int]) -> None:
    heading(
        f"Forecast of {AUDITS} audits at {ROWS:,} transactions",
        "Model",
        "First figure",
        "With its range",
        "First figure ÷ that one",
    )
    ledger = _ledger(folder, 1, ROWS)
    for name, model in MODELS.items():
        stages = forecast.forecasts(Casework.opened(ledger, AUDITS, DEFAULT_POLICY, model), 0)
        start = time.perf_counter()
        timed = [(stage.mean, time.perf_counter() - start) for stage in itertools.islice(stages, 2)]
        row(name, *(duration(taken) for _, taken in timed), f"{timed[0][0] / timed[1][0]:.2f}")


def fraud_left(state: State, reality: Reality) -> float:
    return sum(reality.audit(state, unaudited).amount for unaudited in np.flatnonzero(~state.audited).tolist())


def _one_network(ledger: Ledger, model: Model, seed: int) -> np.ndarray:
    """For each truth: the find in rounds, the find one by one, and whether each of the two ranges held."""
    start = opening_state(ledger, 60, model)
    policy, truths = make_policy(DEFAULT_POLICY, start, 0), World(doubting=model.learn)
    realities = [truths.draw(start, seed, run) for run in range(RUNS)]
    quick = np.array([play_in_rounds(policy, start, reality, None).found for reality in realities])
    results = []
    for run, reality in enumerate(realities):
        state, found = worked(start, reality)
        low, high = central_interval(np.delete(quick, run))  # from the other 19 truths, as the app's would be
        rest = forecast.unaudited(state, run)
        results.append([quick[run], found, low <= found <= high, rest.low <= fraud_left(state, reality) <= rest.high])
    table = np.array(results, float)
    table[:, :2] /= table[:, 1].mean()
    return table


def accuracy(folder: Path, sizes: Sequence[int]) -> None:
    columns = "Error of playing in rounds", "Range of the find holds", "Range of the rest holds"
    heading(f"Estimates under the model, in {NETWORKS * RUNS} cases", "Model", *columns)
    ledgers = {seed: _ledger(folder, seed, 2_000) for seed in range(9000, 9000 + NETWORKS)}
    for name, model in MODELS.items():
        tasks = (joblib.delayed(_one_network)(ledger, model, seed) for seed, ledger in ledgers.items())
        quick, whole, *held = np.concatenate(joblib.Parallel(-1)(tasks)).T
        row(name, f"{(quick - whole).mean():+.0%} ± {margin_of(quick - whole):.0%}", *(f"{h.mean():.0%}" for h in held))
