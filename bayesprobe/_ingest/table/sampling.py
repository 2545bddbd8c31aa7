"""Judging a column from a sample of its rows, so that the judgement costs the same at any size."""

import re
from collections.abc import Iterable

import numpy as np

from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.values.number_shapes import shape_of

SAMPLE_ROWS = 600
_DATE_OR_TIME = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})($|[ T])|\d\d?:\d\d(:\d\d)?$")
_NOTHING = ("", "-", "–")


class Sample:
    """The same rows of every column: the first ones, and others spread evenly down the table."""

    def __init__(self, table: Table) -> None:
        half = SAMPLE_ROWS // 2
        spread = np.linspace(0, max(0, len(table) - 1), half).astype(int)
        self._table = table
        self._rows = np.union1d(np.arange(half), spread)[: len(table)]
        self._cells: dict[str, list[str]] = {}

    def cells(self, header: str) -> list[str]:
        if header not in self._cells:
            self._cells[header] = [cell[:200] for cell in self._table.columns[header].take(self._rows).to_pylist()]
        return self._cells[header]

    def values(self, header: str) -> list[str]:
        """The column's different values, in order, without blanks."""
        return [value for value in dict.fromkeys(self.cells(header)) if value not in _NOTHING]

    def is_numeric(self, header: str) -> bool:
        return share(shape_of(value).marks for value in self.values(header)[:100]) >= 0.8

    def holds_dates(self, header: str) -> bool:
        """Whether it holds dates or times of day that could be nothing else, so that no id is ever taken for one."""
        return share(map(_DATE_OR_TIME.match, self.values(header))) > 0.9

    def filled(self, header: str) -> float:
        return share(cell not in _NOTHING for cell in self.cells(header))

    def nonzero(self, header: str) -> np.ndarray:
        return np.array([bool(re.search("[1-9]", cell)) for cell in self.cells(header)], bool)


def share(flags: Iterable[object]) -> float:
    listed = [bool(flag) for flag in flags]
    return sum(listed) / len(listed) if listed else 0.0
