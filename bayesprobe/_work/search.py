"""Finding entities and transactions by part of a name or an id."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._network.graph import Flags, Indices, top
from bayesprobe._network.ledger import Ledger
from bayesprobe._work.state import State

_EXACT = 1e30  # outranks any sum of money


def _contains(texts: pa.Array, query: str) -> Flags:
    return np.asarray(pc.match_substring(texts, query, ignore_case=True))


def _equals(texts: pa.Array, query: str) -> Flags:
    return np.asarray(pc.equal(texts, query))


def _named(ledger: Ledger, query: str) -> Flags:
    return _contains(ledger.labels, query) | _contains(ledger.entity_ids, query)


def find_entities(ledger: Ledger, query: str, count: int) -> tuple[Indices, int]:
    """The best matches, exact ones and then the busiest, and how many there are in all."""
    found = np.flatnonzero(_named(ledger, query))
    exact = _equals(ledger.labels.take(found), query) | _equals(ledger.entity_ids.take(found), query)
    return found[top(ledger.graph.degree[found] + _EXACT * exact, count)], len(found)


def find_transactions(ledger: Ledger, state: State, query: str, count: int) -> tuple[Indices, int]:
    """Matches on the id or on a party: an exact id first, then by expected fraud."""
    graph, named = ledger.graph, _named(ledger, query)
    found = np.flatnonzero(_contains(ledger.transaction_ids, query) | named[graph.source] | named[graph.target])
    exact = _equals(ledger.transaction_ids.take(found), query)
    return found[top(graph.amount[found] * state.chance(found) + _EXACT * exact, count)], len(found)
