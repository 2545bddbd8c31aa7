"""Reads a workbook or a Parquet file in a process of its own. A request comes in, and the answer goes out, pickled.

Their libraries are native code, which a damaged file can make abort or fill the memory, and no `except` catches that.
This is run by its path and imports nothing of BayesProbe's, so that it starts at once.
"""

import io
import pickle
import sys
from collections.abc import Callable
from typing import Any

DAMAGED = 3  # as an exit code
_COUNTED_ROWS = 256  # at a time: few enough to hold, even if every cell is far too long


def _limit_memory(most: int) -> None:
    """Only Linux enforces a limit. Elsewhere the checks made beforehand, and this process's end, are the guard."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (most if hard < 0 else min(most, hard), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash must leave no copy of the ledger on disk


def workbook(content: bytes, memory: int, wanted: str | None, top_rows: int) -> dict[str, Any]:
    """The wanted or only sheet, with its merged cells. Failing that, the top of every sheet."""
    from python_calamine import CalamineWorkbook

    _limit_memory(memory)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = book.sheet_names
    if wanted in names or (wanted is None and len(names) == 1):
        sheet = book.get_sheet_by_name(wanted or names[0])
        rows = sheet.to_python(skip_empty_area=False)
        return {"names": names, "name": wanted or names[0], "rows": rows, "merged": sheet.merged_cell_ranges}
    tops = {name: book.get_sheet_by_name(name).to_python(nrows=top_rows) for name in names if wanted is None}
    return {"names": names, "tops": tops}


def parquet(content: bytes, memory: int, most: dict[str, int]) -> dict[str, Any]:
    """The file's measures, and its flat columns unless a measure is over its `most`."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow.parquet import ParquetFile

    def is_coded(field: pa.Field) -> bool:
        """A period of pandas is stored as a bare count, which could pass for another date."""
        return (field.metadata or {}).get(b"ARROW:extension:name", b"").startswith(b"pandas.")

    _limit_memory(memory)
    file = ParquetFile(pa.BufferReader(content), arrow_extensions_enabled=False)
    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type) and not is_coded(field)]
    rows = file.metadata.num_rows
    measures = {"rows": rows, "columns": file.metadata.num_columns, "bytes": 8 * rows * len(flat), "cell": 0}

    def is_within() -> bool:
        return all(measures[name] <= most[name] for name in measures)

    # One long value can be stored once for every row, so the text is measured before any of it is kept.
    texts = [each.name for each in file.schema if "BYTE_ARRAY" in each.physical_type and each.path in flat]
    batches = file.iter_batches(_COUNTED_ROWS, columns=texts, use_threads=False) if texts and is_within() else ()
    for batch in batches:
        for column in batch.columns:
            if pa.types.is_dictionary(column.type):
                column = column.dictionary_decode()
            measures["bytes"] += column.nbytes
            if column.nbytes > most["cell"] and "string" in str(column.type):
                measures["cell"] = max(measures["cell"], pc.max(pc.utf8_length(column.cast(pa.large_string()))).as_py())
        if not is_within():
            break
    if not is_within():
        return measures
    _limit_memory(memory + 4 * measures["bytes"])
    table = file.read(flat, use_threads=False)
    table.validate(full=True)
    return measures | {"table": table, "nested": [name for name in file.schema_arrow.names if name not in flat]}


if __name__ == "__main__":
    reader, arguments = pickle.load(sys.stdin.buffer)
    readers: dict[str, Callable[..., dict[str, Any]]] = {"workbook": workbook, "parquet": parquet}
    try:
        answer = readers[reader](*arguments)
    except (ImportError, MemoryError):
        raise
    except BaseException:  # a panic in Rust is no Exception
        sys.exit(DAMAGED)
    pickle.dump(answer, sys.stdout.buffer, 5)
