"""A checked network: its tables, its arrays and where it came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import AuditError, Problem
from bayesprobe._network.graph import NOBODY, Floats, Graph, Indices, T
from bayesprobe._network.notices import Kind, Notice

WRITTEN_ID = "original_transaction_id"  # a column that is added where ids repeat


@dataclass(frozen=True)
class InputFile:
    role: str  # transactions, entities or truth
    name: str
    size: int
    sha256: str


class Dismissal(NamedTuple):
    """A red flag that the analyst has set aside, on some rows, for some parties, or else altogether."""

    number: int  # of its log entry
    flag: str
    reason: str
    rows: tuple[int, ...]
    entities: tuple[int, ...]

    @property
    def is_switch_off(self) -> bool:
        return not self.rows and not self.entities


@dataclass(frozen=True, eq=False)
class Ledger:
    """A graph with the tables that it came from.

    Row `i` of `transactions` is the graph's row `i`; row `v` of `entities` is its entity `v`.
    `transactions` starts with transaction_id (unique), source, target, amount, cost, then `date` (datetime64) if
    the file had dates. `entities` starts with entity (unique), prior, then `name` if the file had names.
    Every other column is text. Each further role is a column of entity ids under its own name, empty where blank.
    """

    transactions: pd.DataFrame
    entities: pd.DataFrame
    graph: Graph
    notices: tuple[Notice, ...] = ()
    inputs: tuple[InputFile, ...] = ()
    left_out: tuple[Problem, ...] = ()
    currency: str = ""
    negative_rows: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # written with a minus sign
    unscored: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # entities given the default prior
    approval_limit: float | None = None
    settings: str = ""  # how the files were read, as JSON, so that later ones can be read alike
    cancelled_keys: tuple[str, ...] = ()  # of the payments and reversals left out, to know them in a later export
    lines: Indices | None = None  # each row's line in its file; not stored, so only a ledger just read has them
    id_header: str = ""  # what the file called the transaction id, which may be an invoice number
    score_header: str = ""  # the column that holds another system's score
    # These two are not stored, since they follow from a case's log.
    dismissals: tuple[Dismissal, ...] = ()
    firm_of: Indices | None = None  # by entity, where some ids are merged
    _derived: dict[Any, Any] = field(default_factory=dict, repr=False, init=False)
    _derived_from_flags: dict[Any, Any] = field(default_factory=dict, repr=False, init=False)

    @cached_property
    def transaction_ids(self) -> pa.Array | pa.ChunkedArray:
        return _whole(self.transactions["transaction_id"])

    @cached_property
    def entity_ids(self) -> pa.Array | pa.ChunkedArray:
        return _whole(self.entities["entity"])

    @cached_property
    def labels(self) -> pa.Array | pa.ChunkedArray:
        """What each entity is called on screen: its name, with its id where two share a name."""
        ids = self.entities["entity"]
        if "name" not in self.entities:
            return self.entity_ids
        names = self.entities["name"].fillna("")
        distinct = names.where(~names.duplicated(keep=False), names + " (" + ids + ")")
        return pa.array(distinct.where(names != "", ids))

    @property
    def credits(self) -> Indices:
        """The rows with a minus sign. Where most rows have one it is only a direction, and there are none."""
        return self.negative_rows if 2 * len(self.negative_rows) < self.graph.row_count else self.negative_rows[:0]

    def has_notice(self, kind: Kind) -> bool:
        return any(notice.kind is kind for notice in self.notices)

    def in_currency(self, currency: str) -> "Ledger":
        """The same tables, with their amounts labelled otherwise. Nothing is converted."""
        return self if currency == self.currency else self._sharing_work(replace(self, currency=currency))

    def with_priors(self, prior: Floats, notices: tuple[Notice, ...]) -> "Ledger":
        entities = self.entities.assign(prior=prior)
        graph = replace(self.graph, prior=prior)
        return self._sharing_work(replace(self, entities=entities, graph=graph, notices=notices))

    def with_dismissals(self, dismissals: tuple[Dismissal, ...]) -> "Ledger":
        twin = replace(self, dismissals=dismissals)
        object.__setattr__(twin, "_derived", self._derived)
        return twin

    def _sharing_work(self, twin: "Ledger") -> "Ledger":
        """Gives the twin this ledger's caches, since nothing in them depends on its currency or its priors."""
        object.__setattr__(twin, "_derived", self._derived)
        object.__setattr__(twin, "_derived_from_flags", self._derived_from_flags)
        return twin

    def derived(self, build: Callable[["Ledger"], T]) -> T:
        """`build(self)`, made once and then shared by every case with these inputs."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]

    def derived_from_flags(self, build: Callable[["Ledger"], T]) -> T:
        """Like `derived`, for what a dismissal can change."""
        if build not in self._derived_from_flags:
            self._derived_from_flags[build] = build(self)
        return self._derived_from_flags[build]

    def transaction_id(self, row: int) -> str:
        return self.transaction_ids[row].as_py()

    def line_of(self, row: int) -> int | None:
        return None if self.lines is None else int(self.lines[row])

    def entity_id(self, entity: int) -> str:
        return self.entity_ids[entity].as_py()

    def label(self, entity: int) -> str:
        return self.labels[entity].as_py()

    def label_with_id(self, entity: int) -> str:
        label = self.label(entity)
        entity_id = self.entity_id(entity)
        return label if entity_id in label else f"{label} ({entity_id})"

    def row_of(self, transaction_id: str) -> int:
        transaction_id = str(transaction_id).encode(errors="replace").decode()
        row = pc.index(self.transaction_ids, transaction_id).as_py()
        if row < 0:
            raise AuditError(f'There is no transaction "{transaction_id}". Check the id, including its letter case.')
        return row


def _whole(column: pd.Series) -> pa.Array:
    """The column as an array in one piece, since picking rows out of several is slow."""
    array = pa.array(column)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def own_headers(table: pd.DataFrame) -> list[str]:
    """The columns of either table that the model does not use."""
    if table.columns[0] == "transaction_id":
        return list(table.columns[5:])
    return [header for header in table.columns if header not in ("entity", "prior", "name")]


def graph_from_tables(transactions: pd.DataFrame, entities: pd.DataFrame, further: Sequence[str] = ()) -> Graph:
    """The graph of tables that are already checked, where every party is listed in `entities`."""
    ids = pa.array(entities["entity"])

    def indices(column: str) -> Indices:
        found = pc.index_in(pa.array(transactions[column]), value_set=ids)
        if column in further:
            found = pc.if_else(pc.equal(pa.array(transactions[column]), ""), NOBODY, found)
        if found.null_count:
            raise ValueError(f"a {column} is missing from the entities")
        return np.asarray(found, dtype=np.intp)

    return Graph(
        prior=entities["prior"].to_numpy(float),
        source=indices("source"),
        target=indices("target"),
        amount=transactions["amount"].to_numpy(float),
        cost=transactions["cost"].to_numpy(float),
        further={role: indices(role) for role in further},
    )
