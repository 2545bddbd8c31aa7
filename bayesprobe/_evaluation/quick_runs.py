"""Many rough runs at once, on a shortlist. They follow up what is found about a party, and learn nothing else."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.row_risk import RowRates
from bayesprobe._evaluation.rounds import LAST_SHARE, usual_cost_of
from bayesprobe._network.graph import NOBODY, Flags, Floats, Indices, top
from bayesprobe._work.state import State

SHORTLIST, FOR_EACH_AUDIT = 1_500, 3  # rows, by each of two measures
ROUNDS = 12
FADED = 0.6  # of what a row promised when its round began: it is then passed over
TRIED_FOR_EACH = 2  # rows, for each audit of a round


class Runs(NamedTuple):
    found: Floats
    expected: Floats  # has the same mean and less noise, since each audit counts at its chance in that truth


def quick_runs(state: State, count: int, random: np.random.Generator, each_step: Callable[[], None]) -> Runs:
    """What each of `count` runs finds: first in the sampled audits, and then by spending the free budget greedily."""
    audits = min(state.graph.row_count, math.ceil(float(state.available) / usual_cost_of(state.graph)))
    sampled = np.array(sorted(state.held), np.intp)
    play = _Play(state, np.concatenate([sampled, _shortlist(state, audits)]), count, random)
    play.budget += float(state.reserved) * (1 + 1e-12)
    for at in range(len(sampled)):
        play.audit(np.full(count, at), np.ones(count, bool))
    while play.round(audits):
        each_step()
    return Runs(play.found, play.expected)


def _shortlist(state: State, audits: int) -> Indices:
    """The rows that are best as things stand, and the best of those that could become so."""
    rows = np.flatnonzero(state.can_audit())
    rates = state.beliefs.posterior.row_risk.rates_at(rows)
    suspect = state.beliefs.posterior.suspect(rows)
    density = state.stake(rows) / state.graph.cost[rows]
    count = max(SHORTLIST, FOR_EACH_AUDIT * audits)
    return rows[np.union1d(*(top(density * rates.chance(each), count) for each in (suspect, suspect**0.3)))]


class _Play:
    """The runs under way. Arrays have a line for each row or party of the shortlist, and a column for each run."""

    def __init__(self, state: State, rows: Indices, count: int, random: np.random.Generator) -> None:
        risk = state.beliefs.posterior.row_risk
        self._rule = state.beliefs.rule
        parties = state.graph.parties_of(rows)
        entities, places = np.unique(parties, return_inverse=True)
        self._parties = places.reshape(parties.shape)
        self._runs = np.arange(count)
        self._is_blank = entities == NOBODY
        self._pace = np.ones(len(entities)) if risk.pace is None else risk.pace[entities]
        corrupt = state.beliefs.posterior.draw(random, count)
        self._corrupt = np.where(self._is_blank[:, None], self._rule.blank, corrupt[entities])
        belief = np.where(self._is_blank, self._rule.blank, state.belief[entities])
        self._belief = np.repeat(belief[:, None], count, axis=1)
        self._reveals = state.model.audits_reveal == "parties"

        self._rates = RowRates(*(np.broadcast_to(rate, len(rows)) for rate in risk.rates_at(rows)))
        self._stake = state.stake(rows)
        self._cost = state.graph.cost[rows]
        self._by_run = RowRates(*(np.asarray(rate)[:, None] for rate in self._rates))
        self._true_chance = self._by_run.chance(risk.suspect(self._rule, parties, corrupt[parties]))
        self._improper = random.random(self._true_chance.shape) < self._true_chance
        self._open = np.ones(self._improper.shape, bool)
        self.budget = np.full(count, float(state.available) * (1 + 1e-12))
        self.found, self.expected = np.zeros((2, count))

    def round(self, audits: int) -> bool:
        """Ranks the rows, and works down the list. False when no run has anything left to audit."""
        if not len(self._cost):
            return False
        acting = (self._belief * self._pace[:, None])[self._parties]
        chance = self._by_run.chance(self._rule.chance(acting))
        promise = chance * (self._stake / self._cost)[:, None] * (self._open & (self._cost[:, None] <= self.budget))
        if not promise.any():
            return False
        left = self.budget[promise.any(axis=0)].max() / self._cost[promise.argmax(axis=0)].mean()
        wanted = math.ceil(min(audits / ROUNDS, LAST_SHARE * left))
        tried = min(len(promise), TRIED_FOR_EACH * wanted)
        best = np.argpartition(-promise, tried - 1, axis=0)[:tried]
        best = np.take_along_axis(best, np.argsort(-promise[best, self._runs], axis=0), axis=0)
        made = np.zeros(len(self._runs))
        for at in best:
            is_made = (promise[at, self._runs] > 0) & (self._cost[at] <= self.budget) & (made < wanted)
            is_made &= self._chance(at, self._acting(at)) >= FADED * chance[at, self._runs]
            self.audit(at, is_made)
            made += is_made
        return bool(made.any())

    def audit(self, at: Indices, is_made: Flags) -> None:
        """Audits the row `at` in each run where `is_made`, and revises that run's beliefs in its parties."""
        improper = self._improper[at, self._runs]
        acting = self._acting(at)
        self.found += self._stake[at] * improper * is_made
        self.expected += self._stake[at] * self._true_chance[at, self._runs] * is_made
        self.budget -= self._cost[at] * is_made
        self._open[at, self._runs] &= ~is_made
        chance = self._chance(at, acting)
        for role in self._rule.relevant:
            party = self._parties[role, at]
            after = self._corrupt[party, self._runs]
            if not self._reveals:
                if_corrupt = self._chance(at, [*acting[:role], self._pace[party], *acting[role + 1 :]])
                fit, overall = (np.where(improper, each, 1 - each) + 1e-12 for each in (if_corrupt, chance))
                after = np.minimum(1, self._belief[party, self._runs] * fit / overall)
            changes = is_made & ~self._is_blank[party]
            self._belief[party[changes], self._runs[changes]] = after[changes]

    def _acting(self, at: Indices) -> list[Floats]:
        return [self._belief[party, self._runs] * self._pace[party] for party in self._parties[:, at]]

    def _chance(self, at: Indices, acting: list[Floats]) -> Floats:
        return RowRates(*(np.asarray(rate)[at] for rate in self._rates)).chance(self._rule.chance(acting))
