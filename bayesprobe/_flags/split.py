"""Payments just under, or together just over, the approval limit."""

import numpy as np

from bayesprobe._flags.base import Hits, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money

JUST_UNDER, SMALLEST_PART = 0.9, 0.25  # of the limit
WITHIN_DAYS = 3
MOST_PARTS = 4
LISTED_PRICE_TIMES, LISTED_PRICE_DAYS = 3, 14  # the same amount this often, over longer than this, is a price


class Split:
    name = "split"
    label = "near the approval limit"
    points_at_rows = True

    def find(self, payments: Payments) -> Hits:
        limit = payments.ledger.approval_limit
        if not limit:
            return Hits.joined()
        below = (payments.amount < limit) & (payments.amount >= SMALLEST_PART * limit) & ~_listed_prices(payments)
        near = payments.rows[(below & (payments.amount >= JUST_UNDER * limit))[payments.rows]]
        near_count = payments.count(payments.target[near])
        often_near = stands_out(near_count, payments.received) & (near_count > 1)
        last_parts, parts = _together_over(payments, payments.dated[below[payments.dated]], limit)
        often_split = stands_out(payments.count(payments.target[last_parts]), payments.received)
        return Hits.joined(
            Hits(payments.target[near], near).of(often_near), Hits(payments.target[parts], parts).of(often_split)
        )

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        limit = money(ledger.approval_limit or 0, ledger.currency)
        return (
            f"{counted(len(evidence), 'payment')} to it lie just under the limit of {limit}, or pass it only together."
        )


def _listed_prices(payments: Payments) -> np.ndarray:
    group = payments.same_amount
    first, last = np.full(len(group), payments.days), np.zeros(len(group), np.intp)
    np.minimum.at(first, group, payments.day)
    np.maximum.at(last, group, payments.day)
    is_spread = (last - first)[group] > LISTED_PRICE_DAYS if len(payments.dated) else True
    return (payments.times_paid >= LISTED_PRICE_TIMES) & is_spread


def _together_over(payments: Payments, rows: Indices, limit: float) -> tuple[Indices, Indices]:
    """The last row of each run from one payer to one payee that passes the limit, and all the rows of those runs."""
    rows, moments = payments.in_order(payments.source[rows] * payments.entity_count + payments.target[rows], rows)
    running = np.concatenate([[0], np.cumsum(payments.amount[rows])])
    first = np.maximum(np.searchsorted(moments, moments - WITHIN_DAYS), np.arange(len(rows)) - MOST_PARTS + 1)
    last = np.flatnonzero(running[1:] - running[first] >= limit)
    parts = np.maximum(last[:, None] - np.arange(MOST_PARTS), first[last, None])
    return rows[last], rows[np.unique(parts)]
