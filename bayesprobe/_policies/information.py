"""What an audit teaches, in money, under any model. See "Lookahead" in docs/method.md.

At the price `L`, a transaction with chance `x` has the surplus `max(0, stake x - L cost)`. Its chance is linear in
the belief in any one party, so an entity's surplus is a sum of hinges in that belief. An audit moves the belief up or
down, and is worth the rise in the expected sum.
"""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._beliefs.posterior import Prospects
from bayesprobe._beliefs.row_risk import RowRates
from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import Flags, Floats, Graph, Indices, sums
from bayesprobe._policies.settling import affordable
from bayesprobe._work.state import State


@dataclass(frozen=True)
class Grouping:
    """Numbers the rows so that two share a number when they are suspect, or not, together."""

    rule: Rule

    def __call__(self, graph: Graph) -> Indices:
        parties = graph.parties_of(slice(None))[list(self.rule.relevant)]
        group = np.zeros(graph.row_count, np.intp)
        for line in np.sort(parties, axis=0) if self.rule.is_symmetric else parties:
            group = pd.factorize(group * (graph.entity_count + 1) + line + 1)[0]
        return group


class Move(NamedTuple):
    """A chance that an audit takes from `now` to `high`, with probability `rise`, or else to `low`."""

    now: Floats
    high: Floats
    low: Floats
    rise: Floats

    @classmethod
    def of(cls, now: Floats, high: Floats, rise: Floats) -> "Move":
        """The low end follows, since a chance is the average of what it may become."""
        low = (now - rise * high) / np.where(rise < 1, 1 - rise, np.inf)
        return cls(now, high, np.clip(low, 0, now), rise)

    @property
    def reach(self) -> Floats:
        """How far it moves on average, as a share of how far certainty would move it."""
        doubt = self.now * (1 - self.now)
        return self.rise * (self.high - self.now) / np.where(doubt > 0, doubt, np.inf)


class Hinges:
    """For each owner, the sum of `max(0, base + slope x)` over its transactions, for any `x` from 0 to 1."""

    def __init__(self, owner: Indices, base: Floats, slope: Floats, cost: Floats) -> None:
        keys = 2 * owner + np.clip(-base / slope, 0, 1)
        order = np.argsort(keys, kind="stable")
        self._keys = keys[order]
        self._sums = np.zeros((3, len(keys) + 1))
        np.cumsum(np.array([base, slope, cost])[:, order], axis=1, out=self._sums[:, 1:])

    def gain(self, owner: Indices, move: Move) -> tuple[Floats, Floats]:
        """The rise in the expected sum, and the cost of the audits that are worth making at the high end."""
        chances = np.array([move.now, move.high, move.low])
        first = np.searchsorted(self._keys, 2 * owner)
        last = np.searchsorted(self._keys, 2 * owner + chances, side="right")
        base, slope, cost = self._sums[:, last] - self._sums[:, None, first]
        now, high, low = base + slope * chances
        return move.rise * high + (1 - move.rise) * low - now, cost[1]


