"""A file as columns of text, each row knowing the line that it came from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import Problem
from bayesprobe._ingest.options import FileOptions
from bayesprobe._model.graph import Flags, Indices
from bayesprobe._model.ledger import InputFile

# Spaces of every kind, and the invisible padding that web pages and fixed-width exports leave.
PADDING = " \t\n\r\x00\x0b\x0c\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


class Record(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    file: InputFile
    columns: dict[str, pa.Array]  # trimmed text, never null
    lines: Indices
    detected: FileOptions
    notices: tuple[str, ...] = ()
    broken: tuple[Problem, ...] = ()  # rows that could not be split into these columns
    sheets: tuple[str, ...] = ()
    typed: dict[str, Flags] = field(default_factory=dict)  # workbook cells that were numbers, not text

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def name(self) -> str:
        return f"{self.file.name} (sheet {self.detected.sheet})" if len(self.sheets) > 1 else self.file.name

    def cell(self, column: str, row: int | np.integer) -> str:
        return self.columns[column][int(row)].as_py()

    def cells(self, row: int) -> list[str]:
        return [self.cell(column, row) for column in self.columns]

    def without(self, rows: Flags) -> "Table":
        if not rows.any():
            return self
        kept = ~rows
        return replace(
            self,
            columns={name: column.filter(kept) for name, column in self.columns.items()},
            lines=self.lines[kept],
            typed={name: typed[kept] for name, typed in self.typed.items()},
        )


def text_array(values: Sequence[str]) -> pa.Array:
    return pa.array(values, pa.large_string())


def trimmed(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    column = pc.utf8_trim(column, PADDING)
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def flags(mask: pa.Array) -> Flags:
    return mask.to_numpy(zero_copy_only=False)


def is_blank(column: pa.Array) -> Flags:
    return pc.binary_length(column).to_numpy() == 0


def distinct(column: pa.Array) -> tuple[pa.Array, Indices]:
    """The different values in order of first appearance, and which of them each row holds."""
    encoded = pc.dictionary_encode(column)
    return encoded.dictionary, encoded.indices.to_numpy().astype(np.intp)


def unique_headers(cells: Sequence[str], width: int) -> list[str]:
    headers: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position in range(width):
        base = (" ".join(cells[position].split()).strip(PADDING) if position < len(cells) else "") or unnamed(position)
        name = base
        while name in headers:
            seen[base] += 1
            name = f"{base} ({seen[base] + 1})"
        headers[name] = None
    return list(headers)


def unnamed(position: int) -> str:
    return f"column {position + 1}"
