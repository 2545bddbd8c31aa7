"""Workbooks: .xlsx, .xls and .ods."""

import datetime
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file import opendocument
from bayesprobe._ingest.file.header import SEARCHED_ROWS, best_recognised, find_start
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.file.workbook_marks import Mark, column_number, marks, placed_pieces
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.columns import Chosen, required_count
from bayesprobe._ingest.table.table import Record, Table, unique_headers
from bayesprobe._ingest.text_columns import text_array, trimmed

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")


class SheetNeeded(InputError):
    sheets: tuple[str, ...] = ()


def read_workbook(source: Source, options: FileOptions, chosen: Chosen) -> Table:
    file, kind = source.name, source.role
    with _readable(file):
        marks_of = _checked_marks(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        sheet = _choose_sheet(file, book, options.sheet, kind, chosen)
        rows, priced, percents = _as_shown(book.get_sheet_by_name(sheet), marks_of(sheet))
    start = find_start(file, _records(rows), kind, chosen, options.header_line)
    first = start.position + start.has_header
    headers = unique_headers(list(map(_text, rows[start.position])) if start.has_header else [], len(rows[0]))
    cells = {header: [row[position] for row in rows[first:]] for position, header in enumerate(headers)}
    chose = [f'{file}: read sheet "{sheet}".'] if len(book.sheet_names) > 1 else []
    if source.kind == "xls":
        chose.append(
            f"{file}: cell formats are not read in .xls, so a currency or zeros shown only by a format are lost."
        )
    return Table(
        source.file.result(),
        {header: trimmed(text_array(list(map(_text, values)))) for header, values in cells.items()},
        np.arange(first, len(rows)) + 1,
        FileOptions(sheet=sheet, header_line=first if start.has_header else 0),
        (*chose, *start.notices),
        sheets=tuple(book.sheet_names),
        titles=start.titles,
        priced={
            (headers[at], name): np.isin(np.arange(first, len(rows)), marked) for (at, name), marked in priced.items()
        },
        percents={headers[at]: np.isin(np.arange(first, len(rows)), marked) for at, marked in percents.items()},
        typed={header: np.array([type(v) in (int, float) for v in values], bool) for header, values in cells.items()},
    )


@contextmanager
def _readable(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        fault = "This is a damaged or password-protected workbook, or some other kind of document."
        raise limits.refusal(file, fault, "Save the table again as .xlsx or CSV, with no password.") from error


def _checked_marks(source: Source) -> Callable[[str], Iterable[tuple[int, int, Mark]]]:
    """Checks the limits, and gives the way to each sheet's marks. An .xls sheet is small by its format."""
    if source.kind == "xls":
        return lambda _: ()
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    limits.check_size(source.name, sum(member.file_size for member in archive.infolist()))
    if source.kind == "ods":
        return opendocument.scan(source.name, archive).__getitem__
    for member in archive.namelist():
        width = height = 0
        for piece in placed_pieces(archive, member) if "calcChain" not in member else ():
            if found := _FILLED_CELL.findall(piece):
                width = max(width, *map(column_number, {letters for letters, _ in found}))
                height = max(height, *(int(digits) for _, digits in found))
            limits.check_span(source.name, width, height)
    return partial(marks, archive)


class _Shown(NamedTuple):
    rows: list[list[Any]]  # the cells as the analyst sees them
    priced: dict[tuple[int, str], list[int]]  # the rows of each column that are formatted in each currency
    percents: dict[int, list[int]]  # and those that are formatted as percentages


def _as_shown(sheet: CalamineSheet, marked: Iterable[tuple[int, int, Mark]]) -> _Shown:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    priced, percents = defaultdict(list), defaultdict(list)
    for row, column, mark in marked:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        if mark.text:
            rows[row][column] = mark.text
        elif type(value := rows[row][column]) in (int, float):
            if mark.currency:
                priced[column, mark.currency].append(row)
            elif mark.is_percent:
                percents[column].append(row)
            elif value >= 0 and value % 1 == 0:
                rows[row][column] = _text(value).zfill(mark.digits)
    width = max(map(len, rows), default=0)
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < width and top < len(rows) and isinstance(rows[top][left], str):  # a name, never an amount
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return _Shown(rows, priced, percents)


def _choose_sheet(file: str, book: CalamineWorkbook, wanted: str | None, kind: str, chosen: Chosen) -> str:
    names = book.sheet_names
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    fault = f'There is no sheet "{wanted}".'
    if wanted is None:
        tops = {name: book.get_sheet_by_name(name).to_python(nrows=SEARCHED_ROWS) for name in names}
        used = [name for name in names if tops[name]]
        fitting = [name for name in used if best_recognised(_records(tops[name]), kind, chosen) == required_count(kind)]
        if len(fitting or used) == 1:
            return (fitting or used)[0]
        fault = f"More than one sheet could hold the {kind}."
    flag = "--entities-sheet" if kind in ("entities", "truth") else "--sheet"
    error = SheetNeeded(
        problems=limits.refusal(file, fault, f"Choose the sheet ({flag}): {', '.join(names)}.").problems
    )
    error.sheets = tuple(names)
    raise error


def _records(rows: list[list[Any]]) -> list[Record]:
    return [Record(line, list(map(_text, row))) for line, row in enumerate(rows[:SEARCHED_ROWS], 1)]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e21:
        return str(int(value))
    return value.isoformat(" ", "seconds") if isinstance(value, datetime.datetime) else str(value)
