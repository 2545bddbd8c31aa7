"""A finding that contradicts an earlier entry: correcting that entry without leaving the dialog."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate.recording import MAX_NOTE
from bayesprobe._work import events, statuses
from bayesprobe._work.events import Finding


def offer_correction(case: Case, entity: int, corrupt: bool, then: str) -> str | None:
    """Once the analyst has had the earlier entry corrected, a sentence that says so."""
    number = case.casework.settled_by[entity]
    text.callout(statuses.contradiction(case.casework, entity), "warning")
    reason = st.text_input(f"Why was entry {number} wrong?", max_chars=MAX_NOTE).strip()
    if not st.button(f"Correct entry {number}{then}", type="primary"):
        return None
    if not reason:
        text.callout("Give a reason for the correction.", "error")
        return None
    if not session.commit(case.id, _correction(case, entity, corrupt, reason), ""):
        session.show_message()
        return None
    return f"Corrected entry {number}: {case.ledger.label(entity)} is now {Finding.of(corrupt)}. "


def _correction(case: Case, entity: int, corrupt: bool, reason: str) -> events.Work:
    for audit in case.casework.audits_of(entity):
        sides = list(zip(case.ledger.graph.ends(audit.row), audit.findings, strict=True))
        if (entity, Finding.of(not corrupt)) in sides:
            source, target = (Finding.of(corrupt) if party == entity else finding for party, finding in sides)
            return events.Corrected(audit.row, source, target, audit.cost, reason)
    return events.StatusEntered(entity, corrupt, reason)
