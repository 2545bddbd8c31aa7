"""Five measures of each entity's activity, for learning to weigh."""

import numpy as np
from scipy import sparse

from bayesprobe._network.graph import NOBODY, Floats, Graph, sums


def network_signals(graph: Graph) -> dict[str, Floats]:
    """Each measure by its name. The counterparties of a further party, such as an approver, are its payees."""
    count = graph.entity_count
    ones, others = [graph.source], [graph.target]
    turnover = sums(graph.source, graph.amount, count)
    for parties in graph.further.values():
        filled = parties != NOBODY
        ones.append(parties[filled])
        others.append(graph.target[filled])
        turnover += sums(parties[filled], graph.amount[filled], count)
    turnover += sums(graph.target, graph.amount, count)
    one, other = np.concatenate(ones), np.concatenate(others)
    links = sparse.csr_array((np.ones(len(one), bool), (one, other)), shape=(count, count))
    links = (links + links.T).astype(float)
    counterparties = np.diff(links.indptr).astype(float)
    transactions = np.maximum(1, graph.degree)
    return {
        "number of counterparties": counterparties,
        "number of transactions for each counterparty": graph.degree / np.maximum(1, counterparties),
        "mean amount": turnover / transactions,
        "share of transactions received": np.bincount(graph.target, minlength=count) / transactions,
        "mean size of counterparty": links @ counterparties / np.maximum(1, counterparties),
    }
