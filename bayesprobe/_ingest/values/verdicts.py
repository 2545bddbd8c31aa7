"""Columns that say what audits found, as in a truth file or a returned work list."""

import re

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.table.columns import squeezed
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.text_columns import flags, is_blank, text_array
from bayesprobe._ingest.values import currencies
from bayesprobe._ingest.values.numbers import read_quantities
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import Ledger

YES = ["1", "1.0", "true", "t", "yes", "y", "corrupt", "fraud", "improper"]
NO = ["0", "0.0", "false", "f", "no", "n", "legitimate", "clean", "proper", "ok"]
OPEN = ["", "inconclusive", "unknown", "unkn"]
IMPROPER_AMOUNT = "(improper|fraud)amount"
_LARGE = 10  # of an amount from this size, an improper part below 1 is more likely a share


def header_like(table: Table, pattern: str) -> str | None:
    return next((header for header in table.columns if re.fullmatch(pattern, squeezed(header))), None)


def saying(sheet: Sheet, header: str, words: list[str]) -> Flags:
    return flags(pc.is_in(pc.utf8_lower(sheet.table.columns[header]), text_array(words)))


def rows_with_ids(sheet: Sheet, header: str, ledger: Ledger) -> Indices:
    """The ledger's row for each id, or -1."""
    ids = sheet.table.columns[header]
    # A CSV work list guards an id such as "=1" with an apostrophe, which is not part of it.
    found = [pc.index_in(each, value_set=ledger.transaction_ids) for each in (ids, pc.utf8_ltrim(ids, "'"))]
    return pc.coalesce(*found, -1).to_numpy().astype(np.intp)


def improper_amounts(sheet: Sheet, whole: Floats, currency: str) -> Floats:
    """The improper part of each row's `whole` amount. NaN where none is given."""
    header = sheet.roles.get("improper_amount")
    if header is None or is_blank(sheet.table.columns[header]).all():
        return np.full(len(sheet.table), np.nan)
    reject_percentages(sheet, header, "Write the improper part as a sum of money, in a cell formatted as a number.")
    amounts = read_quantities(sheet, "improper_amount")
    check_currency(sheet, header, amounts.currencies, currency, ~amounts.blank)
    outside = ((amounts.values < 0) | (amounts.values > whole)) & ~sheet.bad
    remedy = "Correct it, or leave it blank."
    sheet.reject(outside, header, "{value} is not from 0 to the transaction's amount.", remedy)
    if len(small := np.flatnonzero((amounts.values > 0) & (amounts.values < 1) & (whole >= _LARGE) & ~sheet.bad)):
        example = sheet.table.cell(header, small[0])
        sheet.notice(f"an improper amount such as {example} was read as money, not as a share ({sheet.lines(small)}).")
    return amounts.values


def reject_percentages(sheet: Sheet, header: str, remedy: str) -> None:
    """Rejects the shares in a column of sums. A workbook holds a cell that shows 50% as 0.5."""
    if "%" in header:
        filled = ~is_blank(sheet.table.columns[header])
        sheet.reject(filled, header, "{value} is a share and not a sum, as its header shows.", remedy)
    for row in np.flatnonzero(sheet.table.percents.get(header, ())).tolist():
        shown = f"{100 * float(sheet.table.cell(header, row)):g}%"
        sheet.reject_row(row, header, f"The cell shows {shown}, which is a share and not a sum.", remedy)


def check_currency(sheet: Sheet, header: str, written: dict[str, Flags], currency: str, wanted: Flags) -> None:
    """Rejects a wanted row whose cell, format or header names a currency other than the ledger's."""
    marks = [*written.items(), *((name, rows) for (at, name), rows in sheet.table.priced.items() if at == header)]
    if in_header := currencies.currency_in_header(header):
        marks.append((in_header, wanted))
    if column := sheet.roles.get("currency"):
        named = sheet.table.columns[column]
        marks += [(name, flags(pc.equal(named, name))) for name in named.unique().to_pylist()[:200]]
    for name, rows in marks:
        if not currencies.may_be_same(name, currency):
            fault = f"{{value}} is in {currencies.display(name)}, but the case's amounts are in {currency}."
            sheet.reject(rows & wanted & ~sheet.bad, header, fault, f"Write it in {currency}.")
