"""Each red flag of a case, with what has become of it."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from bayesprobe._flags import FLAGS, dismissed_in, flags_found
from bayesprobe._flags.base import Flag, Hits
from bayesprobe._network.graph import Flags, Floats, Indices, sums
from bayesprobe._work.casework import Casework
from bayesprobe._work.results import Result


class Review(NamedTuple):
    """The hits of one kind of flag, in order: the open ones first, and then the most at stake first."""

    flag: Flag
    hits: Hits
    amounts: Floats  # for a flag on two entities, what they paid and were paid
    at_stake: Floats  # what an audit is expected to find
    is_open: Flags  # not audited, dismissed, cancelled or left out
    dismissed_in: Indices  # a log entry, or 0
    results: Counter[Result]
    switched_off_in: int


def reviews(casework: Casework) -> list[Review]:
    return [review(casework, name) for name in FLAGS]


def review(casework: Casework, name: str) -> Review:
    ledger = casework.ledger
    state = casework.state
    graph = ledger.graph
    flag = FLAGS[name]
    if flag.points_at_rows:
        hits = flags_found(ledger).by_row[name]
        amounts = graph.amount[hits.rows]
    else:
        hits = _each_pair_once(flags_found(ledger).by_entity[name], graph.entity_count)
        paid = np.add(*(sums(side, graph.amount, graph.entity_count) for side in (graph.source, graph.target)))
        amounts = paid[hits.entities] + paid[hits.others]
    dismissed = dismissed_in(ledger, name, hits)
    is_open = dismissed == 0
    at_stake = np.zeros(len(is_open))
    if flag.points_at_rows:
        dismissed[state.audited[hits.rows]] = 0  # its outcome answers it
        is_open &= state.pending(hits.rows)
        at_stake = state.expected(hits.rows) * is_open
    order = np.lexsort((-amounts, -at_stake, ~is_open))
    off = next((each.number for each in ledger.dismissals if each.flag == name and each.is_switch_off), 0)
    results = casework.results.among(hits.rows[state.audited[hits.rows]].tolist())
    columns = amounts[order], at_stake[order], is_open[order], dismissed[order]
    return Review(flag, hits.where(order), *columns, results, off)


def _each_pair_once(hits: Hits, entity_count: int) -> Hits:
    pairs = np.minimum(hits.entities, hits.others) * entity_count + np.maximum(hits.entities, hits.others)
    return hits.where(np.unique(pairs, return_index=True)[1])


def flagged_in_order(casework: Casework) -> list[tuple[Review, int]]:
    """Every flag on a transaction, as its review and its place there, in the order that a review has."""
    of_rows = [each for each in reviews(casework) if each.flag.points_at_rows]
    places = [(each, at) for each in of_rows for at in range(len(each.amounts))]
    amounts = np.concatenate([each.amounts for each in of_rows])
    at_stake = np.concatenate([each.at_stake for each in of_rows])
    is_open = np.concatenate([each.is_open for each in of_rows])
    return [places[at] for at in np.lexsort((-amounts, -at_stake, ~is_open))]