class Information:
    def __init__(self, state: State, rows: Indices, price: float) -> None:
        """`rows` must hold every open transaction that could ever have a surplus at this price."""
        self._state, self._price = state, price
        graph = state.graph
        self._group_of = graph.derived(Grouping(state.beliefs.rule))
        self._stake, self._cost, self._group = state.stake(rows), graph.cost[rows], self._group_of[rows]
        self._rows, self._prospects = rows, state.beliefs.posterior.prospects(rows)

        chance, parties, beliefs, if_corrupt, rates = self._prospects
        surplus = self._stake * chance - price * self._cost
        slope = self._stake * _slopes(self._prospects)
        live = (slope > 0) & (self._stake * if_corrupt > price * self._cost)
        at = np.nonzero(live)[1]
        self._owner, self._slope, self._owner_cost = parties[live], slope[live], self._cost[at]
        self._base = surplus[at] - self._slope * beliefs[live]
        if_settled = _settling_gain(self._base, self._slope, beliefs[live])
        self.gain = sums(self._owner, if_settled, graph.entity_count + 1)  # from settling each entity; then NOBODY
        self._gain_cost = sums(self._owner, self._owner_cost, graph.entity_count + 1)
        self._own = self._in_suspicion(rows, rates)
        self._group_gain = sums(self._group, _settling_gain(*self._own, rates.suspect(chance)), graph.row_count)

    def rough(self, rows: Indices | None = None) -> Floats:
        """A quick and generous guess, for choosing which audits to value properly."""
        prospects = self._prospects if rows is None else self._state.beliefs.posterior.prospects(rows)
        rows = self._rows if rows is None else rows
        of_parties, of_group = self._moves(prospects)
        left = np.broadcast_to(self._state.cost_limit - self._state.graph.cost[rows], prospects.parties.shape)
        by_party = affordable(self.gain[prospects.parties], self._gain_cost[prospects.parties], left)
        own_gain = _settling_gain(*self._in_suspicion(rows, prospects.rates), of_group.now)
        by_group = self._group_gain[self._group_of[rows]] - own_gain
        return np.sum(by_party * of_parties.reach * _in_doubt(prospects), axis=0) + by_group * of_group.reach

    def of(self, rows: Indices) -> Floats:
        graph, prospects = self._state.graph, self._state.beliefs.posterior.prospects(rows)
        of_parties, of_group = self._moves(prospects)
        cost, groups = graph.cost[rows], self._group_of[rows]
        left = self._state.cost_limit - cost

        wanted = _among(self._owner, prospects.parties, graph.entity_count + 1)
        entities = Hinges(self._owner[wanted], self._base[wanted], self._slope[wanted], self._owner_cost[wanted])
        # At a hit rate of 1, rows that cannot repay their cost count against a group. Released rankings rest on that.
        could_pay = (self._own[0] + self._own[1] > 0) | (self._state.beliefs.stated_rates.hit == 1)
        wanted = _among(self._group, groups, graph.row_count) & could_pay & (self._own[1] > 0)
        alike = Hinges(self._group[wanted], self._own[0][wanted], self._own[1][wanted], self._cost[wanted])

        # The group's own transactions move with all its parties at once, so they are taken out of each party's sum.
        gain, gain_cost = entities.gain(prospects.parties, of_parties)
        slopes = _slopes(prospects)
        chances = (prospects.chance + slopes * (end - of_parties.now) for end in of_parties[:3])
        now, high, low = map(prospects.rates.suspect, chances)
        shared, shared_cost = alike.gain(np.broadcast_to(groups, gain.shape), Move(now, high, low, of_parties.rise))
        by_party = affordable(gain - shared, gain_cost - shared_cost, np.broadcast_to(left, gain.shape))

        gain, gain_cost = alike.gain(groups, of_group)
        base, slope = self._in_suspicion(rows, prospects.rates)
        own_now, own_high, own_low = (np.maximum(0, base + slope * suspect) for suspect in of_group[:3])
        gain -= of_group.rise * own_high + (1 - of_group.rise) * own_low - own_now
        by_group = affordable(gain, gain_cost - cost * (own_high > 0), left)
        return np.maximum(0, np.sum(by_party * _in_doubt(prospects), axis=0) + by_group)

    def _moves(self, prospects: Prospects) -> tuple[Move, Move]:
        """What an audit does to the belief in each party, and to the chance that the group is suspect."""
        chance, _, beliefs, if_corrupt, rates = prospects
        suspect = rates.suspect(chance)
        if self._state.model.audits_reveal == "parties":
            return Move.of(beliefs, np.ones_like(beliefs), beliefs), Move.of(suspect, np.ones_like(suspect), suspect)
        per_improper = 1 / np.where(chance > 0, chance, np.inf)
        parties_after = np.clip(beliefs * if_corrupt * per_improper, beliefs, 1)
        group_after = np.clip(suspect * rates.hit * per_improper, suspect, 1)
        return Move.of(beliefs, parties_after, chance), Move.of(suspect, group_after, chance)

    def _in_suspicion(self, rows: Indices, rates: RowRates) -> tuple[Floats, Floats]:
        """Each row's surplus before the hinge, as a line in the chance that it is suspect: its base and its slope."""
        stake, cost = self._state.stake(rows), self._state.graph.cost[rows]
        return stake * rates.background - self._price * cost, stake * (rates.hit - rates.background)


def _settling_gain(base: Floats, slope: Floats, chance: Floats) -> Floats:
    """The expected rise in one hinge, if `chance` were to become 0 or 1."""
    settled = chance * np.maximum(0, base + slope) + (1 - chance) * np.maximum(0, base)
    return settled - np.maximum(0, base + slope * chance)


def _in_doubt(prospects: Prospects) -> Flags:
    """Which parties an audit could teach about. One that fills two roles counts in the first."""
    doubted = (prospects.beliefs > 0) & (prospects.beliefs < 1)
    for earlier, later in itertools.combinations(range(len(doubted)), 2):
        doubted[later] &= prospects.parties[earlier] != prospects.parties[later]
    return doubted


def _slopes(prospects: Prospects) -> Floats:
    """The rise in each row's chance, per unit of belief in each party."""
    room = np.where(_in_doubt(prospects), 1 - prospects.beliefs, np.inf)
    return (prospects.if_corrupt - prospects.chance) / room


def _among(values: Indices, wanted: Indices, count: int) -> Flags:
    marked = np.zeros(count, bool)
    marked[wanted] = True
    return marked[values]
