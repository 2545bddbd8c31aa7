"""Columns that say what audits found, as in a truth file or a returned work list."""

import re

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.table.columns import squeezed
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.text_columns import flags, is_blank, text_array
from bayesprobe._ingest.values.numbers import read_quantities
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import Ledger

YES = ["1", "1.0", "true", "t", "yes", "y", "corrupt", "fraud", "improper"]
NO = ["0", "0.0", "false", "f", "no", "n", "legitimate", "clean", "proper", "ok"]
OPEN = ["", "inconclusive", "unknown", "unkn"]
IMPROPER_AMOUNT = "(improper|fraud)amount"


def header_like(table: Table, pattern: str) -> str | None:
    return next((header for header in table.columns if re.fullmatch(pattern, squeezed(header))), None)


def saying(sheet: Sheet, header: str, words: list[str]) -> Flags:
    return flags(pc.is_in(pc.utf8_lower(sheet.table.columns[header]), text_array(words)))


def rows_named(sheet: Sheet, header: str, ledger: Ledger, wanted: Flags) -> Indices:
    """The ledger's row for each id, or -1. A wanted line with an unknown id is rejected."""
    ids = sheet.table.columns[header]
    # A CSV work list guards an id such as "=1" with an apostrophe, which is not part of it.
    found = [pc.index_in(each, value_set=ledger.transaction_ids) for each in (ids, pc.utf8_ltrim(ids, "'"))]
    rows = pc.coalesce(*found, -1).to_numpy().astype(np.intp)
    sheet.reject(wanted & (rows < 0), header, "There is no transaction {value}.", "Check the id, and its letter case.")
    return rows


def improper_amounts(sheet: Sheet, whole: Floats) -> Floats:
    """NaN where none is given."""
    if "improper amount" not in sheet.roles:
        return np.full(len(sheet.table), np.nan)
    header = sheet.roles["improper amount"]
    if is_blank(sheet.table.columns[header]).all():
        return np.full(len(sheet.table), np.nan)
    amounts = read_quantities(sheet, "improper amount").values
    outside = ((amounts < 0) | (amounts > whole)) & ~sheet.bad
    sheet.reject(
        outside, header, "{value} is not from 0 to the transaction's amount.", "Correct it, or leave it blank."
    )
    return amounts
