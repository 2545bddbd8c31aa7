"""Whole-column operations on Arrow text. They work on its bytes, which is several times faster than per value."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bayesprobe._network.graph import Flags

# Spaces of every kind, and the invisible padding that web pages and fixed-width exports leave.
PADDING = " \t\n\r\x00\x0b\x0c\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def text_array(values: Sequence[str]) -> pa.Array:
    return pa.array(values, pa.large_string())


def flags(mask: pa.Array) -> Flags:
    return mask.to_numpy(zero_copy_only=False)


def offsets_of(column: pa.Array) -> NDArray[np.int64]:
    return np.frombuffer(column.buffers()[1], np.int64, len(column) + 1, 8 * column.offset)


def content_of(column: pa.Array) -> NDArray[np.uint8]:
    """The bytes of all the values, end to end."""
    offsets = offsets_of(column)
    return np.frombuffer(column.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]


def byte_lengths(column: pa.Array) -> NDArray[np.int64]:
    return np.diff(offsets_of(column))


def is_blank(column: pa.Array) -> Flags:
    offsets = offsets_of(column)
    return offsets[1:] == offsets[:-1]


def may_hold(column: pa.Array, words: Sequence[bytes]) -> bool:
    """Whether any word is in the column's bytes. Its letters are tried first, as one byte is far quicker to find."""
    content = content_of(column).tobytes()
    return any(all(letter in content for letter in word) and word in content for word in words)


def holds_only(column: pa.Array, lowest: str, highest: str) -> bool:
    content = content_of(column)
    return not len(content) or (content.min() >= ord(lowest) and content.max() <= ord(highest))


def trimmed(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    return column if holds_only(column, "!", "~") else pc.utf8_trim(column, PADDING)
