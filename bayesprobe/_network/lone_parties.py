"""Roles that one party fills in nearly every transaction, as a company does in its own ledger."""

import numpy as np

from bayesprobe._network.graph import NOBODY, Graph

NEARLY_ALL = 0.98  # of the transactions


def lone_roles(graph: Graph) -> frozenset[int]:
    busiest = (np.bincount(parties[parties != NOBODY], minlength=1).max() for parties in graph.by_role)
    return frozenset(role for role, rows in enumerate(busiest) if rows >= NEARLY_ALL * graph.row_count)
