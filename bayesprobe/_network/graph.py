"""The network as integer-indexed arrays. A transaction is a row; an entity is an index."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Graph:
    """Never changed once made, so that every case, tab and simulated run can share one copy."""

    prior: Floats
    source: Indices
    target: Indices
    amount: Floats
    cost: Floats
    _derived: dict[Any, Any] = field(default_factory=dict, repr=False)

    @property
    def entity_count(self) -> int:
        return len(self.prior)

    @property
    def row_count(self) -> int:
        return len(self.amount)

    @cached_property
    def incidence(self) -> tuple[Indices, Indices]:
        """`(starts, rows)`: entity `v` is a party to `rows[starts[v]:starts[v + 1]]`, in file order.

        A self-transfer is listed once.
        """
        parties = np.column_stack([self.source, self.target]).ravel()
        by_row = sparse.csr_array(
            (np.ones(len(parties), bool), parties, np.arange(0, len(parties) + 1, 2)),
            shape=(self.row_count, self.entity_count),
        )
        by_entity = by_row.tocsc()
        by_entity.sum_duplicates()
        return by_entity.indptr.astype(np.intp), by_entity.indices.astype(np.intp, copy=False)

    @cached_property
    def degree(self) -> Indices:
        return np.diff(self.incidence[0])

    def rows_at(self, entity: int) -> Indices:
        starts, rows = self.incidence
        return rows[starts[entity] : starts[entity + 1]]

    def rows_at_each(self, entities: Indices) -> Indices:
        starts, rows = self.incidence
        return rows[spans(starts[entities], self.degree[entities])]

    def ends(self, row: int) -> tuple[int, int]:
        return int(self.source[row]), int(self.target[row])

    def counterparties(self, entity: int | Indices, rows: Indices) -> Indices:
        """The other party to each of the entity's `rows`."""
        return self.source[rows] + self.target[rows] - entity

    def derived(self, build: Callable[["Graph"], T]) -> T:
        """`build(self)`, made once and then shared by every policy on this graph."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]


def sums(groups: Indices, values: Floats, count: int) -> Floats:
    return np.bincount(groups, values, count).astype(float, copy=False)


def spans(starts: Indices, lengths: Indices) -> Indices:
    """`range(start, start + length)` for each pair, end to end."""
    ends = np.cumsum(lengths)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - ends + lengths, lengths)


def top(score: Floats, count: int) -> Indices:
    """Positions of the `count` highest scores, best first. Ties go to the earlier position."""
    if count == 1 and len(score):
        return np.array([score.argmax()])
    contenders = np.arange(len(score))
    if len(score) > count:
        contenders = np.flatnonzero(score >= np.partition(score, -count)[-count])
    return contenders[np.argsort(-score[contenders], kind="stable")[:count]]
