"""The groups that give a network its shape: rings, the suppliers of each payer, or else communities."""

from typing import NamedTuple

import graspologic_native
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from bayesprobe._beliefs.recommending import is_payables
from bayesprobe._flags import rows_flagged
from bayesprobe._network.graph import NOBODY, Graph, Indices
from bayesprobe._network.ledger import Ledger

RING_SIZES = range(3, 17)
HEAVIEST_SHARES = (1.0, 0.3, 0.15, 0.07, 0.03, 0.01)  # of the pairs; a ring shows once enough lighter ones are gone


class Groups(NamedTuple):
    members: list[Indices]  # the busiest first in each, or for a ring in the order that money goes round
    rings: int  # how many of the first are rings
    links: sparse.csr_array  # between entities, both ways


def find_rings(ledger: Ledger) -> list[Indices]:
    """Small sets of entities among which heavy payments go round and back. They are leads, like any red flag."""
    graph = ledger.graph
    shape = graph.entity_count, graph.entity_count
    paid = sparse.coo_array((graph.amount, (graph.source, graph.target)), shape).tocsr().tocoo()
    at_stake = paid.data * np.sqrt(graph.prior[paid.row] * graph.prior[paid.col])
    going_round = rows_flagged(ledger, "cycle")
    subsets = [(graph.source[going_round], graph.target[going_round])]
    for weight in (at_stake, paid.data) if np.ptp(graph.prior) else (paid.data,):
        heaviest = np.argsort(-weight, kind="stable")
        for share in HEAVIEST_SHARES:
            pairs = heaviest[: int(share * len(heaviest))]
            subsets.append((paid.row[pairs], paid.col[pairs]))
    rings: list[Indices] = []
    taken = np.zeros(graph.entity_count, bool)
    for source, target in subsets:
        flows = sparse.csr_array((np.ones(len(source), bool), (source, target)), shape)
        part_of = csgraph.connected_components(flows, connection="strong")[1]
        sizes = np.bincount(part_of)[part_of]
        for members in _split(np.flatnonzero((sizes >= RING_SIZES.start) & (sizes < RING_SIZES.stop)), part_of):
            within = flows[members][:, members]
            # Two that pay each other are no ring, nor is a chain of such pairs.
            if not taken[members].any() and (within + within.T).nnz - within.diagonal().sum() >= 2 * len(members):
                taken[members] = True
                rings.append(members[csgraph.depth_first_order(within, 0, return_predecessors=False)])
    return rings


def _split(entities: Indices, part_of: Indices) -> list[Indices]:
    entities = entities[np.argsort(part_of[entities], kind="stable")]
    return np.split(entities, np.flatnonzero(np.diff(part_of[entities])) + 1) if len(entities) else []


def links_of(graph: Graph, rows: Indices) -> sparse.csr_array:
    """Links each payer and further party with its payee, both ways, weighted by the root of the amount."""
    parties = np.concatenate([column[rows] for column in (graph.source, *graph.further.values())])
    rows = np.tile(rows, 1 + len(graph.further))
    is_link = (parties != NOBODY) & (parties != graph.target[rows])
    ends = parties[is_link], graph.target[rows[is_link]]
    one_way = sparse.csr_array((graph.amount[rows[is_link]] + 1e-9, ends), (graph.entity_count,) * 2)
    return (one_way + one_way.T).sqrt()


def groups_of(ledger: Ledger, rows: Indices, entities: Indices, rings: list[Indices]) -> Groups:
    graph = ledger.graph
    links = links_of(graph, rows)
    if len(entities) < graph.entity_count:
        rings = [ring for ring in rings if np.isin(ring, entities, assume_unique=True, kind="table").all()]
    rest = np.setdiff1d(entities, np.concatenate([entities[:0], *rings]))
    part_of = np.zeros(graph.entity_count, np.intp)
    if is_payables(graph):
        part_of = _main_payers(graph, rows)
    elif len(rest):
        part_of[rest] = _communities(links[rest][:, rest])
    busiest_first = rest[np.argsort(-np.diff(links.indptr)[rest], kind="stable")]
    return Groups([*rings, *_split(busiest_first, part_of)], len(rings), links)


def _main_payers(graph: Graph, rows: Indices) -> Indices:
    """For each entity, the payer that it meets the most money with. A payer is its own."""
    main = np.arange(graph.entity_count)
    for parties in graph.by_role[1:]:
        filled = rows[parties[rows] != NOBODY]
        ends = parties[filled], graph.source[filled]
        met = sparse.coo_array((graph.amount[filled], ends), (graph.entity_count,) * 2).tocsr().tocoo()
        rising = np.argsort(met.data, kind="stable")
        main[met.row[rising]] = met.col[rising]
    main[graph.source[rows]] = graph.source[rows]
    return main


def _communities(links: sparse.csr_array) -> Indices:
    count: int = links.shape[0]
    if not links.nnz:
        return np.zeros(count, np.intp)
    _, community_of = graspologic_native.leiden_csr(
        links.indptr.astype(np.int64),
        links.indices.astype(np.int32),
        links.data.astype(float),
        count,
        iterations=2 if count < 50_000 else 1,
        seed=1,
    )
    part_of = np.array([community_of[entity] for entity in range(count)], np.intp)
    return np.where(np.diff(links.indptr) == 0, part_of.max() + 1, part_of)  # those with no link here go together
