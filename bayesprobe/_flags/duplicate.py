"""A payment that repeats an earlier one: the same invoice, or a rare amount again soon."""

import numpy as np
import pandas as pd

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._network import references
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.references import UNKNOWN
from bayesprobe._numbers import counted, money

CLOSE_DAYS = 5  # less than a week, so that a weekly bill is passed over
WITHIN_DAYS = 45
REGULAR_DAYS = 21  # a bill that comes no more often than this can be seen to come out of turn
OUT_OF_TURN = 0.4  # of its usual wait
A_MONTH = range(27, 33)
MOST_REPEATS = 3  # close together, under one invoice number: more is a daily fee
NEARLY = 0.01  # of the amount
HABITUAL = 0.5  # of a payee's payments repeat an amount: it has a price list
# In log odds, beside a usual red flag.
SAME_INVOICE = 4.0
MAY_BE_LINES = 1.5
RARE_AMOUNT = 1.0
MISTYPED = 1.0
WITH_CENTS = 0.5
MONTHLY = -1.0
ENTERED_TOGETHER = -1.5
OTHER_INVOICE = -2.0


class Duplicate(Flag):
    name = "duplicate"
    label = "possible duplicates"
    headline = "Possibly paid twice"
    check = "Compare the two invoices, and look for a credit note."
    needs = Need.DATES_OR_NUMBERS

    def find(self, payments: Payments) -> Hits:
        repeated = payments.rows[payments.times_paid[payments.rows] > 1]
        hits = Hits.joined(
            _same_invoice(payments, repeated), _same_amount(payments, repeated), _nearly_the_same(payments)
        )
        hits = hits.where(~pd.Index(hits.rows).duplicated())
        # Any busy payee is paid twice now and then, which says little about the payee.
        return hits._replace(telling=stands_out(payments.count(hits.entities), payments.received)[hits.entities])

    def test(self, ledger: Ledger) -> str:
        return f"The same invoice and amount twice, or an unusual amount again within {WITHIN_DAYS} days."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        return f"{counted(len(evidence), 'payment')} to it may repeat an earlier one."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        amount = ledger.graph.amount
        what = "the same amount" if amount[hit.row] == amount[hit.other] else money(amount[hit.other], ledger.currency)
        when = ""
        dates = ledger.transactions.get("date")
        if dates is not None and dates.iloc[[hit.row, hit.other]].notna().all():
            days = abs((dates.iloc[hit.row].normalize() - dates.iloc[hit.other].normalize()).days)
            when = f" {counted(days, 'day')} earlier" if days else " on the same day"
        invoice = ""
        if (written := references.invoices(ledger)) is not None:
            this, that = written.iloc[hit.row], written.iloc[hit.other]
            if this and that:
                invoice = f", also for invoice {this}" if this == that else f", for invoice {that}; this one is {this}"
        return f"{ledger.transaction_id(hit.other)} paid {what} to this payee{when}{invoice}."

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        return Evidence(np.array([hit.other, hit.row]))


def _hits(payments: Payments, first: Indices, again: Indices, strength: Floats | float) -> Hits:
    return Hits.on(again, payments.target[again], first, strength)


def _same_invoice(payments: Payments, rows: Indices) -> Hits:
    """Repeats of an amount under one invoice, or else one document. Regular repeats are rent or instalments."""
    invoices = references.invoices(payments.ledger)
    written = references.documents(payments.ledger) if invoices is None else invoices
    if written is None:
        return Hits.joined()
    rows = np.concatenate([rows, np.flatnonzero(payments.is_negative)])
    digits = references.digits(written.iloc[rows])
    number = pd.factorize(digits.where(digits != ""))[0]
    rows, number = rows[number != UNKNOWN], number[number != UNKNOWN]
    group = pd.factorize(number * len(payments.amount) + payments.same_amount[rows])[0]
    standing = ~np.isin(group, group[payments.is_negative[rows]])
    rows, moments = payments.in_order(group[standing], rows[standing])
    group = np.sort(group[standing])
    at = np.flatnonzero(np.diff(group) == 0)
    at = at[~_are_lines(payments, rows[at], rows[at + 1])]
    days = pd.Series(np.diff(moments)[at])
    repeats, shortest, longest = (days.groupby(group[at]).transform(how) for how in ("size", "min", "max"))
    is_irregular = (shortest < REGULAR_DAYS) & (longest > 2 * shortest) & (repeats <= MOST_REPEATS)
    is_close = (days <= CLOSE_DAYS) & payments.is_dated[rows[at]]
    is_close &= is_close.groupby(group[at]).transform("sum") <= MOST_REPEATS
    at = at[((repeats == 1) | is_irregular | is_close).to_numpy(bool)]
    retyped = map(references.could_be_retyped, written.iloc[rows[at]].tolist(), written.iloc[rows[at + 1]].tolist())
    at = at[np.fromiter(retyped, bool, len(at))]
    first, again = rows[at], rows[at + 1]
    strength = np.where(payments.bill[first] == payments.bill[again], MAY_BE_LINES, SAME_INVOICE)
    return _hits(payments, first, again, strength * (invoices is not None))


