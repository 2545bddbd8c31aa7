"""Roles that one party fills in nearly every transaction, as a company does in its own ledger."""

import numpy as np

from bayesprobe._network.graph import NOBODY, Graph

NEARLY_ALL = 0.98  # of the transactions


def lone_roles(graph: Graph) -> frozenset[int]:
    busiest = (np.bincount(parties[parties != NOBODY], minlength=1).max() for parties in graph.by_role)
    return frozenset(role for role, rows in enumerate(busiest) if rows >= NEARLY_ALL * graph.row_count)


def account_holder(graph: Graph) -> int | None:
    """The one party that pays or is paid in nearly every transaction, as on a bank statement."""
    ends = np.concatenate([graph.source, graph.target[graph.target != graph.source]])
    everywhere = np.flatnonzero(np.bincount(ends) >= NEARLY_ALL * graph.row_count)
    return int(everywhere[0]) if len(everywhere) == 1 else None
