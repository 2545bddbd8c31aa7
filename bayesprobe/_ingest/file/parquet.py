"""Parquet files."""

import pyarrow as pa

from bayesprobe._ingest import limits
from bayesprobe._ingest.file.isolation import BASE_MEMORY, read_apart
from bayesprobe._ingest.file.source import Source
from bayesprobe._ingest.file.typed_columns import Columns, typed_table
from bayesprobe._ingest.table.table import Table


def read_parquet(source: Source) -> Table:
    most = {
        "rows": limits.MAX_ROWS,
        "columns": limits.MAX_COLUMNS,
        "bytes": limits.most_unpacked(len(source.content)),
        "cell": limits.MAX_CELL_LENGTH,
    }
    damaged = limits.refusal(source.name, "This Parquet file is damaged or cut short.", "Export it again.")
    answer = read_apart(source.name, damaged, "parquet", source.content, BASE_MEMORY + 20 * len(source.content), most)
    limits.check_rows(source.name, answer["rows"])
    limits.check_columns(source.name, answer["columns"])
    limits.check_swelling(source.name, answer["bytes"], len(source.content))
    if answer["cell"] > limits.MAX_CELL_LENGTH:
        raise limits.long_cell(source.name, None)
    return typed_table(source.file.result(), _columns(answer["table"]), answer["nested"])


def _columns(table: pa.Table) -> Columns:
    """The columns without an unnamed index of pandas, which only numbers the rows, unless it holds their dates."""
    columns = []
    for header, column in zip(table.column_names, table.columns, strict=True):
        if not header.startswith("__index_level_"):
            columns.append((header, column))
        elif pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
            columns.append(("index", column))
    return columns
