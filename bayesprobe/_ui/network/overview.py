"""The whole network at once: every entity, or beyond a few thousand, bubbles that open."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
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
from bayesprobe._ui.network.canvas import Halo, Mark, bubble_id
from bayesprobe._ui.network.groups import find_rings

ROOMY = 12  # a smaller disc has no crowd to be lost in
_atlases = Memo(8)
_rings = Memo(4)


class Picture(NamedTuple):
    network: Network
    caption: str
    halos: Sequence[Halo] = ()
    mark: Mark | None = None  # where the suggestion is, if its own parties are not drawn


def rings_of(ledger: Ledger) -> list[Indices]:
    return _rings.get(ledger.graph, lambda: find_rings(ledger))


def atlas_for(case: Case, passing: Flags, inside: Indices | None) -> Atlas:
    rows = np.flatnonzero(passing if inside is None else passing & _within(case, inside))
    key = case.ledger.graph, hashlib.sha256(rows.tobytes()).digest(), inside is None
    return _atlases.get(key, lambda: atlas_of(case.ledger, rows, inside, rings_of(case.ledger)))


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


def with_room_for_findings(case: Case, atlas: Atlas) -> Atlas:
    """A party with fraud changes places with one on the rim of its disc, where its line and its name can be seen."""
    places = dict(atlas.places)
    fraud = selection.fraud_by_party(case)
    for members, centre in list(zip(atlas.groups.members, atlas.centres, strict=True))[atlas.groups.rings :]:
        moving = [party for party in members[1:].tolist() if party in fraud and party in places]
        if not moving or len(members) < ROOMY:
            continue
        offsets = np.array([places[party] for party in members.tolist()]) - centre
        rim = top(np.hypot(*offsets.T) * ~np.isin(members, moving), len(members) // 3)
        rim = members[rim[np.argsort(np.arctan2(*offsets[rim].T))]].tolist()
        for party, other in zip(moving, rim[:: max(1, len(rim) // len(moving))], strict=False):
            places[party], places[other] = places[other], places[party]
    return replace(atlas, places=places)


def picture(case: Case, atlas: Atlas, passing: Flags, suggested: int | None) -> Picture:
    groups = atlas.groups
    group_of = np.full(case.ledger.graph.entity_count, -1)
    for at, members in enumerate(groups.members):
        group_of[members] = at
    if atlas.are_bubbles:
        return _bubbles(case, atlas, group_of, suggested)
    bundles = selection.bundles(case, list(atlas.places), passing, suggested, group_of)
    discs = zip(atlas.centres.tolist(), atlas.radii.tolist(), strict=True)
    halos = [Halo(x, y, radius, at < groups.rings) for at, ((x, y), radius) in enumerate(discs)]
    in_group = {entity: int(group_of[entity]) for entity in atlas.places}
    network = drawing.entities(case, atlas.places, bundles, suggested, in_group, groups.rings)
    shown = showing(case, len(atlas.places), bundles)
    return Picture(network, f"{shown}. Each disc trades mostly within itself. Zoom in for more names.", halos)


def _bubbles(case: Case, atlas: Atlas, group_of: Indices, suggested: int | None) -> Picture:
    mark = None
    if suggested is not None:
        source, target = case.ledger.graph.ends(suggested)
        mark = Mark(bubble_id(group_of[source]), bubble_id(group_of[target]), "Suggested")
    entities = counted(int(np.sum(group_of >= 0)), "entity", "entities")
    groups = counted(len(atlas.groups.members), "group")
    caption = f"Showing {entities} as {groups}, sized by the fraud at stake and shaded by risk. Click one to open it."
    return Picture(drawing.bubbles(case, atlas, group_of), caption, mark=mark)


def showing(case: Case, entities: int, bundles: list[selection.Bundle]) -> str:
    graph = case.ledger.graph
    drawn = sum(len(bundle.rows) for bundle in bundles)
    all_entities = counted(int(np.count_nonzero(graph.degree)), "entity", "entities")
    return f"Showing {entities:,} of {all_entities} and {drawn:,} of {counted(graph.row_count, 'transaction')}"
