"""A file as columns of text, each row knowing the line that it came from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from bayesprobe._errors import Problem
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.text_columns import PADDING
from bayesprobe._network.graph import Flags, Indices
from bayesprobe._network.ledger import InputFile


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
    priced: dict[tuple[str, str], Flags] = field(default_factory=dict)  # workbook cells by column and currency format
    percents: dict[str, Flags] = field(default_factory=dict)  # workbook cells that show 0.5 as 50%
    titles: frozenset[str] = frozenset()  # the text above the header
    marks: dict[str, Flags] = field(default_factory=dict)  # what a layout says of each row
    given: FileOptions = field(default_factory=FileOptions)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def name(self) -> str:
        return f"{self.file.name} (sheet {self.detected.sheet})" if len(self.sheets) > 1 else self.file.name

    def cell(self, column: str, row: int | np.integer) -> str:
        return self.columns[column][int(row)].as_py()

    def cells(self, row: int) -> list[str]:
        return [self.cell(column, row) for column in self.columns]

    def header_problem(self, fault: str, remedy: str) -> Problem:
        return Problem(self.name, self.detected.header_line or None, None, None, fault, remedy)

    def without(self, rows: Flags) -> "Table":
        return self.taking(np.flatnonzero(~rows)) if rows.any() else self

    def taking(self, rows: Indices) -> "Table":
        return replace(
            self,
            columns={name: column.take(rows) for name, column in self.columns.items()},
            lines=self.lines[rows],
            typed={name: typed[rows] for name, typed in self.typed.items()},
            priced={key: priced[rows] for key, priced in self.priced.items()},
            percents={name: shown[rows] for name, shown in self.percents.items()},
            marks={name: marked[rows] for name, marked in self.marks.items()},
        )


def unique_headers(cells: Sequence[str], width: int) -> list[str]:
    headers: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position in range(width):
        written = cells[position] if position < len(cells) else ""
        name = base = " ".join(written.split()).strip(PADDING) or unnamed(position)
        while name in headers:
            seen[base] += 1
            name = f"{base} ({seen[base] + 1})"
        headers[name] = None
    return list(headers)


def unnamed(position: int) -> str:
    return f"column {position + 1}"
