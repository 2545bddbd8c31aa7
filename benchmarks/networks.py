"""Synthetic networks for the benchmarks."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from bayesprobe._network.graph import Graph


def ledger(
    seed: int,
    rows: int,
    entities: int,
    risk: tuple[float, float] = (0.5, 4),
    spread: float = 1,
    most_cost: int = 5,
    repeats: int = 3,
) -> Graph:
    """Hubs and repeat counterparties from Pareto weights, beta priors, and log-normal amounts."""
    random = np.random.default_rng(seed)

    def favourites(count: int, size: int | tuple[int, int]) -> np.ndarray:
        weight = 1 + random.pareto(1.5, count)
        return random.choice(count, size, p=weight / weight.sum())

    links = favourites(entities, (2, rows // repeats))
    source, target = np.ascontiguousarray(links[:, favourites(rows // repeats, rows)])
    amount, cost = random.lognormal(7, spread, rows).round(2), random.integers(1, most_cost + 1, rows).astype(float)
    return Graph(random.beta(*risk, entities).round(4), source, target, amount, cost)


def write(graph: Graph, folder: Path, european: bool = False) -> tuple[Path, Path]:
    def labelled(prefix: str, numbers: np.ndarray) -> pa.Array:
        return pc.binary_join_element_wise(prefix, pc.cast(pa.array(numbers), pa.string()), "")

    days = pd.date_range("2025-01-01", periods=365).strftime("%d.%m.%Y" if european else "%Y-%m-%d")
    amount = graph.amount
    if european:
        amount = pa.array([f"{value:,.2f} €".translate({44: ".", 46: ","}) for value in graph.amount.tolist()])
    transactions = {
        "transaction_id": labelled("T", np.arange(graph.row_count)),
        "date": pa.array(days).take(np.arange(graph.row_count) * 365 // graph.row_count),
        "source": labelled("E", graph.source),
        "target": labelled("E", graph.target),
        "amount": amount,
        "cost": graph.cost,
    }
    entities = {"entity": labelled("E", np.arange(graph.entity_count)), "prior": graph.prior}
    paths = tuple(folder / f"{name}-{graph.row_count}{'-eu' * european}.csv" for name in ("transactions", "entities"))
    options = csv.WriteOptions(delimiter=";" if european else ",", quoting_style="none", quoting_header="none")
    for path, columns in zip(paths, (transactions, entities), strict=True):
        csv.write_csv(pa.table(columns), path, options)
    if european:
        paths[0].write_bytes(paths[0].read_text("utf-8").replace("\n", "\r\n").encode("cp1252"))
    return paths[0], paths[1]
