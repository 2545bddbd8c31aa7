"""Beside the graph: details of what was clicked or searched for, entities by exposure, and rings."""

from functools import partial

import streamlit as st

from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._numbers import counted, money
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.network import details, explorer, overview, picker
from bayesprobe._wording.estimates import about
from bayesprobe._work import exposure, search

LISTED = 100
NAMED = 6
MATCHES = 25
_MARKS = {True: "◆ ", False: "■ ", None: ""}  # as in the graph's legend


def show(view: session.View) -> None:
    session.show_message()
    tabs = st.tabs(["Details", "Exposure", "Rings"], default="Exposure", key="side", on_change="rerun")
    for tab, content in zip(tabs, (_details, _exposure, _rings), strict=True):
        if tab.open:
            with tab, st.container(height=explorer.HEIGHT + 10, border=False):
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
        _entities(view, entities, "found")
    if row_count:
        listed, ledger = rows.tolist(), case.ledger
        names = [
            f"{ledger.transaction_id(row)}: {' → '.join(map(ledger.label, ledger.graph.ends(row)))}" for row in listed
        ]
        picker.show(
            "matches", listed, names, [money(ledger.graph.amount[row], ledger.currency) for row in listed], show_row
        )


def _entities(view: session.View, entities: Indices, key: str, at_stake: Floats | None = None) -> None:
    case, listed = view.case, entities.tolist()
    names = [_MARKS[case.state.status(each)] + case.ledger.label(each) for each in listed]
    asides = [tables.belief_in(case, each) for each in listed]
    if at_stake is not None:
        asides = [
            f"{about(stake, case.ledger.currency)} · {aside}" for stake, aside in zip(at_stake, asides, strict=True)
        ]
    picker.show(key, listed, names, asides, partial(_show_entity, case.id))


def _exposure(view: session.View) -> None:
    at_stake = exposure.exposure(view.case.state)
    entities = top(at_stake, LISTED)
    text.paragraph("Who has the most fraud expected in unaudited transactions.", "bp-small")
    _entities(view, entities, "exposure", at_stake[entities])


def _rings(view: session.View) -> None:
    case, currency = view.case, view.case.ledger.currency
    found, leads = exposure.rings(case.state)[:LISTED], overview.rings_of(case.ledger)[:LISTED]
    if not found and not leads:
        text.callout("No ring yet. One appears when fraud is confirmed or implied, or when money goes round.")

    def listing(key: str, members: list[list[int]], asides: list[str]) -> None:
        names = [
            ", ".join(map(case.ledger.label, each[:NAMED])) + f" and {len(each) - NAMED:,} more" * (len(each) > NAMED)
            for each in members
        ]
        picker.show(key, list(range(len(members))), names, asides, lambda at: explorer.centre_on(case.id, *members[at]))

    if found:
        text.paragraph("Joined by confirmed or implied fraud", "bp-label")
        sums = [
            f"{money(ring.confirmed, currency)} confirmed"
            + f", {money(ring.implied, currency)} implied" * bool(ring.implied)
            for ring in found
        ]
        listing("rings", [ring.members for ring in found], sums)
    if leads:
        text.paragraph("Money goes round: a lead, not a finding", "bp-label")
        listing(
            "circles", [ring.tolist() for ring in leads], [counted(len(ring), "entity", "entities") for ring in leads]
        )
