"""A column that marks each row as money out or money in."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import settings
from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Fix, Habits, Sheet
from bayesprobe._ingest.table.columns import quoted, squeezed, words_of
from bayesprobe._ingest.table.layouts import INCOMING, MINUS, written_negative
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import flags, text_array
from bayesprobe._ingest.values.currencies import is_currency_code
from bayesprobe._network.graph import Flags
from bayesprobe._numbers import counted

# Money out, then money in. A letter means different things in different pairs: D is out beside K, and in beside MD.
_PAIRS = [
    tuple(set(words.split()) for words in pair.split(" / "))
    for pair in (
        "d dr db deb debit dbit débit debet débito debito s soll debe dare cargo addebito lastschrift belastung / "
        "c cr cred credit crdt crédit crédito credito k kr kredit h haben haber a avere abono accredito gutschrift",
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
_CREDITS = ("c", "cr", "credit", "crdt", "h")
_YES_OR_NO = {"0", "1", "y", "n", "yes", "no", "t", "f", "true", "false"}
_SAYS_ONE_WAY = re.compile(r"(^|is)(credit|debit|incoming|income|inflow|outgoing)(flag)?$")
_SAYS_DIRECTION = re.compile(
    r"\b(dr|cr|drcr|dc|sh|shkzg|ind|indicator|sens|soll)\b|debit|credit|sign\b|direction|flow|in out"
)
_SAYS_A_MEANS = re.compile(r"method|card|tender")  # of paying, such as a debit card
_SAYS_A_FIGURE = re.compile(r"amount|fee|vat|tax|rate|qty|quantity|count|units|hours")
_MOST_VALUES = 5  # a marker may have a few others, such as a fee or a reversal
_SHORT = 3  # characters
_OFTEN = 0.25  # of the rows


def _bare(column: pa.Array) -> pa.Array:
    """Such as "in" for "Money In", "cr" for "Cr." and "-1" for "-1.0"."""
    values, value_of = distinct(column)
    return pc.replace_substring_regex(pc.utf8_lower(values), r"^(money|paid|cash) |\.0*$", "").take(value_of)


def _marks(column: pa.Array) -> dict[str, Flags]:
    """The rows that have each value, in any letter case. Only the first few values, as a marker has no more."""
    values, value_of = distinct(_bare(column))
    return {value: value_of == at for at, value in enumerate(values[:20].to_pylist())}


def _money_in(values: Collection[str], known: Collection[str] = ()) -> set[str] | None:
    """Which of them mean money in, if all belong to one pair that agrees with what is `known`. A blank is money out."""
    written = set(values) - {""}
    return next((written & into for out, into in _PAIRS if written <= out | into and set(known) <= into), None)


def question_direction(sheet: Sheet, sample: Sample) -> None:
    amount, given = sheet.roles.get("amount"), sheet.reading.options
    if amount is None or "sign" in given.columns or INCOMING in sheet.table.marks:
        return
    if share(re.search(r"^[-(]|-$", cell) for cell in sample.cells(amount)) >= _OFTEN:
        return  # the amounts give the direction themselves
    for header in sheet.free_headers:
        if len({value.lower() for value in sample.values(header)}) <= _MOST_VALUES and _question(
            sheet, header, _is_beside(sheet, header)
        ):
            return


def _is_beside(sheet: Sheet, header: str) -> bool:
    """Next to the amount, with at most its currency between them."""
    headers = [each for each in sheet.table.columns if each != sheet.roles.get("currency")]
    return abs(headers.index(header) - headers.index(sheet.roles["amount"])) == 1


def _evident_money_in(header: str, marks: dict[str, Flags]) -> set[str]:
    """Where a known pair marks most rows, both ways. Single letters such as A and B could mean anything."""
    is_hinted = bool(_SAYS_DIRECTION.search(" ".join(words_of(header))))
    for out, into in () if _SAYS_A_MEANS.search(header.lower()) else _PAIRS:
        known = [value for value in marks if value in out | into]
        money_in, others = into & set(known), set(marks) - {*known, ""}
        has_both_ways = money_in and (len(known) > len(money_in) or ("" in marks and money_in <= set(_CREDITS)))
        if not has_both_ways or sum(marks[value].mean() for value in others) > 0.4:
            continue
        if is_hinted or _is_telling(header, known, has_others=bool(others)):
            return money_in
    return set()


def _question(sheet: Sheet, header: str, is_beside: bool) -> bool:
    marks = _marks(sheet.table.columns[header])
    written, is_hinted = [value for value in marks if value], bool(_SAYS_DIRECTION.search(" ".join(words_of(header))))
    if money_in := _evident_money_in(header, marks):
        shown = [_as_written(sheet, header, marks[value]) for value in sorted(money_in)]
        text = (
            f'"{header}" seems to mark money in with {quoted(shown, " or ")}, but every row was counted as a payment.'
        )
        chosen = {"columns": {"sign": header}, "money_in": shown[0]}
        fixes = [Fix("Read it as money in", chosen), Fix("Leave those rows out", chosen | {"negatives": "drop"})]
        sheet.doubt("sign", text, f'Read the marker (--column "sign={header}" --money-in "{shown[0]}").', *fixes)
        return True
    is_two_short = len(written) == 2 and max(map(len, written)) <= _SHORT and not any(map(is_currency_code, written))
    is_something_else = set(written) <= _YES_OR_NO or len(sheet.table) == 2 or _SAYS_A_FIGURE.search(squeezed(header))
    is_yes_for_one = set(written) <= _YES_OR_NO and len(written) == 2 and _SAYS_ONE_WAY.search(squeezed(header))
    if is_yes_for_one or (is_two_short and is_beside and (is_hinted or not is_something_else)):
        text = f'"{header}" has just two values, and every row was counted as a payment.'
        _ask_which(sheet, header, marks, f"{text} Does one mean money in?", stops=False)
        return True
    return False


def _is_telling(header: str, values: list[str], has_others: bool) -> bool:
    """Among other values, short ones are more likely the codes of states or classes."""
    if sorted(squeezed(header)) == sorted("".join(values)) or set(values) == {"in", "out"}:
        return True
    shortest = min(map(len, values))
    return shortest > _SHORT if has_others else shortest > 1 or "".join(sorted(values)) in ("cd", "dk", "hs")


def _as_written(sheet: Sheet, header: str, rows: Flags) -> str:
    return sheet.table.cell(header, int(rows.argmax()))


def _ask_which(sheet: Sheet, header: str, marks: dict[str, Flags], text: str, stops: bool) -> None:
    rarest_first = sorted((rows for value, rows in marks.items() if value), key=np.count_nonzero)
    values = [_as_written(sheet, header, rows) for rows in rarest_first[:4]]
    fixes = [Fix(f'"{value}" is money in', {"columns": {"sign": header}, "money_in": value}) for value in values]
    remedy = f'Name the value that does (--column "sign={header}" --money-in "{values[0]}").'
    sheet.doubt("sign", text, remedy, *fixes, stops=stops)


def with_direction(sheet: Sheet, header: str) -> Sheet:
    """Money in runs from the other party to the account, or else counts as negative."""
    table, habits, kept = sheet.table, sheet.reading.habits, settings.of_the_case(sheet.reading)
    cells = _bare(table.columns[header])
    sheet.stated.clear()  # a total of both directions could be worked out either way
    if kept and kept.options.columns.get("sign") and kept.habits is None:
        sheet.notice(f'"{header}" was read as when this case began: only {quoted(_CREDITS)} count as negative.')
        is_credit = pc.is_in(pc.utf8_lower(table.columns[header]), text_array(_CREDITS))
        return sheet.over(replace(table, marks=table.marks | {MINUS: flags(is_credit)}))
    earlier = kept.habits if kept and kept.options.columns.get("sign") else None
    if kept and not earlier:
        text = f'This case counts its money in as payments, but "{header}" tells them apart in this file.'
        sheet.doubt("sign", text, "Check that the file has none of the case's money in, or it is added again.")
    if (money_in := _chosen_money_in(sheet, header, earlier)) is None:
        return sheet
    habits.money_in = tuple(sorted(money_in))
    habits.turns_money_in = earlier.turns_money_in if earlier else _turns(sheet, money_in)
    is_in = flags(pc.is_in(cells, text_array(habits.money_in)))
    has_minus = written_negative(table.columns[sheet.roles["amount"]])
    minus_on_out, minus_on_in = (bool(2 * has_minus[side].sum() > side.sum()) for side in (~is_in, is_in))
    habits.minus_on = earlier.minus_on if earlier else (minus_on_out, minus_on_in)
    is_minus = np.where(is_in, habits.minus_on[1], habits.minus_on[0])  # such a sign marks no reversal
    marked = f'"{header}" marks {counted(int(is_in.sum()), "row")} as money in'
    how = "runs from the other party to the account" if habits.turns_money_in else "counts as negative"
    sheet.notice(f"{marked} ({sheet.lines(np.flatnonzero(is_in))}). That {how}." if is_in.any() else f"{marked}.")
    marks = {INCOMING: is_in, MINUS: is_minus} if habits.turns_money_in else {MINUS: is_minus ^ is_in}
    return sheet.over(replace(table, marks=table.marks | marks))


def _chosen_money_in(sheet: Sheet, header: str, earlier: Habits | None) -> set[str] | None:
    """None, with a question that stops the reading, where no value can be taken to mean it."""
    marks, named = _marks(sheet.table.columns[header]), sheet.reading.options.money_in
    known = (
        {_bare(text_array([named.strip()]))[0].as_py()}
        if named is not None
        else set(earlier.money_in if earlier else ())
    )
    is_misnamed = named is not None and not earlier and len(marks) > 1 and not known & set(marks)
    if (by_pair := _money_in(marks, known)) is not None and not is_misnamed:
        return by_pair | known
    if not is_misnamed and (money_in := known | (set(marks) & set(_CREDITS))):
        usual_out = {word for out, _ in _PAIRS for word in out}
        if others := sorted(set(marks) - money_in - usual_out - {""}):
            sheet.notice(f'{quoted(others)} under "{header}" was read as money out.')
        return money_in
    if any(marks):
        which = f'none of its values is "{named}"' if is_misnamed else "it is not clear which value means money in"
        _ask_which(sheet, header, marks, f'"{header}" was chosen as the marker, but {which}.', stops=True)
    return None


def _turns(sheet: Sheet, money_in: set[str]) -> bool:
    """In a ledger with many payers, a row marked as a credit is a credit note, unless the analyst says otherwise."""
    options = sheet.reading.options
    if options.negatives or INCOMING in sheet.table.marks:
        return False
    if options.money_in is not None or not money_in <= set(_CREDITS):
        return True
    has_scores = "source_prior" in sheet.roles or "target_prior" in sheet.roles
    return len(Sample(sheet.table).values(sheet.roles["source"])) == 1 and not has_scores
