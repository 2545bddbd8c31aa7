"""A supplier that looks invented: any two of being new, billing round sums, and having no other customer."""

import numpy as np

from bayesprobe._flags.base import Flag, Hit, Hits, Need
from bayesprobe._flags.payments import Payments
from bayesprobe._flags.round import RoundSums
from bayesprobe._network import references
from bayesprobe._network.graph import Flags, Indices
from bayesprobe._network.ledger import Ledger

FEWEST = 4  # bills
NEW_AFTER_DAYS = 60
NEARLY_ALL = 0.8
LONGEST_STEP = 2  # from one invoice number to the next
WITH_ALL_THREE, WITHOUT_ROUND_SUMS = 2.0, -2.0  # in log odds: a sole trader's numbers often run on, too
_MARKS = ("is new to the ledger", "bills round sums", "numbers its invoices as if it had no other customer")


class Invented(Flag):
    name = "invented"
    label = "may be an invented supplier"
    headline = "The supplier may be invented"
    check = "Check that the firm exists, and that someone received what it billed."
    needs = Need.DATES

    def find(self, payments: Payments) -> Hits:
        is_round = RoundSums(payments).are_varied_and_usual
        marks = _is_new(payments) * 1 + is_round * 2 + _runs_on(payments) * 4  # a bit for each of _MARKS
        flagged = (np.bitwise_count(marks) >= 2) & (payments.count(payments.target[payments.bills]) >= FEWEST)
        rows = payments.rows[flagged[payments.target[payments.rows]]]
        payees = payments.target[rows]
        strength = WITH_ALL_THREE * (marks == 0b111) + WITHOUT_ROUND_SUMS * ~is_round
        return Hits.on(rows, payees, strength=strength[payees], figures=marks[payees])

    def test(self, ledger: Ledger) -> str:
        return f"At least {FEWEST} bills, and two of these: a new payee, round sums, and consecutive invoice numbers."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        return "It has at least two marks of an invented supplier: new, round sums, consecutive invoice numbers."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        *others, last = (mark for bit, mark in enumerate(_MARKS) if int(hit.figure) >> bit & 1)
        return f"The payee {', '.join(others)} and {last}."


def _is_new(payments: Payments) -> Flags:
    rows = payments.by_payee.rows
    first = rows[np.diff(payments.target[rows], prepend=-1) != 0]
    return payments.count(payments.target[first[payments.day[first] >= payments.first_day + NEW_AFTER_DAYS]]) > 0


def _runs_on(payments: Payments) -> Flags:
    """Whether each payee's invoice numbers run on from day to day. Those of one day's batch would in any case."""
    written = references.invoices(payments.ledger)
    if written is None:
        return np.zeros(payments.entity_count, bool)
    rows = payments.by_payee.rows
    rows = rows[payments.received[payments.target[rows]] >= FEWEST]
    payees = payments.target[rows]
    rise = np.diff(references.counts(written.iloc[rows]))
    is_step = (np.diff(payees) == 0) & (np.diff(payments.day[rows]) > 0)
    is_short = (rise > 0) & (rise <= LONGEST_STEP)
    steps = payments.count(payees[1:][is_step])
    return (steps >= FEWEST - 1) & (payments.count(payees[1:][is_step & is_short]) >= NEARLY_ALL * steps)
