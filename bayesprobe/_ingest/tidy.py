"""From a file to a sheet of data rows: columns mapped, and blank, repeated-header and total rows set aside."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from bayesprobe._errors import Problem
from bayesprobe._ingest import limits
from bayesprobe._ingest.columns import ROLES, Chosen, ColumnMap, map_columns, squeezed
from bayesprobe._ingest.delimited import read_delimited, too_many_cells
from bayesprobe._ingest.numbers import NumberColumn
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Reading, Sheet
from bayesprobe._ingest.source import Source
from bayesprobe._ingest.table import Table, unnamed
from bayesprobe._ingest.text_columns import byte_lengths, flags, holds_only, is_blank
from bayesprobe._ingest.workbook import read_workbook
from bayesprobe._model.graph import Flags
from bayesprobe._model.numbers import counted

TOTAL = re.compile(
    r"((grand|sub|page|running|overall)[ -]?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale)"
    r"(:.*| \(.*| (for|of|amount|paid|payments|spend|general|geral)\b.*)?|.+ (sub-?)?total:?",
    re.IGNORECASE,
)
_FOOTER = re.compile(
    r"\(?\d[\d,]* (rows?|records?|row\(s\))( \w+)?\)?\.?|\W*end of (report|file|data)\W*|page \d+( of \d+)?"
    r"|[-=_*`+ ]{3,}|(generated|exported|printed|report run)\b.*",
    re.IGNORECASE,
)


def read_table(source: Source, options: FileOptions, chosen: Chosen) -> Table:
    table = (read_workbook if source.is_workbook else read_delimited)(source, options, chosen)
    limits.check_rows(table.name, len(table))
    blank = {header: is_blank(column) for header, column in table.columns.items()}
    for header, column in table.columns.items():
        if byte_lengths(column).max(initial=0) > limits.MAX_CELL_LENGTH:
            lengths = pc.utf8_length(column).to_numpy()
            if lengths.max() > limits.MAX_CELL_LENGTH:
                raise limits.long_cell(table.name, int(table.lines[lengths.argmax()]), header)
    table, spilled = _without_spare_columns(table, blank)
    return table.without(np.logical_and.reduce(list(blank.values())) | spilled)


def _without_spare_columns(table: Table, blank: dict[str, Flags]) -> tuple[Table, Flags]:
    """Trailing separators make unnamed columns. A value in one has been pushed out of its own column."""
    headers = list(table.columns)
    spilled = np.zeros(len(table), bool)
    is_text = table.detected.separator is not None
    while len(headers) > 1 and headers[-1] == unnamed(len(headers) - 1):
        used = ~blank[headers[-1]]
        if used.any() and not (is_text and table.detected.header_line and used.mean() <= 0.5):
            break
        spilled |= used
        headers.pop()
    rows = np.flatnonzero(spilled)[:LISTED_PER_FAULT]
    broken = [too_many_cells(table.name, int(table.lines[row]), " | ".join(table.cells(row))) for row in rows]
    columns = {header: table.columns[header] for header in headers}
    return replace(table, columns=columns, broken=(*table.broken, *broken)), spilled


def guess_columns(table: Table, chosen: Chosen) -> ColumnMap:
    return map_columns(table.name, table.detected.header_line or None, list(table.columns), table.file.role, chosen)


def open_sheet(table: Table, reading: Reading) -> Sheet:
    mapping = guess_columns(table, reading.options.columns)
    reading.notices += [*table.notices, *mapping.notices]
    reading.blockers += mapping.problems
    reading.row_problems += table.broken
    sheet = Sheet(table, mapping.found, reading)
    if mapping.problems:
        return sheet
    for kind, find in (("repeated header", _repeated_headers), ("total or footer row", _totals)):
        if len(sheet.table) and (rows := find(sheet)).any():
            sheet.notice(f"{counted(int(rows.sum()), kind)} passed over ({sheet.lines(np.flatnonzero(rows))}).")
            sheet = Sheet(sheet.table.without(rows), mapping.found, reading)
    if not len(sheet.table) and not table.broken:
        reading.blockers.append(Problem(table.name, None, None, None, "The table has no rows.", "Export it again."))
    return sheet


def _required(sheet: Sheet) -> list[str]:
    return [sheet.roles[role.name] for role in ROLES[sheet.table.file.role] if role.required]


def _repeated_headers(sheet: Sheet) -> Flags:
    table, required = sheet.table, _required(sheet)
    last = required[-1]  # a number, so rarely equal to its header
    column = table.columns[last]
    if holds_only(column, " ", "@"):
        return np.zeros(len(table), bool)
    rows = byte_lengths(column) == len(last.encode())
    rows[rows] = flags(pc.match_substring(column.filter(rows), last, ignore_case=True))
    for row in np.flatnonzero(rows):
        rows[row] = all(squeezed(table.cell(header, row)) == squeezed(header) for header in required)
    return rows


def _totals(sheet: Sheet) -> Flags:
    """A company may be called Total, so a label alone is not enough: the row must also lack a party, or add up."""
    table = sheet.table
    gaps = np.logical_or.reduce([is_blank(table.columns[header]) for header in _required(sheet)])
    found = np.zeros(len(table), bool)
    is_ledger = "amount" in sheet.roles
    for row in [*np.flatnonzero(gaps)[: 10 * LISTED_PER_FAULT], len(table) - 1]:
        cells = list(filter(None, table.cells(row)))
        labelled = any(TOTAL.fullmatch(cell) for cell in cells[:2] if len(cell) < 200)
        if gaps[row] and len(cells) == 1 and _FOOTER.fullmatch(cells[0]):
            found[row] = True
        elif is_ledger:
            parties = [table.cell(sheet.roles[role], row) for role in ("source", "target")]
            named = [party for party in parties if party.strip("-") and not TOTAL.fullmatch(party[:200])]
            has_gap = len(named) == 0 or not all(parties)
            last = row == len(table) - 1
            found[row] = (labelled and has_gap and not _has_date(sheet, row)) or (
                last and (labelled or not named) and _adds_up(sheet, found)
            )
        else:
            found[row] = labelled and not table.cell(sheet.roles["entity"], row)
    return found


def _has_date(sheet: Sheet, row: int) -> bool:
    return "date" in sheet.roles and bool(re.match(r"\d+[-/. ]\w+[-/. ]\d", sheet.table.cell(sheet.roles["date"], row)))


def _adds_up(sheet: Sheet, subtotals: Flags) -> bool:
    column = NumberColumn(sheet, sheet.roles["amount"])
    values = column.values(column.evident_mark or ".")
    above = values[:-1][~subtotals[:-1]]
    with np.errstate(all="ignore"):
        return len(above) > 1 and bool(abs(np.nansum(above) - values[-1]) < 0.006)
