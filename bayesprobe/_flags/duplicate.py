"""The same payee and amount within days, or the same invoice number twice."""

import re

import numpy as np
import pandas as pd

from bayesprobe._flags.base import Hits, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._numbers import counted

WITHIN_DAYS = 5  # less than a week, so that a weekly bill is passed over
MOST_REPEATS = 3  # more than this is rent or instalments
_INVOICE = re.compile(
    r"(supplier|vendor)?[\W_]*(invoice|inv)[\W_]*(no|nr|num|number|id|ref|reference)?\W*", re.IGNORECASE
)


class Duplicate:
    name = "duplicate"
    label = "possible duplicates"
    points_at_rows = True

    def find(self, payments: Payments) -> Hits:
        repeats = [_repeated_amounts(payments), *(_repeated_invoices(payments, h) for h in _invoice_headers(payments))]
        first, again = Hits.joined(*repeats)
        flagged = stands_out(payments.count(payments.target[np.unique(again)]), payments.received)
        rows = np.concatenate([first, again])
        return Hits(payments.target[rows], rows).of(flagged)

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        return (
            f"{counted(len(evidence), 'payment')} to it share an amount within {WITHIN_DAYS} days, or an invoice "
            "number."
        )


def _repeated_amounts(payments: Payments) -> tuple[Indices, Indices]:
    times = payments.times_paid[payments.dated]
    rows = payments.dated[(times > 1) & (times <= MOST_REPEATS)]
    rows, moments = payments.in_order(payments.same_amount[rows], rows)
    close = np.flatnonzero(np.diff(moments) <= WITHIN_DAYS)
    return rows[close], rows[close + 1]


def _invoice_headers(payments: Payments) -> list[str]:
    """The reader keeps ids as they were written in a column of their own when any repeats."""
    headers = own_headers(payments.ledger.transactions)
    return [header for header in headers if _INVOICE.fullmatch(header) or header == "original_transaction_id"]


def _repeated_invoices(payments: Payments, header: str) -> tuple[Indices, Indices]:
    written = payments.ledger.transactions[header]
    number = pd.factorize(written.where(written != ""))[0]
    invoice = pd.factorize(number * payments.entity_count + payments.target)[0]
    times = np.bincount(invoice, np.where(payments.is_negative, -1, 1))[invoice]
    rows = payments.rows[((times == 2) & (number >= 0))[payments.rows]]
    rows = rows[np.argsort(invoice[rows], kind="stable")]
    same = np.flatnonzero(np.diff(invoice[rows]) == 0)
    return rows[same], rows[same + 1]
