"""Tables over a few entities. They are flat, and bit `i` of a position says whether the `i`th entity is corrupt."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from bayesprobe._network.graph import Flags, Floats, Indices


@cache
def bits(count: int) -> Flags:
    """A line for each position, and a column for each entity."""
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(bool)


def positions_within(scope: Sequence[int], wider: Sequence[int]) -> Indices:
    """For each position of a table over `wider`, the position that agrees with it in a table over `scope`."""
    return _positions(tuple(wider.index(entity) for entity in scope), len(wider))


@cache
def _positions(places: tuple[int, ...], count: int) -> Indices:
    return bits(count)[:, list(places)] @ (1 << np.arange(len(places)))


def narrowed(joint: Floats, wider: Sequence[int], scope: Sequence[int]) -> Floats:
    """The joint chances of `scope` alone."""
    return np.bincount(positions_within(scope, wider), joint).astype(float, copy=False)


def normalised(log_table: Floats) -> Floats:
    weights = np.exp(log_table - log_table.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def wholly_corrupt(joint: Floats) -> Floats:
    """For each set of the entities, the chance that all of it is corrupt, whatever the others are."""
    chances = joint.copy()
    step = 1
    while step < len(chances):
        halves = chances.reshape(-1, 2, step)
        halves[:, 0] += halves[:, 1]
        step *= 2
    return chances


def drawn_positions(tables: Floats, luck: Floats) -> Indices:
    """One position for each `luck`, from one table or from a table for each. The tables need not sum to 1."""
    reached = np.cumsum(tables, axis=-1)
    return np.sum(reached[..., :-1] <= (luck * reached[..., -1])[:, None], axis=-1)
