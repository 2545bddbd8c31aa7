"""The Network screen's search, filters and graph."""

import secrets
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted
from bayesprobe._ui import session, text
from bayesprobe._ui.network import canvas, layout, selection
from bayesprobe._ui.network.selection import MOST_ENTITIES, STATUSES, Filters

HEIGHT = 540
EXPANSION = 12
_AUDITED = {"All": None, "Audited": True, "Not audited": False}


@dataclass
class Scene:
    """What this tab has on its graph. It stays put when an outcome is recorded."""

    filters: Filters
    centres: tuple[int, ...] = ()  # with none, the scene is an overview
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
            placeholder="Search names and ids",
            label_visibility="collapsed",
            icon=":material/search:",
            width=300,
            on_change=partial(pick, case.id),
        )
        with st.popover("Filters", icon=":material/filter_list:"):
            filters = _filters(case)
        if filters != Filters(entities=filters.entities):
            st.badge("Filtered", color="orange")
        st.button("Overview", icon=":material/zoom_out_map:", on_click=centre_on, args=(case.id,))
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
    count = st.select_slider("Entities to draw", [15, 30, 60, 150, MOST_ENTITIES], Filters.entities, **kept("count"))
    return Filters(
        amount, belief / 100, tuple(status for status in STATUSES if status in statuses), audited, period, count
    )


def show(view: session.View, filters: Filters) -> None:
    case, scene = view.case, scene_of(view.case.id)
    if scene.filters != filters:
        scene = session.of_case(case.id)["scene"] = Scene(filters, scene.centres)
    passing, graph = filters.passing(case), case.ledger.graph
    suggested = case.advice.row if case.advice and passing[case.advice.row] else None
    lead = [] if suggested is None or scene.centres else list(dict.fromkeys(graph.ends(suggested)))
    if not passing.any():
        session.say("No transaction passes the filters. Loosen them under Filters.", "warning")
    if scene.places is None:
        entities = list(scene.centres or dict.fromkeys(lead + selection.most_relevant(case, passing, filters.entities)))
        entities = entities if scene.centres else entities[: filters.entities]
        for centre in scene.centres:
            share = (filters.entities - len(scene.centres)) // len(scene.centres)
            entities += selection.neighbours(case, centre, share, passing, entities) if share > 0 else []
        scene.places = layout.spread(entities, selection.bundles(case, entities, passing, suggested))
    elif (missing := [entity for entity in lead if entity not in scene.places]) and len(
        scene.places
    ) < MOST_ENTITIES - 1:
        anchor = next((scene.places[entity] for entity in lead if entity in scene.places), (0.0, 0.0))
        scene.places |= layout.around(anchor, missing, scene.places)

    def clicked(click: canvas.Click) -> None:
        pick(case.id, click.entity, click.row)
        if click.double and click.entity is not None:
            expand(case, click.entity)

    bundles = selection.bundles(case, list(scene.places), passing, suggested)
    canvas.show(
        canvas.describe(case, scene.places, bundles, suggested, "Suggested"),
        "network",
        scene.id,
        HEIGHT,
        clicked,
        scene.growths,
    )
    drawn, hidden = sum(len(bundle.rows) for bundle in bundles), graph.row_count - int(passing.sum())
    basis = f"around {case.ledger.label(scene.centres[0])}" if scene.centres else "those with the most fraud at stake"
    text.paragraph(
        f"Showing {len(scene.places):,} of {counted(graph.entity_count, 'entity', 'entities')} ({basis}) "
        f"and {drawn:,} of "
        f"{counted(graph.row_count, 'transaction')}. Left out: {graph.row_count - hidden - drawn:,} less relevant"
        + (f" and {hidden:,} filtered out." if hidden else ".")
        + " Double-click an entity to add its neighbours.",
        "bp-small",
    )
