"""From a file to a sheet of data rows: columns mapped, and blank, repeated-header and total rows set aside."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from bayesprobe._errors import Problem
from bayesprobe._ingest import filler_rows, limits
from bayesprobe._ingest.columns import Chosen, ColumnMap, map_columns
from bayesprobe._ingest.delimited import read_delimited, too_many_cells
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Reading, Sheet
from bayesprobe._ingest.source import Source
from bayesprobe._ingest.table import Table, unnamed
from bayesprobe._ingest.text_columns import byte_lengths, is_blank
from bayesprobe._ingest.workbook import read_workbook
from bayesprobe._model.graph import Flags
from bayesprobe._model.numbers import counted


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
    for kind, find in (("repeated header", filler_rows.repeated_headers), ("total or footer row", filler_rows.totals)):
        if len(sheet.table) and (rows := find(sheet)).any():
            sheet.notice(f"{counted(int(rows.sum()), kind)} passed over ({sheet.lines(np.flatnonzero(rows))}).")
            sheet = Sheet(sheet.table.without(rows), mapping.found, reading)
    if not len(sheet.table) and not table.broken:
        reading.blockers.append(Problem(table.name, None, None, None, "The table has no rows.", "Export it again."))
    return sheet
