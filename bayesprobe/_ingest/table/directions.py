"""Reading the column that the analyst chose as the marker of money in."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import settings
from bayesprobe._ingest.reading import Habits, Sheet
from bayesprobe._ingest.table.columns import quoted
from bayesprobe._ingest.table.layouts import INCOMING, MINUS, written_negative
from bayesprobe._ingest.table.markers import CREDITS, PAIRS, ask_which, bare, marker_cells, rows_by_mark
from bayesprobe._ingest.table.sampling import Sample
from bayesprobe._ingest.text_columns import flags, text_array
from bayesprobe._network.graph import Flags
from bayesprobe._numbers import counted

_MANY_ROWS = 10  # too many to be nothing but reversals


def with_direction(sheet: Sheet, header: str) -> Sheet:
    """Marks the rows of money in, which runs from the other party to the account or else counts as negative."""
    table = sheet.table
    kept = settings.of_the_case(sheet.reading)
    sheet.stated.clear()  # a total of both directions could be worked out either way
    if kept and kept.options.columns.get("sign") and kept.habits is None:
        sheet.notice(f'"{header}" was read as when this case began: only {quoted(CREDITS)} count as negative.')
        is_credit = pc.is_in(pc.utf8_lower(table.columns[header]), text_array(CREDITS))
        return sheet.over(replace(table, marks=table.marks | {MINUS: flags(is_credit)}))
    earlier = kept.habits if kept and kept.options.columns.get("sign") else None
    if kept and not earlier:
        text = f'This case counts its money in as payments, but "{header}" tells them apart in this file.'
        sheet.doubt("sign", text, "Check that the file has none of the case's money in, or it is added again.")
    cells = marker_cells(sheet, header)
    if (money_in := _chosen_money_in(sheet, header, cells, earlier)) is None:
        return sheet
    habits = sheet.reading.habits
    habits.money_in = tuple(sorted(money_in))
    habits.turns_money_in = earlier.turns_money_in if earlier else _turns(sheet, money_in)
    is_in = flags(pc.is_in(bare(cells), text_array(habits.money_in)))
    has_minus = written_negative(table.columns[sheet.roles["amount"]])
    out_before, in_before = earlier.minus_on if earlier else (None, None)
    minus_on_out = _is_written_with_minus(sheet, has_minus[~is_in], out_before, "money out")
    minus_on_in = _is_written_with_minus(sheet, has_minus[is_in], in_before, "money in")
    habits.minus_on = minus_on_out, minus_on_in
    is_minus = np.where(is_in, bool(minus_on_in), bool(minus_on_out))  # such a sign marks no reversal
    marked = f'"{header}" marks {counted(int(is_in.sum()), "row")} as money in'
    how = "runs from the other party to the account" if habits.turns_money_in else "counts as negative"
    sheet.notice(f"{marked} ({sheet.lines(np.flatnonzero(is_in))}). That {how}." if is_in.any() else f"{marked}.")
    marks = {INCOMING: is_in, MINUS: is_minus} if habits.turns_money_in else {MINUS: is_minus ^ is_in}
    return sheet.over(replace(table, marks=table.marks | marks))


def _is_written_with_minus(sheet: Sheet, has_minus: Flags, before: bool | None, what: str) -> bool | None:
    """Whether a minus sign is the rule on one side's rows. `before` is the case's answer; None is no answer yet."""
    if before is None:
        return bool(has_minus.mean() > 0.5) if len(has_minus) else None
    if len(has_minus) < 2 or (has_minus == before).any():
        return before
    has_both_sides = len(has_minus) < len(sheet.table)
    is_a_new_style = has_both_sides or len(has_minus) >= _MANY_ROWS
    text = (
        f"This case's {what} is written {'with' if before else 'without'} a minus sign, unlike all of this file's. "
        f"Those rows were read as {'ordinary transactions, and not as ' if is_a_new_style else ''}reversals."
    )
    sheet.doubt("sign", text, "If that is wrong, export the file with the signs that the case's first file had.")
    return (not before) if is_a_new_style else before


def _chosen_money_in(sheet: Sheet, header: str, cells: pa.Array, earlier: Habits | None) -> set[str] | None:
    """The values that mean money in. None, with a question that stops the reading, where that is not clear."""
    marks = rows_by_mark(cells)
    named = sheet.reading.options.money_in
    if named is None:
        known = set(earlier.money_in if earlier else ())
    else:
        known = set(bare(text_array([named.strip()])).to_pylist())
    is_newly_named = named is not None and not earlier
    is_misnamed = is_newly_named and len(marks) > 1 and known.isdisjoint(marks)
    if not is_misnamed:
        if (by_pair := _money_in(marks, known)) is not None:
            return by_pair | known
        if money_in := known | _credits_beside(known, marks):
            usual_out = {word for out, _ in PAIRS for word in out}
            if others := sorted(set(marks) - money_in - usual_out - {""}):
                sheet.notice(f'{quoted(others)} under "{header}" was read as money out.')
            return money_in
    if any(marks):
        which = f'none of its values is "{named}"' if is_misnamed else "it is not clear which value means money in"
        ask_which(sheet, header, cells, marks, f'"{header}" was chosen as the marker, but {which}.', stops=True)
    return None


def _money_in(values: Collection[str], known: Collection[str]) -> set[str] | None:
    """Which of them mean money in, if all belong to one pair that agrees with what is `known`. A blank is money out."""
    written = set(values) - {""}
    return next((written & into for out, into in PAIRS if written <= out | into and set(known) <= into), None)


def _credits_beside(known: set[str], values: Collection[str]) -> set[str]:
    """The credits, which are money in too unless the analyst said otherwise: in a cash book the debits are."""
    debits, _ = PAIRS[0]
    usual_in = {word for _, into in PAIRS for word in into}
    return set(values) & set(CREDITS) if known <= usual_in - debits else set()


def _turns(sheet: Sheet, money_in: set[str]) -> bool:
    """Whether money in runs the other way. With many payers a credit is a credit note, unless the analyst says not."""
    options = sheet.reading.options
    if options.negatives or INCOMING in sheet.table.marks:
        return False
    if options.money_in is not None or not money_in <= set(CREDITS):
        return True
    has_scores = "source_prior" in sheet.roles or "target_prior" in sheet.roles
    return len(Sample(sheet.table).values(sheet.roles["source"])) == 1 and not has_scores
