"""From a file to a sheet of data rows: columns mapped, and blank, repeated-header and total rows set aside."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import Problem
from bayesprobe._ingest import limits
from bayesprobe._ingest.file.delimited import read_delimited, too_many_cells
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.file.workbook import read_workbook
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Reading, Sheet
from bayesprobe._ingest.table import filler_rows
from bayesprobe._ingest.table.columns import Chosen, ColumnMap, map_columns
from bayesprobe._ingest.table.table import Table, unnamed
from bayesprobe._ingest.text_columns import byte_lengths, content_of, is_blank
from bayesprobe._ingest.values.currencies import currency_in_header, is_currency_code
from bayesprobe._network.graph import Flags
from bayesprobe._numbers import counted

_SAMPLE_ROWS = 100
_DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})($|[ T])")


def read_table(source: Source, options: FileOptions, chosen: Chosen) -> Table:
    table = (read_workbook if source.is_workbook else read_delimited)(source, options, chosen)
    limits.check_rows(table.name, len(table))
    blank = {header: is_blank(column) for header, column in table.columns.items()}
    for header, column in table.columns.items():
        if byte_lengths(column).max(initial=0) > limits.MAX_CELL_LENGTH:
            lengths = pc.utf8_length(column).to_numpy()
            if lengths.max() > limits.MAX_CELL_LENGTH:
                raise limits.long_cell(table.name, int(table.lines[lengths.argmax()]), header)
    table = replace(table, columns={header: _unwrapped(column) for header, column in table.columns.items()})
    table, spilled = _without_spare_columns(table, blank)
    return table.without(np.logical_and.reduce(list(blank.values())) | spilled)


def _unwrapped(column: pa.Array) -> pa.Array:
    """Excel's ="007" keeps zeros, and Neo4j's browser puts a second pair of quotes around every text."""
    if ord('"') not in content_of(column):
        return column
    column = pc.replace_substring_regex(column, r'^="([^"]*)"$', r"\1")
    if len(column) > 1 and pc.all(pc.match_substring_regex(column, r'^("[^"]+")?$')).as_py():
        return pc.utf8_trim(column, '"')
    return column


def _without_spare_columns(table: Table, blank: dict[str, Flags]) -> tuple[Table, Flags]:
    """Trailing separators make unnamed columns. A value in one has been pushed out of its own column."""
    headers = list(table.columns)
    spilled = np.zeros(len(table), bool)
    is_text = table.detected.separator is not None
    while len(headers) > 1 and headers[-1] == unnamed(len(headers) - 1):
        used = ~blank[headers[-1]]
        if used.any():
            thousands = pc.all(pc.match_substring_regex(table.columns[headers[-1]], r"^(\d{3}(\.\d+)?)?$")).as_py()
            if not (is_text and table.detected.header_line and (used.mean() <= 0.5 or thousands)):
                break
        spilled |= used
        headers.pop()
    rows = np.flatnonzero(spilled)[:LISTED_PER_FAULT]
    broken = [too_many_cells(table.name, int(table.lines[row]), " | ".join(table.cells(row))) for row in rows]
    columns = {header: table.columns[header] for header in headers}
    return replace(table, columns=columns, broken=(*table.broken, *broken)), spilled


def guess_columns(table: Table, options: ReadOptions) -> ColumnMap:
    """By header, then checked against what the columns hold."""
    line, chosen = table.detected.header_line or None, options.columns
    mapping = map_columns(table.name, line, list(table.columns), table.file.role, options)

    def sample(header: str) -> set[str]:
        return set(filter(None, table.columns[header][:_SAMPLE_ROWS].to_pylist()))

    def ask(role: str, fault: str) -> None:
        mapping.found.pop(role, None)
        mapping.undecided.add(role)
        mapping.problems.append(
            Problem(table.name, line, None, None, fault, f"Choose the column (--column {role}=NAME).")
        )

    for role in {"source", "target"}.intersection(mapping.found).difference(chosen):
        if (values := sample(header := mapping.found[role])) and all(map(_DATE.match, values)):
            ask(role, f'"{header}" holds dates, so it cannot be the {role}.')
    if "amount" in mapping.found and "currency" not in chosen and not currency_in_header(mapping.found["amount"]):
        free = [header for header in table.columns if header not in mapping.found.values()]
        coded = [header for header in free if (values := sample(header)) and all(map(is_currency_code, values))]
        coded += filter(None, [mapping.found.get("currency")])
        if len(coded) > 1 and any(len(pc.unique(table.columns[header])) > 1 for header in coded):
            ask("currency", f"More than one column could give the amount's currency: {', '.join(coded)}.")
        elif coded:
            mapping.found["currency"] = coded[-1]
    return mapping


def open_sheet(table: Table, reading: Reading) -> Sheet:
    mapping = guess_columns(table, reading.options)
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
