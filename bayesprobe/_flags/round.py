"""A payee whose varied and sizeable amounts are nearly all round."""

import numpy as np
import pandas as pd

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need, chance_of_at_least, rate_elsewhere
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices, sums
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted

UNIT = 100
FEWEST = 4  # different amounts
NEARLY_ALL = 0.8
FAR_MORE, MORE = 0.001, 0.01  # the chance of so many
WEAK = -1.5  # in log odds: grants, fees and deposits are round too


class RoundSums:
    """How many round amounts each payee has, and the chance of so many. An amount counts once, even if it is rent."""

    def __init__(self, payments: Payments) -> None:
        rows = payments.rows[~pd.Index(payments.same_amount[payments.rows]).duplicated()]
        payers, payees = payments.source[rows], payments.target[rows]
        is_round = payments.amount[rows] % UNIT == 0
        self.count = payments.count(payees[is_round])
        trials = payments.count(payees)

        # A payer of grants pays round sums to everyone, so its payees are judged by its own habit.
        pair = pd.factorize(payers * payments.entity_count + payees)[0]
        to_others = payments.count(payers)[payers] - np.bincount(pair)[pair]
        round_to_others = payments.count(payers[is_round])[payers] - np.bincount(pair, is_round)[pair]
        habit = sums(payees, round_to_others / (to_others + 1), payments.entity_count) / np.maximum(1, trials)
        self.chance = chance_of_at_least(self.count, trials, np.maximum(habit, rate_elsewhere(self.count, trials)))
        is_varied = (self.count >= FEWEST - 1) & (3 * trials >= payments.received)  # or else it has a price list
        self.are_varied_and_usual = is_varied & (self.count >= NEARLY_ALL * trials) & (self.chance < MORE)


class Round(Flag):
    name = "round"
    label = "many round amounts"
    headline = "A round sum"
    check = "Ask how the sum was worked out, and for proof of delivery."
    needs = Need.NOTHING

    def find(self, payments: Payments) -> Hits:
        round_sums = RoundSums(payments)
        flagged = round_sums.are_varied_and_usual & (round_sums.count >= FEWEST) & (round_sums.chance < FAR_MORE)
        rows = payments.rows[(payments.amount[payments.rows] % UNIT == 0) & flagged[payments.target[payments.rows]]]
        return Hits.on(rows, payments.target[rows], strength=WEAK)

    def test(self, ledger: Ledger) -> str:
        return f"At least {FEWEST} different amounts in multiples of {UNIT}, from a payee with hardly any other."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        paid = counted(len(Evidence.paid_to(ledger, entity).rows), "payment")
        return f"{len(evidence):,} of the {paid} to it are in whole hundreds, far more than is usual in this ledger."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        return "This payee's amounts vary, yet nearly all are in whole hundreds, which is rare in this ledger."
