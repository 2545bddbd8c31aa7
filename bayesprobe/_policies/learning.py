"""What an audit teaches, in money: how much better the later audits can be chosen once its parties are settled.

At a price `L` for each unit of budget, a transaction with chance of fraud `x` has the surplus
`g(x) = max(0, amount x - L cost)`. Learning is worth the rise in expected surplus. docs/method.md has the terms.
"""

import numpy as np

from bayesprobe._model.graph import Floats, Indices, sums
from bayesprobe._model.state import State
from bayesprobe._policies.shortlist import Pairs


class _Sums:
    """Gains summed by entity or by pair, with the cost of the audits that would bring them in."""

    def __init__(self, groups: Indices, count: int, gain: Floats, cost: Floats) -> None:
        self.gain, self.cost = sums(groups, gain, count), sums(groups, cost, count)
        self._groups, self._own_gain, self._own_cost = groups, gain, cost

    def worth(self, groups: Indices, left: Floats) -> Floats:
        return _affordable(self.gain[groups], self.cost[groups], left)

    def worth_to_each(self, left: Floats) -> Floats:
        """For each member, its group's worth without its own part: an audit cannot teach us about itself."""
        return _affordable(self.gain[self._groups] - self._own_gain, self.cost[self._groups] - self._own_cost, left)


def _affordable(gain: Floats, cost: Floats, left: Floats) -> Floats:
    return gain * (left / np.maximum(np.maximum(cost, left), 1e-300))


class Learning:
    """`rows` must hold every open, affordable transaction that has a surplus once one of its parties is corrupt."""

    def __init__(self, state: State, pairs: Pairs, rows: Indices, price: float) -> None:
        graph, self._state = state.graph, state
        source, target, amount, cost = graph.source[rows], graph.target[rows], graph.amount[rows], graph.cost[rows]
        two_parties = source != target
        q_u, q_v = state.belief[source], np.where(two_parties, state.belief[target], 1.0)
        chance, charge = q_u * q_v, price * cost
        now, if_u, if_v, if_both = (np.maximum(0, amount * x - charge) for x in (chance, q_v, q_u, 1.0))
        gain_u, gain_v = q_u * if_u - now, q_v * if_v - now

        self.entities = _Sums(
            np.concatenate([source, target]),
            graph.entity_count,
            np.concatenate([gain_u, gain_v]),
            np.concatenate([cost * (if_u > 0), cost * ((if_v > 0) & two_parties)]),
        )
        both = _Sums(pairs.of_row[rows], pairs.count, chance * if_both - now - gain_u - gain_v, cost * (if_both > 0))
        left = state.cost_limit - cost
        sides = self.entities.worth_to_each(np.concatenate([left, left]))
        self.of_rows = sides[: len(rows)] + sides[len(rows) :] * two_parties + both.worth_to_each(left)

    def of_scouts(self, rows: Indices) -> Floats:
        """For audits outside `rows`, which matter only for the parties that they settle."""
        graph = self._state.graph
        source, target, left = graph.source[rows], graph.target[rows], self._state.cost_limit - graph.cost[rows]
        return self.entities.worth(source, left) + self.entities.worth(target, left) * (source != target)
