"""The chance that several parties to a transaction are all corrupt, where that is not the product of their beliefs.

That happens when one entity fills two roles, and when verdicts have tied the parties together.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.components import Component, Enumerated
from bayesprobe._network.graph import Flags, Floats, Indices


class Ties:
    """Every known joint table, end to end in one array."""

    def __init__(self, entity_count: int, components: Sequence[Component]) -> None:
        self._any = bool(components)
        size = entity_count + 1 if components else 0  # the last place is for a blank role
        self._label = np.arange(size)  # the same for all the members of a component
        self._start = np.full(size, -1)  # of its table, for a member of a component that has just the one
        self._bit = np.ones(size, np.intp)
        self._in_large = np.zeros(size, bool)
        pieces: list[Floats] = [np.empty(0)]
        group_starts = {}
        start = 0
        for component in components:
            members = list(component.members)
            self._label[members] = members[0]
            if isinstance(component, Enumerated):
                self._start[members] = start
                self._bit[members] = 1 << np.arange(len(members))
            else:
                self._in_large[members] = True
            for scope, table in component.all_corrupt.items():
                if not isinstance(component, Enumerated):
                    group_starts[scope] = start
                pieces.append(table)
                start += len(table)
        self._tables = np.concatenate(pieces)
        self._index_groups(group_starts)

    def _index_groups(self, starts: dict[tuple[int, ...], int]) -> None:
        entities = np.fromiter(itertools.chain(*starts), np.intp)
        firsts = np.cumsum([0, *map(len, starts)])[:-1]
        keys = np.add.reduceat(_scrambled(entities), firsts) if starts else np.empty(0, np.uint64)
        order = np.argsort(keys)
        self._group_keys = keys[order]
        self._group_starts = np.fromiter(starts.values(), np.intp)[order]

    def among(self, parties: Sequence[Indices]) -> Indices:
        """The columns of `parties` in which some two may not be independent."""
        labels = [self._label[line] for line in parties] if self._any else parties
        tied = np.zeros(len(parties[0]), bool)
        for one, other in itertools.combinations(labels, 2):
            tied |= one == other
        return np.flatnonzero(tied)

    def joints(self, parties: Indices, beliefs: Floats) -> "Joints":
        """Gives each party a table: a joint one, or else its own `[1, belief]`. A line of the arguments is a role."""
        starts = len(self._tables) + 2 * np.arange(parties.size).reshape(parties.shape)
        repeated = np.zeros(parties.shape, bool)
        for earlier, later in itertools.combinations(range(len(parties)), 2):
            same = parties[earlier] == parties[later]
            starts[later] = np.where(same, starts[earlier], starts[later])
            repeated[later] |= same
        bits = np.ones(parties.shape, np.intp)
        if self._any:
            starts = np.where(self._start[parties] < 0, starts, self._start[parties])
            bits = self._bit[parties]
        if len(self._group_keys):
            self._use_audited_groups(parties, repeated, starts, bits)
        own_tables = np.stack([np.ones(beliefs.size), beliefs.ravel()], axis=1).ravel()
        return Joints(np.concatenate([self._tables, own_tables]), starts, bits)

    def _use_audited_groups(self, parties: Indices, repeated: Flags, starts: Indices, bits: Indices) -> None:
        """Points `starts` and `bits` at a large component's tables, of which it has one for each audited group."""
        in_large = self._in_large[parties]
        counted = in_large & ~repeated
        keys = np.sum(_scrambled(parties) * counted, axis=0, dtype=np.uint64)
        found = np.minimum(np.searchsorted(self._group_keys, keys), len(self._group_keys) - 1)
        matched = in_large & (self._group_keys[found] == keys)
        for role, line in enumerate(parties):
            place_in_scope = np.sum(counted & (parties < line), axis=0)
            starts[role] = np.where(matched[role], self._group_starts[found], starts[role])
            bits[role] = np.where(matched[role], 1 << place_in_scope, bits[role])


class Joints(NamedTuple):
    """For each role on some rows: where its table starts, and its bit in that table."""

    tables: Floats
    starts: Indices
    bits: Indices

    def all_corrupt(self, lines: Sequence[int]) -> Floats:
        starts = self.starts[list(lines)]
        bits = self.bits[list(lines)]
        chance = np.ones(starts.shape[1])
        for at, start in enumerate(starts):
            sharing = starts == start
            position = np.bitwise_or.reduce(bits * sharing, axis=0)
            already_counted = sharing[:at].any(axis=0)
            chance *= np.where(already_counted, 1.0, self.tables[start + position])
        return chance


def _scrambled(entities: Indices) -> np.ndarray:
    """SplitMix64's finaliser, so that the sum over a set of entities can stand for the set."""
    mixed = (entities + 1).astype(np.uint64)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(multiplier)
    return mixed
