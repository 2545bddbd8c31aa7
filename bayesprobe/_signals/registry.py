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
from bayesprobe._signals.base import Finder, Kinds, Measure

FINDERS: dict[str, Finder] = {
    module.__name__.rpartition(".")[2]: module.find
    for module in (flags, score, amount, unit_price, timing, credit, own_columns, party)
}


class RowSignals(NamedTuple):
    """Numbers alone, so that a simulation's workers get no names."""

    matrix: sparse.csr_array  # a line for each row, and a column for each weight
    start: Floats
    spread: Floats
    is_party: Flags  # the weight of a party itself
    as_found: sparse.csr_array | None = None  # where `matrix` has lost dismissed flags

    def of_audited(self, rows: Indices) -> sparse.csr_array:
        """With even their dismissed flags, or what such a flag explains would be put down to the parties."""
        return (self.matrix if self.as_found is None else self.as_found)[rows]

    @classmethod
    def none(cls, rows: int) -> "RowSignals":
        return cls(sparse.csr_array((rows, 0), dtype=np.float32), np.empty(0), np.empty(0), np.empty(0, bool))


class Described(NamedTuple):
    signals: RowSignals
    firsts: Indices  # the first column of each signal
    wordings: tuple[Measure | Kinds, ...]  # each without its values
    origins: tuple[str, ...] = ()  # the file that each is from

    def phrase(self, column: int, value: float = 1.0) -> str:
        signal = self.wordings[at := self._signal_at(column)]
        if isinstance(signal, Kinds):
            return signal.describe(int(column - self.firsts[at]))
        return signal.above if value > 0 else signal.below

    def topic(self, column: int) -> str:
        """Equal for signals that look at one thing in several ways."""
        at = self._signal_at(column)
        return self.wordings[at].flag or (self.origins[at] if self.origins[at] != "own_columns" else str(at))

    def is_one_party(self, column: int) -> bool:
        signal = self.wordings[self._signal_at(column)]
        return isinstance(signal, Kinds) and signal.are_parties

    def _signal_at(self, column: int) -> int:
        return int(np.searchsorted(self.firsts, column, side="right")) - 1


def row_signals(ledger: Ledger, headers: tuple[str, ...]) -> Described:
    """`headers` are the columns of the ledger that may be used."""
    return ledger.derived_from_flags(_Standing(headers)) if ledger.dismissals else ledger.derived(_Built(headers))


@dataclass(frozen=True)
class _Standing:
    headers: tuple[str, ...]

    def __call__(self, ledger: Ledger) -> Described:
        described = ledger.derived(_Built(self.headers))
        found, ends = described.signals.matrix, [*described.firsts[1:], described.signals.matrix.shape[1]]
        values = found.data.copy()
        for signal, first, end in zip(described.wordings, described.firsts, ends, strict=False):
            if signal.flag:
                hits = flags_found(ledger).by_row[signal.flag]
                rows = hits.rows[dismissed_in(ledger, signal.flag, hits) > 0]
                cells = spans(found.indptr[rows], found.indptr[rows + 1] - found.indptr[rows])
                values[cells[(found.indices[cells] >= first) & (found.indices[cells] < end)]] = 0
        standing = sparse.csr_array((values, found.indices, found.indptr), found.shape)
        return described._replace(signals=described.signals._replace(matrix=standing, as_found=found))


@dataclass(frozen=True)
class _Built:
    headers: tuple[str, ...]

    def __call__(self, ledger: Ledger) -> Described:
        columns = [column for column in transaction_columns(ledger) if column.header in self.headers]
        blocks, origins, kept = [], [], list[Measure | Kinds]()
        for origin, find in FINDERS.items():
            for signal in find(ledger, columns):
                if (block := _as_columns(signal)).nnz:
                    blocks.append(block)
                    origins.append(origin)
                    kept.append(_without_values(signal))
        if not blocks:
            return Described(RowSignals.none(ledger.graph.row_count), np.empty(0, np.intp), ())
        widths = [block.shape[1] for block in blocks]
        start = np.repeat([signal.start if isinstance(signal, Measure) else 0.0 for signal in kept], widths)
        spread, is_party = np.repeat([each.spread for each in kept], widths), np.repeat(origins, widths) == "party"
        signals = RowSignals(sparse.hstack(blocks, "csr"), start, spread, is_party)
        return Described(signals, np.cumsum([0, *widths[:-1]]), tuple(kept), tuple(origins))


def _without_values(signal: Measure | Kinds) -> Measure | Kinds:
    if isinstance(signal, Measure):
        return signal._replace(values=np.empty(0))
    return signal._replace(groups=np.empty(0, np.intp))


def _as_columns(signal: Measure | Kinds) -> sparse.csr_array:
    if isinstance(signal, Measure):
        filled = signal.values != 0
        values, columns = signal.values[filled], np.zeros(np.count_nonzero(filled))
    else:
        filled = signal.groups != NOBODY
        values, columns = np.ones(np.count_nonzero(filled)), signal.groups[filled]
    ends = np.concatenate([[0], np.cumsum(filled)]).astype(np.int32)
    shape = len(filled), int(columns.max(initial=0)) + 1
    return sparse.csr_array((values.astype(np.float32), columns.astype(np.int32), ends), shape)
