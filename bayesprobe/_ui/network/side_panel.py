"""Beside the graph: details of what was clicked or searched for, findings, entities by exposure, and rings."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import partial

import numpy as np
import streamlit as st

from bayesprobe._network.graph import top
from bayesprobe._numbers import counted, money
from bayesprobe._ui import picker, session, text
from bayesprobe._ui.network import details, explorer, overview, selection
from bayesprobe._wording.estimates import about
from bayesprobe._wording.results import standing
from bayesprobe._work import exposure, figures, search

LISTED = 100
NAMED = 6
MATCHES = 25
_MARKS = {True: "◆ ", False: "■ ", None: ""}  # as in the graph's legend


def show(view: session.View) -> None:
    session.show_message()
    parts = {"Details": _details, "Findings": _findings, "Exposure": _exposure, "Rings": _rings}
    st.session_state.setdefault("side", "Findings" if view.case.totals.confirmed_count else "Exposure")
    for tab, content in zip(st.tabs(list(parts), key="side", on_change="rerun"), parts.values(), strict=True):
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
        _entities(view, dict.fromkeys(entities.tolist(), ""), "found")
    if row_count:
        listed, ledger = rows.tolist(), case.ledger
        names = [
            f"{ledger.transaction_id(row)}: {' → '.join(map(ledger.label, ledger.graph.ends(row)))}" for row in listed
        ]
        amounts = [money(ledger.graph.amount[row], ledger.currency) for row in listed]
        picker.show("matches", list(map(picker.Line, listed, names, amounts)), show_row)


def _entities(view: session.View, asides: Mapping[int, str], key: str) -> None:
    case = view.case
    lines = [
        picker.Line(
            each, _MARKS[case.state.status(each)] + case.ledger.label(each), figure, standing(case.casework, each)
        )
        for each, figure in asides.items()
    ]
    picker.show(key, lines, partial(_show_entity, case.id))


def _findings(view: session.View) -> None:
    case, errors = view.case, defaultdict[int, Decimal](Decimal)
    for row, amount in figures.confirmed_errors(case.state).items():
        errors[case.ledger.graph.ends(row)[1]] += amount
    fraud = selection.fraud_by_party(case)
    parts = {
        "fraud": ("The fraud that audits confirmed in each party's transactions.", fraud),
        "errors": ("Errors, by payee. They are no evidence of corruption.", errors),
    }
    for key, (about_them, found) in parts.items():
        if found:
            text.paragraph(about_them, "bp-small")
            largest = sorted(found, key=found.__getitem__, reverse=True)[:LISTED]
            _entities(view, {entity: money(found[entity], case.ledger.currency) for entity in largest}, key)
    if others := [entity for entity in np.flatnonzero(case.state.corrupt).tolist() if entity not in fraud]:
        text.paragraph("Recorded as corrupt.", "bp-small")
        _entities(view, dict.fromkeys(others[:LISTED], ""), "corrupt")
    if not case.totals.confirmed_count:
        text.callout("No audit has found an improper transaction yet.")


def _exposure(view: session.View) -> None:
    state, currency = view.case.state, view.case.ledger.currency
    at_stake = exposure.exposure(state) * state.beliefs.judged
    entities = [entity for entity in top(at_stake, LISTED).tolist() if state.beliefs.judged[entity]]
    text.paragraph("An estimate of the fraud in each party's unaudited transactions.", "bp-small")
    _entities(view, {entity: about(at_stake[entity], currency) for entity in entities}, "exposure")


def _rings(view: session.View) -> None:
    case, currency = view.case, view.case.ledger.currency
    found, leads = exposure.rings(case.state)[:LISTED], overview.rings_of(case.ledger)[:LISTED]
    if not found and not leads:
        text.callout(
            "No ring. One is listed when money goes round, or when fraud joins three or more parties in a loop."
        )

    def listing(key: str, members: list[list[int]], asides: list[str]) -> None:
        names = [
            ", ".join(map(case.ledger.label, each[:NAMED])) + f" and {len(each) - NAMED:,} more" * (len(each) > NAMED)
            for each in members
        ]
        lines = [picker.Line(at, name, "", asides[at]) for at, name in enumerate(names)]
        picker.show(key, lines, lambda at: explorer.open_ring(case.id, members[at]))

    if found:
        text.paragraph("Joined in a loop by confirmed or implied fraud", "bp-label")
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
