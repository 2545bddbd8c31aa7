"""Checking the rows against the total that the file states for itself."""

import math

import numpy as np

from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import is_blank
from bayesprobe._network.graph import Floats
from bayesprobe._numbers import money

_FEWEST_ROWS = 6  # in fewer, a last amount can equal the sum above it by chance


def reconcile(sheet: Sheet, signed: Floats) -> None:
    """Compares the rows with the file's own total. Call it once every row that is to be left out has been."""
    net = float(np.nansum(signed))
    if not sheet.stated:
        _question_last_row(sheet, signed, net)
        return
    scale = sheet.options.amount_scale or 1
    tolerance = (0.02 + 0.005 * math.sqrt(len(signed))) / scale
    last = sheet.stated[-1]
    subtotals = sum(total.amount for total in sheet.stated) / scale
    is_overall = len(sheet.stated) == 1 or last.line == sheet.stated[-2].line + 1 or last.says_overall
    if abs(last.amount / scale - net) <= tolerance or (is_overall and abs(subtotals - net) > tolerance):
        stated = last.amount / scale
        says = f"The file states a total of {money(stated)} on line {last.line}"
    else:
        stated = subtotals
        says = f"The file's subtotals come to {money(stated)}"
    counted = float(np.abs(signed[~sheet.bad]).sum())
    differs = abs(counted - abs(net)) > tolerance
    in_case = f" The case counts {money(counted)}, for the rows left out or counted by size." if differs else ""
    if abs(abs(stated) - abs(net)) <= tolerance:
        sheet.notice(f"{says}, which its rows add up to.{in_case}")
    else:
        text = f"{says}, but its rows add up to {money(net)}: a difference of {money(abs(stated - net))}.{in_case}"
        sheet.doubt("total", text, "Check that the export is whole, and that the right column is the amount.")


def _question_last_row(sheet: Sheet, signed: Floats, net: float) -> None:
    """Asks about a last row that may be a total with an unknown label, where no date gives it away."""
    is_dated = "date" in sheet.roles and len(signed) and not is_blank(sheet.column("date"))[-1]
    if len(signed) >= _FEWEST_ROWS and not is_dated and signed[-1] > 100:
        above = net - signed[-1]
        if min(abs(above - times * signed[-1]) for times in (1, 2)) < 0.005:
            text = f"Line {sheet.table.lines[-1]} equals the sum of the rows above it, but was counted as a payment."
            sheet.doubt("total", text, "If it is a total, delete it and any subtotals.")
