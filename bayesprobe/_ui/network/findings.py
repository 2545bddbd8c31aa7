"""The network cut down to what audits have found, and the best leads."""

from typing import NamedTuple

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Flags, top
from bayesprobe._numbers import counted
from bayesprobe._ui.network import selection
from bayesprobe._ui.network.selection import Bundle
from bayesprobe._work import figures

MOST_FOR_FINDINGS = 48  # entities
USUAL_ENTITIES = 22
FEWEST_LEADS, MOST_LEADS = 3, 12


class Findings(NamedTuple):
    entities: list[int]
    leads: list[int]  # rows
    caption: str


def choose(case: Case, passing: Flags) -> Findings:
    graph = case.ledger.graph
    confirmed = figures.confirmed(case.state)
    entities: dict[int, None] = {}

    def take(row: int, room: int) -> bool:
        """Adds the row's two parties if that leaves no more than `room` entities, and says whether it did."""
        if is_room := len(entities.keys() | set(graph.ends(row))) <= room:
            entities.update(dict.fromkeys(graph.ends(row)))
        return is_room

    largest_first = [row for row in sorted(confirmed, key=confirmed.__getitem__, reverse=True) if passing[row]]
    taken = [row for row in largest_first if take(row, MOST_FOR_FINDINGS)]
    for entity in np.flatnonzero(case.state.corrupt).tolist():
        if len(entities) < MOST_FOR_FINDINGS and passing[graph.rows_at(entity)].any():
            entities[entity] = None
    leads = []
    for at, row in enumerate(_leads(case, passing)):
        if take(row, USUAL_ENTITIES if at >= FEWEST_LEADS else graph.entity_count):
            leads.append(row)
    some = f"The {len(taken):,} largest of " if len(taken) < len(largest_first) else ""
    improper = counted(len(largest_first), "improper transaction")
    opening = f"{some}{improper}, and" if taken else "Nothing improper so far. These are"
    return Findings(list(entities), leads, f"{opening} {counted(len(leads), 'lead')}.")


def _leads(case: Case, passing: Flags) -> list[int]:
    """The queue, and then whatever else has the most at stake."""
    expected = figures.expected_by_row(case.state) * passing
    best = [row for row in top(expected, MOST_LEADS).tolist() if expected[row]]
    return list(dict.fromkeys([*(choice.row for choice in case.queue if passing[choice.row]), *best]))[:MOST_LEADS]


def telling(case: Case, chosen: Findings, entities: list[int], passing: Flags, first: int | None) -> list[Bundle]:
    """The lines among them that hold an audit, a lead or implied fraud."""
    is_telling = case.state.audited.copy()
    is_telling[[*chosen.leads, *figures.implied_rows(case.state).tolist()]] = True
    return [bundle for bundle in selection.bundles(case, entities, passing, first) if is_telling[bundle.rows].any()]
