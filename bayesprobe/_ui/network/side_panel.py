"""Beside the graph: details of what was clicked or searched for, entities by exposure, and rings."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from bayesprobe._network.graph import Indices, top
from bayesprobe._numbers import counted
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.network import details, explorer
from bayesprobe._work import exposure, search

LISTED = 500
MATCHES = 25
_MARKS = {True: "◆ ", False: "■ ", None: ""}  # as in the graph's legend


def show(view: session.View) -> None:
    session.show_message()
    tabs = st.tabs(["Details", "Exposure", "Rings"], default="Exposure", key="side", on_change="rerun")
    for tab, content in zip(tabs, (_details, _exposure, _rings), strict=True):
        if tab.open:
            with tab:
                content(view)


def _show_entity(case_id: str, entity: int) -> None:
    explorer.centre_on(case_id, entity)
    explorer.pick(case_id, entity)


def _details(view: session.View) -> None:
    case = view.case
    entity, row = session.of_case(case.id).get("picked", (None, None))
    if entity is not None:
        with st.container(horizontal=True):
            st.button("Add neighbours", on_click=explorer.expand, args=(case, entity))
            st.button("Centre on this", on_click=explorer.centre_on, args=(case.id, entity))
        details.entity(view, entity)
    elif row is not None:
        details.transaction(view, row)
    elif query := st.session_state.get("network-search", "").strip():
        _matches(view, query)
    else:
        text.callout("Click an entity or a transaction in the graph, or search for one.")


def _matches(view: session.View, query: str) -> None:
    case = view.case
    entities, entity_count = search.find_entities(case.ledger, query, MATCHES)
    rows, row_count = search.find_transactions(case.casework, query, MATCHES)
    found = f"{counted(entity_count, 'entity', 'entities')} and {counted(row_count, 'transaction')} match"
    text.paragraph(
        found + (f"; the first {MATCHES} of each are listed." if max(entity_count, row_count) > MATCHES else ".")
    )

    def show_row(row: int) -> None:
        explorer.centre_on(case.id, *dict.fromkeys(case.ledger.graph.ends(row)))
        explorer.pick(case.id, row=row)

    if entity_count:
        _entities(view, entities, f"found-{hash(query)}", 6)
    if row_count:
        tables.show(
            tables.transactions(case, rows), f"matches-{case.head}-{hash(query)}", rows.tolist(), {"Show": show_row}, 6
        )


def _entities(
    view: session.View, entities: Indices, key: str, most_rows: int, at_stake: np.ndarray | None = None
) -> None:
    case = view.case
    frame = pd.DataFrame({"Entity": [_MARKS[case.state.status(each)] + case.ledger.label(each) for each in entities]})
    if at_stake is not None:
        frame["Exposure"] = at_stake
    frame["Risk"] = 100 * case.state.belief[entities]
    actions = {"Show": partial(_show_entity, case.id)}
    formats = {"Exposure": tables.WHOLE_MONEY, "Risk": tables.PERCENT, "Entity": st.column_config.TextColumn(width=200)}
    tables.show(frame, f"{key}-{case.head}", entities.tolist(), actions, most_rows, formats)


def _exposure(view: session.View) -> None:
    at_stake = exposure.exposure(view.case.state)
    entities = top(at_stake, LISTED)
    listed = f"The top {LISTED} of {len(at_stake):,}. " if len(at_stake) > LISTED else ""
    text.paragraph(
        f"{listed}Exposure is the expected fraud in an entity's unaudited transactions. "
        "◆ found corrupt, ■ found legitimate.",
        "bp-small",
    )
    _entities(view, entities, "exposure", 14, at_stake[entities])


def _rings(view: session.View) -> None:
    case, rings = view.case, exposure.rings(view.case.state)
    if not rings:
        text.callout("No ring yet. One appears when fraud is confirmed or implied.")
        return
    frame = pd.DataFrame(
        {
            "Size": [len(ring.members) for ring in rings],
            "Confirmed": [float(ring.confirmed) for ring in rings],
            "Implied": [float(ring.implied) for ring in rings],
            "Members": [", ".join(map(case.ledger.label, ring.members)) for ring in rings],
        }
    )
    text.paragraph("Entities that confirmed or implied fraud joins together.", "bp-small")
    actions = {"Show": lambda ring: explorer.centre_on(case.id, *rings[ring].members)}
    tables.show(
        frame,
        f"rings-{case.head}",
        range(len(rings)),
        actions,
        14,
        dict.fromkeys(["Confirmed", "Implied"], tables.MONEY),
    )
