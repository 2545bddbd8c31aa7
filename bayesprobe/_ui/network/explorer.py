"""The Network screen's search, filters and graph."""

import secrets
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Flags, Graph, Indices
from bayesprobe._reports.export import file_name
from bayesprobe._reports.graphml_writer import write_graphml
from bayesprobe._ui import session, text, widgets
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.network import canvas, drawing, findings, layout, overview, selection, star
from bayesprobe._ui.network.atlas import Atlas
from bayesprobe._ui.network.selection import MOST_ENTITIES, STATUSES, Filters

HEIGHT = 560
AROUND = 30
MOST_AT_A_GLANCE = 600  # entities
EXPANSION = 12
_AUDITED = {"All": None, "Audited": True, "Not audited": False}


@dataclass(eq=False)
class Scene:
    """What this tab has on its graph. It stays put when an outcome is recorded."""

    filters: Filters
    centres: tuple[int, ...] = ()  # with none, the scene is an overview
    inside: Indices | None = None  # the members of the bubble that was opened
    above: "Scene | None" = None  # where that bubble is
    graph: Graph | None = None
    atlas: Atlas | None = None
    places: layout.Places | None = None
    is_ring: bool = False  # the centres form a ring
    of_findings: bool | None = None  # or of the whole network; None until it is first drawn
    drawn_at: tuple[int, int] | None = None  # the visit to this screen, and the case's head then
    growths: int = 0  # how often entities were added; the browser zooms to fit each time
    id: str = field(default_factory=lambda: secrets.token_hex(4))


def scene_of(case_id: str) -> Scene:
    return session.of_case(case_id).setdefault("scene", Scene(Filters()))


def _go_to(case_id: str, scene: Scene) -> None:
    session.of_case(case_id)["scene"] = scene


def centre_on(case_id: str, *entities: int, is_ring: bool = False) -> None:
    _go_to(case_id, Scene(scene_of(case_id).filters, entities[:MOST_ENTITIES], is_ring=is_ring))


def _open_overview(case_id: str, of_findings: bool) -> None:
    _go_to(case_id, Scene(scene_of(case_id).filters, of_findings=of_findings))


def pick(case_id: str, entity: int | None = None, row: int | None = None) -> None:
    session.of_case(case_id)["picked"] = entity, row
    st.session_state["side"] = "Details"


def expand(case: Case, entity: int) -> None:
    scene = scene_of(case.id)
    if scene.places is None or entity not in scene.places or not scene.centres:
        centre_on(case.id, entity)
        return
    room = min(EXPANSION, MOST_ENTITIES - len(scene.places))
    more = selection.neighbours(case, entity, room, scene.filters.passing(case), scene.places) if room > 0 else []
    if more:
        scene.places |= layout.around(scene.places[entity], more, scene.places)
        scene.growths += 1
    elif room > 0:
        session.say("Every counterparty that passes the filters is already shown.", "info")
    else:
        session.say(f"The graph is full at {MOST_ENTITIES} entities. Centre it on this entity to see more.", "info")


def toolbar(view: session.View) -> Filters:
    case = view.case
    with st.container(horizontal=True, vertical_alignment="center"):
        text.title("Network", case.name)
        st.text_input(
            "Search",
            key="network-search",
            placeholder="A name, id, amount, date or note",
            label_visibility="collapsed",
            icon=":material/search:",
            width=240,
            on_change=partial(pick, case.id),
        )
        with st.popover("Filters", icon=":material/filter_list:"):
            filters = _filters(case)
        if filters != Filters():
            st.badge("Filtered", color="orange")
        if above := scene_of(case.id).above:
            st.button("Back", icon=":material/arrow_back:", on_click=_go_to, args=(case.id, above))
        if star.many_side(case) is None:
            st.button("Findings and leads", icon=":material/target:", on_click=_open_overview, args=(case.id, True))
        st.button("Overview", icon=":material/zoom_out_map:", on_click=_open_overview, args=(case.id, False))
        download_button("GraphML", lambda: write_graphml(case), file_name(case.name, "network", "graphml"), view)
    return filters


def _filters(case: Case) -> Filters:
    def kept(name: str) -> dict[str, Any]:
        return widgets.persisted(f"filter-{name}-{case.id}")

    amount = st.number_input("Amount at least", 0.0, step=1000.0, format="%.2f", **kept("amount"))
    belief = st.slider("Parties' risk at least", 0, 100, 0, format="%d%%", **kept("risk"))
    statuses = st.pills("Parties", STATUSES, selection_mode="multi", default=STATUSES, **kept("parties"))
    audited = _AUDITED[st.radio("Transactions", list(_AUDITED), horizontal=True, **kept("audited"))]
    period = None
    dates = case.ledger.transactions.get("date")
    if dates is not None and dates.notna().any():
        whole = dates.min().date(), dates.max().date()
        chosen = st.date_input("Dates", whole, *whole, **kept("dates"))
        period = chosen if len(chosen) == 2 and chosen != whole else None
    return Filters(amount, belief / 100, tuple(status for status in STATUSES if status in statuses), audited, period)


