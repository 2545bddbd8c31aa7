"""Entities that verdicts tie together, and the three ways to work out what is believed of them."""

import heapq
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy import special

from bayesprobe._beliefs import tables
from bayesprobe._beliefs.evidence import Factor, members_of
from bayesprobe._beliefs.messages import Messages
from bayesprobe._network.graph import Flags, Floats

Scope = tuple[int, ...]
MOST_ENUMERATED = 12
WIDEST = 14  # entities in one table of an elimination
MOST_CELLS = 600_000
MESSAGE_ROUNDS = 150
GIBBS_SWEEPS = 5


class Component(Protocol):
    members: Scope
    beliefs: Floats
    all_corrupt: dict[Scope, Floats]  # for each scope whose joint is known, `tables.wholly_corrupt` of it

    def draw(self, random: np.random.Generator, count: int) -> Flags:
        """Who is corrupt in `count` draws, with a line for each member and a column for each draw."""


def connected(factors: Iterable[Factor]) -> list[tuple[Scope, tuple[Factor, ...]]]:
    """The factors in groups that share no entity, each with its members in order."""
    leader: dict[int, int] = {}

    def leader_of(entity: int) -> int:
        while leader.setdefault(entity, entity) != entity:
            leader[entity] = leader[leader[entity]]
            entity = leader[entity]
        return entity

    factors = list(factors)
    for factor in factors:
        for entity in factor.scope[1:]:
            leader[leader_of(entity)] = leader_of(factor.scope[0])
    grouped: dict[int, list[Factor]] = {}
    for factor in factors:
        grouped.setdefault(leader_of(factor.scope[0]), []).append(factor)
    return [(tuple(members_of(group)), tuple(group)) for group in grouped.values()]


@lru_cache(maxsize=512)  # an audit changes one component, and the others are met again at the next step
def solve(members: Scope, log_odds: tuple[float, ...], factors: tuple[Factor, ...]) -> Component:
    if len(members) <= MOST_ENUMERATED:
        return Enumerated(members, joint_of(members, np.array(log_odds), factors))
    if buckets := _elimination_order(members, factors):
        return Eliminated(members, log_odds, factors, buckets)
    return Approximated(members, np.array(log_odds), factors)


def joint_of(members: Scope, log_odds: Floats, factors: Iterable[Factor]) -> Floats:
    log_joint = tables.bits(len(members)) @ log_odds
    for factor in factors:
        log_joint += np.array(factor.log_table)[tables.positions_within(factor.scope, members)]
    return tables.normalised(log_joint)


class Enumerated:
    """A component that is small enough to keep the chance of every pattern."""

    def __init__(self, members: Scope, joint: Floats) -> None:
        self.members = members
        self._joint = joint
        self.all_corrupt = {members: tables.wholly_corrupt(joint)}
        self.beliefs = self.all_corrupt[members][1 << np.arange(len(members))]

    def draw(self, random: np.random.Generator, count: int) -> Flags:
        return tables.bits(len(self.members))[tables.drawn_positions(self._joint, random.random(count))].T


def _elimination_order(members: Scope, factors: Sequence[Factor]) -> list[Scope] | None:
    """Each entity in turn, fewest neighbours first, followed by its neighbours then. None if that gets too wide."""
    neighbours: dict[int, set[int]] = {entity: set() for entity in members}
    for factor in factors:
        for entity in factor.scope:
            neighbours[entity].update(factor.scope)
    waiting = [(len(near), entity) for entity, near in neighbours.items()]
    heapq.heapify(waiting)
    buckets = []
    cells = 0
    while waiting:
        width, entity = heapq.heappop(waiting)
        if entity not in neighbours or len(neighbours[entity]) != width:
            continue
        cells += 2**width
        if width > WIDEST or cells > MOST_CELLS:
            return None
        others = neighbours.pop(entity) - {entity}
        buckets.append((entity, *sorted(others)))
        for other in others:
            neighbours[other] = (neighbours[other] | others) - {entity}
            heapq.heappush(waiting, (len(neighbours[other]), other))
    return buckets


