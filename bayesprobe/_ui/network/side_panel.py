"""Beside the graph: details of what was clicked or searched for, findings, entities by exposure, and rings."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import partial

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import top
from bayesprobe._numbers import counted, money
from bayesprobe._ui import picker, session, tables, text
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
        _matches(case, query)
    else:
        text.callout("Click an entity or a transaction in the graph, or search for one.")


def _matches(case: Case, query: str) -> None:
    ledger = case.ledger
    entities, entity_count = search.find_entities(ledger, query, MATCHES)
    rows, row_count = search.find_transactions(case.casework, query, MATCHES)
    counts = f"{counted(entity_count, 'entity', 'entities')} and {counted(row_count, 'transaction')}"
    listed = f"; the first {MATCHES} of each are listed" if max(entity_count, row_count) > MATCHES else ""
    text.paragraph(f"{counts} match{listed}.")

    def show_row(row: int) -> None:
        explorer.centre_on(case.id, *dict.fromkeys(ledger.graph.ends(row)))
        explorer.pick(case.id, row=row)

    if entity_count:
        _entities(case, dict.fromkeys(entities.tolist(), ""), "found")
    if row_count:
        lines = []
        for row in rows.tolist():
            name = f"{ledger.transaction_id(row)}: {tables.route(ledger, row)}"
            lines.append(picker.Line(row, name, money(ledger.graph.amount[row], ledger.currency)))
        picker.show("matches", lines, show_row)


def _entities(case: Case, asides: Mapping[int, str], key: str) -> None:
    lines = []
    for entity, aside in asides.items():
        name = _MARKS[case.state.status(entity)] + case.ledger.label(entity)
        lines.append(picker.Line(entity, name, aside, standing(case.casework, entity)))
    picker.show(key, lines, partial(_show_entity, case.id))


def _largest(case: Case, amounts: Mapping[int, Decimal], key: str, caption: str) -> None:
    if amounts:
        text.paragraph(caption, "bp-small")
        largest = sorted(amounts, key=amounts.__getitem__, reverse=True)[:LISTED]
        _entities(case, {entity: money(amounts[entity], case.ledger.currency) for entity in largest}, key)


def _findings(view: session.View) -> None:
    case = view.case
    fraud = selection.fraud_by_party(case)
    errors = defaultdict[int, Decimal](Decimal)
    for row, amount in figures.confirmed_errors(case.state).items():
        errors[int(case.ledger.graph.target[row])] += amount
    _largest(case, fraud, "fraud", "The fraud that audits confirmed in each party's transactions.")
    _largest(case, errors, "errors", "Errors, by payee. They are no evidence of corruption.")
    if others := [entity for entity in np.flatnonzero(case.state.corrupt).tolist() if entity not in fraud]:
        text.paragraph("Recorded as corrupt.", "bp-small")
        _entities(case, dict.fromkeys(others[:LISTED], ""), "corrupt")
    if not case.totals.confirmed_count:
        text.callout("No audit has found an improper transaction yet.")


def _exposure(view: session.View) -> None:
    case = view.case
    judged = case.state.beliefs.judged
    at_stake = exposure.exposure(case.state) * judged
    entities = [entity for entity in top(at_stake, LISTED).tolist() if judged[entity]]
    text.paragraph("An estimate of the fraud in each party's unaudited transactions.", "bp-small")
    _entities(case, {entity: about(at_stake[entity], case.ledger.currency) for entity in entities}, "exposure")


def _rings(view: session.View) -> None:
    case = view.case
    of_fraud = exposure.rings(case.state)[:LISTED]
    leads = [ring.tolist() for ring in overview.rings_of(case.ledger)[:LISTED]]
    if not of_fraud and not leads:
        text.callout(
            "No ring. One is listed when money goes round, or when fraud joins three or more parties in a loop."
        )
    if of_fraud:
        text.paragraph("Joined in a loop by confirmed or implied fraud", "bp-label")
        sums = []
        for ring in of_fraud:
            implied = f", {money(ring.implied, case.ledger.currency)} implied" if ring.implied else ""
            sums.append(f"{money(ring.confirmed, case.ledger.currency)} confirmed{implied}")
        _ring_list(case, [ring.members for ring in of_fraud], sums, "rings")
    if leads:
        text.paragraph("Money goes round: a lead, not a finding", "bp-label")
        _ring_list(case, leads, [counted(len(members), "entity", "entities") for members in leads], "circles")


def _ring_list(case: Case, rings: list[list[int]], captions: list[str], key: str) -> None:
    lines = []
    for at, members in enumerate(rings):
        more = f" and {len(members) - NAMED:,} more" if len(members) > NAMED else ""
        lines.append(picker.Line(at, ", ".join(map(case.ledger.label, members[:NAMED])) + more, "", captions[at]))
    picker.show(key, lines, lambda at: explorer.centre_on(case.id, *rings[at], is_ring=True))
