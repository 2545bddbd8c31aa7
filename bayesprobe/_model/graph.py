"""The network as integer-indexed arrays. A transaction is a row; an entity is an index."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Graph:
    """Never changed once made, so that every case, tab and simulated run can share one copy."""

    prior: Floats
    source: Indices
    target: Indices
    amount: Floats
    cost: Floats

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

    def parties(self, row: int) -> tuple[int, int]:
        return int(self.source[row]), int(self.target[row])

    def counterparties(self, entity: int, rows: Indices) -> Indices:
        """The other party to each of the entity's `rows`."""
        return self.source[rows] + self.target[rows] - entity
