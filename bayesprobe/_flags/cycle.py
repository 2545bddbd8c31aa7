"""Money back at its start within two or three steps, in date order."""

import numpy as np

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import NOBODY, Flags, Indices
from bayesprobe._network.ledger import Ledger

STEP_DAYS = 21
LEAST_SHARE, MOST_SHARE = 0.85, 1.02  # of the step before


class Cycle(Flag):
    name = "cycle"
    label = "money going round"
    headline = "Money going round"
    check = "Look for real goods or services behind each step."
    needs = Need.DATES

    def find(self, payments: Payments) -> Hits:
        ways_back = _WaysBack(payments)
        first = payments.by_payee.rows
        back, is_back = ways_back.after(first, payments.source[first])
        is_back &= payments.amount[back] != payments.amount[first]  # the very same sum straight back is a refund
        cycles = [np.array([first[is_back], back[is_back], np.full(is_back.sum(), NOBODY)])]

        first, second = payments.onward(STEP_DAYS)
        similar = _similar(payments, first, second)
        first, second = first[similar], second[similar]
        back, is_back = ways_back.after(second, payments.source[first])
        cycles.append(np.array([first[is_back], second[is_back], back[is_back]]))

        # Each step, with the other one or two of a cycle that it is in.
        turned = np.hstack([np.roll(steps, turn, axis=0) for steps in cycles for turn in range(3)])
        turned = turned[:, turned[0] != NOBODY]
        rows, others, thirds = turned[:, np.unique(turned[0], return_index=True)[1]]
        flagged = stands_out(payments.count(payments.target[rows]), payments.received)
        sides = (Hits.on(rows, side[rows], others, figures=thirds) for side in (payments.target, payments.source))
        return Hits.joined(*sides).of(flagged)

    def test(self, ledger: Ledger) -> str:
        return f"A like sum comes back to its start in two or three steps, each within {STEP_DAYS} days."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        return "Much the same sum passed through it and came back to where it began, in two or three steps."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        return "It is one of two or three payments by which much the same sum came back to where it began."

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        rows = np.array([row for row in (hit.row, hit.other, int(hit.figure)) if row != NOBODY])
        return Evidence(rows[np.argsort(ledger.transactions["date"].to_numpy()[rows], kind="stable")])


class _WaysBack:
    def __init__(self, payments: Payments) -> None:
        self._payments = payments
        rows = payments.dated
        self._rows, self._moments = payments.in_order(self._pair(payments.source[rows], payments.target[rows]), rows)

    def _pair(self, payer: Indices, payee: Indices) -> Indices:
        return payer * self._payments.entity_count + payee

    def after(self, rows: Indices, start: Indices) -> tuple[Indices, Flags]:
        """For each row, the next payment from its payee to `start`, and whether that is soon and alike enough."""
        wanted = self._payments.moment(self._pair(self._payments.target[rows], start), rows)
        order = np.argsort(wanted)
        places = np.empty(len(rows), np.intp)
        places[order] = np.searchsorted(self._moments, wanted[order])  # in order, which is several times quicker
        places = np.minimum(places, len(self._rows) - 1)
        delay = self._moments[places] - wanted
        back = self._rows[places]
        return back, (delay >= 0) & (delay <= STEP_DAYS) & _similar(self._payments, rows, back)


def _similar(payments: Payments, before: Indices, after: Indices) -> Flags:
    share = payments.amount[after] / payments.amount[before]
    return (share >= LEAST_SHARE) & (share <= MOST_SHARE)
