"""What an audit teaches, in money: the fast path of information.py, for the paper's model alone.

At a price `L` for each unit of budget, a transaction with chance of fraud `x` has the surplus
`g(x) = max(0, amount x - L cost)`. Learning is worth the rise in expected surplus. The names follow "Lookahead" in
docs/method.md: `u` is the payer, `v` the payee, and `q` the belief in each.
"""

import numpy as np

from bayesprobe._network.graph import Floats, Indices, sums
from bayesprobe._policies.shortlist import Audits, Pairs
from bayesprobe._work.state import State


def affordable(gain: Floats, cost: Floats, left: Floats) -> Floats:
    """Scales a gain down where the audits that would bring it in cost more than is left."""
    over = cost > left
    if over.any():
        gain[over] *= left[over] / cost[over]
    return gain


class Settling:
    def __init__(self, state: State, pairs: Pairs, audits: Audits, price: float) -> None:
        rows, source, target, amount, cost, q_u, q_v, _ = audits
        self._limit = state.cost_limit
        entities = state.graph.entity_count
        chance = q_u * q_v
        charge = price * cost
        two_parties = source != target
        now, if_u, if_v, if_both = (np.maximum(0, amount * x - charge) for x in (chance, q_v, q_u, 1.0))

        gain_u, gain_v = q_u * if_u - now, q_v * if_v - now
        cost_u, cost_v = cost * (if_u > 0), cost * ((if_v > 0) & two_parties)
        self.gain = sums(source, gain_u, entities) + sums(target, gain_v, entities)
        self._cost = sums(source, cost_u, entities) + sums(target, cost_v, entities)

        pair = pairs.of_row[rows]
        gain_both = chance * if_both - now - gain_u - gain_v
        cost_both = cost * (if_both > 0)
        pair_gain = sums(pair, gain_both, 0)[pair]
        pair_cost = sums(pair, cost_both, 0)[pair]

        # Each audit's own part comes off, since it cannot teach us about itself.
        left = self._limit - cost
        self.of_contenders = (
            affordable(self.gain[source] - gain_u, self._cost[source] - cost_u, left)
            + affordable(self.gain[target] - gain_v, self._cost[target] - cost_v, left) * two_parties
            + affordable(pair_gain - gain_both, pair_cost - cost_both, left)
        )

    def of_scouts(self, scouts: Audits) -> Floats:
        """For audits that are not contenders, and matter only for the parties that they settle."""

        def settling(parties: Indices) -> Floats:
            return affordable(self.gain[parties], self._cost[parties], self._limit - scouts.cost)

        return settling(scouts.source) + settling(scouts.target) * (scouts.source != scouts.target)
