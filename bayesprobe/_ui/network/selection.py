"""Choosing a readable part of a network of any size."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Flags, Floats, Indices, top

MOST_ENTITIES = 300
MOST_BUNDLES = 5_000
STATUSES = ("Not settled", "Corrupt", "Legitimate")


@dataclass(frozen=True)
class Filters:
    least_amount: float = 0
    least_belief: float = 0
    statuses: tuple[str, ...] = STATUSES
    audited: bool | None = None
    dates: tuple[datetime.date, datetime.date] | None = None

    def passing(self, case: Case) -> Flags:
        """Which transactions pass. One does when it and both of its parties do."""
        graph = case.ledger.graph
        state = case.state
        by_status = dict(zip(STATUSES, (~state.known, state.corrupt, state.known & ~state.corrupt), strict=True))
        shown = np.logical_or.reduce([by_status[status] for status in self.statuses or STATUSES])
        shown &= (state.belief >= self.least_belief) | ~state.beliefs.judged
        rows = (graph.amount >= self.least_amount) & shown[graph.source] & shown[graph.target]
        if self.audited is not None:
            rows &= state.audited == self.audited
        if self.dates:
            days = case.ledger.transactions["date"].to_numpy().astype("datetime64[D]")
            rows &= (days >= np.datetime64(self.dates[0])) & (days <= np.datetime64(self.dates[1]))
        return rows


@dataclass(frozen=True)
class Bundle:
    """All the shown transactions from one entity to another, the most relevant first."""

    source: int
    target: int
    rows: Indices


def relevance(case: Case, rows: Indices) -> Floats:
    """Expected fraud, with a little for sheer size so that cleared transactions have an order too."""
    for_size = np.where(case.state.audited[rows], 0.05, 1e-4)
    return case.state.expected(rows) * ~case.state.left_out[rows] + case.ledger.graph.amount[rows] * for_size


def fraud_by_party(case: Case) -> dict[int, Decimal]:
    """The fraud confirmed with each payer and payee, the most first."""
    graph = case.ledger.graph
    fraud = defaultdict[int, Decimal](Decimal)
    sides = chief_sides(graph, case.state.beliefs.rule)
    for row, amount in case.casework.results.fraud.items():
        for party in {graph.ends(row)[side] for side in sides}:
            fraud[party] += amount
    return dict(sorted(fraud.items(), key=lambda item: -item[1]))


def most_relevant(case: Case, passing: Flags, count: int) -> list[int]:
    graph = case.ledger.graph
    rows = np.flatnonzero(passing)
    rows = rows[top(relevance(case, rows), 50 * count)]
    return pd.unique(np.column_stack([graph.source[rows], graph.target[rows]]).ravel())[:count].tolist()


def neighbours(case: Case, entity: int, count: int, passing: Flags, besides: Iterable[int]) -> list[int]:
    """The counterparties that would matter most if this entity were corrupt."""
    graph = case.ledger.graph
    rows = graph.rows_at(entity)
    rows = rows[passing[rows]]
    others, other_of = np.unique(graph.counterparties(entity, rows), return_inverse=True)
    weight = np.bincount(other_of, graph.amount[rows], len(others)) * (case.state.belief[others] + 1e-4)
    fresh = ~np.isin(others, [entity, *besides])
    return others[fresh][top(weight[fresh], count)].tolist()


def bundles(
    case: Case,
    entities: list[int],
    passing: Flags | None = None,
    first: int | None = None,
    group_of: Indices | None = None,
) -> list[Bundle]:
    """The transactions among `entities`, the most relevant bundles first.

    Row `first` leads whatever its relevance, then those with an audit, then any within one group of `group_of`.
    """
    graph = case.ledger.graph
    chosen = np.zeros(graph.entity_count, bool)
    chosen[entities] = True
    rows = graph.rows_at_each(np.array(entities, np.intp))
    rows = np.unique(rows[chosen[graph.source[rows]] & chosen[graph.target[rows]]])
    rows = rows if passing is None else rows[passing[rows]]
    rows = rows[np.lexsort((-relevance(case, rows), case.state.audited[rows], rows != first))]
    bundle_of, _ = pd.factorize(graph.source[rows] * graph.entity_count + graph.target[rows])
    order = np.argsort(bundle_of, kind="stable")
    groups = np.split(rows[order], np.flatnonzero(np.diff(bundle_of[order])) + 1) if len(rows) else []
    crosses = np.zeros(graph.row_count, bool) if group_of is None else group_of[graph.source] != group_of[graph.target]
    groups.sort(key=lambda group: (group[0] != first, not case.state.audited[group[-1]], bool(crosses[group[0]])))
    return [Bundle(*graph.ends(group[0]), group) for group in groups[:MOST_BUNDLES]]