def _are_lines(payments: Payments, first: Indices, again: Indices) -> Flags:
    """Whether each pair is two lines of one bill. Only a document or other lines tell that from a double entry."""
    together = payments.bill[first] == payments.bill[again]
    if references.documents(payments.ledger) is not None:
        return together
    has_single_line = np.bincount(payments.bill, payments.times_paid == 1) > 0
    return together & has_single_line[payments.bill[first]]


def _nearly_the_same(payments: Payments) -> Hits:
    """One invoice on two days, for amounts that differ by a slip."""
    rows = payments.rows[payments.invoice[payments.rows] != UNKNOWN]
    group = pd.factorize(payments.invoice[rows] * payments.entity_count + payments.target[rows])[0]
    is_one_of_two = np.bincount(group)[group] == 2
    first, again = payments.in_order(group[is_one_of_two], rows[is_one_of_two]).rows.reshape(-1, 2).T
    apart = np.abs(payments.amount[again] / payments.amount[first] - 1)
    kept = (apart > 0) & (apart <= NEARLY) & (payments.day[first] != payments.day[again])
    return _hits(payments, first[kept], again[kept], 0.0)


def _same_amount(payments: Payments, repeated: Indices) -> Hits:
    """An amount paid again soon, which was paid only twice or else came out of its turn."""
    rows = repeated[payments.is_dated[repeated]]
    rows, moments = payments.in_order(payments.same_amount[rows], rows)
    follows = np.flatnonzero(np.diff(payments.same_amount[rows]) == 0)
    first, again = rows[follows], rows[follows + 1]
    days = np.diff(moments)[follows]
    group = payments.same_amount[again]
    usual_gap = (np.bincount(group, days)[group] - days) / np.maximum(1, np.bincount(group)[group] - 1)
    is_short = (days <= OUT_OF_TURN * usual_gap) & (usual_gap >= REGULAR_DAYS)
    is_out_of_turn = is_short & (np.bincount(group, is_short)[group] == 1)

    payee = payments.target[again]
    times = payments.times_paid[again]
    repeats = payments.count(payments.target[repeated])[payee]
    habit = ((repeats - times).clip(0) + 0.5) / ((payments.received[payee] - times).clip(0) + 3)
    one, other = payments.invoice[first], payments.invoice[again]
    is_other_invoice = (one != UNKNOWN) & (other != UNKNOWN) & (one != other)
    is_mistyped = _mistyped(payments, first, again, is_other_invoice & (times == 2) & (days <= WITHIN_DAYS))
    is_other_invoice &= ~is_mistyped
    is_soon = days <= np.where(is_other_invoice | (habit >= HABITUAL), CLOSE_DAYS, WITHIN_DAYS)
    kept = is_soon & ((times == 2) | is_out_of_turn) & (payments.bill[first] != payments.bill[again])
    kept &= ~payments.was_reversed[again]

    strength = RARE_AMOUNT - 0.5 * np.log(habit / 0.1) + MONTHLY * np.isin(days, A_MONTH)
    strength += OTHER_INVOICE * is_other_invoice + MISTYPED * is_mistyped
    strength += np.where(payments.amount[again] % 1 > 0, WITH_CENTS, -WITH_CENTS) - (times > 2)
    first, again = first[kept], again[kept]
    return _hits(payments, first, again, strength[kept] + ENTERED_TOGETHER * _entered_together(payments, first, again))


def _mistyped(payments: Payments, first: Indices, again: Indices, tried: Flags) -> Flags:
    is_mistyped = np.zeros(len(tried), bool)
    if (written := references.invoices(payments.ledger)) is not None:
        pairs = (written.iloc[rows[tried]].tolist() for rows in (first, again))
        is_mistyped[tried] = list(map(references.could_be_mistyped, *pairs))
    return is_mistyped


def _entered_together(payments: Payments, first: Indices, again: Indices) -> Flags:
    """Whether each pair has nearby document numbers. Whoever entered them could see both, so they are seldom a slip."""
    written = references.documents(payments.ledger)
    if written is None:
        return np.zeros(len(first), bool)
    return np.abs(references.counts(written.iloc[again]) - references.counts(written.iloc[first])) <= 3
