"""Does a column mark some rows as money in, though all were counted as payments?"""

import re

from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.table.columns import quoted, spaced, squeezed
from bayesprobe._ingest.table.layouts import INCOMING, written_negative
from bayesprobe._ingest.table.markers import CREDITS, PAIRS, as_written, ask_which, marker_cells, rows_by_mark
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import is_blank, may_hold
from bayesprobe._ingest.values.currencies import is_currency_code
from bayesprobe._network.graph import Flags

_YES_OR_NO = {"0", "1", "y", "n", "yes", "no", "t", "f", "true", "false"}
_SAYS_ONE_WAY = re.compile(r"(^|is)(credit|debit|incoming|income|inflow|outgoing)(flag)?$")
_SAYS_DIRECTION = re.compile(
    r"\b(dr|cr|drcr|dc|sh|shkzg|ind|indicator|sens|soll)\b|debit|credit|sign\b|direction|flow|in out"
)
_SAYS_ONLY_DIRECTION = re.compile(r"direction|richtung|dr cr|cr dr|debit credit|credit debit|\bin out\b")
_SAYS_A_MEANS = re.compile(r"method|card|tender")  # of paying, such as a debit card
_SAYS_A_FIGURE = re.compile(r"amount|fee|vat|tax|rate|qty|quantity|count|units|hours")
_MOST_VALUES = 5  # a marker may have a few others, such as a fee or a reversal
_SHORT = 3  # characters
_OFTEN = 0.25  # of the rows


def question_direction(sheet: Sheet, sample: Sample) -> None:
    amount = sheet.roles.get("amount")
    if amount is None or "sign" in sheet.reading.options.columns or INCOMING in sheet.table.marks:
        return
    if share(re.search(r"^[-(]|-$", cell) for cell in sample.cells(amount)) >= _OFTEN:
        return  # the amounts give the direction themselves
    if _question_amounts(sheet, amount):
        return
    for header in sheet.free_headers:
        has_few_values = len({value.lower() for value in sample.values(header)}) <= _MOST_VALUES
        if has_few_values and _question_column(sheet, header):
            return


def _question_amounts(sheet: Sheet, amount: str) -> bool:
    """Asks about a "CR" or a plus sign on only some of the amounts. Gives whether it asked."""
    column = sheet.table.columns[amount]
    if not may_hold(column, (b"+", b"R", b"r")):  # far quicker than a look at each cell
        return False
    cells = marker_cells(sheet, amount)
    marks = rows_by_mark(cells)
    is_mixed = "" in marks and len(marks) > 1
    if is_mixed and (marks[""] & ~written_negative(column) & ~is_blank(column)).any():
        _offer_money_in(sheet, amount, [as_written(cells, rows) for mark, rows in marks.items() if mark])
        return True
    return False


def _is_beside(sheet: Sheet, header: str) -> bool:
    """Whether it is next to the amount, with at most its currency between them."""
    headers = [each for each in sheet.table.columns if each != sheet.roles.get("currency")]
    return abs(headers.index(header) - headers.index(sheet.roles["amount"])) == 1


def _evident_money_in(header: str, marks: dict[str, Flags], is_hinted: bool) -> set[str]:
    """The values that mean money in, if a known pair marks most rows both ways. A and B could mean anything."""
    if _SAYS_A_MEANS.search(header.lower()) and not _says_only_direction(header):
        return set()
    for out, into in PAIRS:
        known = [value for value in marks if value in out | into]
        money_in = into & set(known)
        others = set(marks) - {*known, ""}
        has_money_out = len(known) > len(money_in) or ("" in marks and money_in <= set(CREDITS))
        if not money_in or not has_money_out or sum(marks[value].mean() for value in others) > 0.4:
            continue
        if is_hinted or _is_telling(header, known, has_others=bool(others)):
            return money_in
    return set()


def _says_only_direction(header: str) -> bool:
    return bool(_SAYS_ONLY_DIRECTION.search(spaced(header)))


def _offer_money_in(sheet: Sheet, header: str, shown: list[str]) -> None:
    text = f'"{header}" seems to mark money in with {quoted(shown, " or ")}, but every row was counted as a payment.'
    chosen = {"columns": {"sign": header}, "money_in": shown[0]}
    fixes = [Fix("Read it as money in", chosen), Fix("Leave those rows out", chosen | {"negatives": "drop"})]
    sheet.doubt("sign", text, f'Read the marker (--column "sign={header}" --money-in "{shown[0]}").', *fixes)


def _question_column(sheet: Sheet, header: str) -> bool:
    """Asks about a column that may be a marker. Gives whether it asked."""
    cells = sheet.table.columns[header]
    marks = rows_by_mark(cells)
    is_hinted = bool(_SAYS_DIRECTION.search(spaced(header)))
    if money_in := _evident_money_in(header, marks, is_hinted):
        _offer_money_in(sheet, header, [as_written(cells, marks[value]) for value in sorted(money_in)])
        return True
    written = set(marks) - {""}
    if len(written) != 2:
        return False
    is_yes_or_no = written <= _YES_OR_NO
    is_headed_so = _says_only_direction(header) or (is_yes_or_no and _SAYS_ONE_WAY.search(squeezed(header)))
    are_short = max(map(len, written)) <= _SHORT and not any(map(is_currency_code, written))
    is_something_else = is_yes_or_no or len(sheet.table) == 2 or _SAYS_A_FIGURE.search(squeezed(header))
    looks_so = are_short and _is_beside(sheet, header) and (is_hinted or not is_something_else)
    if is_headed_so or looks_so:
        text = f'"{header}" has just two values, and every row was counted as a payment.'
        ask_which(sheet, header, cells, marks, f"{text} Does one mean money in?", stops=False)
        return True
    return False


def _is_telling(header: str, values: list[str], has_others: bool) -> bool:
    """Whether the values alone show a marker. Among other values, short ones are more likely states or classes."""
    if sorted(squeezed(header)) == sorted("".join(values)) or set(values) == {"in", "out"}:
        return True
    shortest = min(map(len, values))
    return shortest > _SHORT if has_others else shortest > 1 or "".join(sorted(values)) in ("cd", "dk", "hs")
