"""Parquet, turned into the same columns of text as any other table. A line is a row's number, counted from 1."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.table import Table, unique_headers
from bayesprobe._ingest.text_columns import trimmed


def read_parquet(source: Source) -> Table:
    name, notices = source.name, []
    try:
        table = _within_limits(source)
        columns, typed = {}, {}
        for header, column in zip(unique_headers(table.column_names, table.num_columns), table.columns, strict=True):
            if (text := _as_text(column)) is None:
                notices.append(f'{name}: column "{header}" holds lists, records or raw bytes, and was passed over.')
            elif not header.startswith("__index_level_"):
                columns[header] = trimmed(text)
                if (
                    pa.types.is_floating(column.type)
                    or pa.types.is_integer(column.type)
                    or pa.types.is_decimal(column.type)
                ):
                    typed[header] = np.asarray(pc.not_equal(text, ""))
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise limits.refusal(name, "This Parquet file is damaged or cut short.", "Export it again.") from error
    if not columns:
        raise limits.refusal(name, "This Parquet file has no columns of text or numbers.", "Export a flat table.")
    lines = np.arange(1, table.num_rows + 1)
    return Table(source.file.result(), columns, lines, FileOptions(), tuple(notices), typed=typed)


def _within_limits(source: Source) -> pa.Table:
    """Batch by batch, since a small file can repeat one long value in every row."""
    file = parquet.ParquetFile(pa.BufferReader(source.content), arrow_extensions_enabled=False)
    limits.check_rows(source.name, file.metadata.num_rows)
    limits.check_columns(source.name, file.metadata.num_columns)
    batches, size = [], 0
    for batch in file.iter_batches(4096):
        batches.append(batch)
        size += batch.nbytes
        limits.check_size(source.name, size)
    return pa.Table.from_batches(batches, file.schema_arrow)


def _as_text(column: pa.ChunkedArray) -> pa.Array | None:
    if pa.types.is_timestamp(column.type):
        column = pc.cast(column, pa.timestamp("s"), safe=False)
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
        # An id column with a blank in it is often stored as floating point, and must not turn into 1e+10.
        if pc.all(pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**62))).as_py():
            column = pc.cast(column, pa.int64(), safe=False)
    try:
        return pc.fill_null(pc.cast(column, pa.large_string()), "").combine_chunks()
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return None
