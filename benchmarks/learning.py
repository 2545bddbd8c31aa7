"""What red flags and learning cost, in time and, where the priors were right all along, in fraud found."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import joblib
import numpy as np

import bayesprobe
from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation.simulation import margin_of
from bayesprobe._evaluation.worlds import World
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._work.casework import opening_state
from benchmarks import networks
from benchmarks.engine import files
from benchmarks.measuring import against, heading, row, seconds
from benchmarks.models import MODELS, expected_find

LEARNERS = {name: model for name, model in MODELS.items() if model.learn}
STEPS = 150
NETWORKS, RUNS = 8, 15


def _step_times(network: bayesprobe.Network, model: Model) -> list[float]:
    investigation = bayesprobe.Investigation(network, 3 * STEPS, model=model)
    random = np.random.default_rng(2)
    entities = network.entities
    corrupt = set(entities["entity"][random.random(len(entities)) < entities["prior"]])

    def step() -> None:
        if suggestion := investigation.suggest():
            found = suggestion.source in corrupt, suggestion.target in corrupt
            if model.audits_reveal == "parties":
                investigation.record(suggestion.transaction_id, *found)
            else:
                is_suspect = found[1] if model.rule == "target" else all(found)
                investigation.record(suggestion.transaction_id, improper=is_suspect and random.random() < 0.7)

    return [seconds(step) for _ in range(STEPS)]


def speed(folder: Path, sizes: Sequence[int]) -> None:
    steps = (f"Step p95: {name}" for name in LEARNERS)
    heading("Learning (× `sort_values`)", "Transactions", "Read with flags, and first suggestion", *steps)
    for rows in sizes:
        paths = files(folder, rows)
        network = bayesprobe.read_network(*paths)
        table = network.transactions

        def from_bare_ledger(path: Path = paths[0]) -> object:
            bare = bayesprobe.read_network(path, default_prior=0.03, red_flags=True)
            model = MODELS["Bad supplier, verdicts, learning, signals"]
            return bayesprobe.Investigation(bare, 300, model=model).suggest()

        sort = seconds(lambda table=table: table.sort_values("amount"), 5)  # type: ignore[misc]
        slow = (float(np.percentile(_step_times(network, model), 95)) for model in LEARNERS.values())
        row(f"{rows:,}", against(seconds(from_bare_ledger, 3), sort), *(against(each, sort) for each in slow))


def _with_and_without(folder: Path, model: Model, seed: int) -> np.ndarray:
    """The find of each run with learning and without it, at the chances that the right model gives."""
    place = Path(tempfile.mkdtemp(dir=folder))
    ledger = bayesprobe.read_network(*networks.write(networks.ledger(seed, 3000, 500), place))._ledger
    right = opening_state(ledger, 150, replace(model, learn=False))
    found = np.zeros((RUNS, 2))
    for side, start in enumerate((opening_state(ledger, 150, model), right)):
        policy = make_policy(DEFAULT_POLICY, start, 0)
        for run in range(RUNS):
            found[run, side] = expected_find(policy, start, World().draw(right, seed, run), judge=right.copy())
    return found / found[:, 1].mean()


def loss(folder: Path, sizes: Sequence[int]) -> None:
    heading("Fraud found with learning, where the priors are right", "Model", "Against no learning")
    for name, model in LEARNERS.items():
        tasks = (joblib.delayed(_with_and_without)(folder, model, 8000 + seed) for seed in range(NETWORKS))
        change = -np.diff(np.concatenate(joblib.Parallel(-1)(tasks)))[:, 0]
        row(name, f"{change.mean():+.1%} ± {margin_of(change):.1%}")
