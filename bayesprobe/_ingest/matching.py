"""Finding equal text in whole columns. Each value is first reduced to a number, its fingerprint."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bayesprobe._ingest.text_columns import content_of, offsets_of
from bayesprobe._network.graph import Indices

Prints = NDArray[np.uint64]
_FINGERPRINTED_BYTES = 64
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BLOCK = 32_768  # rows whose working arrays stay in the processor's cache


def _fingerprints(column: pa.Array) -> tuple[Prints, bool]:
    """A number for each value, equal for equal values, and whether different values are sure to differ in it."""
    offsets = offsets_of(column)
    content = content_of(column)
    padded = np.concatenate([content, np.zeros(_FINGERPRINTED_BYTES + 8, np.uint8)])
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))  # the eight bytes that start at each byte
    prints = np.empty(len(column), np.uint64)
    longest = 0
    for first in range(0, len(column), _BLOCK):
        ends = offsets[first : first + _BLOCK + 1] - offsets[0]
        starts, lengths = ends[:-1], np.diff(ends)
        widest = int(lengths.max())
        longest = max(longest, widest)
        mixed = words[starts] & _LOW_BYTES.take(lengths, mode="clip")
        for at in range(8, min(widest, _FINGERPRINTED_BYTES), 8):
            word = (words[starts + at] & _LOW_BYTES.take(lengths - at, mode="clip")) * (_MIXER + np.uint64(2 * at))
            mixed += (word ^ (word >> np.uint64(29))) * _MIXER
        mixed *= _MIXER
        prints[first : first + _BLOCK] = mixed ^ (mixed >> np.uint64(32))
    return prints, longest <= 8 and bool(content.min(initial=1))


class _Slots:
    """A hash table with no probing, so that a whole column goes through it at once. Where fingerprints share a slot,
    one holds it and the others are `crowded_out`, for a slower method."""

    def __init__(self, prints: Prints) -> None:
        bits = (2 * len(prints) + 1).bit_length()
        self._shift = np.uint64(64 - bits)
        self._holders = np.zeros(2**bits, np.int32)
        positions = np.arange(len(prints), dtype=np.int32)
        slots = self._slots(prints)
        self._holders[slots] = positions
        self.crowded_out = np.flatnonzero(self._holders[slots] != positions)

    def _slots(self, prints: Prints) -> NDArray[np.int64]:
        return (prints >> self._shift).view(np.int64)

    def holders(self, prints: Prints) -> Indices:
        return self._holders.take(self._slots(prints)).astype(np.intp)

    def all_differ(self, prints: Prints) -> bool:
        rest = np.sort(prints[self.crowded_out])
        return not (np.any(rest[1:] == rest[:-1]) or np.any(prints[self.holders(rest)] == rest))


def surely_unique(column: pa.Array) -> bool:
    """Whether no value repeats. False can also mean that two different values merely share a fingerprint."""
    prints = _fingerprints(column)[0]
    prints.sort()
    return not np.any(prints[1:] == prints[:-1])


def positions_in(known: pa.Array, columns: Sequence[pa.Array]) -> Indices:
    """Where each value of the columns, end to end, is among the different `known` values; -1 where it is not."""
    known_prints, known_are_exact = _fingerprints(known)
    slots = _Slots(known_prints)
    usable = len(known) and slots.all_differ(known_prints)
    crowded_out = pd.Index(known_prints[slots.crowded_out])
    crowded_at = np.append(slots.crowded_out, -1)

    def look_up(column: pa.Array) -> Indices:
        if usable:
            prints, are_exact = _fingerprints(column)
            positions = slots.holders(prints)
            missed = np.flatnonzero(known_prints.take(positions) != prints)
            positions[missed] = crowded_at[crowded_out.get_indexer(pd.Index(prints[missed]))]
            if are_exact and known_are_exact:
                return positions
            if pc.all(pc.equal(known.take(pa.array(positions, mask=positions < 0)), column)).as_py():
                return positions
        return pc.index_in(column, value_set=known).fill_null(-1).to_numpy().astype(np.intp)

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return np.concatenate(list(pool.map(look_up, columns)))


def distinct(column: pa.Array) -> tuple[pa.Array, Indices]:
    """The different values in order of first appearance, and which of them each row holds."""
    prints, are_exact = _fingerprints(column)
    value_of, different = pd.factorize(prints.view(np.int64), size_hint=1 + len(column) // 8)
    example = np.empty(len(different), np.intp)
    example[value_of] = np.arange(len(column))
    values = column.take(example)
    if are_exact or values.take(value_of).equals(column):
        return values, value_of
    encoded = pc.dictionary_encode(column)
    return encoded.dictionary, encoded.indices.to_numpy().astype(np.intp)
