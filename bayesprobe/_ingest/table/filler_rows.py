"""Rows of an export that are not data: repeated headers, totals, rules and footers."""

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import settings
from bayesprobe._ingest.options import DECIMAL_MARKS
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Fix, Sheet, StatedTotal
from bayesprobe._ingest.table.columns import squeezed
from bayesprobe._ingest.table.roles import ROLES
from bayesprobe._ingest.text_columns import byte_lengths, flags, holds_only, is_blank, may_hold
from bayesprobe._ingest.values.numbers import NumberColumn
from bayesprobe._network.graph import ENDS, Flags, Indices

_IN_OTHER_LANGUAGES = (
    "result|(gesamt|teil|zwischen)?(ergebnis|summe)|gesamt|sous-total|somme|suma|soma|somma|(sub)?totaal|(sub)?totale|"
    "(del)?summa|i alt|razem|ogółem|celkem|spolu|összesen|yhteensä|"
    "(ara |genel )?toplam|jumlah|ukupno|σύνολο|итого|всего|"
    "разом|合计|小计|总计|合計|小計|總計|総計|합계|소계|총계|المجموع|الإجمالي|סה.כ|รวม"
)
_BARE_TOTAL = re.compile(
    rf"((grand|sub|page|running|overall|report)[ -]?)?(totals?|sum|{_IN_OTHER_LANGUAGES})"
    r"(:.*| \(.*| (for|of|amount|paid|payments|spend|g[eé]n[eé]ral|geral|für|voor|per|по)\b.*)?|\*+",
    re.IGNORECASE,
)
TOTAL = re.compile(rf"{_BARE_TOTAL.pattern}|.+ ((sub-?)?total|{_IN_OTHER_LANGUAGES}):?", re.IGNORECASE)
_OVERALL = re.compile(r"grand|overall|gesamt|g[eé]n[eé]ral|geral|genel|всего|总计|總計|総計|총계", re.IGNORECASE)
_MAYBE_TOTAL = r"(?i)\b(sub)?totals?\b|^\*+$|^-{3,}$|\bbalance\b|saldo\b|\bsolde\b"
_MAYBE_TOTAL_ABROAD = f"(?i)(^| )({_IN_OTHER_LANGUAGES})($|[ :])"
_TELLTALES = (b"otal", b"OTAL", b"alance", b"ALANCE", b"aldo", b"ALDO", b"olde", b"OLDE", b"*", b"---")
_BALANCE_OR_ONE_SIDE = re.compile(
    r"(opening|closing|beginning|starting|ending|previous|final) balance"
    r"|balance ((brought |carried )?forward|[bc]/?[fd])"
    r"|(anfangs|end|schluss|begin|eind|alter |neuer )saldo|(saldo|solde) (ini[ctz]iale?|finale?|anterior|précédent)"
    r"|total (debits|credits|receipts|withdrawals|deposits|(money|paid) (in|out))",
    re.IGNORECASE,
)
_NEVER_A_PARTY = re.compile(rf"((sub|grand)[ -]?totals?|{_BALANCE_OR_ONE_SIDE.pattern}):?", re.IGNORECASE)
_FOOTER = re.compile(
    r"\(?\d[\d,]* (rows?|records?|row\(s\))( \w+)?\)?\.?|\W*end of (report|file|data)\W*|page \d+( of \d+)?"
    r"|(generated|exported|printed|report run)\b.*",
    re.IGNORECASE,
)
_LAST_ROWS = 5
_NESTED_TOTALS = 200  # how far back a total of subtotals may reach
_SEARCHED_ROWS = 2_000  # at each end of a file, for totals in other languages


def _required(sheet: Sheet) -> list[str]:
    roles = ROLES[sheet.table.file.role]
    return [sheet.roles[role.name] for role in roles if role.required and role.name in sheet.roles]


def repeated_headers(sheet: Sheet) -> Flags:
    table = sheet.table
    required = _required(sheet)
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
    """The totals and footers. An unlabelled row that only adds up is kept, with a doubt, unless others do the same."""
    found = _totals(sheet, keeps_unlabelled=False)
    if unlabelled := found.unlabelled:
        sheet.offer("drop_totals")
        if not sheet.options.drop_totals and not _are_surely_totals(sheet, unlabelled):
            found = _totals(sheet, keeps_unlabelled=True)
            lines = sheet.lines(np.array(list(unlabelled)))
            text = f"A row equals the sum above it ({lines}), but was counted as a payment."
            fix = Fix("It is a total: leave it out", {"drop_totals": True})
            sheet.doubt("subtotal", text, "If it is a total, leave it out (--drop-totals).", fix)
    sheet.stated += found.stated
    return found.rows