class Eliminated:
    """A large but thin component, solved exactly: sum the entities out one by one, then go back through them."""

    def __init__(
        self, members: Scope, log_odds: Sequence[float], factors: Sequence[Factor], buckets: list[Scope]
    ) -> None:
        self.members = members
        self._buckets = buckets
        turn = {bucket[0]: at for at, bucket in enumerate(buckets)}

        def home(scope: Scope) -> int:
            """The first bucket to hold any of the scope holds all of it."""
            return min(map(turn.__getitem__, scope))

        inboxes: list[list[tuple[Scope, Floats]]] = [[] for _ in buckets]
        for entity, odds in zip(members, log_odds, strict=True):
            inboxes[turn[entity]].append(((entity,), np.array([0.0, odds])))
        for factor in factors:
            inboxes[home(factor.scope)].append((factor.scope, np.array(factor.log_table)))

        self._given_rest = []  # for each bucket, its first entity's two chances at each position of the rest
        for bucket, inbox in zip(buckets, inboxes, strict=True):
            parts = [part[tables.positions_within(scope, bucket)] for scope, part in inbox]
            table = sum(parts[1:], parts[0]).reshape(-1, 2)
            summed_out = np.logaddexp(table[:, 0], table[:, 1])
            self._given_rest.append(np.exp(table - summed_out[:, None]))
            if rest := bucket[1:]:
                inboxes[home(rest)].append((rest, summed_out))

        joints: dict[int, Floats] = {}

        def joint(scope: Scope) -> Floats:
            at = home(scope)
            return tables.narrowed(joints[at], buckets[at], scope)

        for at in reversed(range(len(buckets))):
            rest = buckets[at][1:]
            joints[at] = (self._given_rest[at] * (joint(rest)[:, None] if rest else 1)).ravel()
        self.beliefs = np.array([joints[turn[entity]][1::2].sum() for entity in members])
        self.all_corrupt = {factor.scope: tables.wholly_corrupt(joint(factor.scope)) for factor in factors}

    def draw(self, random: np.random.Generator, count: int) -> Flags:
        drawn: dict[int, Flags] = {}
        for (entity, *rest), given_rest in zip(self._buckets[::-1], self._given_rest[::-1], strict=True):
            drawn[entity] = random.random(count) < given_rest[_position(drawn, rest), 1]
        return np.array([drawn[entity] for entity in self.members])


class Approximated:
    """A component that is too wide to solve exactly, so its beliefs come from message passing."""

    def __init__(self, members: Scope, log_odds: Floats, factors: Sequence[Factor]) -> None:
        self.members = members
        self._log_odds = log_odds
        self._factors = factors
        messages = Messages.of(factors)
        self.beliefs = special.expit(messages.run(log_odds, MESSAGE_ROUNDS))
        self._joints = {
            factor.scope: joint.reshape(-1, len(factor.log_table)).sum(axis=0)
            for factor, joint in zip(factors, messages.joints(), strict=True)
        }
        self.all_corrupt = {scope: tables.wholly_corrupt(joint) for scope, joint in self._joints.items()}

    def draw(self, random: np.random.Generator, count: int) -> Flags:
        """Draws group by group, each given its neighbours so far, and then lets Gibbs sweeps mend the loops."""
        factors_at: dict[int, list[tuple[Scope, Floats]]] = {entity: [] for entity in self.members}
        for factor in self._factors:
            for entity in factor.scope:
                factors_at[entity].append((factor.scope, np.array(factor.log_table)))
        drawn: dict[int, Flags] = {}
        reached = [self.members[0]]
        for entity in reached:
            for scope, _ in factors_at[entity]:
                if fresh := [other for other in scope if other not in drawn]:
                    self._draw_group(scope, drawn, random.random(count))
                    reached += fresh
        for _ in range(GIBBS_SWEEPS):
            for entity, log_odds in zip(self.members, self._log_odds, strict=True):
                for scope, log_table in factors_at[entity]:
                    position = _position(drawn, scope)
                    own = 1 << scope.index(entity)
                    log_odds = log_odds + log_table[position | own] - log_table[position & ~own]
                drawn[entity] = random.random(count) < special.expit(log_odds)
        return np.array([drawn[entity] for entity in self.members])

    def _draw_group(self, scope: Scope, drawn: dict[int, Flags], luck: Floats) -> None:
        patterns = tables.bits(len(scope))
        chances = np.tile(self._joints[scope] + 1e-300, (len(luck), 1))
        for bit, entity in enumerate(scope):
            if entity in drawn:
                chances *= patterns[:, bit] == drawn[entity][:, None]
        for entity, flags in zip(scope, patterns[tables.drawn_positions(chances, luck)].T, strict=True):
            drawn.setdefault(entity, flags)


def _position(drawn: dict[int, Flags], scope: Sequence[int]) -> np.ndarray | int:
    return sum(drawn[entity] * (1 << bit) for bit, entity in enumerate(scope))
