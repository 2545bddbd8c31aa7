"""Comma, semicolon, tab or pipe separated text. Arrow splits a regular file; the csv module takes the rest."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from bayesprobe._errors import Problem
from bayesprobe._ingest import limits
from bayesprobe._ingest.file.encoding import to_utf8
from bayesprobe._ingest.file.foreign import refuse_foreign_text
from bayesprobe._ingest.file.header import SEARCHED_ROWS, best_recognised, filled, find_start
from bayesprobe._ingest.file.loose_quotes import split_loosely
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.options import SEPARATORS, FileOptions
from bayesprobe._ingest.table.columns import Chosen
from bayesprobe._ingest.table.table import Record, Table, unique_headers
from bayesprobe._ingest.text_columns import text_array, trimmed
from bayesprobe._network.graph import Indices

_BATCH_ROWS = 50_000
_SAMPLE_BYTES = 200_000
_SPLIT_NUMBER = re.compile(r"(^|,)\W?\d{1,3},\d{2,3}(\.\d+)?,")


class Body(NamedTuple):
    columns: list[pa.Array]
    lines: Indices
    broken: tuple[Problem, ...] = ()
    notices: tuple[str, ...] = ()


def read_delimited(source: Source, options: FileOptions, chosen: Chosen) -> Table:
    file = source.name
    text = to_utf8(file, source.content, options.encoding)
    data = text.utf8
    refuse_foreign_text(file, data)
    if data.count(b"\n", 0, _SAMPLE_BYTES) * (1 + len(data) // _SAMPLE_BYTES) > limits.MAX_ROWS / 2:
        limits.check_rows(file, data.count(b"\n") - 1)  # before the work of splitting them
    separator = options.separator
    if declared := re.match(rb'"?sep=([,;\t|])"?[,;\t]*(?=\n)', data, re.IGNORECASE):
        separator = separator or next(name for name, mark in SEPARATORS.items() if mark.encode() == declared[1])
        data = data[declared.end() :]
    top = _top_lines(file, data)
    separator = separator or _likeliest_separator(top, source.role, chosen)
    mark = SEPARATORS[separator]

    sample = _sample(top, mark)
    start = find_start(file, sample, source.role, chosen, options.header_line)
    first = sample[start.position]
    line = first.line
    if start.has_header:
        breaks = [cell.count("\n") for cell in first.cells]
        if max(breaks, default=0) > 2:
            raise _open_quote(file, first.line)
        line += 1 + sum(breaks)
    offset = sum(len(passed.encode()) for passed in top[: line - 1])
    width = len(first.cells)
    header_text = top[first.line - 1] if start.has_header else ""
    body = split_regular(data, offset, line, mark, width)
    if body is None:
        body = split_any(file, data, offset, line, mark, width, header_text)

    headers = unique_headers(first.cells if start.has_header else [], width)
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        columns = list(pool.map(trimmed, body.columns))
    if len(body.lines) and data.find(b'"', offset) >= 0:
        _check_no_swallowed_rows(file, body, headers, mark)
    return Table(
        source.file.result(),
        dict(zip(headers, columns, strict=True)),
        body.lines,
        FileOptions(text.encoding, separator, None, first.line if start.has_header else 0),
        (*filter(None, [text.notice]), *start.notices, *body.notices),
        body.broken,
        titles=start.titles,
    )


def _check_no_swallowed_rows(file: str, body: Body, headers: list[str], mark: str) -> None:
    """Refuses a cell that seems to hold rows: two stray quotes in one column make valid CSV of all between them."""
    if body.lines[-1] - body.lines[0] == len(body.lines) - 1:  # only the last row can span several lines
        body = body._replace(columns=[column[-1:] for column in body.columns], lines=body.lines[-1:])
    mark = re.escape(mark)
    cell = f"[^{mark}\\n]*"
    for position, column in enumerate(body.columns[3:], 3):
        row_start = f"\\n(?:{cell}{mark}){{{position}}}{cell}\\z"
        with_figure = f"\\n(?:.*{mark})?[^\\pL{mark}\\n]*\\d[^\\pL{mark}\\n]*{mark}.*\\z"
        suspect = pc.and_(*(pc.match_substring_regex(column, pattern) for pattern in (row_start, with_figure)))
        if (row := pc.index(suspect, True).as_py()) >= 0:
            fault = "A quote opens here and takes in what looks like the next row."
            raise limits.refusal(file, fault, "Remove the stray quotes.", int(body.lines[row]), headers[position])


def _top_lines(file: str, data: bytes) -> list[str]:
    stream = io.BytesIO(data)
    lines = []
    for number in range(1, SEARCHED_ROWS + 1):
        if not (line := stream.readline(limits.MAX_LINE_BYTES)):
            break
        if len(line) == limits.MAX_LINE_BYTES:
            limits.check_columns(file, max(line.count(mark.encode()) for mark in SEPARATORS.values()), number)
            raise limits.long_line(file, number)
        lines.append(line.decode())
    return lines


def _sample(lines: list[str], mark: str) -> list[Record]:
    """The lines as records. A title may hold any quotes, so a line that does not parse is split as it stands."""
    records = []
    at = 0
    while at < len(lines):
        reader = csv.reader(lines[at:], delimiter=mark, skipinitialspace=True, strict=True)
        try:
            records.append(Record(at + 1, next(reader)))
            at += reader.line_num
        except csv.Error:
            records.append(Record(at + 1, split_loosely(lines[at], mark) or lines[at].rstrip("\n").split(mark)))
            at += 1
    return records


def _likeliest_separator(top: list[str], kind: str, chosen: Chosen) -> str:
    present = [name for name, mark in SEPARATORS.items() if any(mark in line for line in top)]
    if kind == "watch list" and "tab" not in present and _is_one_name_to_a_line(top, present, chosen):
        return "tab"
    if len(present) == 1:
        return present[0]
    return max(SEPARATORS, key=lambda name: _fit(_sample(top, SEPARATORS[name]), kind, chosen))


def _is_one_name_to_a_line(top: list[str], present: list[str], chosen: Chosen) -> bool:
    """Whether the marks are only punctuation, as in "Smith, John"."""
    for name in present:
        split = [record for record in _sample(top, SEPARATORS[name]) if len(record.cells) > 1]
        if best_recognised(split, "watch list", chosen):
            return False
    if best_recognised(_sample(top[:1], "\t"), "watch list", chosen):
        return True
    unquoted = (re.sub('^"[^"]*"$', "", line) for line in top)
    return not any(re.search(r'[,;|](?! )|"[,;]|\|', line) for line in unquoted)


def _fit(sample: list[Record], kind: str, chosen: Chosen) -> tuple[int, int]:
    """Ranks a separator by the roles that its header names, and then by how many rows it splits alike."""
    split = [record for record in sample if len(record.cells) > 1]
    widths = Counter(len(record.cells) for record in split)
    return best_recognised(split, kind, chosen), max((rows * (width + 10) for width, rows in widths.items()), default=0)


def split_regular(data: bytes, offset: int, line: int, mark: str, width: int) -> Body | None:
    """The fast path. None unless every row has `width` cells and quotes that can be read only one way."""
    buffer = pa.py_buffer(data)[offset:]
    quoted = data.find(b'"', offset) >= 0
    if quoted and not _plainly_quoted(buffer, mark):
        return None
    if data.startswith("\ufeff".encode(), offset):  # Arrow would drop it even before a quote
        return None
    names = [str(position) for position in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(buffer),
            arrow_csv.ReadOptions(column_names=names, block_size=4 * limits.MAX_LINE_BYTES),
            arrow_csv.ParseOptions(delimiter=mark, newlines_in_values=quoted, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    lines = line + np.arange(table.num_rows)
    if quoted and data.count(b"\n", offset, len(data) - 1) >= table.num_rows:
        breaks = sum(pc.count_substring(column, "\n").to_numpy() for column in table.columns)
        lines += np.cumsum(breaks) - breaks
    return Body(table.columns, lines)


def _plainly_quoted(buffer: pa.Buffer, mark: str) -> bool:
    mark = re.escape(mark)
    cell = f'(?:"(?:[^"]|"")*"| *(?:[^" {mark}\\n][^{mark}\\n]*)?)'
    offsets = pa.py_buffer(np.array([0, buffer.size], np.int64))
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, buffer])
    return pc.match_substring_regex(whole, f"\\A{cell}(?:[{mark}\\n]{cell})*\\z")[0].as_py()


def split_any(file: str, data: bytes, offset: int, line: int, mark: str, width: int, header_text: str = "") -> Body:
    """The slow path, which takes ragged rows and loose quotes."""
    # Short rows are filled out with blank cells, and each cell takes 8 bytes.
    limits.check_size(file, 8 * (data.count(b"\n", offset) * (width - 1) - data.count(mark.encode(), offset)))
    records = _records(file, data, offset, line, mark, _fixed_places(header_text, mark))
    columns: list[list[pa.Array]] = [[] for _ in range(width)]
    lines: list[int] = []
    broken = []
    short = []
    while batch := list(itertools.islice(records, _BATCH_ROWS)):
        usual = min((len(record.cells) for record in batch if len(record.cells) >= width), default=width)
        rows = []
        for record in batch:
            cells = record.cells
            if len(cells) > width:
                row_text = mark.join(cells)
                shifted = len(cells) > usual and mark == "," and _SPLIT_NUMBER.search(row_text)
                if shifted or filled(Record(record.line, cells[width:])):
                    broken.append(too_many_cells(file, record.line, row_text))
                    continue
            elif len(cells) < width and filled(record):
                short.append(record.line)
            rows.append(cells if len(cells) == width else (cells + [""] * width)[:width])
            lines.append(record.line)
        for column, values in zip(columns, zip(*rows, strict=True), strict=False):
            column.append(text_array(values))
    notice = f"{file}: {len(short):,} of the rows end early, first on line {min(short, default=0)}. The rest is blank."
    chunked = [pa.chunked_array(column, pa.large_string()) for column in columns]
    return Body(chunked, np.array(lines, np.intp), tuple(broken), (notice,) if short else ())


def too_many_cells(file: str, line: int, row_text: str) -> Problem:
    remedy = "Put quotes around any value that holds the separator, such as a name or 1,200.50."
    return Problem(file, line, None, row_text[:200], "The row has more cells than the header has names.", remedy)


def _fixed_places(header_text: str, mark: str) -> list[int]:
    """Where the separators stand in a report whose columns are padded to a fixed width. Empty for any other file."""
    is_padded = f"  {mark}" in header_text or (f" {mark}" in header_text and header_text.startswith(mark))
    return [place for place, character in enumerate(header_text) if character == mark] if is_padded else []


def _split_at(text: str, places: list[int], mark: str) -> list[str] | None:
    if len(places) < 2 or any(text[place : place + 1] != mark for place in places):
        return None
    return [text[start + 1 : end] for start, end in itertools.pairwise([-1, *places, len(text)])]


def _records(file: str, data: bytes, offset: int, first_line: int, mark: str, places: list[int]) -> Iterator[Record]:
    stream = io.BytesIO(data)
    stream.seek(offset)
    reader = csv.reader(map(bytes.decode, stream), delimiter=mark, skipinitialspace=True, strict=True)
    line = first_line
    while (start := stream.tell()) < len(data):
        try:
            cells = next(reader)
        except csv.Error as error:
            if "field limit" in str(error):
                limit = start + limits.MAX_LINE_BYTES
                is_long_line = limit < len(data) and data.find(b"\n", start, limit) < 0
                raise (limits.long_line if is_long_line else limits.long_cell)(file, line) from error
            on_one_line = first_line + reader.line_num == line + 1
            loose = split_loosely(data[start : stream.tell()].decode(), mark) if on_one_line else None
            if not loose:
                raise _open_quote(file, line) from error
            cells = loose
        if places and len(cells) > len(places) + 1:  # a separator inside a cell
            cells = _split_at(data[start : stream.tell()].decode().rstrip("\n"), places, mark) or cells
        yield Record(line, cells)
        line = first_line + reader.line_num


def _open_quote(file: str, line: int) -> Exception:
    remedy = 'Close it at the end of the cell, and write any quote inside a cell twice ("").'
    return limits.refusal(file, "A quote opens here and is not closed where its cell ends.", remedy, line)
