"""A ledger with more transactions, or with two ids read as one. Rows and entities keep their numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bayesprobe._errors import Problem
from bayesprobe._network.graph import NOBODY, Flags, Graph, Indices
from bayesprobe._network.ledger import WRITTEN_ID, InputFile, Ledger, graph_from_tables
from bayesprobe._network.notices import Notice


@dataclass(frozen=True, eq=False)
class Addition:
    """The rows and entities that a later file adds. Its positions count from its own first row and first entity."""

    transactions: pd.DataFrame
    entities: pd.DataFrame
    inputs: tuple[InputFile, ...]
    notices: tuple[Notice, ...]
    left_out: tuple[Problem, ...]
    negative_rows: Indices
    unscored: Indices
    cancelled_keys: tuple[str, ...] = ()


def row_keys(transactions: pd.DataFrame, is_negative: Flags, has_ids: bool) -> tuple[str, ...]:
    """Text that is equal for one row in two exports. Cases store it, so its form never changes."""
    blank = [""] * len(transactions)
    ids = transactions.get(WRITTEN_ID, transactions["transaction_id"]) if has_ids else blank
    days = np.datetime_as_string(transactions["date"].to_numpy("datetime64[D]")) if "date" in transactions else blank
    amounts = np.where(is_negative, -1, 1) * transactions["amount"].to_numpy()
    rows = zip(ids, transactions["source"], transactions["target"], amounts.tolist(), days, strict=True)
    return tuple("|".join(map(str, row)).lower() for row in rows)


def extended(ledger: Ledger, addition: Addition) -> Ledger:
    old = ledger.graph
    entities = _stacked(ledger.entities, addition.entities)
    new = graph_from_tables(addition.transactions, entities, list(old.further))
    source = np.concatenate([old.source, new.source])
    target = np.concatenate([old.target, new.target])
    amount = np.concatenate([old.amount, new.amount])
    cost = np.concatenate([old.cost, new.cost])
    further = {role: np.concatenate([old.further[role], new.further[role]]) for role in old.further}
    return replace(
        ledger,
        transactions=_stacked(ledger.transactions, addition.transactions),
        entities=entities,
        graph=Graph(new.prior, source, target, amount, cost, further),
        notices=(*ledger.notices, *addition.notices),
        inputs=(*ledger.inputs, *addition.inputs),
        left_out=(*ledger.left_out, *addition.left_out),
        cancelled_keys=(*ledger.cancelled_keys, *addition.cancelled_keys),
        negative_rows=np.concatenate([ledger.negative_rows, old.row_count + addition.negative_rows]),
        unscored=np.concatenate([ledger.unscored, old.entity_count + addition.unscored]),
    )


def _stacked(above: pd.DataFrame, below: pd.DataFrame) -> pd.DataFrame:
    """One table under the other. A text column that only one of them has is blank in the other."""
    if not len(below):
        return above
    table = pd.concat([above, below], ignore_index=True)
    for header in above.columns.symmetric_difference(below.columns):
        if table[header].dtype.kind != "M":
            table[header] = table[header].fillna("").astype("str")
    return table


def revised(ledger: Ledger, firms: Mapping[int, int], cancelled: list[int]) -> Ledger:
    """A ledger whose graph sees each merged id as its firm, and a cancelled row as worth nothing. Its tables stay."""
    graph = ledger.graph
    becomes = np.append(np.arange(graph.entity_count), NOBODY)  # NOBODY is -1, so it picks itself
    becomes[list(firms)] = list(firms.values())
    amount = graph.amount.copy()
    amount[cancelled] = 0
    further = {role: becomes[parties] for role, parties in graph.further.items()}
    merged = Graph(graph.prior, becomes[graph.source], becomes[graph.target], amount, graph.cost, further)
    return replace(ledger, graph=merged, firm_of=becomes[:-1])
