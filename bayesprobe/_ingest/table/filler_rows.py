"""Rows of an export that are not data: repeated headers, totals, rules and footers."""

import re

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.reading import LISTED_PER_FAULT, Sheet
from bayesprobe._ingest.table.columns import ROLES, squeezed
from bayesprobe._ingest.text_columns import byte_lengths, content_of, flags, holds_only, is_blank
from bayesprobe._ingest.values.numbers import NumberColumn
from bayesprobe._network.graph import Flags, Indices

TOTAL = re.compile(
    r"((grand|sub|page|running|overall)[ -]?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale)"
    r"(:.*| \(.*| (for|of|amount|paid|payments|spend|general|geral)\b.*)?|.+ (sub-?)?total:?|\*+",
    re.IGNORECASE,
)
_MAYBE_TOTAL = r"(?i)\b(sub)?totals?\b|^\*+$|^-{3,}$|\bbalance\b"
_NEVER_A_PARTY = re.compile(
    r"(sub|grand)[ -]?totals?:?|(opening|closing) balance|balance (brought|carried) forward", re.IGNORECASE
)
_FOOTER = re.compile(
    r"\(?\d[\d,]* (rows?|records?|row\(s\))( \w+)?\)?\.?|\W*end of (report|file|data)\W*|page \d+( of \d+)?"
    r"|(generated|exported|printed|report run)\b.*",
    re.IGNORECASE,
)
_LAST_ROWS = 5


def _required(sheet: Sheet) -> list[str]:
    return [
        sheet.roles[role.name] for role in ROLES[sheet.table.file.role] if role.required and role.name in sheet.roles
    ]


def repeated_headers(sheet: Sheet) -> Flags:
    table, required = sheet.table, _required(sheet)
    column = table.columns[last := required[-1]]  # a number, so rarely equal to its header
    if holds_only(column, " ", "@"):
        return np.zeros(len(table), bool)
    rows = byte_lengths(column) == len(last.encode())
    rows[rows] = flags(pc.match_substring(column.filter(rows), last, ignore_case=True))
    for row in np.flatnonzero(rows):
        rows[row] = all(squeezed(table.cell(header, row)) == squeezed(header) for header in required)
    return rows


def totals(sheet: Sheet) -> Flags:
    table, found = sheet.table, np.zeros(len(sheet.table), bool)
    sums = _Sums(sheet) if "amount" in sheet.roles else None
    for row in _suspects(sheet).tolist():
        cells = [cell[:200] for cell in table.cells(row) if cell]
        if len(cells) == 1 and (_FOOTER.fullmatch(cells[0]) or cells[0] in table.titles):
            found[row] = len(table.columns) > 1 and (sums is not None or bool(_FOOTER.fullmatch(cells[0])))
        elif all(re.fullmatch(r"[-=_*`+ ]{2,}", cell) for cell in cells):
            found[row] = True
        elif sums is None:
            found[row] = not table.cell(sheet.roles["entity"], row) and any(map(TOTAL.fullmatch, cells[:2]))
        else:
            found[row] = _is_total(sheet, row, cells, sums)
        if sums and found[row]:
            sums.set_aside(row)
    return found


def _suspects(sheet: Sheet) -> Indices:
    columns = [sheet.table.columns[header] for header in _required(sheet)]
    suspect = np.logical_or.reduce([is_blank(column) for column in columns])
    for column in columns[:2] if "amount" in sheet.roles else []:
        if any(telltale in content_of(column) for telltale in b"lL*-"):
            suspect |= flags(pc.match_substring_regex(column, _MAYBE_TOTAL))
    suspect[-_LAST_ROWS:] = True
    rows = np.flatnonzero(suspect)
    return np.union1d(rows[: 10 * LISTED_PER_FAULT], rows[-_LAST_ROWS:])


def _is_total(sheet: Sheet, row: int, cells: list[str], sums: "_Sums") -> bool:
    """A firm may be called Total, so a label alone is not enough: the row must also lack a party, or add up."""
    parties = [sheet.table.cell(sheet.roles[role], row)[:200].strip("-") for role in ("source", "target")]
    if any(map(_NEVER_A_PARTY.fullmatch, parties)):
        return True
    labelled = any(map(TOTAL.fullmatch, [*cells[:2], *parties]))
    dated = "date" in sheet.roles and re.match(r"\d+[-/. ]\w+[-/. ]\d", sheet.table.cell(sheet.roles["date"], row))
    if all(parties):
        return labelled and not dated and (all(map(TOTAL.fullmatch, parties)) or sums.matches(row))
    hinted = not any(parties) or any(re.search(_MAYBE_TOTAL, cell) for cell in cells[:3])
    return (labelled and not dated) or (hinted and sums.matches(row))


class _Sums:
    """Whether a row's amount is the sum of the rows since the last total, or of all the rows above it."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._aside: list[int] = []
        self._running: np.ndarray | None = None
        self._counted, self._in_totals = 0, 0.0

    def set_aside(self, row: int) -> None:
        self._aside.append(row)

    def matches(self, row: int) -> bool:
        if self._running is None:
            column = NumberColumn(self._sheet, self._sheet.roles["amount"])
            values = np.nan_to_num(column.values(column.evident_mark or "."), posinf=0, neginf=0).clip(-1e18, 1e18)
            self._running = np.r_[0, np.cumsum(values)]
        running = self._running
        self._in_totals += sum(running[each + 1] - running[each] for each in self._aside[self._counted :])
        self._counted = len(self._aside)
        since = self._aside[-1] + 1 if self._aside else 0
        candidates = [running[row] - running[since]] * (row > since) + [running[row] - self._in_totals] * (row > 1)
        return any(abs(running[row + 1] - running[row] - each) < 0.025 for each in candidates)  # rounding in the source
