"""Reading, suggesting, reopening and simulating, without the browser."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import bayesprobe
from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.database import Database
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._evaluation.simulation import compare
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._network.truth import Truth
from bayesprobe._numbers import exact
from bayesprobe._work.events import Audited, Finding
from bayesprobe._work.state import State
from benchmarks import networks
from benchmarks.measuring import against, duration, heading, peak_megabytes, row, seconds

STEPS = 200
EVENTS = 1_000


def files(folder: Path, rows: int, european: bool = False) -> tuple[Path, Path]:
    return networks.write(networks.ledger(1, rows, rows // 5), folder, european)


def step_times(network: bayesprobe.Network, steps: int = STEPS) -> list[float]:
    entities = network.entities
    corrupt = pd.Series(
        np.random.default_rng(2).random(len(entities)) < entities["prior"].to_numpy(), entities["entity"]
    ).to_dict()
    investigation = bayesprobe.Investigation(network, budget=3 * steps)

    def step() -> None:
        if suggestion := investigation.suggest():
            investigation.record(suggestion.transaction_id, corrupt[suggestion.source], corrupt[suggestion.target])

    return [seconds(step) for _ in range(steps)]


def worked_case(store: Store, paths: tuple[Path, Path], events: int, name: str = "Benchmark") -> Case:
    """A practice case that has followed its suggestions for `events` audits."""
    ledger = read_ledger(*paths)
    user = User.local()
    truth = np.random.default_rng(2).random(ledger.graph.entity_count) < ledger.graph.prior
    case = store.create(name, Inputs(ledger, Truth(truth)), 5 * events + 300, user)
    for _ in range(events):
        if advice := case.advice:
            source, target = (Finding.of(bool(truth[entity])) for entity in ledger.graph.ends(advice.row))
            event = Audited(advice.row, source, target, exact(ledger.graph.cost[advice.row]), advice=advice)
            case = store.append(case.id, user, event)
    return case


def _reopen(home: Path, case_id: str) -> float:
    def work() -> object:
        case, _ = Store(Database("", home)).open(case_id, User.local())
        return case.advice, case.totals

    return seconds(work)


def _in_fresh_process(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def reopening(home: Path, case_id: str) -> float:
    """In a new process, up to the next suggestion."""
    return _in_fresh_process(_reopen, home, case_id)


def _one_size(folder: Path, rows: int) -> None:
    clean = files(folder, rows)
    european = files(folder, rows, european=True)
    plain = seconds(lambda: pd.read_csv(clean[0]), 5)
    plain_european = seconds(lambda: pd.read_csv(european[0], sep=";", encoding="cp1252"), 5)
    network = bayesprobe.read_network(*clean)
    table = network.transactions
    sort = seconds(lambda: table.sort_values("amount"), 5)
    home = folder / f"home-{rows}"
    case = worked_case(Store(Database("", home)), clean, EVENTS)
    row(
        f"{rows:,}",
        against(seconds(lambda: bayesprobe.read_network(*clean), 5), plain),
        against(seconds(lambda: bayesprobe.read_network(*european), 5), plain_european),
        against(float(np.percentile(step_times(network), 95)), sort),
        duration(reopening(home, case.id)),
    )


def speed(folder: Path, sizes: Sequence[int]) -> None:
    heading(
        "Engine",
        "Transactions",
        "Read, clean (× `read_csv`)",
        "Read, European (× `read_csv`)",
        "Suggest and record, p95 (× `sort_values`)",
        f"Reopen with {EVENTS:,} events",
    )
    for rows in sizes:
        _one_size(folder, rows)


def simulation(folder: Path, sizes: Sequence[int]) -> None:
    heading("Simulation: 200 runs of 100 audits, on all cores", "Transactions", "Lookahead", "Greedy", "Sort once")
    for rows in sizes:
        start = State(networks.ledger(1, rows, rows // 5, most_cost=1), 100)
        times = [seconds(partial(compare, start, [name], 200)) for name in ("lookahead", "greedy", "sort-once")]
        row(f"{rows:,}", *map(duration, times))


def _whole_job(paths: tuple[Path, Path]) -> tuple[float, float]:
    def work() -> None:
        investigation = bayesprobe.Investigation(bayesprobe.read_network(*paths), budget=300)
        for audit in range(100):
            if suggestion := investigation.suggest():
                investigation.record(suggestion.transaction_id, None if audit % 3 else True, None)

    return seconds(work), peak_megabytes(os.getpid())


def growth(folder: Path, sizes: Sequence[int]) -> None:
    heading("Growth: read, start, and make 100 audits", "Transactions", "Time", "Peak memory")
    rows = max(sizes)
    small, large = (_in_fresh_process(_whole_job, files(folder, size)) for size in (rows, 10 * rows))
    row(f"{rows:,}", duration(small[0]), f"{small[1]:,.0f} MB")
    row(
        f"{10 * rows:,}",
        f"{duration(large[0])} ({large[0] / small[0]:.1f}×)",
        f"{large[1]:,.0f} MB ({large[1] / small[1]:.1f}×)",
    )
