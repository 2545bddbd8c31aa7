"""Nearly the same sum in and out within days."""

import numpy as np

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, stands_out
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted

WITHIN_DAYS = 4
LEAST_SHARE, MOST_SHARE = 0.95, 1.005  # of what came in
ROUTINE = 25  # doing it this often is an account's job, as with a treasury


class PassThrough(Flag):
    name = "pass-through"
    label = "money passed straight on"
    headline = "Money passed straight on"
    check = "Ask what the party in the middle did for its share."
    needs = Need.DATES

    def find(self, payments: Payments) -> Hits:
        into, out = payments.onward(WITHIN_DAYS)
        share = payments.amount[out] / payments.amount[into]
        matched = (share >= LEAST_SHARE) & (share <= MOST_SHARE)
        holders = payments.target[into]
        times = payments.count(holders[matched])
        chances = payments.count(holders)
        # A ledger's first coincidence is not remarkable, so one match counts only where it is most of the turnover.
        passed = np.bincount(holders[matched], payments.amount[into[matched]], payments.entity_count)
        taken = np.bincount(payments.target[payments.rows], payments.amount[payments.rows], payments.entity_count)
        is_routine = times >= ROUTINE
        flagged = stands_out(times * ~is_routine, chances * ~is_routine) & (times > 1)
        flagged |= (times > 0) & (passed >= 0.5 * taken) & ~is_routine & (chances <= 2 * times)
        kept = matched & flagged[holders]
        return Hits.joined(Hits.on(into, holders, out).where(kept), Hits.on(out, holders, into).where(kept))

    def test(self, ledger: Ledger) -> str:
        return f"Nearly the same sum goes in and out of a party within {WITHIN_DAYS} days."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        times = counted(int(np.sum(ledger.graph.target[evidence] == entity)), "payment")
        return f"It passed nearly the whole of {times} on to someone else within {WITHIN_DAYS} days."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        holder = ledger.label(hit.entity)
        other = ledger.transaction_id(hit.other)
        if ledger.graph.target[hit.row] == hit.entity:
            return f"{holder} passed nearly all of it on within {WITHIN_DAYS} days, in {other}."
        return f"It passes on nearly all that {holder} had received within {WITHIN_DAYS} days, in {other}."

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        is_received = ledger.graph.target[hit.row] == hit.entity
        return Evidence(np.array([hit.row, hit.other] if is_received else [hit.other, hit.row]))
