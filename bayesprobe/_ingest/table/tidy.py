"""From a file to a sheet of data rows: columns mapped, and blank, repeated-header and total rows set aside."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import Problem
from bayesprobe._ingest import limits
from bayesprobe._ingest.file.delimited import read_delimited, too_many_cells
from bayesprobe._ingest.file.parquet import read_parquet
from bayesprobe._ingest.file.source import Frame, Source
from bayesprobe._ingest.file.typed_columns import read_frame
from bayesprobe._ingest.file.workbook import read_workbook
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Reading, Sheet
from bayesprobe._ingest.table import filler_rows, layouts
from bayesprobe._ingest.table.amount_doubts import question_amount
from bayesprobe._ingest.table.columns import Chosen
from bayesprobe._ingest.table.date_column import find_dates
from bayesprobe._ingest.table.direction_doubts import question_direction
from bayesprobe._ingest.table.directions import with_direction
from bayesprobe._ingest.table.guessing import guess_columns
from bayesprobe._ingest.table.party_doubts import question_parties, question_scores
from bayesprobe._ingest.table.roles import NETWORK_FILES, Role
from bayesprobe._ingest.table.sampling import Sample
from bayesprobe._ingest.table.table import Table, unnamed
from bayesprobe._ingest.text_columns import byte_lengths, content_of, is_blank
from bayesprobe._network.graph import Flags
from bayesprobe._network.notices import Notice
from bayesprobe._numbers import counted


def _as_split(source: Source | Frame, options: FileOptions, chosen: Chosen) -> Table:
    if isinstance(source, Frame):
        return read_frame(source.frame, source.role)
    if source.kind == "parquet":
        table = read_parquet(source)
    else:
        table = (read_delimited if source.kind == "text" else read_workbook)(source, options, chosen)
    unzipped = [f'{source.name}: read "{source.member}" from the zip file.'] if source.member else []
    return replace(table, notices=(*unzipped, *table.notices))


def read_table(source: Source | Frame, options: FileOptions, chosen: Chosen) -> Table:
    table = replace(_as_split(source, options, chosen), given=options)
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
    """Takes off Excel's ="007", which keeps zeros, and the second pair of quotes that Neo4j's browser adds."""
    if ord('"') not in content_of(column):
        return column
    column = pc.replace_substring_regex(column, r'^="([^"]*)"$', r"\1")
    if len(column) > 1 and pc.all(pc.match_substring_regex(column, r'^("[^"]+")?$')).as_py():
        return pc.utf8_trim(column, '"')
    return column


def _without_spare_columns(table: Table, blank: dict[str, Flags]) -> tuple[Table, Flags]:
    """Drops the unnamed columns that trailing separators make, and gives the rows that spilled a value into one."""
    headers = list(table.columns)
    spilled = np.zeros(len(table), bool)
    is_headed_text = table.detected.separator is not None and table.detected.header_line
    while len(headers) > 1 and headers[-1] == unnamed(len(headers) - 1):
        used = ~blank[headers[-1]]
        if used.any():
            thousands = pc.all(pc.match_substring_regex(table.columns[headers[-1]], r"^(\d{3}(\.\d+)?)?$")).as_py()
            if not (is_headed_text and (used.mean() <= 0.5 or thousands)):
                break
        spilled |= used
        headers.pop()
    rows = np.flatnonzero(spilled)[:LISTED_PER_FAULT]
    broken = [too_many_cells(table.name, int(table.lines[row]), " | ".join(table.cells(row))) for row in rows]
    columns = {header: table.columns[header] for header in headers}
    return replace(table, columns=columns, broken=(*table.broken, *broken)), spilled


def open_sheet(table: Table, reading: Reading, roles: Sequence[Role] = (), passed_over: Collection[str] = ()) -> Sheet:
    """The one way in for every kind of file. `reading` gains its columns, notices, doubts and problems."""
    plain = layouts.with_plain_roles(table, reading.options)
    table = plain.table
    mapping = guess_columns(table, plain.options, roles, passed_over)
    reading.notices += map(Notice, [*table.notices, *mapping.notices])
    reading.roles[table.file.role] = mapping.found
    reading.repeated |= mapping.repeated
    reading.blockers += mapping.problems
    reading.row_problems += table.broken
    sheet = Sheet(table, mapping.found, reading, plain.options)
    is_mapped = not mapping.problems
    if table.file.role == "transactions":
        sheet = _open_transactions(sheet, plain.marker, is_mapped)
    elif is_mapped and table.file.role in NETWORK_FILES:
        sheet = _without_filler(sheet)
    if table.file.role == "entities":
        question_scores(sheet, Sample(sheet.table))
    if is_mapped and not len(sheet.table) and not table.broken:
        reading.blockers.append(Problem(table.name, None, None, None, "The table has no rows.", "Export it again."))
    return sheet


def _open_transactions(sheet: Sheet, marker: str | None, is_mapped: bool) -> Sheet:
    """The doubts are raised even where a role has no column, since they may say which one it is."""
    if is_mapped:
        find_dates(sheet, Sample(sheet.table))
        sheet = _without_filler(sheet)
        if sheet.options.fill_down:
            sheet = layouts.filled_down(sheet)
        if marker:
            sheet = with_direction(sheet, marker)
    sample = Sample(sheet.table)
    question_parties(sheet, sample)
    question_amount(sheet, sample)
    question_direction(sheet, sample)
    return layouts.with_credits_turned(sheet) if is_mapped else sheet


def _without_filler(sheet: Sheet) -> Sheet:
    for kind, find in (("repeated header", filler_rows.repeated_headers), ("total or footer row", filler_rows.totals)):
        if not len(sheet.table):
            break
        if (rows := find(sheet)).any():
            sheet.notice(f"{counted(int(rows.sum()), kind)} passed over ({sheet.lines(np.flatnonzero(rows))}).")
            sheet = sheet.over(sheet.table.without(rows))
    return sheet
