"""Where the risk sits: by entity, and in rings of entities found corrupt."""

from decimal import Decimal
from typing import NamedTuple

import networkx as nx
import numpy as np

from bayesprobe._network.graph import Floats, sums
from bayesprobe._numbers import exact
from bayesprobe._work import figures
from bayesprobe._work.state import State


class Ring(NamedTuple):
    members: list[int]
    transactions: int
    confirmed: Decimal
    implied: Decimal


def exposure(state: State) -> Floats:
    """For each entity, the expected fraud in its unaudited transactions."""
    graph = state.graph
    expected = graph.amount * state.chance() * ~state.audited
    paid = sums(graph.source, expected, graph.entity_count)
    return paid + sums(graph.target, expected * (graph.source != graph.target), graph.entity_count)


def rings(state: State) -> list[Ring]:
    """Groups of entities found corrupt that are joined by transactions, the largest sums first."""
    graph, network = state.graph, nx.MultiGraph()
    for row in np.r_[figures.confirmed_rows(state), figures.implied_rows(state)].tolist():
        network.add_edge(*graph.ends(row), row=row)
    found = []
    for members in nx.connected_components(network):
        rows = [row for _, _, row in network.edges(members, data="row")]
        confirmed, implied = (
            sum((exact(graph.amount[row]) for row in rows if state.audited[row] == audited), Decimal(0))
            for audited in (True, False)
        )
        found.append(
            Ring(sorted(members, key=lambda member: (-network.degree[member], member)), len(rows), confirmed, implied)
        )
    return sorted(found, key=lambda ring: -(ring.confirmed + ring.implied))
