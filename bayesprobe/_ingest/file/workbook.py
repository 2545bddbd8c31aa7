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

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file import opendocument
from bayesprobe._ingest.file.header import SEARCHED_ROWS, best_recognised, find_start
from bayesprobe._ingest.file.isolation import BASE_MEMORY, read_apart
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.file.workbook_marks import Mark, Merged, column_number, marks, placed_pieces, shared_text_size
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
        surveyed = _survey(source)
        sheet, names, found = _read_sheet(source, surveyed.memory, options.sheet, chosen)
        rows, priced, percents = _as_shown(found["rows"], surveyed.marks(sheet))
        _fill_merged(source, rows, found["merged"] or surveyed.merged(sheet))
    start = find_start(file, _records(rows), kind, chosen, options.header_line)
    first = start.position + start.has_header
    headers = unique_headers(list(map(_text, rows[start.position])) if start.has_header else [], len(rows[0]))
    cells = {header: [row[position] for row in rows[first:]] for position, header in enumerate(headers)}
    chose = [f'{file}: read sheet "{sheet}".'] if len(names) > 1 else []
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
        sheets=tuple(names),
        titles=start.titles,
        priced={
            (headers[at], name): np.isin(np.arange(first, len(rows)), marked) for (at, name), marked in priced.items()
        },
        percents={headers[at]: np.isin(np.arange(first, len(rows)), marked) for at, marked in percents.items()},
        typed={header: np.array([type(v) in (int, float) for v in values], bool) for header, values in cells.items()},
    )


def _damaged(file: str) -> InputError:
    fault = "This is a damaged or password-protected workbook, or some other kind of document."
    return limits.refusal(file, fault, "Save the table again as .xlsx or CSV, with no password.")


@contextmanager
def _readable(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise _damaged(file) from error


class _Survey(NamedTuple):
    """What is known before the cells are read. Each function takes a sheet's name."""

    memory: int  # the most that reading them should take
    marks: Callable[[str], Iterable[tuple[int, int, Mark]]] = lambda _: ()
    merged: Callable[[str], list[Merged]] = lambda _: []


def _survey(source: Source) -> _Survey:
    """Checks the limits. An .xls sheet is small by its format."""
    if source.kind == "xls":
        return _Survey(_memory(3 * len(source.content), 0))
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    limits.check_size(source.name, size := sum(member.file_size for member in archive.infolist()))
    if source.kind == "ods":
        scan = opendocument.scan(source.name, archive, len(source.content))
        return _Survey(_memory(size + scan.size, scan.span), scan.marks.__getitem__, scan.merged.__getitem__)
    span = cells = 0
    for member in archive.namelist():
        width = height = 0
        for piece in placed_pieces(archive, member) if "calcChain" not in member else ():
            if found := _FILLED_CELL.findall(piece):
                width = max(width, *map(column_number, {letters for letters, _ in found}))
                height = max(height, *(int(digits) for _, digits in found))
                cells += len(found)
            limits.check_span(source.name, width, height)
        span = max(span, width * height)
    limits.check_sparseness(source.name, span, cells)
    text = shared_text_size(archive, cells, limits.ANY_MAY_SWELL_TO)
    limits.check_swelling(source.name, text, len(source.content))
    return _Survey(_memory(size + text, span), partial(marks, archive))


def _memory(size: int, span: int) -> int:
    return BASE_MEMORY + 20 * size + 200 * span


class _Sheet(NamedTuple):
    name: str
    names: list[str]  # of all the sheets
    found: dict[str, Any]


def _read_sheet(source: Source, memory: int, wanted: str | None, chosen: Chosen) -> _Sheet:
    read = partial(read_apart, source.name, _damaged(source.name), "workbook", source.content, memory)
    found = read(wanted, SEARCHED_ROWS)
    if "rows" not in found:
        wanted = _choose_sheet(source, found["names"], found["tops"], wanted, chosen)
        found = read(wanted, SEARCHED_ROWS)
    return _Sheet(wanted or found["names"][0], found["names"], found)


class _Shown(NamedTuple):
    rows: list[list[Any]]  # the cells as the analyst sees them
    priced: dict[tuple[int, str], list[int]]  # the rows of each column that are formatted in each currency
    percents: dict[int, list[int]]  # and those that are formatted as percentages


def _as_shown(rows: list[list[Any]], marked: Iterable[tuple[int, int, Mark]]) -> _Shown:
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
    return _Shown(rows, priced, percents)


def _fill_merged(source: Source, rows: list[list[Any]], merged: list[Merged]) -> None:
    """A name that is merged down several rows applies to each. An amount never does."""
    size = 0
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left == right < len(rows[top]) and isinstance(name := rows[top][left], str):
            below = rows[top + 1 : bottom + 1]
            size += len(below) * (len(name) + 1)
            limits.check_swelling(source.name, size, len(source.content))
            for cells in below:
                cells[left] = name


def _choose_sheet(
    source: Source, names: list[str], tops: dict[str, list[list[Any]]], wanted: str | None, chosen: Chosen
) -> str:
    """For a workbook with several sheets, or without the one that is wanted."""
    file, kind, fault = source.name, source.role, f'There is no sheet "{wanted}".'
    if wanted is None:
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
