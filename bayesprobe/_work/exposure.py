"""Where the risk sits: by entity, and in rings of fraud."""

from decimal import Decimal
from typing import NamedTuple

import networkx as nx
import numpy as np

from bayesprobe._network.graph import NOBODY, Floats, sums
from bayesprobe._numbers import total
from bayesprobe._work import figures
from bayesprobe._work.state import State


class Ring(NamedTuple):
    members: list[int]
    transactions: int
    confirmed: Decimal
    implied: Decimal


def exposure(state: State) -> Floats:
    """For each entity, the expected fraud in its unaudited transactions."""
    expected = figures.expected_by_row(state)
    at_stake = np.zeros(state.graph.entity_count)
    for role, parties in enumerate(state.graph.by_role):
        counted = parties != NOBODY
        for earlier in state.graph.by_role[:role]:
            counted &= parties != earlier
        at_stake += sums(np.maximum(parties, 0), expected * counted, state.graph.entity_count)
    return at_stake


def rings(state: State) -> list[Ring]:
    """Parties that confirmed or implied fraud joins in a closed loop, the largest sums first.

    Someone in it must both pay and be paid. Suppliers that only share their payers are no ring.
    """
    graph = state.graph
    network = nx.MultiGraph()
    confirmed = figures.confirmed_fraud(state)
    for row in [*confirmed, *figures.implied_rows(state).tolist()]:
        if graph.source[row] != graph.target[row]:
            network.add_edge(*graph.ends(row), row=row)
    found = []
    for members in nx.biconnected_components(network):
        rows = [row for _, _, row in network.subgraph(members).edges(data="row")]
        if len(members) < 3 or not np.isin(graph.source[rows], graph.target[rows]).any():
            continue
        audited = sum((confirmed.get(row, Decimal(0)) for row in rows), Decimal(0))
        implied = total(graph.amount[[row for row in rows if row not in confirmed]])
        in_turn = list(nx.dfs_preorder_nodes(network.subgraph(members), min(members)))
        found.append(Ring(in_turn, len(rows), audited, implied))
    return sorted(found, key=lambda ring: -(ring.confirmed + ring.implied))
