"""Far more round amounts than the ledger has."""

import numpy as np
import pandas as pd

from bayesprobe._flags.base import Hits, chance_of_at_least, rate_elsewhere
from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Indices, sums
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted

UNIT = 100
FEWEST = 3
FAR_MORE = 0.001  # the chance of so many


class Round:
    name = "round"
    label = "many round amounts"
    points_at_rows = True

    def find(self, payments: Payments) -> Hits:
        # An amount counts once for each payee, so that rent is one round amount and not twelve.
        rows = payments.rows[~pd.Index(payments.same_amount[payments.rows]).duplicated()]
        payers, payees, is_round = payments.source[rows], payments.target[rows], payments.amount[rows] % UNIT == 0
        rounds, trials = payments.count(payees[is_round]), payments.count(payees)

        # A payer of grants pays round sums to everyone, so its payees are judged by its own habit.
        pair = pd.factorize(payers * payments.entity_count + payees)[0]
        to_others = payments.count(payers)[payers] - np.bincount(pair)[pair]
        round_to_others = payments.count(payers[is_round])[payers] - np.bincount(pair, is_round)[pair]
        habit = sums(payees, round_to_others / (to_others + 1), payments.entity_count) / np.maximum(1, trials)
        rate = np.maximum(habit, rate_elsewhere(rounds, trials))

        flagged = (rounds >= FEWEST) & (chance_of_at_least(rounds, trials, rate) < FAR_MORE)
        every = payments.rows[payments.amount[payments.rows] % UNIT == 0]
        return Hits(payments.target[every], every).of(flagged)

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        received = counted(int(np.sum(ledger.graph.target[ledger.graph.rows_at(entity)] == entity)), "payment")
        return (
            f"{len(evidence):,} of the {received} to it are in whole hundreds, far more than is usual in this ledger."
        )
