"""Columns that have types, turned into the same text as any other table. A line is a row's number, counted from 1."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import limits
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.table import Table, unique_headers
from bayesprobe._ingest.text_columns import text_array, trimmed
from bayesprobe._network.ledger import InputFile

Columns = list[tuple[str, pa.ChunkedArray]]


def typed_table(file: InputFile, given: Columns, passed_over: Sequence[str] = ()) -> Table:
    headers, unread = unique_headers([header for header, _ in given], len(given)), list(passed_over)
    columns, typed = {}, {}
    for header, (_, column) in zip(headers, given, strict=True):
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if (text := _as_text(column)) is None:
            unread.append(header)
            continue
        columns[header] = trimmed(text)
        if any(is_kind(column.type) for is_kind in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)):
            typed[header] = np.asarray(pc.not_equal(text, ""))
    if not columns:
        raise limits.refusal(file.name, "The table has no columns of text or numbers.", "Export a flat table.")
    notices = (
        f'{file.name}: column "{each}" holds lists, records or raw bytes, and was passed over.' for each in unread
    )
    return Table(file, columns, np.arange(1, len(given[0][1]) + 1), FileOptions(), tuple(notices), typed=typed)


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
    """An index with a name is a column, as where entities are indexed by their id."""
    limits.check_columns(role, len(frame.columns))
    named = [(name, frame.index.get_level_values(at)) for at, name in enumerate(frame.index.names) if name is not None]
    indexed = [(name, values.to_series()) for name, values in named if name not in frame.columns]
    columns = [(_header(name), pa.chunked_array([_array(values)])) for name, values in [*indexed, *frame.items()]]
    return typed_table(InputFile(role, role, 0, ""), columns)  # no file stands behind it, so it has no size or hash


def _header(name: object) -> str:
    return _plain(" ".join(map(str, name)) if isinstance(name, tuple) else name)


def _array(values: pd.Series) -> pa.Array:
    try:
        array = pa.array(values, from_pandas=True)
        if not isinstance(array.type, pa.ExtensionType):  # such as a period, which Arrow holds as a bare count
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, OverflowError, UnicodeError, TypeError):
        pass  # a column of mixed kinds
    return text_array(list(map(_plain, values)))


def _plain(value: object) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    written = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return written.encode(errors="replace").decode()
