"""What an OpenDocument workbook's cells show that their values do not, and how large it would be once read."""

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.parsers import expat

from bayesprobe._ingest import limits
from bayesprobe._ingest.file.workbook_marks import LONG_NUMBER, UNCALCULATED, Mark, Merged, Place
from bayesprobe._ingest.values.currencies import currency_of

_CELLS = ("table-cell", "covered-table-cell")
_HOLDING_A_VALUE = {"value-type", "value", "string-value", "date-value", "time-value", "boolean-value", "formula"}
_BYTES_FOR_A_CELL = 16  # besides its text
_PADDED = re.compile(r"0\d+")


@dataclass
class _Cell:
    attributes: dict[str, str]
    columns: range
    length: int = 0
    start: str = ""  # of its text
    in_comment: bool = False


@dataclass
class Scan:
    """One pass over the XML. A cell can be marked as repeated a million times, so the limits are checked as it goes."""

    file: str
    stored: int  # the file's size
    filled: int = 0  # cells
    marks: dict[str, list[tuple[Place, Mark]]] = field(default_factory=lambda: defaultdict(list))
    merged: dict[str, list[Merged]] = field(default_factory=lambda: defaultdict(list))
    span: int = 0  # of the sheets before this one, since all are read at once
    size: int = 0  # of all the cells, in bytes
    _copies: int = 0
    _sheet: str = ""
    _rows: range = range(0)
    _column: int = 0
    _width: int = 0
    _height: int = 0
    _cell: _Cell | None = None

    def start(self, tag: str, written: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2]
        attributes = {name.rpartition(":")[2]: value for name, value in written.items()}
        if self._cell:
            self._cell.in_comment |= kind == "annotation"
            self._cell.length += _count(attributes, "c") if kind == "s" else 0  # so many spaces
        elif kind == "table":
            self._sheet = attributes.get("name", "")
            self._rows = range(0)
        elif kind == "table-row":
            self._rows = range(self._rows.stop, self._rows.stop + _count(attributes, "number-rows-repeated"))
            self._column = 0
        elif kind in _CELLS:
            columns = range(self._column, self._column + _count(attributes, "number-columns-repeated"))
            self._cell = _Cell(attributes, columns, len(attributes.get("string-value", "")))
            self._column = columns.stop

    def text(self, text: str) -> None:
        if self._cell and not self._cell.in_comment:
            self._cell.length += len(text)
            self._cell.start = (self._cell.start + text[:40].strip())[:40]

    def end(self, tag: str) -> None:
        kind = tag.rpartition(":")[2]
        cell = self._cell
        if cell and kind == "annotation":
            cell.in_comment = False
        elif cell and kind in _CELLS:
            self._cell = None
            if cell.start or not _HOLDING_A_VALUE.isdisjoint(cell.attributes):
                self._check(cell)
                self._note(cell)
        elif not cell and kind == "table":
            self.span += self._width * self._height
            self._width = self._height = 0

    def _check(self, cell: _Cell) -> None:
        rows, columns = self._rows.stop - self._rows.start, cell.columns.stop - cell.columns.start
        if cell.length > limits.MAX_CELL_LENGTH:
            raise limits.long_cell(self.file, self._rows.start + 1)
        self._width, self._height = max(self._width, cell.columns.stop), self._rows.stop
        limits.check_span(self.file, self._width, self._height, self.span)
        self.filled += rows * columns
        self.size += rows * columns * (cell.length + _BYTES_FOR_A_CELL)
        limits.check_size(self.file, self.size)
        self._copies += (rows - 1) * columns
        limits.check_repeats(self.file, self._copies)
        limits.check_swelling(self.file, self.size, self.stored)

    def _note(self, cell: _Cell) -> None:
        if mark := _mark_of(cell):
            self.marks[self._sheet] += [((row, column), mark) for row in self._rows for column in cell.columns]
        down, across = (_count(cell.attributes, f"number-{way}-spanned") for way in ("rows", "columns"))
        if down > 1:
            top, left = self._rows.start, cell.columns.start
            self.merged[self._sheet].append(((top, left), (top + down - 1, left + across - 1)))


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _mark_of(cell: _Cell) -> Mark | None:
    kind = cell.attributes.get("value-type")
    value = cell.attributes.get("value", "")
    if kind == "error":
        return Mark("#N/A")
    is_empty = kind is None and not value and not cell.start
    if is_empty and "formula" in cell.attributes:
        return Mark(UNCALCULATED)
    if LONG_NUMBER.fullmatch(value.encode()):
        return Mark(value)
    if kind == "percentage":
        return Mark(is_percent=True)
    if kind == "float" and _PADDED.fullmatch(cell.start):
        return Mark(digits=len(cell.start))
    currency = currency_of(cell.attributes.get("currency", ""))
    return Mark(currency=currency) if currency else None


def _refuse_entities(*_: object) -> None:
    raise ValueError("no spreadsheet defines XML entities, and they can swell without end")


def scan(file: str, archive: zipfile.ZipFile, stored: int) -> Scan:
    scanned = Scan(file, stored)
    parser = expat.ParserCreate()
    parser.StartElementHandler = scanned.start
    parser.EndElementHandler = scanned.end
    parser.CharacterDataHandler = scanned.text
    parser.EntityDeclHandler = _refuse_entities
    parser.buffer_text = True
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    limits.check_sparseness(file, scanned.span, scanned.filled)
    return scanned
