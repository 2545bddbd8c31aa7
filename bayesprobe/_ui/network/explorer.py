"""The Network screen's search, filters and graph."""

import secrets
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Flags, Graph, Indices
from bayesprobe._reports.export import file_name
from bayesprobe._reports.graphml_writer import write_graphml
from bayesprobe._ui import session, text
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.network import canvas, drawing, layout, overview, selection
from bayesprobe._ui.network.atlas import Atlas
from bayesprobe._ui.network.selection import MOST_ENTITIES, STATUSES, Filters

HEIGHT = 560
AROUND = 30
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
    growths: int = 0
    id: str = field(default_factory=lambda: secrets.token_hex(4))


def scene_of(case_id: str) -> Scene:
    return session.of_case(case_id).setdefault("scene", Scene(Filters()))


def centre_on(case_id: str, *entities: int) -> None:
    session.of_case(case_id)["scene"] = Scene(scene_of(case_id).filters, entities[:MOST_ENTITIES])


def pick(case_id: str, entity: int | None = None, row: int | None = None) -> None:
    session.of_case(case_id)["picked"] = entity, row
    st.session_state["side"] = "Details"


def expand(case: Case, entity: int) -> None:
    scene = scene_of(case.id)
    if scene.places is None or entity not in scene.places:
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
            width=300,
            on_change=partial(pick, case.id),
        )
        with st.popover("Filters", icon=":material/filter_list:"):
            filters = _filters(case)
        if filters != Filters():
            st.badge("Filtered", color="orange")
        if above := scene_of(case.id).above:
            st.button(
                "Back", icon=":material/arrow_back:", on_click=session.of_case(case.id).update, args=({"scene": above},)
            )
        st.button("Overview", icon=":material/zoom_out_map:", on_click=centre_on, args=(case.id,))
        download_button("GraphML", lambda: write_graphml(case), file_name(case.name, "network", "graphml"), view)
    return filters


def _filters(case: Case) -> Filters:
    def kept(name: str) -> dict[str, Any]:
        return {"key": f"filter-{name}-{case.id}", "persist_state": "session"}

    amount = st.number_input("Amount at least", 0.0, step=1000.0, format="%.2f", **kept("amount"))
    belief = st.slider("Both parties' risk at least", 0, 100, 0, format="%d%%", **kept("risk"))
    statuses = st.pills("Parties", STATUSES, selection_mode="multi", default=STATUSES, **kept("parties"))
    audited = _AUDITED[st.radio("Transactions", list(_AUDITED), horizontal=True, **kept("audited"))]
    period, dates = None, case.ledger.transactions.get("date")
    if dates is not None and not pd.isna(first := dates.min()):
        whole = first.date(), dates.max().date()
        chosen = st.date_input("Dates", whole, *whole, **kept("dates"))
        period = chosen if len(chosen) == 2 and chosen != whole else None
    return Filters(amount, belief / 100, tuple(status for status in STATUSES if status in statuses), audited, period)


def show(view: session.View, filters: Filters) -> None:
    case, scene = view.case, scene_of(view.case.id)
    if scene.filters != filters or scene.graph not in (None, case.ledger.graph):
        centres = tuple(entity for entity in scene.centres if entity < case.ledger.graph.entity_count)
        scene = session.of_case(case.id)["scene"] = Scene(filters, centres)
    scene.graph, passing = case.ledger.graph, filters.passing(case)
    suggested = case.advice.row if case.advice and passing[case.advice.row] else None
    if not passing.any():
        session.say("No transaction passes the filters. Loosen them under Filters.", "warning")

    def clicked(click: canvas.Click) -> None:
        if click.bubble is not None and scene.atlas:
            inside = scene.atlas.groups.members[click.bubble]
            session.of_case(case.id)["scene"] = Scene(filters, inside=inside, above=scene)
            return
        pick(case.id, click.entity, click.row)
        if click.double and click.entity is not None:
            expand(case, click.entity)

    if scene.centres:
        picture = _around(case, scene, passing, suggested)
    else:
        with st.spinner("Laying out the network…", show_time=True):
            scene.atlas = scene.atlas or overview.atlas_for(case, passing, scene.inside)
        picture = overview.picture(case, scene.atlas, passing, suggested)
    canvas.show(picture.network, "network", scene.id, HEIGHT, clicked, picture.mark, picture.halos, scene.growths)
    hidden = case.ledger.graph.row_count - int(passing.sum())
    text.paragraph(picture.caption + (f" {hidden:,} are filtered out." if hidden else ""), "bp-small")


def _around(case: Case, scene: Scene, passing: Flags, suggested: int | None) -> overview.Picture:
    if scene.places is None:
        entities, share = list(scene.centres), (AROUND - len(scene.centres)) // len(scene.centres)
        for centre in scene.centres if share > 0 else ():
            entities += selection.neighbours(case, centre, share, passing, entities)
        scene.places = layout.spread(entities, selection.bundles(case, entities, passing, suggested))
    bundles = selection.bundles(case, list(scene.places), passing, suggested)
    mark = None if suggested is None else canvas.Mark.of(case.ledger.graph, suggested, "Suggested")
    shown = overview.showing(case, len(scene.places), bundles)
    caption = f"{shown}, around {case.ledger.label(scene.centres[0])}. Double-click an entity to add its neighbours."
    return overview.Picture(drawing.entities(case, scene.places, bundles, suggested), mark, [], caption)
