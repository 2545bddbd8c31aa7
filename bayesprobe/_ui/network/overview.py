"""The whole network at once: every entity, or beyond a few thousand, bubbles that open."""

import hashlib
from typing import NamedTuple

import numpy as np
from pyvis.network import Network

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Flags, Indices, top
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted
from bayesprobe._ui.memo import Memo
from bayesprobe._ui.network import drawing, selection
from bayesprobe._ui.network.atlas import Atlas, atlas_of
from bayesprobe._ui.network.canvas import Halo, Mark
from bayesprobe._ui.network.groups import find_rings

_atlases, _rings = Memo(8), Memo(4)


class Picture(NamedTuple):
    network: Network
    mark: Mark | None
    halos: list[Halo]
    caption: str


def rings_of(ledger: Ledger) -> list[Indices]:
    return _rings.get(ledger.graph, lambda: find_rings(ledger))


def atlas_for(case: Case, passing: Flags, inside: Indices | None) -> Atlas:
    ledger, rows = case.ledger, np.flatnonzero(passing if inside is None else passing & _within(case, inside))
    key = ledger.graph, hashlib.sha256(rows.tobytes()).digest(), inside is None
    return _atlases.get(key, lambda: atlas_of(ledger, rows, inside, rings_of(ledger)))


def _within(case: Case, members: Indices) -> Flags:
    """The rows among the members. One that has none keeps its largest, so that a hub's leaves show their hub."""
    graph = case.ledger.graph
    is_member = np.zeros(graph.entity_count, bool)
    is_member[members] = True
    within = is_member[graph.source] & is_member[graph.target]
    is_member[graph.source[within]] = is_member[graph.target[within]] = False
    for entity in np.flatnonzero(is_member).tolist():
        rows = graph.rows_at(entity)
        within[rows[top(graph.amount[rows], 1)]] = True
    return within


def picture(case: Case, atlas: Atlas, passing: Flags, suggested: int | None) -> Picture:
    graph, groups = case.ledger.graph, atlas.groups
    group_of = np.full(graph.entity_count, -1)
    for at, members in enumerate(groups.members):
        group_of[members] = at
    if atlas.between is not None:
        ends = [] if suggested is None else [f"g{group_of[party]}" for party in graph.ends(suggested)]
        caption = (
            f"Showing {counted(int(np.sum(group_of >= 0)), 'entity', 'entities')} as "
            f"{counted(len(groups.members), 'group')}, sized by the fraud at stake and shaded by risk. Click one to "
            "open it."
        )
        return Picture(drawing.bubbles(case, atlas), Mark(ends[0], ends[1], "Suggested") if ends else None, [], caption)
    bundles = selection.bundles(case, list(atlas.places), passing, suggested, group_of)
    discs = zip(atlas.centres.tolist(), atlas.radii.tolist(), strict=True)
    halos = [Halo(x, y, radius, at < groups.rings) for at, ((x, y), radius) in enumerate(discs)]
    caption = (
        f"{showing(case, len(atlas.places), bundles)}. Each disc trades mostly within itself. Zoom in for more names."
    )
    mark = None if suggested is None else Mark.of(graph, suggested, "Suggested")
    return Picture(drawing.entities(case, atlas.places, bundles, suggested, atlas), mark, halos, caption)


def showing(case: Case, entities: int, bundles: list[selection.Bundle]) -> str:
    graph, drawn = case.ledger.graph, sum(len(bundle.rows) for bundle in bundles)
    all_entities = counted(int(np.count_nonzero(graph.degree)), "entity", "entities")
    return f"Showing {entities:,} of {all_entities} and {drawn:,} of {counted(graph.row_count, 'transaction')}"
