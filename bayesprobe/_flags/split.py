"""Bills that crowd just under the approval limit, or pass it only together."""

import numpy as np

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, chance_of_at_least
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Flags, Floats, Indices, spans, sums
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money

JUST_UNDER = 0.9  # of the limit
SMALLEST_PART = 0.25  # of the limit
BAND_LOW, BAND_HIGH = 0.7, 1.2  # of the limit: by chance, a fifth of the bills in this band are just under it
CROWDED = 0.01  # the chance of so many
WITHIN_DAYS = 3
MOST_PARTS = 4
EVEN = 0.5  # the least part, beside the largest
BY_CHANCE = 0.2  # a payee with many bills has some close together anyway
SHORTEST_PERIOD = 180  # days
ROUTINE = 6  # runs: that is a billing cycle
OFTEN_OVER = 0.1  # of a payee's bills: it has no need to stay under the limit
IN_BATCHES = 0.25  # of the other times that it is paid: several bills at once is just its way
LISTED_PRICE_TIMES, LISTED_PRICE_DAYS = 3, 14  # the same amount this often, over longer than this, is a price


class Split(Flag):
    name = "split"
    label = "near the approval limit"
    headline = "Possibly kept under the approval limit"
    check = "Check whether it is part of one purchase that needed higher approval."
    needs = Need.LIMIT

    def find(self, payments: Payments) -> Hits:
        limit = payments.ledger.approval_limit
        if not limit:
            return Hits.joined()
        # Approval is for a whole bill, so its lines are added up and its largest stands for it.
        bills = payments.bills
        whole = sums(payments.bill[payments.rows], payments.amount[payments.rows], len(payments.bill))
        size = whole[payments.bill] / limit
        payees = payments.target[bills]
        stays_under = payments.count(payees[size[bills] >= 1]) <= OFTEN_OVER * payments.count(payees)
        could_be = (size < 1) & (size >= SMALLEST_PART) & ~_listed_prices(payments) & stays_under[payments.target]
        return Hits.joined(_together_over(payments, size, could_be, limit), _just_under(payments, size, could_be))

    def test(self, ledger: Ledger) -> str:
        return (
            f"The approval limit is {_limit(ledger)}. Bills crowd within "
            f"{1 - JUST_UNDER:.0%} under it, or up to {MOST_PARTS} pass it together within {WITHIN_DAYS} days."
        )

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        bills = counted(len(evidence), "payment")
        return f"{bills} to it lie just under the limit of {_limit(ledger)}, or pass it only together."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        if not hit.figure:  # the sum of its run, if it is in one
            return f"It is one of several bills from this payee that lie just under the limit of {_limit(ledger)}."
        return (
            f"Some of this payee's bills within {WITHIN_DAYS} days, among them {ledger.transaction_id(hit.other)} and "
            f"this, come to {money(hit.figure, ledger.currency)}. Each is under the limit of {_limit(ledger)}."
        )

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        if not hit.figure:
            return Evidence.paid_to(ledger, hit.entity, ("Approval limit", ledger.approval_limit or 0))
        dates = ledger.transactions["date"].to_numpy("datetime64[D]")
        payer = ledger.graph.source
        rows = peers.rows[(peers.figures == hit.figure) & (payer[peers.rows] == payer[hit.row])]
        rows = np.unique(rows[np.abs(dates[rows] - dates[hit.row]) <= np.timedelta64(WITHIN_DAYS, "D")])
        has_lines = not np.isclose(ledger.graph.amount[rows].sum(), hit.figure)
        remark = "A bill with several lines is shown by its largest." if has_lines else ""
        return Evidence(rows[np.argsort(dates[rows], kind="stable")], remark=remark)


def _limit(ledger: Ledger) -> str:
    return money(ledger.approval_limit or 0, ledger.currency)


def _listed_prices(payments: Payments) -> Flags:
    group = payments.same_amount
    first, last = np.full(len(group), payments.days), np.zeros(len(group), np.intp)
    np.minimum.at(first, group, payments.day)
    np.maximum.at(last, group, payments.day)
    is_spread = (last - first)[group] > LISTED_PRICE_DAYS if len(payments.dated) else True
    return (payments.times_paid >= LISTED_PRICE_TIMES) & is_spread


def _just_under(payments: Payments, size: Floats, could_be: Flags) -> Hits:
    bills = payments.bills
    near = bills[(could_be & (size >= JUST_UNDER))[bills]]
    around = payments.count(payments.target[bills[(size[bills] >= BAND_LOW) & (size[bills] < BAND_HIGH)]])
    by_chance = np.full(payments.entity_count, (1 - JUST_UNDER) / (BAND_HIGH - BAND_LOW))
    crowded = chance_of_at_least(payments.count(payments.target[near]), around, by_chance) < CROWDED
    return Hits.on(near, payments.target[near]).of(crowded)


def _together_over(payments: Payments, size: Floats, could_be: Flags, limit: float) -> Hits:
    """Runs that pass the limit. A run is one payee's bills to one payer, with no gap longer than WITHIN_DAYS."""
    bills = payments.bills[payments.is_dated[payments.bills]]
    bills, moments = payments.in_order(payments.source[bills] * payments.entity_count + payments.target[bills], bills)
    if not len(bills):
        return Hits.joined()
    starts = np.flatnonzero(np.diff(moments, prepend=moments[0] - WITHIN_DAYS - 1) > WITHIN_DAYS)
    lengths = np.diff(starts, append=len(bills))
    parts = np.add.reduceat(could_be[bills] * 1, starts)
    together = np.add.reduceat((size * could_be)[bills], starts)
    is_split = (together >= 1) & (lengths <= MOST_PARTS) & (parts >= lengths - 1)
    is_split &= moments[starts + lengths - 1] - moments[starts] <= WITHIN_DAYS
    largest, least = (pick.reduceat(np.where(could_be, size, np.nan)[bills], starts) for pick in (np.fmax, np.fmin))
    is_split &= least >= EVEN * largest

    payees = payments.target[bills[starts]]
    splits = payments.count(payees[is_split])
    batches = payments.count(payees[(lengths > 1) & ~is_split])
    is_its_way = (batches > IN_BATCHES * payments.count(payees[~is_split])) | (splits >= ROUTINE)
    sizeable = payments.count(payments.target[bills[could_be[bills]]])
    falls_close = np.minimum(1, (sizeable - 1).clip(0) * (WITHIN_DAYS + 1) / max(payments.days, SHORTEST_PERIOD))
    is_split &= (~is_its_way & (chance_of_at_least(splits, sizeable, falls_close) < BY_CHANCE))[payees]

    rows = bills[spans(starts[is_split], lengths[is_split])]
    rows = rows[could_be[rows]]
    counts = parts[is_split]
    ends = np.cumsum(counts)
    others = np.roll(rows, 1)  # each part is compared with the one before it, and a run's first with its last
    others[ends - counts] = rows[ends - 1]
    return Hits.on(rows, payments.target[rows], others, figures=np.repeat(together[is_split] * limit, counts))
