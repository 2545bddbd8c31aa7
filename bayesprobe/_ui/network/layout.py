"""Seeded positions, in pixels. The browser's physics is off, so that a graph is still from the first frame."""

import math

import networkx as nx
import numpy as np

from bayesprobe._ui.network.selection import Bundle

Places = dict[int, tuple[float, float]]
CELL_WIDTH, CELL_HEIGHT = 150, 135  # room for an entity and its label


def spread(entities: list[int], bundles: list[Bundle]) -> Places:
    """A force layout, then each entity moves to its own cell of a staggered grid so that no label covers another."""
    from scipy.optimize import linear_sum_assignment  # slow to load, and only needed here

    if not entities:
        return {}
    network = nx.Graph()
    network.add_nodes_from(entities)
    network.add_edges_from((bundle.source, bundle.target) for bundle in bundles)
    network.add_edges_from(((-1, entity) for entity in entities), weight=0.02)  # keeps loose parts from flying off
    sprung = nx.spring_layout(network, seed=1, iterations=80)
    points = np.array([sprung[entity] for entity in entities])
    points = 0.5 * _ranks(points) + 0.5 * (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)

    across = math.ceil(math.sqrt(1.45 * len(entities)))
    down = math.ceil(1.15 * len(entities) / across)
    cells = np.array([(x + y % 2 / 2, y) for x in range(across) for y in range(down)]) * (CELL_WIDTH, CELL_HEIGHT)
    wanted = points * cells.max(axis=0)
    _, taken = linear_sum_assignment(np.sum((wanted[:, None] - cells) ** 2, axis=2))
    return {entity: (float(x), float(y)) for entity, (x, y) in zip(entities, cells[taken], strict=True)}


def _ranks(points: np.ndarray) -> np.ndarray:
    return points.argsort(axis=0).argsort(axis=0) / max(1, len(points) - 1)


def around(centre: tuple[float, float], newcomers: list[int], taken: Places) -> Places:
    """The free cells nearest to `centre`."""
    used = {(round(2 * x / CELL_WIDTH), round(y / CELL_HEIGHT)) for x, y in taken.values()}
    column, line = round(centre[0] / CELL_WIDTH), round(centre[1] / CELL_HEIGHT)
    reach = math.isqrt(len(taken) + len(newcomers)) + 1
    steps = range(-reach, reach + 1)
    cells = [(2 * (column + dx) + (line + dy) % 2, line + dy) for dx in steps for dy in steps]
    free = [(x * CELL_WIDTH / 2, float(y * CELL_HEIGHT)) for x, y in cells if (x, y) not in used]
    return dict(zip(newcomers, sorted(free, key=lambda cell: math.dist(cell, centre)), strict=False))


def fans(source: int, target: int, left: list[int], right: list[int], further: list[int]) -> Places:
    """The two parties in the middle, each with its counterparties fanned out on its own side."""
    places = {source: (-85.0, 0.0), target: (85.0, 0.0)}
    places |= {party: (110.0 * (at - (len(further) - 1) / 2), 110.0) for at, party in enumerate(further)}
    for side, entities in ((-1, left), (1, right)):
        for index, entity in enumerate(entities):
            angle = math.radians(34) * (index - (len(entities) - 1) / 2)
            places[entity] = side * (45 + 195 * math.cos(angle) ** 1.5), 185 * math.sin(angle)
    return places


def circle(members: list[int]) -> tuple[Places, float]:
    """Places the members in a circle, clockwise from the top, and gives its radius too."""
    radius = max(150.0, CELL_WIDTH * len(members) / math.tau)
    step = math.tau / len(members)
    places = {party: (radius * math.sin(at * step), -radius * math.cos(at * step)) for at, party in enumerate(members)}
    return places, radius
