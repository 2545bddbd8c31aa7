"""A column that marks each row as money out or money in."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.settings import recalled
from bayesprobe._ingest.table.columns import quoted, squeezed
from bayesprobe._ingest.table.layouts import INCOMING, MINUS, written_negative
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import flags, text_array
from bayesprobe._ingest.values.currencies import is_currency_code
from bayesprobe._network.graph import Flags
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted

# Money out, then money in. A letter means different things in different pairs: D is out beside K, and in beside MD.
_PAIRS = [
    tuple(set(words.split()) for words in pair.split(" / "))
    for pair in (
        "d dr db deb debit dbit débit debet débito debito s soll debe dare cargo addebito / "
        "c cr cred credit crdt crédit crédito credito k kr kredit h haben haber a avere abono accredito",
        "af uit / bij in",
        "o out outgoing outflow ut ud aus ausgang sortie salida saída uscita / i in incoming inflow inn ind ein "
        "eingang entrée entrada entrata",
        "w withdrawal payment paid sent spend expense / d deposit receipt received receive income",
        "- − / +",
        "b borç / a alacak",
        "md / d dal",
        "wn / ma",
        "t terhelés / j jóváírás",
        "д дт дебет расход списание / к кт кредит приход зачисление",
        "借 借方 支出 出金 출금 / 贷 貸 贷方 貸方 收入 入金 입금",
    )
]
_YES_OR_NO = {"0", "1", "y", "n", "yes", "no", "t", "f"}
_SAYS_DIRECTION = re.compile(r"dr|cr|deb|cred|sign|^dc$|^sh$|shkzg|ind|direct|flow|inout|incom|soll|sens")
_SAYS_A_FIGURE = re.compile(r"amount|fee|vat|tax|rate|qty|quantity|count|units|hours")
_SHORT = 3  # characters
_OFTEN = 0.25  # of the rows


def _marks(column: pa.Array) -> dict[str, Flags]:
    """The rows that have each value, in any letter case. Only the first few values, as a marker has no more."""
    values, value_of = distinct(pc.utf8_rtrim(pc.utf8_lower(column), "."))
    return {value: value_of == at for at, value in enumerate(values[:20].to_pylist())}


def _money_in(values: Collection[str]) -> set[str] | None:
    """Which of them mean money in, if all are known. A blank is money out."""
    written = set(values) - {""}
    return next((written & into for out, into in _PAIRS if written <= out | into), None)


def question_direction(sheet: Sheet, sample: Sample) -> None:
    amount, given = sheet.roles.get("amount"), sheet.reading.options
    if amount is None or "sign" in given.columns or INCOMING in sheet.table.marks:
        return
    if share(re.search(r"^[-(]|-$", cell) for cell in sample.cells(amount)) >= _OFTEN:
        return  # the amounts give the direction themselves
    for header in sheet.free_headers:
        if len({value.lower() for value in sample.values(header)}) <= 2 and _question(
            sheet, header, _is_beside(sheet, header)
        ):
            return


def _is_beside(sheet: Sheet, header: str) -> bool:
    """Next to the amount, with at most its currency between them."""
    headers = [each for each in sheet.table.columns if each != sheet.roles.get("currency")]
    return abs(headers.index(header) - headers.index(sheet.roles["amount"])) == 1


def _question(sheet: Sheet, header: str, is_beside: bool) -> bool:
    marks = _marks(sheet.table.columns[header])
    written, is_hinted = [value for value in marks if value], bool(_SAYS_DIRECTION.search(squeezed(header)))
    money_in, amount = _money_in(marks), sheet.roles["amount"]
    if money_in and len(marks) > len(money_in) and (is_beside or is_hinted or min(map(len, written)) > 1):
        shown = quoted([_as_written(sheet, header, marks[value]) for value in sorted(money_in)], " or ")
        text = f'"{header}" seems to mark money in with {shown}, but every row was counted as a payment.'
        fixes = [
            Fix("Read it as money in", {"columns": {"sign": header}}),
            Fix("Leave those rows out", {"columns": {"sign": header}, "negatives": "drop"}),
        ]
        sheet.doubt("sign", text, f'Read the marker (--column "sign={header}").', *fixes)
        return True
    is_two_short = len(written) == 2 and max(map(len, written)) <= _SHORT and not any(map(is_currency_code, written))
    is_something_else = set(written) <= _YES_OR_NO or len(sheet.table) == 2 or _SAYS_A_FIGURE.search(squeezed(header))
    if is_two_short and is_beside and (is_hinted or not is_something_else):
        text = f'"{header}" has two short values beside "{amount}", and every row was counted as a payment.'
        _ask_which(sheet, header, marks, f"{text} Does one mean money in?", stops=False)
        return True
    return False


def _as_written(sheet: Sheet, header: str, rows: Flags) -> str:
    return sheet.table.cell(header, int(rows.argmax()))


def _ask_which(sheet: Sheet, header: str, marks: dict[str, Flags], text: str, stops: bool) -> None:
    rarest_first = sorted((rows for value, rows in marks.items() if value), key=np.count_nonzero)
    values = [_as_written(sheet, header, rows) for rows in rarest_first[:4]]
    fixes = [Fix(f'"{value}" is money in', {"columns": {"sign": header}, "money_in": value}) for value in values]
    remedy = f'Name the value that does (--column "sign={header}" --money-in "{values[0]}").'
    sheet.doubt("sign", text, remedy, *fixes, stops=stops)


def with_direction(sheet: Sheet, header: str) -> Sheet:
    """Money in runs the other way, or else counts as negative where the analyst has said what to do with those."""
    marks, named = _marks(sheet.table.columns[header]), sheet.reading.options.money_in
    money_in = _money_in(marks) if named is None else {named.strip().lower().rstrip(".")}
    if money_in is None:
        text = f'"{header}" was chosen as the marker, but it is not clear which of its values means money in.'
        _ask_which(sheet, header, marks, text, stops=True)
        return sheet
    cells = pc.utf8_rtrim(pc.utf8_lower(sheet.table.columns[header]), ".")
    is_in, table = flags(pc.is_in(cells, text_array(sorted(money_in)))), sheet.table
    sheet.stated.clear()  # a total of both directions could be worked out either way
    if not is_in.any():
        sheet.notice(f'no row is marked as money in under "{header}".', Kind.MONEY_IN if _turns(sheet) else Kind.OTHER)
        return sheet
    rows = f'"{header}" marks {counted(int(is_in.sum()), "row")} as money in ({sheet.lines(np.flatnonzero(is_in))})'
    if not _turns(sheet):
        sheet.notice(f"{rows}, which count as negative.")
        return sheet.over(replace(table, marks=table.marks | {MINUS: is_in}))
    sheet.notice(f"{rows}, which run from the other party to the account.", Kind.MONEY_IN)
    has_minus, is_minus = written_negative(table.columns[sheet.roles["amount"]]), np.zeros(len(table), bool)
    for side in (is_in, ~is_in):  # where one side is written with a minus sign, that marks no reversal
        is_minus |= side & (2 * has_minus[side].sum() > side.sum())
    return sheet.over(replace(table, marks=table.marks | {INCOMING: is_in, MINUS: is_minus}))


def _turns(sheet: Sheet) -> bool:
    """A later file goes the way of its case, or the rows that they share would not be known."""
    if INCOMING in sheet.table.marks:
        return False
    earlier = sheet.reading.earlier
    if earlier is not None and "sign" in recalled(earlier.settings).options.columns:
        return earlier.has_notice(Kind.MONEY_IN)
    return sheet.options.negatives is None
