"""Every signal of a ledger's transactions, side by side in one table. A new signal is a file, and a name below."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bayesprobe._flags import dismissed_in, flags_found
from bayesprobe._network.columns import transaction_columns
from bayesprobe._network.graph import NOBODY, Flags, Floats, Indices, spans
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals import amount, credit, flags, own_columns, party, score, timing, unit_price
from bayesprobe._signals.base import Finder, Kinds, Measure, Signal

FINDERS: dict[str, Finder] = {
    module.__name__.rpartition(".")[2]: module.find
    for module in (flags, score, amount, unit_price, timing, credit, own_columns, party)
}


class RowSignals(NamedTuple):
    """The signals as numbers alone, so that a simulation's workers get no names."""

    matrix: sparse.csr_array  # a line for each row, and a column for each weight
    start: Floats
    spread: Floats
    is_party: Flags  # the weight of a party itself
    as_found: sparse.csr_array | None = None  # where `matrix` has lost dismissed flags

    def of_audited(self, rows: Indices) -> sparse.csr_array:
        """These rows' signals, with any dismissed flags, or what those explain would be put down to the parties."""
        return (self.matrix if self.as_found is None else self.as_found)[rows]

    @classmethod
    def none(cls, rows: int) -> "RowSignals":
        return cls(sparse.csr_array((rows, 0), dtype=np.float32), np.empty(0), np.empty(0), np.empty(0, bool))


class Described(NamedTuple):
    """The signals, with the words for each column."""

    signals: RowSignals
    firsts: Indices  # the first column of each signal
    wordings: tuple[Signal, ...] = ()  # each without its values
    topics: tuple[str, ...] = ()

    def phrase(self, column: int, value: float = 1.0) -> str:
        at = self._signal_at(column)
        signal = self.wordings[at]
        if isinstance(signal, Kinds):
            return signal.describe(int(column - self.firsts[at]))
        return signal.above if value > 0 else signal.below

    def topic(self, column: int) -> str:
        """A key that signals share when they look at one thing in several ways."""
        return self.topics[self._signal_at(column)]

    def is_one_party(self, column: int) -> bool:
        signal = self.wordings[self._signal_at(column)]
        return isinstance(signal, Kinds) and signal.are_parties

    def _signal_at(self, column: int) -> int:
        return int(np.searchsorted(self.firsts, column, side="right")) - 1


def row_signals(ledger: Ledger, headers: tuple[str, ...]) -> Described:
    """The signals of the ledger's transactions. Of its own columns, only `headers` are used."""
    return ledger.derived_from_flags(_Standing(headers)) if ledger.dismissals else ledger.derived(_Built(headers))


@dataclass(frozen=True)
class _Standing:
    """Takes dismissed flags out of the signals. Like `_Built`, it is a dataclass so as to be a key of the cache."""

    headers: tuple[str, ...]

    def __call__(self, ledger: Ledger) -> Described:
        described = ledger.derived(_Built(self.headers))
        matrix = described.signals.matrix
        ends = [*described.firsts[1:], matrix.shape[1]]
        values = matrix.data.copy()
        for signal, first, end in zip(described.wordings, described.firsts, ends, strict=False):
            if signal.flag:
                hits = flags_found(ledger).by_row[signal.flag]
                rows = hits.rows[dismissed_in(ledger, signal.flag, hits) > 0]
                cells = spans(matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows])
                values[cells[(matrix.indices[cells] >= first) & (matrix.indices[cells] < end)]] = 0
        standing = sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)
        return described._replace(signals=described.signals._replace(matrix=standing, as_found=matrix))


@dataclass(frozen=True)
class _Built:
    headers: tuple[str, ...]

    def __call__(self, ledger: Ledger) -> Described:
        columns = [column for column in transaction_columns(ledger) if column.header in self.headers]
        blocks = []
        topics = []
        kept: list[Signal] = []
        for name, find in FINDERS.items():
            for signal in find(ledger, columns):
                if (block := _as_columns(signal)).nnz:
                    blocks.append(block)
                    topics.append(str(len(kept)) if find is own_columns.find else signal.flag or name)
                    kept.append(_without_values(signal))
        if not blocks:
            return Described(RowSignals.none(ledger.graph.row_count), np.empty(0, np.intp))
        widths = [block.shape[1] for block in blocks]
        start = np.repeat([signal.start if isinstance(signal, Measure) else 0.0 for signal in kept], widths)
        spread = np.repeat([signal.spread for signal in kept], widths)
        is_party = [isinstance(signal, Kinds) and signal.are_parties and not signal.flag for signal in kept]
        signals = RowSignals(sparse.hstack(blocks, "csr"), start, spread, np.repeat(is_party, widths))
        return Described(signals, np.cumsum([0, *widths[:-1]]), tuple(kept), tuple(topics))


def _without_values(signal: Signal) -> Signal:
    if isinstance(signal, Measure):
        return signal._replace(values=np.empty(0))
    return signal._replace(groups=np.empty(0, np.intp))


def _as_columns(signal: Signal) -> sparse.csr_array:
    if isinstance(signal, Measure):
        filled = signal.values != 0
        values, columns = signal.values[filled], np.zeros(np.count_nonzero(filled))
    else:
        filled = signal.groups != NOBODY
        values, columns = np.ones(np.count_nonzero(filled)), signal.groups[filled]
    ends = np.concatenate([[0], np.cumsum(filled)]).astype(np.int32)
    shape = len(filled), int(columns.max(initial=0)) + 1
    return sparse.csr_array((values.astype(np.float32), columns.astype(np.int32), ends), shape)
