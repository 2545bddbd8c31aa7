"""Five measures of each entity's activity, for learning to weigh."""

import numpy as np
from scipy import sparse

from bayesprobe._network.graph import NOBODY, Floats, Graph, sums


def network_signals(graph: Graph) -> dict[str, Floats]:
    """A further party, such as an approver, counts the payees that it deals with as its counterparties."""
    count = graph.entity_count
    ones, others, turnover = [graph.source], [graph.target], sums(graph.source, graph.amount, count)
    received = sums(graph.target, graph.amount, count)
    for parties in graph.further.values():
        filled = parties != NOBODY
        ones.append(parties[filled])
        others.append(graph.target[filled])
        turnover += sums(parties[filled], graph.amount[filled], count)
    turnover += received
    one, other = np.concatenate(ones), np.concatenate(others)
    links = sparse.csr_array((np.ones(len(one), bool), (one, other)), shape=(count, count))
    links = (links + links.T).astype(float)
    counterparties, transactions = np.diff(links.indptr).astype(float), np.maximum(1, graph.degree)
    return {
        "number of counterparties": counterparties,
        "number of transactions for each counterparty": graph.degree / np.maximum(1, counterparties),
        "mean amount": turnover / transactions,
        "share of transactions received": np.bincount(graph.target, minlength=count) / transactions,
        "mean size of counterparty": links @ counterparties / np.maximum(1, counterparties),
    }
