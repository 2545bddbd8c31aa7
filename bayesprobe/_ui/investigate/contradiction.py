"""A finding that contradicts an earlier entry: correcting that entry without leaving the dialog."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._ui import session, text
from bayesprobe._work import events
from bayesprobe._work.events import Finding
from bayesprobe._work.record import Audit
from bayesprobe._work.rules import statuses


def opposing_audit(case: Case, entity: int, corrupt: bool) -> Audit | None:
    """The first audit that found the opposite of the entity."""
    for audit in case.casework.audits_of(entity):
        if (entity, Finding.of(not corrupt)) in zip(case.ledger.graph.parties(audit.row), audit.findings, strict=True):
            return audit
    return None


def offer_correction(case: Case, entity: int, corrupt: bool, then: str = "") -> str | None:
    """Offers a button, whose label ends with `then`. Once it has corrected the entry, gives a sentence that says so."""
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
    audit = opposing_audit(case, entity, corrupt)
    if audit is None:
        return events.StatusEntered(entity, corrupt, reason)
    sides = zip(case.ledger.graph.parties(audit.row), audit.findings, strict=True)
    findings = tuple(Finding.of(corrupt) if party == entity else finding for party, finding in sides)
    outcome = audit.outcome._replace(findings=findings)
    return events.Corrected(audit.row, cost=audit.cost, reason=reason, **outcome.fields())
