"""Where everything goes in the overview. Each group is a disc of its own, so that clusters, hubs and rings stand apart.

Places follow from the ledger alone, so they hold still as outcomes arrive.
"""

import math
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from scipy import sparse

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._ui.network.groups import Groups, groups_of
from bayesprobe._ui.network.layout import Places

MOST_DRAWN = 3_000  # entities; with more, groups are drawn as bubbles
MOST_BUBBLES = 90
MOST_ARRANGED = 120  # in a larger group, entities go outwards by how busy they are
SPACING = 26  # between entities, in the drawing's own units
WIDE = 1.45  # the screen's shape
BUBBLE_RADIUS = 100
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True, eq=False)
class Atlas:
    groups: Groups
    centres: Floats
    radii: Floats
    places: Places = field(default_factory=dict)  # empty when the groups are bubbles
    are_bubbles: bool = False


def atlas_of(ledger: Ledger, rows: Indices, inside: Indices | None, rings: list[Indices]) -> Atlas:
    """Lays out the parties of `rows`. `inside` are the members of a bubble that was opened."""
    graph = ledger.graph
    is_party = np.zeros(graph.entity_count + 1, bool)
    is_party[graph.parties_of(rows)] = True
    entities = np.flatnonzero(is_party[:-1])
    groups = groups_of(ledger, rows, entities, rings)
    wanted = entities if inside is None else inside
    if len(wanted) > MOST_DRAWN:
        return _as_bubbles(groups, graph.entity_count, wanted)
    spacing = SPACING * (3 if len(entities) < 40 else 1)
    shapes = [
        _circle(len(members)) if at < groups.rings else _disc(members, groups.links)
        for at, members in enumerate(groups.members)
    ]
    radii = spacing * np.array([np.hypot(*shape.T).max() + 1.1 for shape in shapes])
    centres = _packed(radii, _between(groups, graph.entity_count))
    places: Places = {}
    for members, shape, centre in zip(groups.members, shapes, centres, strict=True):
        places |= zip(members.tolist(), map(tuple, (centre + spacing * shape).round(1).tolist()), strict=True)
    return Atlas(groups, centres, radii, places)


def _as_bubbles(groups: Groups, entity_count: int, wanted: Indices) -> Atlas:
    """Puts the rings in one bubble, and small groups in a few. A giant is cut up, so that opening gets closer."""
    is_wanted = np.zeros(entity_count, bool)
    is_wanted[wanted] = True
    others = sorted((members[is_wanted[members]] for members in groups.members[groups.rings :]), key=len, reverse=True)
    rings = [np.concatenate(groups.members[: groups.rings])] if groups.rings else []
    large = [members for members in others[: MOST_BUBBLES * 2 // 3] if len(members) >= len(wanted) / 1000]
    small = np.concatenate([np.empty(0, np.intp), *others[len(large) :]])
    bubbles = []
    for members in filter(len, (*rings, *large, small)):
        is_cut_up = members is small or len(members) > len(wanted) / 2
        pieces = min(MOST_BUBBLES // 3, math.ceil(len(members) / (MOST_DRAWN / 2))) if is_cut_up else 1
        bubbles += np.array_split(members, pieces)
    merged = Groups(bubbles, len(rings), groups.links)
    radii = np.full(len(bubbles), float(BUBBLE_RADIUS))
    return Atlas(merged, _packed(radii, _between(merged, entity_count)), radii, are_bubbles=True)


def _between(groups: Groups, entity_count: int) -> sparse.csr_array:
    """The weight of the links between each two groups."""
    sizes = list(map(len, groups.members))
    entities = np.concatenate([np.empty(0, np.intp), *groups.members])
    their_groups = np.repeat(np.arange(len(sizes)), sizes)
    belongs = sparse.csr_array((np.ones(len(entities)), (entities, their_groups)), (entity_count, len(sizes)))
    between = (belongs.T @ groups.links @ belongs).tolil()
    between.setdiag(0)
    return between.tocsr()


def _circle(count: int) -> Floats:
    angles = 2 * math.pi * np.arange(count) / count
    return max(1.7, count / 3.2) * np.column_stack([np.sin(angles), -np.cos(angles)])


def _sunflower(count: int) -> Floats:
    """Evenly spread points, from the middle outwards, with room around the first."""
    turn = np.arange(count)
    reach = 0.62 * np.sqrt(np.where(turn, turn + 4, 0))
    return reach[:, None] * np.column_stack([np.cos(turn * _GOLDEN_ANGLE), np.sin(turn * _GOLDEN_ANGLE)])


def _disc(members: Indices, links: sparse.csr_array) -> Floats:
    """A spot for each member. The busiest is in the middle, and a force layout shares out the other spots."""
    from scipy.optimize import linear_sum_assignment  # slow to load, and only needed here

    spots = _sunflower(len(members))
    if not 3 < len(members) <= MOST_ARRANGED:
        return spots
    sprung = _sprung(links[members][:, members], 40)
    sprung = (sprung - sprung[0])[1:]
    wanted = sprung / (np.hypot(*sprung.T).mean() or 1) * np.hypot(*spots[1:].T).mean()
    _, taken = linear_sum_assignment(np.sum((wanted[:, None] - spots[1:]) ** 2, axis=2))
    return spots[np.r_[0, 1 + taken]]


def _sprung(links: sparse.csr_array, iterations: int) -> Floats:
    network = nx.from_scipy_sparse_array(links / (links.max() or 1))
    places = nx.spring_layout(network, seed=1, iterations=iterations, method="force")
    return np.array([places[node] for node in range(links.shape[0])])


def _packed(radii: Floats, between: sparse.csr_array) -> Floats:
    """Each disc, the largest first, takes the free place nearest to where a force layout of the groups wants it."""
    count = len(radii)
    centres = np.zeros((count, 2))
    if count < 2:
        return centres
    wanted = _sprung(between.sqrt(), 60) if count < 400 else np.zeros((count, 2))
    wanted *= 0.45 * math.sqrt(np.sum(radii**2)) / (np.hypot(*wanted.T).mean() or 1) * np.array([WIDE, 1 / WIDE])
    order = np.argsort(-radii, kind="stable")
    angles = np.linspace(0, 2 * math.pi, 24 if count < 400 else 8, endpoint=False)
    around = np.column_stack([np.cos(angles), np.sin(angles)])
    spots = np.zeros((1, 2))
    for done, disc in enumerate(order):
        placed = order[max(0, done - 150) : done]
        if done:
            touching = 1.001 * (radii[placed] + radii[disc])
            spots = (centres[placed, None] + touching[:, None, None] * around).reshape(-1, 2)
        offsets = (spots - wanted[disc]) / np.sqrt([WIDE, 1 / WIDE])
        spots = spots[np.argsort(np.hypot(*offsets.T))]
        centres[disc] = _first_free(spots, radii[disc], centres[order[:done]], radii[order[:done]])
    return centres


def _first_free(spots: Floats, radius: float, centres: Floats, radii: Floats) -> Floats:
    for first in range(0, len(spots), 128):
        batch = spots[first : first + 128]
        is_free = np.all(np.hypot(*(batch[:, None] - centres).T) >= (radii + radius)[:, None], axis=0)
        if is_free.any():
            return batch[is_free.argmax()]
    return np.array([np.max(centres[:, 0] + radii) + radius, 0])
