"""A finding that contradicts an earlier entry: correcting that entry without leaving the dialog."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._ui import session, text
from bayesprobe._work import events
from bayesprobe._work.events import Finding
from bayesprobe._work.rules import statuses


def offer_correction(case: Case, entity: int, corrupt: bool, then: str) -> str | None:
    """Once the analyst has had the earlier entry corrected, a sentence that says so."""
    number = case.casework.settled_by[entity]
    text.callout(str(statuses.contradiction(case.casework.record, entity)), "warning")
    text.paragraph("Any verdict in that entry stays as recorded. You can correct it under History.", "bp-small")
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
        sides = list(zip(case.ledger.graph.parties(audit.row), audit.findings, strict=True))
        if (entity, Finding.of(not corrupt)) in sides:
            findings = tuple(Finding.of(corrupt) if party == entity else finding for party, finding in sides)
            outcome = audit.outcome._replace(findings=findings)
            return events.Corrected(audit.row, cost=audit.cost, reason=reason, **outcome.fields())
    return events.StatusEntered(entity, corrupt, reason)
