"""What is believed once every outcome is taken into account. It never changes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesprobe._beliefs import components
from bayesprobe._beliefs.evidence import Factor, members_of
from bayesprobe._beliefs.row_risk import RowRates, RowRisk
from bayesprobe._beliefs.rule import Rule
from bayesprobe._beliefs.ties import Ties
from bayesprobe._network.graph import Flags, Floats, Graph, Indices

# Doubt smaller than this comes only from the hair by which rates are kept inside 0 and 1.
CERTAIN_WITHIN = 1e-9


class Prospects(NamedTuple):
    """What some audits could show. `parties`, `beliefs` and `if_corrupt` have a line for each role that matters."""

    chance: Floats  # of an improper verdict
    parties: Indices
    beliefs: Floats
    if_corrupt: Floats  # the chance of an improper verdict, were that party known to be corrupt
    rates: RowRates  # at the pace of these parties


class Posterior:
    def __init__(self, graph: Graph, rule: Rule, row_risk: RowRisk, risk: Floats, factors: Sequence[Factor]) -> None:
        """`risk` is each entity's chance before any verdict, and 0 or 1 where a finding has settled it."""
        self._graph = graph
        self._rule = rule
        self.row_risk = row_risk
        self.rates = row_risk.rates
        self._padded = np.append(risk, rule.blank)  # so that NOBODY finds what a blank role counts as
        self.belief = self._padded[:-1]
        self._factors = [factor for factor in factors if len(factor.scope) > 1]
        weighed = members_of(factors)

        self._log_odds = dict(zip(weighed, special.logit(risk[weighed]).tolist(), strict=True))
        for factor in factors:
            if len(factor.scope) == 1:
                otherwise, if_suspect = factor.log_table
                self._log_odds[factor.scope[0]] += if_suspect - otherwise
        self.belief[weighed] = special.expit(list(self._log_odds.values()))

        self._components = []
        for members, own_factors in components.connected(self._factors):
            component = components.solve(members, tuple(self._log_odds[e] for e in members), own_factors)
            self.belief[list(members)] = component.beliefs
            self._components.append(component)
        self.belief[weighed] = _snapped(self.belief[weighed])
        self._ties = Ties(graph.entity_count, self._components)

    @property
    def is_independent(self) -> bool:
        """Whether no verdict ties two entities together."""
        return not self._components

    def chance(self, rows: Indices | slice = slice(None)) -> Floats:
        """Each row's chance of being improper."""
        return self.row_risk.rates_at(rows).chance(self.suspect(rows))

    def suspect(self, rows: Indices | slice) -> Floats:
        """Each row's chance of meeting the rule."""
        return self._expected(self._parties(rows), [None])[0]

    def prospects(self, rows: Indices) -> Prospects:
        parties = self._parties(rows)
        rates = self.row_risk.rates_at(rows)
        suspect, *with_each = self._expected(parties, [None, *range(len(parties))])
        beliefs = self._padded[np.array(parties)]
        if_corrupt = np.where(beliefs > 0, np.array(with_each) / np.where(beliefs > 0, beliefs, 1), suspect)
        chance = rates.chance(suspect)
        if_corrupt = rates.chance(np.clip(if_corrupt, suspect, 1))
        if self.row_risk.pace is not None:
            at_full_pace = self._expected(parties, [None], paced=False)[0]
            slowed = np.divide(suspect, at_full_pace, out=np.ones(len(rows)), where=at_full_pace > 0)
            rates = RowRates(rates.chance(np.minimum(1, slowed)), rates.background)
        return Prospects(chance, np.array(parties), beliefs, if_corrupt, rates)

    def is_cleared(self, rows: Indices) -> Flags:
        """Whether the rule leaves no suspicion on each row, whatever is odd about the row itself."""
        return self.suspect(rows) == 0

    def _parties(self, rows: Indices | slice) -> list[Indices]:
        by_role = self._graph.by_role
        return [by_role[role][rows] for role in self._rule.relevant]

    def _expected(self, parties: list[Indices], also_corrupt: list[int | None], paced: bool = True) -> list[Floats]:
        """For each of `also_corrupt`: the chance of a suspect pattern in which that line's party is corrupt too."""
        beliefs = [self._padded[line] for line in parties]
        pace = self.row_risk.pace if paced else None
        paces = [] if pace is None else [pace[line] for line in parties]
        tied = self._ties.among(parties)
        if len(tied):
            joints = self._ties.joints(np.array([p[tied] for p in parties]), np.array([b[tied] for b in beliefs]))
        known: dict[tuple[int, ...], Floats] = {}

        def all_corrupt(lines: tuple[int, ...]) -> Floats:
            if lines not in known:
                known[lines] = math.prod((beliefs[line] for line in lines[1:]), start=beliefs[lines[0]])
                if len(tied) and len(lines) > 1:
                    known[lines][tied] = joints.all_corrupt(lines)
            return known[lines]

        results = []
        for extra in also_corrupt:
            total = np.zeros(len(parties[0]))
            for pattern, weight in self._rule.terms:
                lines = [at for at, role in enumerate(self._rule.relevant) if pattern >> role & 1 or at == extra]
                acting = [each for each, role in zip(paces, self._rule.relevant, strict=False) if pattern >> role & 1]
                term = math.prod(acting, start=all_corrupt(tuple(lines)))
                total += term if weight == 1 else term * weight
            if len(self._rule.terms) > 1:  # terms that cancel leave rounding errors
                total = np.clip(total.round(14), 0, 1)
            if not self.is_independent:
                total[tied] = _snapped(total[tied])
            results.append(total)
        return results

    def worlds(self, entities: Sequence[int], most: int) -> tuple[list[int], Floats] | None:
        """These entities and all that are tied to them, with their joint table. None if there are over `most`."""
        tied = [component.members for component in self._components if set(component.members) & set(entities)]
        members = sorted(set(entities).union(*tied))
        if len(members) > most:
            return None
        log_odds = [self._log_odds.get(entity, special.logit(self.belief[entity])) for entity in members]
        factors = [factor for factor in self._factors if factor.scope[0] in members]
        return members, components.joint_of(tuple(members), np.array(log_odds), factors)

    def draw(self, random: np.random.Generator, count: int, shift: Floats | None = None) -> Flags:
        """Who is corrupt, in `count` truths drawn from the joint: a line for each entity, a column for each truth.

        `shift`, of that same shape, moves the log odds of the entities that no verdict ties to another.
        """
        chance = self.belief[:, None]
        if shift is not None:
            chance = special.expit(special.logit(chance).astype(shift.dtype) + shift)
        corrupt = random.random((len(self.belief), count)) < chance
        for component in self._components:
            corrupt[list(component.members)] = component.draw(random, count)
        return corrupt


def _snapped(chances: Floats) -> Floats:
    return np.where(chances < CERTAIN_WITHIN, 0.0, np.where(chances > 1 - CERTAIN_WITHIN, 1.0, chances))
