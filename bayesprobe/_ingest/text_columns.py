"""Whole-column operations on Arrow text. They work on its bytes, which is several times faster than per value."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bayesprobe._model.graph import Flags, Indices

# Spaces of every kind, and the invisible padding that web pages and fixed-width exports leave.
PADDING = " \t\n\r\x00\x0b\x0c\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_FINGERPRINTED_BYTES = 64
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_BLOCK = 32_768  # rows whose working arrays stay in the processor's cache


def text_array(values: Sequence[str]) -> pa.Array:
    return pa.array(values, pa.large_string())


def flags(mask: pa.Array) -> Flags:
    return mask.to_numpy(zero_copy_only=False)


def _offsets(column: pa.Array) -> NDArray[np.int64]:
    return np.frombuffer(column.buffers()[1], np.int64, len(column) + 1, 8 * column.offset)


def content_of(column: pa.Array) -> NDArray[np.uint8]:
    """The bytes of all the values, end to end."""
    offsets = _offsets(column)
    return np.frombuffer(column.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]


def byte_lengths(column: pa.Array) -> NDArray[np.int64]:
    return np.diff(_offsets(column))


def is_blank(column: pa.Array) -> Flags:
    offsets = _offsets(column)
    return offsets[1:] == offsets[:-1]


def holds_only(column: pa.Array, lowest: str, highest: str) -> bool:
    content = content_of(column)
    return not len(content) or (content.min() >= ord(lowest) and content.max() <= ord(highest))


def trimmed(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    return column if holds_only(column, "!", "~") else pc.utf8_trim(column, PADDING)


def fingerprints(column: pa.Array) -> tuple[NDArray[np.uint64], bool]:
    """Equal values get equal numbers. The flag says whether the converse is sure to hold too."""
    offsets, content = _offsets(column), content_of(column)
    padded = np.concatenate([content, np.zeros(_FINGERPRINTED_BYTES + 8, np.uint8)])
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))  # the eight bytes that start at each byte
    prints, longest = np.empty(len(column), np.uint64), 0
    for first in range(0, len(column), _BLOCK):
        ends = offsets[first : first + _BLOCK + 1] - offsets[0]
        starts, lengths = ends[:-1], np.diff(ends)
        longest = max(longest, widest := int(lengths.max()))
        mixed = words[starts] & _LOW_BYTES[np.minimum(lengths, 8)]
        for at in range(8, min(widest, _FINGERPRINTED_BYTES), 8):
            word = (words[starts + at] & _LOW_BYTES[np.clip(lengths - at, 0, 8)]) * (_MIXER + np.uint64(2 * at))
            mixed += (word ^ (word >> np.uint64(29))) * _MIXER
        mixed *= _MIXER
        prints[first : first + _BLOCK] = mixed ^ (mixed >> np.uint64(32))
    return prints, longest <= 8 and bool(content.all())


def surely_unique(column: pa.Array) -> bool:
    """False can also mean that two different values merely share a fingerprint."""
    prints = fingerprints(column)[0]
    prints.sort()
    return not np.any(prints[1:] == prints[:-1])


def distinct(column: pa.Array) -> tuple[pa.Array, Indices]:
    """The different values in order of first appearance, and which of them each row holds."""
    prints, sure = fingerprints(column)
    value_of, found = pd.factorize(prints.view(np.int64), size_hint=1 + len(column) // 8)
    example = np.empty(len(found), np.intp)
    example[value_of] = np.arange(len(column))
    values = column.take(example)
    if sure or values.take(value_of).equals(column):
        return values, value_of
    encoded = pc.dictionary_encode(column)
    return encoded.dictionary, encoded.indices.to_numpy().astype(np.intp)