class _Totals(NamedTuple):
    rows: Flags
    stated: list[StatedTotal]
    unlabelled: dict[int, int]  # rows that add up but may be payments, and how many rows each follows


def _totals(sheet: Sheet, keeps_unlabelled: bool) -> _Totals:
    table = sheet.table
    undated = _undated(sheet)
    found = _Totals(np.zeros(len(table), bool), [], {})
    sums = _Sums(sheet) if "amount" in sheet.roles else None
    for row in _suspects(sheet, undated).tolist():
        cells = [cell[:200] for cell in table.cells(row) if cell]
        if len(cells) == 1 and (_FOOTER.fullmatch(cells[0]) or cells[0] in table.titles):
            is_filler = len(table.columns) > 1 and (sums is not None or bool(_FOOTER.fullmatch(cells[0])))
        elif all(re.fullmatch(r"[-=_*`+ ]{2,}", cell) for cell in cells):
            is_filler = True
        elif sums is None:
            is_filler = not sheet.cell("entity", row) and any(map(TOTAL.fullmatch, cells[:2]))
        else:
            is_labelled = _is_total(sheet, row, cells, sums)
            is_filler = is_labelled or _adds_up_unlabelled(sheet, row, sums, undated)
            if is_filler and _may_be_a_payment(sheet, row, cells, is_labelled) and sums.matches(row):
                found.unlabelled[row] = row - sums.run_start
                is_filler = not keeps_unlabelled
            elif is_filler and not table.marks and _states_a_total(sheet, row, cells):
                says_overall = any(map(_OVERALL.search, cells))
                found.stated.append(StatedTotal(int(table.lines[row]), sums.value(row), says_overall))
        found.rows[row] = is_filler
        if sums and is_filler:
            sums.set_aside(row)
    return found


def _states_a_total(sheet: Sheet, row: int, cells: list[str]) -> bool:
    is_another_sum = any("balance" in cell.lower() or _BALANCE_OR_ONE_SIDE.match(cell) for cell in cells)
    return bool(sheet.cell("amount", row)) and not is_another_sum


def _may_be_a_payment(sheet: Sheet, row: int, cells: list[str], is_labelled: bool) -> bool:
    """Whether it has both parties and no label, or else a party, an id, and no cell that just says "Total"."""
    parties = [sheet.cell(role, row) for role in ENDS]
    if all(parties) and not is_labelled:
        return True
    own_id = sheet.cell("transaction_id", row) if "transaction_id" in sheet.roles else ""
    has_id = any(map(str.isdigit, own_id)) and " " not in own_id
    is_bare = any(_BARE_TOTAL.fullmatch(cell) or _NEVER_A_PARTY.fullmatch(cell) for cell in cells)
    return has_id and any(parties) and not is_bare


def _are_surely_totals(sheet: Sheet, unlabelled: dict[int, int]) -> bool:
    """Whether chance is ruled out, which takes a pattern. One row with an id of its own may always be a payment."""
    rows = list(unlabelled)
    if len(rows) > 1 and all(any(TOTAL.fullmatch(cell[:200]) for cell in sheet.table.cells(row)) for row in rows):
        return True
    long_runs = sum(run > 1 for run in unlabelled.values())
    kept = settings.of_the_case(sheet.reading)
    if long_runs and kept and kept.options.drop_totals:
        return True  # the analyst said so of the case's first file
    if "transaction_id" in sheet.roles:
        blank = is_blank(sheet.column("transaction_id"))
        if not blank[rows].all():
            return False
        if blank.mean() <= 0.5:
            return True
    have_a_label = any(np.flatnonzero(same).tolist() == rows for same in _with_same_party(sheet, rows[0]))
    return len(rows) > 1 and long_runs >= (1 if have_a_label else 2)


def _with_same_party(sheet: Sheet, row: int) -> list[Flags]:
    """The rows that have this row's payer, and those that have its payee."""
    return [flags(pc.equal(column, column[row])) for column in map(sheet.column, ENDS)]


def _undated(sheet: Sheet) -> Flags:
    """The rows with no date, where having one is the rule."""
    if "date" not in sheet.roles:
        return np.zeros(len(sheet.table), bool)
    blank = is_blank(sheet.column("date"))
    return blank & (blank.mean() <= 0.6)


