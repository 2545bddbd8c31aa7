"""What an OpenDocument workbook's cells show that their values do not, and how far its sheets reach."""

import zipfile
from collections import defaultdict
from xml.parsers import expat

from bayesprobe._ingest import limits
from bayesprobe._ingest.file.workbook_marks import LONG_NUMBER, Mark
from bayesprobe._ingest.values.currencies import currency_of

Marks = list[tuple[int, int, Mark]]  # row and column, counted from 0


class _Scan:
    """One row or cell can be marked as repeated a million times, so the limits are checked before anything is built."""

    def __init__(self, file: str) -> None:
        self._file = file
        self.marks: dict[str, Marks] = defaultdict(list)
        self._sheet, self._row, self._rows, self._column, self._width = "", 0, 0, 0, 0

    def start(self, tag: str, written: dict[str, str]) -> None:
        kind, attributes = tag.rpartition(":")[2], {name.rpartition(":")[2]: value for name, value in written.items()}
        if kind == "table":
            self._sheet, self._row, self._rows, self._width = attributes.get("name", ""), 0, 0, 0
        elif kind == "table-row":
            self._row, self._column = self._row + self._rows, 0
            self._rows = max(1, int(attributes.get("number-rows-repeated", 1)))
        elif kind in ("table-cell", "covered-table-cell"):
            first = self._column
            self._column += max(1, int(attributes.get("number-columns-repeated", 1)))
            if "value-type" in attributes:
                self._filled(range(first, self._column), attributes)

    def _filled(self, columns: range, attributes: dict[str, str]) -> None:
        self._width = max(self._width, columns.stop)
        limits.check_span(self._file, self._width, self._row + self._rows)
        if attributes["value-type"] == "error":
            mark = Mark("#N/A")
        elif LONG_NUMBER.fullmatch(attributes.get("value", "").encode()):
            mark = Mark(attributes["value"])
        elif attributes["value-type"] == "percentage":
            mark = Mark(is_percent=True)
        elif currency := currency_of(attributes.get("currency", "")):
            mark = Mark(currency=currency)
        else:
            return
        self.marks[self._sheet] += [(self._row + at, column, mark) for at in range(self._rows) for column in columns]


def scan(file: str, archive: zipfile.ZipFile) -> dict[str, Marks]:
    found, parser = _Scan(file), expat.ParserCreate()
    parser.StartElementHandler = found.start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return found.marks
