"""Negative amounts: reversals, credit notes, and the other legs of journals."""

from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.values.ids import canonical
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted, money

_REMEDY = "Cancel each against its payment (--negatives cancel), or leave them all out (--negatives drop)."
_ABOUT_HALF = 0.3  # of the rows, or more: the sign then gives a direction or a leg, and not the odd reversal


def as_the_case_signs(sheet: Sheet, signed: Floats) -> Floats:
    """Turns every sign round in a later export for a case whose payments are written as negative."""
    earlier = sheet.reading.earlier
    if earlier is None or not earlier.has_notice(Kind.ALL_NEGATIVE) or not np.any(signed < 0):
        return signed
    sheet.notice("this case's payments are written with a minus sign, so every sign was turned round.")
    return -signed


def settle_negatives(sheet: Sheet, signed: Floats, ids: pa.Array, ends: Indices) -> Flags:
    """Deals with negative amounts as was chosen, or else asks. Gives the rows that cancelled each other.

    `ends` says which of `ids` each row's payer and payee are.
    """
    negative = (signed < 0) & ~sheet.bad
    cancelled = np.zeros(len(signed), bool)
    if negative.any():
        sheet.offer("negatives")
    if not negative.any() or sheet.reading.leaves_reversals:
        return cancelled
    header = sheet.roles["amount"]
    choice = sheet.options.negatives
    ends = distinct(pc.utf8_lower(canonical(ids)))[1][ends]  # a reversal may spell its party in other letters
    # A later export of nothing but reversals has no positive amount either.
    is_all_negative = sheet.reading.earlier is None and not np.any((signed > 0) & ~sheet.bad)
    count = counted(int(negative.sum()), "negative amount")
    lines = sheet.lines(np.flatnonzero(negative))
    if choice == "drop":
        sheet.leave_out(negative, header, "The amount {value} is negative.", "Count negative amounts to include it.")
        sheet.notice(f"{count} left out ({lines}).")
    elif choice == "size" or (choice is None and is_all_negative):
        sheet.notice(f"{count} counted by size ({lines}).", Kind.ALL_NEGATIVE if is_all_negative else Kind.OTHER)
    elif choice == "cancel":
        cancelled = _cancelling(signed, ends, negative, ~sheet.bad)
        reversals = cancelled & negative
        sheet.leave_out(cancelled, header, "{value} is one of a payment and its reversal.", "Nothing is owed.")
        sheet.leave_out(negative & ~reversals, header, "{value} reverses no payment in this file.", "Check it.")
        unmatched = counted(int(np.sum(negative & ~reversals)), "other negative amount")
        sheet.notice(
            f"{counted(int(reversals.sum()), 'reversal')} cancelled against a payment, and {unmatched} left out."
        )
    else:
        sheet.notice(f"{count} counted by size ({lines}).")
        reversals = _cancelling(signed, ends, negative, ~sheet.bad) & negative
        _question(sheet, signed, negative, int(reversals.sum()), f"{count} counted as payments")
    return cancelled


def _question(sheet: Sheet, signed: Floats, negative: Flags, reversals: int, opening: str) -> None:
    kept = signed[~sheet.bad]
    gross, net = np.abs(kept).sum(), kept.sum()
    are_legs = abs(net) < 1e-6 * gross and reversals < negative.sum()
    may_be_a_statement = not are_legs and not sheet.table.marks and np.any(kept > 0)
    if may_be_a_statement and negative.sum() - reversals >= _ABOUT_HALF * len(kept):
        _question_statement(sheet, signed)
        return
    fixes = [
        Fix("Cancel reversals, and leave out the rest", {"negatives": "cancel"}),
        Fix("Leave them all out", {"negatives": "drop"}),
    ]
    if are_legs:
        what = "They balance the others exactly, as when both legs of a journal are listed."
        fixes.reverse()
    elif reversals:
        what = (
            f"{reversals:,} of them {'looks' if reversals == 1 else 'look'} like the reversal of an equal payment, "
            "and both were counted."
        )
    elif sheet.reading.earlier:
        what = "They may be refunds, credit notes, or reversals of payments in the case."
    else:
        what = "They may be refunds or credit notes."
    text = f"{opening}. {what} That makes {money(gross)} in all, where the net total is {money(net)}."
    sheet.doubt("negatives", text, _REMEDY, *fixes)


def _question_statement(sheet: Sheet, signed: Floats) -> None:
    """Offers to read a statement. The negative amounts may be the payments, so it never leads with dropping them."""
    header = sheet.roles["amount"]
    kept = signed[~sheet.bad]
    out, into = -kept[kept < 0], kept[kept > 0]
    text = (
        f"Minus may mean money out ({counted(len(out), 'row')}, {money(out.sum())}) and plus money in "
        f"({counted(len(into), 'row')}, {money(into.sum())}), but both were counted as payments."
    )
    remedy = f'Read it as a statement (--column "debit={header}" --column "credit={header}").'
    fixes = [Fix("Minus is money out, and plus is money in", {"columns": {"debit": header, "credit": header}})]
    if len(out) <= len(into):
        remedy += " If minus marks a refund or a reversal, cancel those (--negatives cancel)."
        fixes.append(Fix("Minus marks a refund: cancel it or leave it out", {"negatives": "cancel"}))
    sheet.doubt("negatives", text, remedy, *fixes)


def _cancelling(signed: Floats, ends: Indices, negative: Flags, usable: Flags) -> Flags:
    """The payments and the reversals that cancel."""
    rows = np.flatnonzero(usable & np.isin(np.abs(signed), -signed[negative]))
    return np.isin(np.arange(len(signed)), reversal_pairs(rows, signed[rows], ends[:, rows]))


def reversal_pairs(rows: Indices, signed: Floats, keys: Indices) -> list[tuple[int, int]]:
    """Each payment with its reversal. A row takes the latest of its opposites above it that has the same `keys`."""
    waiting: dict[tuple[float, ...], list[int]] = defaultdict(list)
    pairs = []
    for row, amount, key in zip(rows.tolist(), signed.tolist(), keys.T.tolist(), strict=True):
        if opposites := waiting.get((-amount, *key)):
            pairs.append((opposites.pop(), row) if amount < 0 else (row, opposites.pop()))
        else:
            waiting[amount, *key].append(row)
    return pairs