def _fresh_scene(case: Case, filters: Filters) -> Scene:
    """The scene to draw. An overview starts afresh if the case has moved on since the last visit to this screen."""
    scene = scene_of(case.id)
    graph = case.ledger.graph
    visit = st.session_state["visit"]
    last_visit, head = scene.drawn_at or (visit, case.head)
    if last_visit != visit and head != case.head and not scene.centres:
        scene = Scene(filters)
    elif scene.filters != filters or scene.graph not in (None, graph):
        centres = tuple(entity for entity in scene.centres if entity < graph.entity_count)
        scene = Scene(filters, centres, is_ring=scene.is_ring and bool(centres), of_findings=scene.of_findings)
    if scene.of_findings is None:
        is_too_large = np.count_nonzero(graph.degree) > (AROUND if case.totals.confirmed_count else MOST_AT_A_GLANCE)
        scene.of_findings = bool(is_too_large) and scene.inside is None
    scene.graph = graph
    scene.drawn_at = visit, case.head
    _go_to(case.id, scene)
    return scene


def show(case: Case, filters: Filters) -> None:
    scene = _fresh_scene(case, filters)
    passing = filters.passing(case)
    suggested = case.advice.row if case.advice and passing[case.advice.row] else None
    if not passing.any():
        session.say("No transaction passes the filters. Loosen them under Filters.", "warning")

    def clicked(click: canvas.Click) -> None:
        if click.bubble is not None and scene.atlas:
            _go_to(case.id, Scene(filters, inside=scene.atlas.groups.members[click.bubble], above=scene))
            return
        pick(case.id, click.entity, click.row)
        if click.double and click.entity is not None:
            expand(case, click.entity)

    side = star.many_side(case)
    if side is not None and not scene.centres:
        star.show(case, side, passing, HEIGHT + 30, partial(pick, case.id))
        return
    if scene.is_ring:
        picture = _ring(case, scene, passing, suggested)
    elif scene.centres:
        picture = _around(case, scene, passing, suggested)
    elif scene.of_findings:
        picture = _findings(case, scene, passing, suggested)
    else:
        if scene.atlas is None:
            with st.spinner("Laying out the network…", show_time=True):
                scene.atlas = overview.with_room_for_findings(case, overview.atlas_for(case, passing, scene.inside))
        picture = overview.picture(case, scene.atlas, passing, suggested)
    mark = picture.mark
    if mark is None and suggested is not None:
        mark = canvas.Mark.of(case.ledger.graph, suggested, "Suggested")
    canvas.show(picture.network, "network", scene.id, HEIGHT, clicked, mark, picture.halos, scene.growths)
    hidden = case.ledger.graph.row_count - int(passing.sum())
    text.paragraph(picture.caption + (f" {hidden:,} are filtered out." if hidden else ""), "bp-small")


def _around(case: Case, scene: Scene, passing: Flags, suggested: int | None) -> overview.Picture:
    if scene.places is None:
        entities = list(scene.centres)
        share = (AROUND - len(scene.centres)) // len(scene.centres)
        for centre in scene.centres if share > 0 else ():
            entities += selection.neighbours(case, centre, share, passing, entities)
        scene.places = layout.spread(entities, selection.bundles(case, entities, passing, suggested))
    bundles = selection.bundles(case, list(scene.places), passing, suggested)
    shown = overview.showing(case, len(scene.places), bundles)
    caption = f"{shown}, around {case.ledger.label(scene.centres[0])}. Double-click an entity to add its neighbours."
    return overview.Picture(drawing.entities(case, scene.places, bundles, suggested), caption)


def _findings(case: Case, scene: Scene, passing: Flags, suggested: int | None) -> overview.Picture:
    chosen = findings.choose(case, passing)
    if scene.places is None:
        bundles = findings.telling(case, chosen, chosen.entities, passing, suggested)
        scene.places = layout.spread(chosen.entities, bundles)
    elif newcomers := [entity for entity in chosen.entities if entity not in scene.places]:
        scene.places |= layout.around((0, 0), newcomers, scene.places)
        scene.growths += 1
    bundles = findings.telling(case, chosen, list(scene.places), passing, suggested)
    network = drawing.entities(case, scene.places, bundles, suggested, leads=chosen.leads)
    caption = f"{chosen.caption} Double-click a party for its neighbours, or see everything under Overview."
    return overview.Picture(network, caption)


def _ring(case: Case, scene: Scene, passing: Flags, suggested: int | None) -> overview.Picture:
    places, radius = layout.circle(list(scene.centres))
    scene.places = scene.places or places
    bundles = selection.bundles(case, list(scene.places), passing, suggested)
    network = drawing.entities(case, scene.places, bundles, suggested, dict.fromkeys(scene.centres, 0), rings=1)
    caption = f"The {len(places):,} parties of this ring. Double-click one to add its neighbours."
    return overview.Picture(network, caption, [canvas.Halo(0, 0, radius + 70, is_ring=True)])
