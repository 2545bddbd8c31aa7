"""Columns that have types, turned into the same text as any other table. A line is a row's number, counted from 1."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import limits
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.table import Table, unique_headers
from bayesprobe._ingest.text_columns import text_array, trimmed
from bayesprobe._network.graph import Flags
from bayesprobe._network.ledger import InputFile

Columns = list[tuple[str, pa.ChunkedArray]]


def typed_table(file: InputFile, given: Columns, passed_over: Sequence[str] = ()) -> Table:
    headers = unique_headers([header for header, _ in given], len(given))
    unread = list(passed_over)
    columns = {}
    typed = {}
    remarks: list[str] = []
    for header, (_, column) in zip(headers, given, strict=True):
        if pa.types.is_dictionary(column.type) and not pa.types.is_nested(column.type.value_type):
            column = column.cast(column.type.value_type)
        if (text := _as_text(column)) is None:
            unread.append(header)
            continue
        columns[header] = trimmed(text)
        remarks += _remarks(header, column)
        if any(is_kind(column.type) for is_kind in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)):
            typed[header] = np.asarray(pc.not_equal(text, ""))
    if not columns:
        raise limits.refusal(file.name, "The table has no columns of text or numbers.", "Export a flat table.")
    remarks += [f'column "{each}" holds lists, records, periods or raw bytes, and was passed over' for each in unread]
    notices = (f"{file.name}: {remark}." for remark in remarks)
    return Table(file, columns, np.arange(1, len(given[0][1]) + 1), FileOptions(), tuple(notices), typed=typed)


def _remarks(header: str, column: pa.ChunkedArray) -> Iterator[str]:
    if pa.types.is_timestamp(column.type) and column.type.tz not in (None, "UTC", "+00:00"):
        yield f'times in "{header}" were converted to UTC'
    if pa.types.is_float64(column.type) and (pc.max(pc.abs(column)).as_py() or 0) > 2**53:
        yield f'"{header}" holds numbers that floating point has rounded, so different ids in it may have become one'


def _as_text(column: pa.ChunkedArray) -> pa.Array | None:
    try:
        if pa.types.is_timestamp(column.type):
            column = pc.cast(column, pa.timestamp("s"), safe=False)
        if pa.types.is_floating(column.type):
            column = column.cast(pa.float32()) if pa.types.is_float16(column.type) else column
            column = pc.if_else(pc.is_nan(column), None, column)
            # An id column with a blank in it is often stored as floating point, and must not turn into 1e+10.
            if pc.all(pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**62))).as_py():
                column = pc.cast(column, pa.int64(), safe=False)
        return pc.fill_null(pc.cast(column, pa.large_string()), "").combine_chunks()
    except pa.ArrowException:
        return None


def read_frame(frame: pd.DataFrame, role: str) -> Table:
    """A DataFrame as a table. An index with a name or with dates is a column, as where entities go by their id."""
    limits.check_columns(role, len(frame.columns))
    names = ["date"] if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None else frame.index.names
    levels = ((name, frame.index.get_level_values(at).to_series()) for at, name in enumerate(names))
    given = [*((name, values) for name, values in levels if name is not None and name not in frame), *frame.items()]
    headers = unique_headers([_header(name) for name, _ in given], len(given))
    columns = {header: values for header, (_, values) in zip(headers, given, strict=True)}
    file = InputFile(role, role, 0, "")  # no file stands behind it, so it has no size or hash
    table = typed_table(file, [(header, pa.chunked_array([_array(values)])) for header, values in columns.items()])
    mixed = (header for header in table.columns if header not in table.typed and columns[header].dtype == object)
    return replace(table, typed=table.typed | {header: _are_numbers(columns[header]) for header in mixed})


def _are_numbers(values: pd.Series) -> Flags:
    return np.array([type(value) in (int, float, np.float64, Decimal) and value == value for value in values], bool)


def _header(name: object) -> str:
    return _plain(" ".join(map(str, name)) if isinstance(name, tuple) else name)


def _array(values: pd.Series) -> pa.Array:
    try:
        array = pa.array(values, from_pandas=True)
        kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        if not isinstance(kind, pa.ExtensionType):  # such as a period, which Arrow holds as a bare count
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, OverflowError, UnicodeError, TypeError):
        pass  # a column of mixed kinds
    return text_array(list(map(_plain, values)))


def _plain(value: object) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    written = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return written.encode(errors="replace").decode()
