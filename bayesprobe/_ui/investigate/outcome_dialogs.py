"""Recording an untidy outcome, and correcting an earlier one."""

from typing import Any

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import exact, money
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.investigate.contradiction import offer_correction
from bayesprobe._ui.investigate.recording import MAX_EVIDENCE, MAX_NOTE, Card, Outcome, record
from bayesprobe._work import events
from bayesprobe._work.events import Finding

_FINDINGS = (Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE)


def ask_outcome(case_id: str, card: Card, draft: Outcome | None = None) -> None:
    session.of_case(case_id)["started"] = card.row
    session.open_dialog("Record an audit", _outcome, case_id, card, draft or Outcome(Finding.KNOWN, Finding.KNOWN))


def ask_correction(case_id: str, row: int) -> None:
    session.open_dialog("Correct an outcome", _correction, case_id, row)


def _fields(
    case: Case, row: int, given: tuple[Finding | None, ...], cost: float, note: str, evidence: str, key: str
) -> Outcome | None:
    """None until each party has a finding. What was entered is still there if the dialog is opened again."""

    def kept(name: str, start: object) -> dict[str, Any]:
        return {"key": f"{key}-{name}-{case.id}-{row}-{hash(start)}", "persist_state": "session"}

    ledger, (source, target) = case.ledger, case.ledger.graph.ends(row)
    text.paragraph(f"{ledger.transaction_id(row)}: {money(ledger.graph.amount[row], ledger.currency)}", "bp-strong")
    sides = {"Payer and payee": source} if source == target else {"Payer": source, "Payee": target}
    chosen = []
    for column, (side, entity), finding in zip(st.columns(len(sides)), sides.items(), given, strict=False):
        with column:
            text.paragraph(f"{side}: {ledger.label(entity)} ({tables.belief_in(case, entity)})")
            index = _FINDINGS.index(finding) if finding else None
            chosen.append(
                st.radio(side, _FINDINGS, index, str.capitalize, label_visibility="collapsed", **kept(side, finding))
            )
    left, right = st.columns(2)
    cost = left.number_input("Actual cost", 0.0, value=cost, step=1.0, format="%g", **kept("cost", cost))
    evidence = right.text_input("Evidence reference", evidence, MAX_EVIDENCE, **kept("evidence", evidence))
    note = st.text_area("Note", note, 80, MAX_NOTE, **kept("note", note))
    if not (chosen[0] and chosen[-1]):
        return None
    return Outcome(chosen[0], chosen[-1], note.strip(), evidence.strip(), exact(cost))


def _outcome(case_id: str, card: Card, draft: Outcome) -> None:
    case = session.view_of(case_id).case
    known = tuple(None if status is None else Finding.of(status) for status in card.statuses)
    given = (draft[:2] if draft.source is not Finding.KNOWN else None) or case.true_findings(card.row) or known
    listed_cost = float(case.ledger.graph.cost[card.row])
    outcome = _fields(case, card.row, given, listed_cost, draft.note, draft.evidence, "outcome")
    if outcome and (disputed := _disputed(case, card.row, outcome)):
        if not (corrected := offer_correction(case, *disputed[0], ", then record this" * (len(disputed) == 1))):
            return
        if len(disputed) > 1:
            st.rerun()
        session.finish_dialog(record(case_id, card, outcome, corrected) is None)
    elif st.button("Record outcome", type="primary"):
        if outcome is None:
            text.callout("Choose a finding for each party.", "error")
        else:
            session.finish_dialog(record(case_id, card, outcome) is None)


def _disputed(case: Case, row: int, outcome: Outcome) -> list[tuple[int, bool]]:
    """The parties, with their new status, on which this outcome contradicts an earlier entry."""
    if row in case.casework.audits:
        return []  # a colleague was first, which is what recording will say
    found = dict(zip(case.ledger.graph.ends(row), (outcome.source.flag, outcome.target.flag), strict=True))
    return [
        (party, flag) for party, flag in found.items() if flag is not None and case.state.status(party) is (not flag)
    ]


def _correction(case_id: str, row: int) -> None:
    case = session.view_of(case_id).case
    if (audit := case.casework.audits.get(row)) is None:
        text.callout("That audit has been undone, so there is nothing to correct.")
        return
    sides = zip(case.ledger.graph.ends(row), audit.findings, strict=True)
    shown = tuple(Finding.of(case.state.status(party)) if f is Finding.KNOWN else f for party, f in sides)
    key = f"correction-{audit.number}-{audit.corrections}"
    outcome = _fields(case, row, shown, float(audit.cost), audit.note, audit.evidence, key)
    reason = st.text_input("Reason for the correction", max_chars=MAX_NOTE).strip()
    text.paragraph("A new status replaces the party's old one in every audit. The log keeps both.", "bp-small")
    if not (st.button("Save correction", type="primary") and outcome and outcome.cost is not None):
        return
    source, target = (
        old if new == was else new for new, was, old in zip(outcome[:2], shown, audit.findings, strict=True)
    )
    note = None if outcome.note == audit.note else outcome.note
    evidence = None if outcome.evidence == audit.evidence else outcome.evidence
    done = session.commit(case_id, events.Corrected(row, source, target, outcome.cost, reason, note, evidence), "")
    if done:
        was, now = (money(c.totals.fraud_found, c.ledger.currency) for c in (case, session.view_of(case_id).case))
        moved = f" Fraud confirmed went from {was} to {now}." if was != now else ""
        session.say(f"Corrected {case.ledger.transaction_id(row)}.{moved}")
    session.finish_dialog(done)
