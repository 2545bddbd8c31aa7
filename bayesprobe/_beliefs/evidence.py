"""Verdicts as factors: what each audited group of parties says about those of them still in doubt."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import NOBODY, Floats, Graph

# Rates of 0 and 1 are taken this far inside, so that an outcome which the model calls impossible is only unlikely.
HAIR = 1e-15
_LEGITIMATE, _CORRUPT = -1, -2


class Rates(NamedTuple):
    hit: float
    background: float

    def chance(self, suspect: Floats) -> Floats:
        """The chance of an improper verdict, from the chance of a suspect pattern."""
        return suspect if self == (1, 0) else self.background + (self.hit - self.background) * suspect

    def log_chances(self) -> Floats:
        """Of an improper verdict and of a proper one, by line; if not suspect and if suspect, by column."""
        improper = np.array([self.background, self.hit])
        return np.log(np.maximum([improper, 1 - improper], HAIR))


class Factor(NamedTuple):
    """All the verdicts on one group. In every table of this package, bit `i` of a position is for `scope[i]`."""

    scope: tuple[int, ...]  # the entities in doubt that could change whether the group is suspect, in order
    suspect: tuple[bool, ...]
    improper: int
    proper: int

    def log_likelihoods(self, rates: Rates) -> tuple[float, float]:
        """Of these verdicts, if the group is not suspect and if it is."""
        return self._log_likelihood(rates.background), self._log_likelihood(rates.hit)

    def log_table(self, rates: Rates) -> Floats:
        otherwise, if_suspect = self.log_likelihoods(rates)
        return np.where(self.suspect, if_suspect, otherwise)

    def _log_likelihood(self, rate: float) -> float:
        return self.improper * math.log(max(rate, HAIR)) + self.proper * math.log(max(1 - rate, HAIR))


def factors_of(graph: Graph, rule: Rule, risk: Floats, verdicts: Mapping[int, bool]) -> list[Factor]:
    """`risk` is 0 or 1 for an entity that is not in doubt. The order does not depend on that of `verdicts`."""
    parties = graph.parties_of(np.fromiter(verdicts, np.intp, len(verdicts)))
    risks = np.where(parties == NOBODY, rule.blank, risk[parties])
    codes = np.where(risks == 0, _LEGITIMATE, np.where(risks == 1, _CORRUPT, parties))
    counts: dict[tuple[tuple[int, ...], tuple[bool, ...]], list[int]] = {}
    for group, improper in zip(codes.T.tolist(), verdicts.values(), strict=True):
        counts.setdefault(_reduced(rule, tuple(group)), [0, 0])[improper] += 1
    return sorted(Factor(*key, improper, proper) for key, (proper, improper) in counts.items())


@lru_cache(maxsize=20_000)
def _reduced(rule: Rule, group: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[bool, ...]]:
    """A group's scope, and the rule as a table over that scope alone."""
    doubted = sorted({party for party in group if party >= 0})
    table = _table_over(rule, group, doubted)
    positions = range(len(table))
    scope = [party for bit, party in enumerate(doubted) if any(table[at] != table[at ^ 1 << bit] for at in positions)]
    return tuple(scope), _table_over(rule, group, scope)


def _table_over(rule: Rule, group: tuple[int, ...], scope: list[int]) -> tuple[bool, ...]:
    table = []
    for position in range(2 ** len(scope)):
        corrupt = {_CORRUPT, *(party for bit, party in enumerate(scope) if position >> bit & 1)}
        table.append(rule.table[sum(1 << role for role, party in enumerate(group) if party in corrupt)])
    return tuple(table)
