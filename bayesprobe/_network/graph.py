"""The network as integer-indexed arrays. A transaction is a row; an entity is an index."""

import math
from collections.abc import Callable, Mapping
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

ENDS = ("source", "target")
END_WORDS = {"source": "payer", "target": "payee"}  # as an analyst says them
MAX_PARTIES = 5
NOBODY = -1  # stands in a further role that is blank on a row


@dataclass(frozen=True, eq=False)
class Graph:
    """The priors, parties, amounts and costs. It never changes, so every case, tab and run can share one copy."""

    prior: Floats
    source: Indices
    target: Indices
    amount: Floats
    cost: Floats
    further: Mapping[str, Indices] = field(default_factory=dict)  # role, such as "approver" -> its party on each row
    _derived: dict[Any, Any] = field(default_factory=dict, repr=False, init=False)

    @property
    def roles(self) -> tuple[str, ...]:
        return *ENDS, *self.further

    @property
    def by_role(self) -> tuple[Indices, ...]:
        return self.source, self.target, *self.further.values()

    @property
    def entity_count(self) -> int:
        return len(self.prior)

    @property
    def row_count(self) -> int:
        return len(self.amount)

    @cached_property
    def incidence(self) -> tuple[Indices, Indices]:
        """`(starts, rows)`: entity `v` is a party to `rows[starts[v]:starts[v + 1]]`, in file order.

        A row is listed once, however many of its roles the entity fills.
        """
        filled = [np.where(column == NOBODY, self.source, column) for column in self.further.values()]
        parties = np.column_stack([self.source, self.target, *filled]).ravel()
        by_row = sparse.csr_array(
            (np.ones(len(parties), bool), parties, np.arange(0, len(parties) + 1, len(self.roles))),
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

    def parties(self, row: int) -> tuple[int, ...]:
        """The entity in each role, or NOBODY."""
        return tuple(int(column[row]) for column in self.by_role)

    def involved(self, row: int) -> list[int]:
        """The row's parties, each once."""
        return [party for party in dict.fromkeys(self.parties(row)) if party != NOBODY]

    def parties_of(self, rows: Indices | slice) -> Indices:
        """A line for each role, and a column for each of `rows`."""
        return np.stack([column[rows] for column in self.by_role])

    def counterparties(self, entity: int | Indices, rows: Indices) -> Indices:
        """For each of the entity's `rows`: the payer if the entity was paid, or else the payee."""
        return np.where(self.target[rows] == entity, self.source[rows], self.target[rows])

    def derived(self, build: Callable[["Graph"], T]) -> T:
        """`build(self)`, made once and then shared by every policy on this graph."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]


def sums(groups: Indices, values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)


def spans(starts: Indices, lengths: Indices) -> Indices:
    """`range(start, start + length)` for each pair, end to end."""
    ends = np.cumsum(lengths)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - ends + lengths, lengths)


def top(score: Floats, count: int) -> Indices:
    """Positions of the `count` highest scores, best first. Ties go to the earlier position."""
    if count == 1 and len(score):
        return np.array([score.argmax()])
    contenders = np.arange(min(len(score), count))
    if len(score) > count > 0:
        # A sample gives a floor that enough scores reach. Partitioning them all is slow when most are equal.
        floor = np.sort(score[:: math.isqrt(len(score) // count)])[-count]
        contenders = np.flatnonzero(score > floor)
        if len(contenders) < count:
            contenders = np.r_[contenders, np.flatnonzero(score == floor)[:count]]
    return contenders[np.argsort(-score[contenders], kind="stable")[:count]]
