"""A payment ten times the entity's next largest."""

import numpy as np

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import money

TIMES = 10
SHORTEST_HISTORY = 6
MOST_FLAGGED = 0.04  # where amounts vary so wildly that more would be, only the furthest out are
WEAK = -1.5  # in log odds, since how high an amount is for its party is a signal of its own
_ENOUGH_TO_COMPARE = 100


class Outsize(Flag):
    name = "outsize"
    label = "an outsize payment"
    headline = "Far larger than usual"
    check = "Check the amount against the order or the contract."
    needs = Need.NOTHING

    def find(self, payments: Payments) -> Hits:
        return Hits.joined(_outsize(payments, payments.target), _outsize(payments, payments.source))

    def test(self, ledger: Ledger) -> str:
        return f"At least {TIMES} times the party's next largest payment, in a history of {SHORTEST_HISTORY} or more."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        row = evidence[ledger.graph.amount[evidence].argmax()]
        verb = "received" if ledger.graph.target[row] == entity else "paid"
        amount = money(ledger.graph.amount[row], ledger.currency)
        return f"It {verb} {amount} at once, at least {TIMES} times anything else that it {verb}."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        party = "to this payee" if ledger.graph.target[hit.row] == hit.entity else "by this payer"
        times = ledger.graph.amount[hit.row] / hit.figure
        return (
            f"It is {times:,.0f} times the next largest payment {party}, which is {money(hit.figure, ledger.currency)}."
        )

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        rows = ledger.graph.rows_at(hit.entity)
        side = ledger.graph.target if ledger.graph.target[hit.row] == hit.entity else ledger.graph.source
        return Evidence(rows[side[rows] == hit.entity], True, ("Next largest", hit.figure))


def _outsize(payments: Payments, side: Indices) -> Hits:
    parties = side[payments.rows]
    amounts = payments.amount[payments.rows]
    largest, next_largest = np.zeros((2, payments.entity_count))
    np.maximum.at(largest, parties, amounts)
    is_largest = amounts == largest[parties]
    np.maximum.at(next_largest, parties, amounts * ~is_largest)
    comparable = (payments.count(parties) >= SHORTEST_HISTORY) & (payments.count(parties[is_largest]) == 1)
    ratio = np.divide(largest, next_largest, out=np.zeros_like(largest), where=comparable)
    usual = np.quantile(ratio[comparable], 1 - MOST_FLAGGED) if comparable.sum() >= _ENOUGH_TO_COMPARE else 0
    flagged = is_largest & (ratio >= max(TIMES, usual))[parties]
    return Hits.on(payments.rows[flagged], parties[flagged], strength=WEAK, figures=next_largest[parties[flagged]])
