"""What an audit teaches, in money, under any model. See "Lookahead" in docs/method.md.

At the price `L`, a transaction with chance `x` has the surplus `max(0, stake x - L cost)`: a hinge. Its chance is
linear in the belief in any one party, so an entity's surplus is a sum of hinges in that belief. An audit moves the
belief up or down, and is worth the rise in the expected sum.

Transactions between the same parties form a group, which is suspect or not as a whole. An audit teaches about its own
group directly, and about all other transactions through each of its parties.
"""

import itertools
from collections.abc import Callable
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
        """Works out the low end, since a chance is the average of what it may become."""
        low = (now - rise * high) / np.where(rise < 1, 1 - rise, np.inf)
        return cls(now, high, np.clip(low, 0, now), rise)

    def mapped(self, function: Callable[[Floats], Floats]) -> "Move":
        """The move that this one makes in a function of the chance."""
        return Move(function(self.now), function(self.high), function(self.low), self.rise)

    @property
    def expected_change(self) -> Floats:
        return self.rise * self.high + (1 - self.rise) * self.low - self.now

    @property
    def reach(self) -> Floats:
        """How far it moves on average, as a share of how far certainty would move it."""
        doubt = self.now * (1 - self.now)
        return self.rise * (self.high - self.now) / np.where(doubt > 0, doubt, np.inf)


class Hinges(NamedTuple):
    """The surplus of some transactions, each as `max(0, base + slope x)` for a chance `x`."""

    base: Floats
    slope: Floats
    cost: Floats  # of auditing each

    def at(self, chance: Floats) -> Floats:
        return np.maximum(0, self.base + self.slope * chance)

    def gain_if_settled(self, chance: Floats) -> Floats:
        """The expected rise in each, if `chance` were to become 0 or 1."""
        settled = chance * np.maximum(0, self.base + self.slope) + (1 - chance) * np.maximum(0, self.base)
        return settled - self.at(chance)


class HingeSums:
    """For each owner, a party or a group: the sum of its `wanted` hinges, at any chance from 0 to 1."""

    def __init__(self, owner: Indices, hinges: Hinges, wanted: Flags) -> None:
        hinges = Hinges(*(column[wanted] for column in hinges))
        # In order of owner and then of where each begins to rise, so that any sum is a difference of running totals.
        keys = 2 * owner[wanted] + np.clip(-hinges.base / hinges.slope, 0, 1)
        order = np.argsort(keys, kind="stable")
        self._keys = keys[order]
        self._totals = np.zeros((len(hinges), len(keys) + 1))
        np.cumsum(np.array(hinges)[:, order], axis=1, out=self._totals[:, 1:])

    def gain(self, owner: Indices, move: Move) -> tuple[Floats, Floats]:
        """The rise in the expected sum, and the cost of the audits that are worth making at the high end."""
        chances = np.array([move.now, move.high, move.low])
        first = np.searchsorted(self._keys, 2 * owner)
        last = np.searchsorted(self._keys, 2 * owner + chances, side="right")
        base, slope, (_, cost_at_high, _) = self._totals[:, last] - self._totals[:, None, first]
        now, high, low = base + slope * chances
        return Move(now, high, low, move.rise).expected_change, cost_at_high


