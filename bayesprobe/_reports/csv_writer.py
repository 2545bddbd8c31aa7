"""CSV that a spreadsheet opens as text and numbers, never as formulas."""

import csv
import dataclasses
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

from bayesprobe._errors import Problem
from bayesprobe._reports.model import Table, Value

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_bytes(headers: Iterable[str], rows: Iterable[Sequence[Value]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, headers))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def table_csv(table: Table) -> bytes:
    return csv_bytes((column.key for column in table.columns), table.rows)


def problems_csv(problems: Iterable[Problem]) -> bytes:
    return csv_bytes((field.name for field in dataclasses.fields(Problem)), map(dataclasses.astuple, problems))


def _cell(value: Value) -> Value:
    if isinstance(value, str) and (value.startswith(("\t", "\r")) or value.lstrip().startswith(_FORMULA_STARTS)):
        return "'" + value
    return f"{value:f}" if isinstance(value, Decimal) else value
