"""Back-tests on labelled data that is not part of the project. docs/method.md says what the folder must hold."""

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import joblib
import numpy as np
import pandas as pd

import bayesprobe
from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation.estimates import Estimates
from bayesprobe._evaluation.simulation import play, player
from bayesprobe._evaluation.worlds import World
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.truth import Labels, Truth
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._work.casework import Casework, opening_state
from benchmarks.estimates import fraud_left
from benchmarks.measuring import heading, row
from benchmarks.models import step_by_step

AUDITS = 150
STOPS = (25, 50, 100, 150)  # audits, after each of which the model's range is checked
DRAWS, SAMPLES = 100, 200
UNSCORED: dict[str, Any] = {"default_prior": 0.03, "red_flags": True}  # as New case starts


class DataSet(NamedTuple):
    name: str
    ledger: Ledger
    truth: Truth
    model: Model


def _data_sets(folder: Path) -> Iterator[DataSet]:
    transactions, scores, labels = (folder / "amlsim" / f"{name}.csv" for name in ("transactions", "entities", "truth"))
    for name, network in (
        ("AMLSim, no scores", bayesprobe.read_network(transactions, **UNSCORED)),
        ("AMLSim, fitted scores", bayesprobe.read_network(transactions, scores)),
    ):
        yield DataSet(name, network._ledger, read_truth(labels, network._ledger), Model(learn=True))
    sales = pd.read_csv(folder / "inspected-sales" / "transactions.csv")
    unlabelled = io.BytesIO(sales[["source", "target", "amount"]].to_csv(index=False).encode())
    ledger = bayesprobe.read_network(unlabelled, **UNSCORED)._ledger
    improper = sales["fraud"].to_numpy(bool)
    truth = Truth(None, Labels(np.ones(len(sales), bool), improper, ledger.graph.amount * improper))
    yield DataSet("Inspected sales, no scores", ledger, truth, Model("any", 0.7, 0.003, "verdict", True))


def _sample_bounds_hold(ledger: Ledger, fraud: np.ndarray, seed: int) -> bool:
    investigation = bayesprobe.Investigation(bayesprobe.Network(ledger), DRAWS, "greedy", seed)
    for drawn in dict.fromkeys(investigation.draw_sample(DRAWS)):
        investigation.record(drawn, improper=bool(fraud[ledger.row_of(drawn)]))
    estimate = investigation.sample_estimate
    return estimate is not None and estimate.low <= fraud.sum() <= estimate.high


def _results(data: DataSet) -> tuple[list[str], list[str]]:
    start, fixed = (opening_state(data.ledger, AUDITS, replace(data.model, learn=learn)) for learn in (True, False))
    reality = World(truth=data.truth).draw(start, 0, 0)
    fraud = np.array([reality.audit(start, each).amount for each in range(start.graph.row_count)])
    finds = [
        play(player(name, state, 0), state, reality)[0]
        for name, state in (("sort-once", fixed), ("lookahead", fixed), ("lookahead", start))
    ]
    ratios = []
    held = 0
    moments = list(step_by_step(Casework.opened(data.ledger, AUDITS, DEFAULT_POLICY, data.model), reality))
    for casework in (moments[audits] for audits in STOPS):
        rest = Estimates(casework, 0).rest()
        truly = fraud_left(casework.state, reality)
        ratios.append(rest.value / truly)
        held += rest.low <= truly <= rest.high
    covered = np.mean([_sample_bounds_hold(data.ledger, fraud, seed) for seed in range(SAMPLES)])
    return (
        [f"{found / np.sort(fraud)[-AUDITS:].sum():.0%}" for found in finds],
        [f"{held} of {len(STOPS)}", f"{min(ratios):.2f} to {max(ratios):.2f}", f"{covered:.0%}"],
    )


def back_tests(folder: Path) -> None:
    data_sets = list(_data_sets(folder))
    results = joblib.Parallel(-1)(map(joblib.delayed(_results), data_sets))
    heading(
        f"Share found of the most that {AUDITS} audits could find", "Data", "Sort once", "Lookahead", "With learning"
    )
    for data, (finds, _) in zip(data_sets, results, strict=True):
        row(data.name, *finds)
    heading("Estimates", "Data", "Model's range holds", "Model's estimate ÷ truth", "Sample's bounds hold")
    for data, (_, estimates) in zip(data_sets, results, strict=True):
        row(data.name, *estimates)
