"""Verdicts as factors: what each audited group of parties says about those of them still in doubt."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import NOBODY, Floats, Graph

# Rates of 0 and 1 are taken this far inside, so that an outcome which the model calls impossible is only unlikely.
HAIR = 1e-15
_LEGITIMATE, _CORRUPT = -2, -3  # stand in a group for a party that is not in doubt


class _Group(NamedTuple):
    scope: tuple[int, ...]
    suspect: tuple[bool, ...]  # the rule, as a table over that scope alone


class Rates(NamedTuple):
    hit: float
    background: float


class Factor(NamedTuple):
    """All the verdicts on one group. In every table of this package, bit `i` of a position is for `scope[i]`."""

    scope: tuple[int, ...]  # the entities in doubt that could change whether the group is suspect, in order
    log_table: tuple[float, ...]  # the log likelihood of the verdicts at each position


def factors_of(
    graph: Graph, rule: Rule, risk: Floats, verdicts: Mapping[int, bool], rates: Sequence[Rates]
) -> list[Factor]:
    """The verdicts as factors, in an order that does not depend on theirs.

    `rates` has a pair for each verdict, and `risk` is 0 or 1 for an entity that is not in doubt.
    """
    alike = Counter(zip(_groups(graph, rule, risk, verdicts), rates, verdicts.values(), strict=True))
    tables: dict[_Group, list[float]] = {}
    for (group, own, improper), count in sorted(alike.items()):
        if_suspect, otherwise = (count * math.log(max(rate if improper else 1 - rate, HAIR)) for rate in own)
        table = tables.setdefault(group, [0.0] * len(group.suspect))
        for position, is_suspect in enumerate(group.suspect):
            table[position] += if_suspect if is_suspect else otherwise
    return [Factor(group.scope, tuple(table)) for group, table in tables.items()]


def members_of(factors: Iterable[Factor]) -> list[int]:
    """The entities that any of the factors bears on, in order."""
    return sorted({entity for factor in factors for entity in factor.scope})


def _groups(graph: Graph, rule: Rule, risk: Floats, rows: Iterable[int]) -> list[_Group]:
    parties = graph.parties_of(np.fromiter(rows, np.intp))
    risks = np.where(parties == NOBODY, rule.blank, risk[parties])
    codes = np.where(risks == 0, _LEGITIMATE, np.where(risks == 1, _CORRUPT, parties))
    return [_reduced(rule, tuple(group)) for group in codes.T.tolist()]


def scope_of(rule: Rule, group: Sequence[int], risk: Floats) -> tuple[int, ...]:
    """The parties in doubt that a verdict bears on, where a corrupt party may not act and so hides no other."""
    # `risk` ends with that of a blank role, which is 0 or 1.
    codes = [party if risk[party] else _LEGITIMATE for party in group]
    scope = _reduced(rule, tuple(_CORRUPT if code == NOBODY else code for code in codes)).scope
    return tuple(party for party in scope if risk[party] < 1)


@lru_cache(maxsize=20_000)
def _reduced(rule: Rule, group: tuple[int, ...]) -> _Group:
    """The parties in doubt that can change whether the group is suspect, and the rule over them."""
    doubted = sorted({party for party in group if party >= 0})
    table = _table_over(rule, group, doubted)
    positions = range(len(table))
    scope = [party for bit, party in enumerate(doubted) if any(table[at] != table[at ^ 1 << bit] for at in positions)]
    return _Group(tuple(scope), _table_over(rule, group, scope))


def _table_over(rule: Rule, group: tuple[int, ...], scope: list[int]) -> tuple[bool, ...]:
    table = []
    for position in range(2 ** len(scope)):
        corrupt = {_CORRUPT, *(party for bit, party in enumerate(scope) if position >> bit & 1)}
        table.append(rule.table[sum(1 << role for role, party in enumerate(group) if party in corrupt)])
    return tuple(table)
