"""Collections of stars: recognising one, and covering any network with a few (the paper's StarDecomp)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from bayesprobe._network.graph import Graph, Indices


@dataclass(frozen=True)
class Stars:
    """Each row joins its centre to a leaf that no other row touches.

    As in the paper, a self-transfer leads to a leaf of its own that is certain to be corrupt.
    """

    rows: Indices
    centres: Indices


def as_stars(graph: Graph, rows: Indices) -> Stars | None:
    """The rows as a collection of stars, or None if they are not one. Parallel rows share a leaf, so they are not."""
    source, target = graph.source[rows], graph.target[rows]
    loop = source == target
    degree = np.bincount(np.r_[source, target[~loop]], minlength=graph.entity_count)
    if np.any(~loop & (degree[source] > 1) & (degree[target] > 1)):
        return None
    lone = degree[source] == degree[target]  # either end would do, so take the one with more to learn
    source_is_centre = np.where(lone, graph.prior[source] <= graph.prior[target], degree[source] > degree[target])
    return Stars(rows, np.where(source_is_centre, source, target))


def peeling_order(graph: Graph) -> tuple[Indices, int]:
    """Each entity's place in a degeneracy order, and the degeneracy, parallel transactions counted.

    Entities leave in batches once they have at most `degeneracy` transactions left. The densest part of the
    network has between half of that and all of that many transactions per entity.
    """
    degree = graph.degree.copy()
    place = np.full(graph.entity_count, -1)
    left = np.arange(graph.entity_count)
    placed = degeneracy = 0
    while len(left):
        degeneracy = max(degeneracy, int(degree[left].min()))
        batch = left[degree[left] <= degeneracy]
        while len(batch):
            place[batch] = placed + np.arange(len(batch))
            placed += len(batch)
            others = graph.counterparties(np.repeat(batch, graph.degree[batch]), graph.rows_at_each(batch))
            others, lost = np.unique(others[place[others] < 0], return_counts=True)
            degree[others] -= lost
            batch = others[degree[others] <= degeneracy]
        left = left[place[left] < 0]
    return place, degeneracy


class StarDecomposition:
    """Three collections of stars for each of `degeneracy` forests, which between them cover every row.

    A row belongs to whichever party leaves the peeling order first, and each entity gives its i-th row to the
    i-th forest. Every entity then has at most one parent in a forest, later in the order, so there is no cycle.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.place, self.degeneracy = peeling_order(graph)
        self._child = np.where(self.place[graph.source] <= self.place[graph.target], graph.source, graph.target)

    @cached_property
    def _forest(self) -> Indices:
        order = np.argsort(self._child, kind="stable")
        grouped = self._child[order]
        forest = np.empty_like(order)
        forest[order] = np.arange(len(order)) - np.searchsorted(grouped, grouped)
        return forest

    @cached_property
    def parts(self) -> tuple[Indices, Indices]:
        """For each row, the collection that it is in and the centre of its star."""
        count = self._graph.entity_count
        rows = np.arange(self._graph.row_count)
        parent = self._graph.counterparties(self._child, rows)
        # An entity is a node of its own in each forest, so that one search finds every depth.
        nodes, ends = np.unique(np.tile(self._forest, 2) * count + np.r_[self._child, parent], return_inverse=True)
        below, above = ends.reshape(2, -1)
        depth = _depths(len(nodes), below[below != above], above[below != above])
        # Dropping every third level leaves only the links from the level below it to the next one down.
        # A self-transfer's own leaf hangs one level below its entity.
        return 3 * self._forest + (depth[above] - 1) % 3, parent

    def __len__(self) -> int:
        return 3 * (int(self._forest.max(initial=-1)) + 1)

    def __getitem__(self, index: int) -> Stars:
        if not 0 <= index < len(self):
            raise IndexError(index)
        part, centre = self.parts
        rows = np.flatnonzero(part == index)
        return Stars(rows, centre[rows])


def _depths(count: int, child: Indices, parent: Indices) -> Indices:
    above = np.full(count, count)  # an extra entity that every root hangs from
    above[child] = parent
    tree = sparse.csr_array((np.ones(count), (above, np.arange(count))), shape=(count + 1, count + 1))
    return csgraph.dijkstra(tree, indices=count, unweighted=True)[:count].astype(np.intp) - 1
