"""Verdicts as factors: what each audited group of parties says about those of them still in doubt."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import NOBODY, Floats, Graph

# Rates of 0 and 1 are taken this far inside, so that an outcome which the model calls impossible is only unlikely.
HAIR = 1e-15
_LEGITIMATE, _CORRUPT = -1, -2
_Group = tuple[tuple[int, ...], tuple[bool, ...]]  # a scope, and the rule as a table over that scope alone


class Rates(NamedTuple):
    hit: float
    background: float


class Factor(NamedTuple):
    """All the verdicts on one group. In every table of this package, bit `i` of a position is for `scope[i]`."""

    scope: tuple[int, ...]  # the entities in doubt that could change whether the group is suspect, in order
    log_table: tuple[float, ...]  # the log likelihood of the verdicts at each position


def factors_of(graph: Graph, rule: Rule, risk: Floats, verdicts: Mapping[int, bool], rates: Rates) -> list[Factor]:
    """Where every transaction has the same rates. `risk` is 0 or 1 for an entity that is not in doubt.

    The order does not depend on that of `verdicts`.
    """
    counts: dict[_Group, list[int]] = {}
    for group, improper in zip(_groups(graph, rule, risk, verdicts), verdicts.values(), strict=True):
        counts.setdefault(group, [0, 0])[improper] += 1
    factors = []
    for (scope, suspect), (good, bad) in sorted(counts.items()):
        logs = [bad * math.log(max(r, HAIR)) + good * math.log(max(1 - r, HAIR)) for r in reversed(rates)]
        factors.append(Factor(scope, tuple(logs[is_suspect] for is_suspect in suspect)))
    return factors


def factors_at_own_rates(
    graph: Graph, rule: Rule, risk: Floats, verdicts: Mapping[int, bool], rates: Sequence[Rates]
) -> list[Factor]:
    """As `factors_of`, with a pair of rates for each verdict."""
    tables: dict[_Group, Floats] = {}
    for group, improper, own in zip(_groups(graph, rule, risk, verdicts), verdicts.values(), rates, strict=True):
        _, suspect = group
        chance = np.where(suspect, own.hit, own.background)
        tables[group] = tables.get(group, 0) + np.log(np.maximum(chance if improper else 1 - chance, HAIR))
    return [Factor(scope, tuple(table.tolist())) for (scope, _), table in tables.items()]


def _groups(graph: Graph, rule: Rule, risk: Floats, rows: Iterable[int]) -> list[_Group]:
    parties = graph.parties_of(np.fromiter(rows, np.intp))
    risks = np.where(parties == NOBODY, rule.blank, risk[parties])
    codes = np.where(risks == 0, _LEGITIMATE, np.where(risks == 1, _CORRUPT, parties))
    return [_reduced(rule, tuple(group)) for group in codes.T.tolist()]


def scope_of(rule: Rule, group: Sequence[int], risk: Floats) -> tuple[int, ...]:
    """Where a corrupt party may not act every time, and so hides no other. `risk` ends with that of a blank role."""
    blank = _CORRUPT if rule.blank else _LEGITIMATE
    codes = tuple(blank if party == NOBODY else party if risk[party] else _LEGITIMATE for party in group)
    return tuple(party for party in _reduced(rule, codes)[0] if risk[party] < 1)


@lru_cache(maxsize=20_000)
def _reduced(rule: Rule, group: tuple[int, ...]) -> _Group:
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
