"""Workbooks: .xlsx, .xls and .ods."""

import datetime
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file import opendocument, workbook_marks
from bayesprobe._ingest.file.header import SEARCHED_ROWS, best_recognised, find_start
from bayesprobe._ingest.file.isolation import BASE_MEMORY, read_apart
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.file.workbook_marks import Mark, Merged, Place, column_number, placed_pieces
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.columns import Chosen, required_count
from bayesprobe._ingest.table.table import Record, Table, unique_headers
from bayesprobe._ingest.text_columns import text_array, trimmed

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")


class SheetNeeded(InputError):
    sheets: tuple[str, ...] = ()


def read_workbook(source: Source, options: FileOptions, chosen: Chosen) -> Table:
    file = source.name
    try:
        survey = _survey(source)
        sheet = _read_sheet(source, survey.memory, options.sheet, chosen)
        shown = _as_shown(sheet["rows"], survey.marks(sheet["name"]))
        _fill_merged(source, shown.rows, sheet["merged"] or survey.merged(sheet["name"]))
    except InputError:
        raise
    except Exception as error:
        raise _damaged(file) from error
    rows = shown.rows
    start = find_start(file, _records(rows), source.role, chosen, options.header_line)
    first = start.position + start.has_header
    body = np.arange(first, len(rows))
    headers = unique_headers(list(map(_text, rows[start.position])) if start.has_header else [], len(rows[0]))
    cells = {header: [row[position] for row in rows[first:]] for position, header in enumerate(headers)}
    notices = [f'{file}: read sheet "{sheet["name"]}".'] if len(sheet["names"]) > 1 else []
    if source.kind == "xls":
        notices.append(
            f"{file}: cell formats are not read in .xls, so a currency or zeros shown only by a format are lost."
        )
    return Table(
        source.file.result(),
        {header: trimmed(text_array(list(map(_text, values)))) for header, values in cells.items()},
        body + 1,
        FileOptions(sheet=sheet["name"], header_line=first if start.has_header else 0),
        (*notices, *start.notices),
        sheets=tuple(sheet["names"]),
        titles=start.titles,
        priced={(headers[at], currency): np.isin(body, marked) for (at, currency), marked in shown.priced.items()},
        percents={headers[at]: np.isin(body, marked) for at, marked in shown.percents.items()},
        typed={header: np.array([type(v) in (int, float) for v in values], bool) for header, values in cells.items()},
    )


def _damaged(file: str) -> InputError:
    fault = "This is a damaged or password-protected workbook, or some other kind of document."
    return limits.refusal(file, fault, "Save the table again as .xlsx or CSV, with no password.")


class _Survey(NamedTuple):
    """What is known before the cells are read. Each function takes a sheet's name."""

    memory: int  # the most that reading them should take
    marks: Callable[[str], Iterable[tuple[Place, Mark]]] = lambda _: ()
    merged: Callable[[str], list[Merged]] = lambda _: []


def _survey(source: Source) -> _Survey:
    """Measures the workbook against the limits. An .xls sheet is small by its format."""
    if source.kind == "xls":
        return _Survey(_memory(3 * len(source.content), 0))
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(source.name, size)
    if source.kind == "ods":
        scan = opendocument.scan(source.name, archive, len(source.content))
        return _Survey(_memory(size + scan.size, scan.span), scan.marks.__getitem__, scan.merged.__getitem__)
    span = cells = 0
    for member in (name for name in archive.namelist() if "calcChain" not in name):
        width = height = 0
        for piece in placed_pieces(archive, member):
            if places := _FILLED_CELL.findall(piece):
                width = max(width, *map(column_number, {letters for letters, _ in places}))
                height = max(height, *(int(digits) for _, digits in places))
                cells += len(places)
            limits.check_span(source.name, width, height)
        span = max(span, width * height)
    limits.check_sparseness(source.name, span, cells)
    text = workbook_marks.shared_text_size(archive, cells, limits.ANY_MAY_SWELL_TO)
    limits.check_swelling(source.name, text, len(source.content))
    return _Survey(_memory(size + text, span), partial(workbook_marks.marks, archive))


def _memory(size: int, span: int) -> int:
    return BASE_MEMORY + 20 * size + 200 * span


def _read_sheet(source: Source, memory: int, wanted: str | None, chosen: Chosen) -> dict[str, Any]:
    """The answer of `native.workbook` for the wanted sheet, or else for the only one that fits."""
    read = partial(read_apart, source.name, _damaged(source.name), "workbook", source.content, memory)
    answer = read(wanted, SEARCHED_ROWS)
    if "rows" in answer:
        return answer
    if wanted is not None:
        raise _sheet_needed(source, answer["names"], f'There is no sheet "{wanted}".')
    tops = {name: _records(top) for name, top in answer["tops"].items() if top}
    needed = required_count(source.role)
    fitting = [name for name, top in tops.items() if best_recognised(top, source.role, chosen) == needed] or list(tops)
    if len(fitting) != 1:
        raise _sheet_needed(source, answer["names"], f"More than one sheet could hold the {source.role}.")
    return read(fitting[0], SEARCHED_ROWS)


def _sheet_needed(source: Source, names: list[str], fault: str) -> SheetNeeded:
    flag = "--entities-sheet" if source.role in ("entities", "truth") else "--sheet"
    remedy = f"Choose the sheet ({flag}): {', '.join(names)}."
    error = SheetNeeded(problems=limits.refusal(source.name, fault, remedy).problems)
    error.sheets = tuple(names)
    return error


class _Shown(NamedTuple):
    rows: list[list[Any]]  # the cells as the analyst sees them
    priced: dict[tuple[int, str], list[int]]  # the rows of each column that are formatted in each currency
    percents: dict[int, list[int]]  # and those that are formatted as percentages


def _as_shown(rows: list[list[Any]], marked: Iterable[tuple[Place, Mark]]) -> _Shown:
    priced = defaultdict(list)
    percents = defaultdict(list)
    for (row, column), mark in marked:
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
    """Copies a name that is merged down several rows to each of them. An amount is never copied."""
    size = 0
    for (top, left), (bottom, right) in merged:
        is_in_one_column = top < len(rows) and left == right < len(rows[top])
        if is_in_one_column and isinstance(rows[top][left], str):
            name = rows[top][left]
            below = rows[top + 1 : bottom + 1]
            size += len(below) * (len(name) + 1)
            limits.check_swelling(source.name, size, len(source.content))
            for cells in below:
                cells[left] = name


def _records(rows: list[list[Any]]) -> list[Record]:
    return [Record(line, list(map(_text, row))) for line, row in enumerate(rows[:SEARCHED_ROWS], 1)]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e21:
        return str(int(value))
    return value.isoformat(" ", "seconds") if isinstance(value, datetime.datetime) else str(value)