class Information:
    """Values audits by what they teach. `rows` must hold every open row that could have a surplus at this price."""

    def __init__(self, state: State, rows: Indices, price: float) -> None:
        self._state = state
        self._price = price
        self._rows = rows
        self._prospects = prospects = state.beliefs.posterior.prospects(rows)
        self._entity_slots = state.graph.entity_count + 1  # the last is for NOBODY

        # A hinge for each party of each row, in the belief in that party, if the row could pay were it corrupt.
        stake, cost = state.stake(rows), state.graph.cost[rows]
        slopes = stake * _slopes(prospects)
        is_live = (slopes > 0) & (stake * prospects.if_corrupt > price * cost)
        live_rows = np.nonzero(is_live)[1]
        surplus = (stake * prospects.chance - price * cost)[live_rows]
        beliefs = prospects.beliefs[is_live]
        self._party = prospects.parties[is_live]
        self._party_hinges = Hinges(surplus - slopes[is_live] * beliefs, slopes[is_live], cost[live_rows])
        self.gain = sums(self._party, self._party_hinges.gain_if_settled(beliefs), self._entity_slots)  # by entity
        self._gain_cost = sums(self._party, self._party_hinges.cost, self._entity_slots)

        # A hinge for each row, in the chance that its group is suspect.
        self._group_of = state.graph.derived(Grouping(state.beliefs.rule))
        self._group_hinges = self._hinges_in_suspicion(rows, prospects.rates)
        if_settled = self._group_hinges.gain_if_settled(prospects.rates.suspect(prospects.chance))
        self._group_gain = sums(self._group_of[rows], if_settled, state.graph.row_count)

    def rough(self, rows: Indices | None = None) -> Floats:
        """A quick and generous guess at `of`, by default for all the rows, to choose which to value properly."""
        prospects = self._prospects if rows is None else self._state.beliefs.posterior.prospects(rows)
        rows = self._rows if rows is None else rows
        of_parties, of_group = self._moves(prospects)
        left = np.broadcast_to(self._budget_after(rows), prospects.parties.shape)
        by_party = affordable(self.gain[prospects.parties], self._gain_cost[prospects.parties], left)
        own_gain = self._hinges_in_suspicion(rows, prospects.rates).gain_if_settled(of_group.now)
        by_group = self._group_gain[self._group_of[rows]] - own_gain
        return np.sum(by_party * of_parties.reach * _in_doubt(prospects), axis=0) + by_group * of_group.reach

    def of(self, rows: Indices) -> Floats:
        """What an audit of each row is expected to add to the finds of later ones."""
        prospects = self._state.beliefs.posterior.prospects(rows)
        of_parties, of_group = self._moves(prospects)
        group_sums = self._group_sums(rows)
        by_party = self._through_parties(rows, prospects, of_parties, group_sums)

        gain, gain_cost = group_sums.gain(self._group_of[rows], of_group)
        own = self._hinges_in_suspicion(rows, prospects.rates)  # an audit cannot teach about itself
        own_move = of_group.mapped(own.at)
        gain_cost -= own.cost * (own_move.high > 0)
        by_group = affordable(gain - own_move.expected_change, gain_cost, self._budget_after(rows))
        return np.maximum(0, np.sum(by_party * _in_doubt(prospects), axis=0) + by_group)

    def _through_parties(self, rows: Indices, prospects: Prospects, move: Move, group_sums: HingeSums) -> Floats:
        """The gain in each party's other transactions. Those of the audit's own group are valued apart."""
        wanted = _among(self._party, prospects.parties, self._entity_slots)
        gain, gain_cost = HingeSums(self._party, self._party_hinges, wanted).gain(prospects.parties, move)
        slopes = _slopes(prospects)
        in_suspicion = move.mapped(lambda end: prospects.rates.suspect(prospects.chance + slopes * (end - move.now)))
        shared, shared_cost = group_sums.gain(np.broadcast_to(self._group_of[rows], gain.shape), in_suspicion)
        return affordable(gain - shared, gain_cost - shared_cost, np.broadcast_to(self._budget_after(rows), gain.shape))

    def _group_sums(self, rows: Indices) -> HingeSums:
        hinges = self._group_hinges
        groups = self._group_of[self._rows]
        # At a hit rate of 1, rows that cannot repay their cost count against a group. Released rankings rest on that.
        could_pay = (hinges.base + hinges.slope > 0) | (self._state.beliefs.stated_rates.hit == 1)
        wanted = _among(groups, self._group_of[rows], self._state.graph.row_count)
        return HingeSums(groups, hinges, wanted & could_pay & (hinges.slope > 0))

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

    def _hinges_in_suspicion(self, rows: Indices, rates: RowRates) -> Hinges:
        """Each row's surplus, as it depends on the chance that the row is suspect."""
        stake, cost = self._state.stake(rows), self._state.graph.cost[rows]
        return Hinges(stake * rates.background - self._price * cost, stake * (rates.hit - rates.background), cost)

    def _budget_after(self, rows: Indices) -> Floats:
        return self._state.cost_limit - self._state.graph.cost[rows]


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
    """As `np.isin`, but quicker, for values below `count`."""
    marked = np.zeros(count, bool)
    marked[wanted] = True
    return marked[values]
