"""Rows of an export that are not data: repeated headers, totals and footers."""

import re

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.columns import ROLES, squeezed
from bayesprobe._ingest.numbers import NumberColumn
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Sheet
from bayesprobe._ingest.text_columns import byte_lengths, content_of, flags, holds_only, is_blank
from bayesprobe._model.graph import Flags

TOTAL = re.compile(
    r"((grand|sub|page|running|overall)[ -]?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale)"
    r"(:.*| \(.*| (for|of|amount|paid|payments|spend|general|geral)\b.*)?|.+ (sub-?)?total:?",
    re.IGNORECASE,
)
_FOOTER = re.compile(
    r"\(?\d[\d,]* (rows?|records?|row\(s\))( \w+)?\)?\.?|\W*end of (report|file|data)\W*|page \d+( of \d+)?"
    r"|[-=_*`+ ]{3,}|(generated|exported|printed|report run)\b.*",
    re.IGNORECASE,
)


def _required(sheet: Sheet) -> list[str]:
    return [sheet.roles[role.name] for role in ROLES[sheet.table.file.role] if role.required]


def repeated_headers(sheet: Sheet) -> Flags:
    table, required = sheet.table, _required(sheet)
    last = required[-1]  # a number, so rarely equal to its header
    column = table.columns[last]
    if holds_only(column, " ", "@"):
        return np.zeros(len(table), bool)
    rows = byte_lengths(column) == len(last.encode())
    rows[rows] = flags(pc.match_substring(column.filter(rows), last, ignore_case=True))
    for row in np.flatnonzero(rows):
        rows[row] = all(squeezed(table.cell(header, row)) == squeezed(header) for header in required)
    return rows


def totals(sheet: Sheet) -> Flags:
    """A company may be called Total, so a label alone is not enough: the row must also lack a party, or add up."""
    table = sheet.table
    gaps = np.logical_or.reduce([is_blank(table.columns[header]) for header in _required(sheet)])
    is_ledger = "amount" in sheet.roles
    found = _subtotals(sheet) if is_ledger else np.zeros(len(table), bool)
    for row in [*np.flatnonzero(gaps)[: 10 * LISTED_PER_FAULT], len(table) - 1]:
        cells = list(filter(None, table.cells(row)))
        labelled = any(TOTAL.fullmatch(cell) for cell in cells[:2] if len(cell) < 200)
        if gaps[row] and len(cells) == 1 and _FOOTER.fullmatch(cells[0]):
            found[row] = True
        elif is_ledger:
            parties = [table.cell(sheet.roles[role], row) for role in ("source", "target")]
            named = [party for party in parties if party.strip("-") and not TOTAL.fullmatch(party[:200])]
            has_gap = len(named) == 0 or not all(parties)
            last = row == len(table) - 1
            found[row] |= (labelled and has_gap and not _has_date(sheet, row)) or (
                last and (labelled or not named) and _adds_up(sheet, found)
            )
        else:
            found[row] = labelled and not table.cell(sheet.roles["entity"], row)
    return found


def _subtotals(sheet: Sheet) -> Flags:
    """No party is called Subtotal or Grand Total, so these need no further sign."""
    found = np.zeros(len(sheet.table), bool)
    for column in (sheet.table.columns[sheet.roles[role]] for role in ("source", "target")):
        if any(letter in content_of(column) for letter in b"lL"):
            found |= flags(pc.match_substring_regex(column, r"(?i)^(sub|grand)[ -]?totals?:?$"))
    return found


def _has_date(sheet: Sheet, row: int) -> bool:
    return "date" in sheet.roles and bool(re.match(r"\d+[-/. ]\w+[-/. ]\d", sheet.table.cell(sheet.roles["date"], row)))


def _adds_up(sheet: Sheet, subtotals: Flags) -> bool:
    column = NumberColumn(sheet, sheet.roles["amount"])
    values = column.values(column.evident_mark or ".")
    above = values[:-1][~subtotals[:-1]]
    with np.errstate(all="ignore"):
        return len(above) > 1 and bool(abs(np.nansum(above) - values[-1]) < 0.006)