def _adds_up_unlabelled(sheet: Sheet, row: int, sums: "_Sums", undated: Flags) -> bool:
    """Whether it is a total with no label. Between parties with dated payments, it must sum a run of their own."""
    if not undated[row]:
        return _ends_a_run(sheet, row, sums)
    if sums.value(row) == 0 or not sums.matches(row):
        return False
    same = _with_same_party(sheet, row)
    if not all(np.any(rows & ~undated) for rows in same):
        return True
    run = (same[0] & same[1])[sums.run_start : row]
    return len(run) > 1 and bool(run.all())


def _ends_a_run(sheet: Sheet, row: int, sums: "_Sums") -> bool:
    """Whether it is like "Total January", dated at the month's end: it adds up several rows, as no such firm would."""
    parties = (sheet.cell(role, row) for role in ENDS)
    starts_so = any(_BARE_TOTAL.fullmatch(party.partition(" ")[0]) for party in parties)
    return starts_so and row - sums.run_start > 1 and sums.matches(row)


def _suspects(sheet: Sheet, undated: Flags) -> Indices:
    """The rows that are worth a look one by one, found by whole columns."""
    columns = [sheet.table.columns[header] for header in _required(sheet)]
    suspect = np.logical_or.reduce([is_blank(column) for column in columns]) | undated
    for column in columns[:2] if "amount" in sheet.roles else []:
        if may_hold(column, _TELLTALES):
            suspect |= flags(pc.match_substring_regex(column, _MAYBE_TOTAL))
        ends = pa.concat_arrays([column[:_SEARCHED_ROWS], column[-_SEARCHED_ROWS:]])
        if pc.any(pc.match_substring_regex(ends, _MAYBE_TOTAL_ABROAD)).as_py():
            suspect |= flags(pc.match_substring_regex(column, _MAYBE_TOTAL_ABROAD))
    suspect[-_LAST_ROWS:] = True
    rows = np.flatnonzero(suspect)
    return np.union1d(rows[: 10 * LISTED_PER_FAULT], rows[-_LAST_ROWS:])


def _is_total(sheet: Sheet, row: int, cells: list[str], sums: "_Sums") -> bool:
    """Whether it is a labelled total. A firm may be called Total, so the row must also lack a party, or add up."""
    parties = [sheet.cell(role, row)[:200].strip("-") for role in ENDS]
    if any(map(_NEVER_A_PARTY.fullmatch, parties)):
        return True
    labelled = any(map(TOTAL.fullmatch, [*cells[:2], *parties]))
    dated = "date" in sheet.roles and re.match(r"\d+[-/. ]\w+[-/. ]\d", sheet.cell("date", row))
    looks_so = labelled and not dated
    if all(parties):
        return looks_so and (all(map(TOTAL.fullmatch, parties)) or sums.matches(row))
    hinted = not any(parties) or any(re.search(_MAYBE_TOTAL, cell) for cell in cells[:3])
    return looks_so or (hinted and sums.matches(row))


class _Sums:
    """Tells whether a row's amount is the sum of the rows since some earlier total, or since the top."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._aside: list[int] = []
        self._counted = 0  # how many of those the two below take in
        self._in_totals = 0.0
        self._starts = [0.0]  # the sum of the payments above the top, and above each total

    @cached_property
    def _values(self) -> np.ndarray:
        column = NumberColumn(self._sheet, self._sheet.roles["amount"])
        mark = column.evident_mark or DECIMAL_MARKS[self._sheet.options.decimal or "point"]
        return np.nan_to_num(column.values(mark), posinf=0, neginf=0).clip(-1e30, 1e30)

    @cached_property
    def _running(self) -> np.ndarray:
        return np.r_[0, np.cumsum(self._values)]

    def value(self, row: int) -> float:
        return float(self._values[row])

    @property
    def run_start(self) -> int:
        return self._aside[-1] + 1 if self._aside else 0

    def set_aside(self, row: int) -> None:
        self._aside.append(row)

    def matches(self, row: int) -> bool:
        for total in self._aside[self._counted :]:
            self._starts.append(self._running[total] - self._in_totals)
            self._in_totals += self._values[total]
        self._counted = len(self._aside)
        since = self._running[row] - self._in_totals - np.array([0.0, *self._starts[-_NESTED_TOTALS:]])
        return row > 0 and bool(np.any(np.abs(since - self._values[row]) < 0.025))  # rounding in the source
