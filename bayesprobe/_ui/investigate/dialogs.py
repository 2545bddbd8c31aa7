"""The steps that need more than one click."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._errors import ContradictionError
from bayesprobe._model import events
from bayesprobe._model.events import Finding
from bayesprobe._model.numbers import exact, money, percent, quantity
from bayesprobe._model.progress import Audit
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.investigate.recording import Card, Outcome, record

MAX_NOTE = 2_000
_FINDINGS = (Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE)


def _case(case_id: str) -> Case:
    return session.view_of(case_id).case


def ask_outcome(case_id: str, card: Card, draft: Outcome | None = None) -> None:
    session.of_case(case_id).pop("contradiction", None)
    session.open_dialog("Record an audit", _outcome, case_id, card, draft)


def ask_correction(case_id: str, row: int) -> None:
    session.open_dialog("Correct an outcome", _correction, case_id, row)


def ask_budget(case_id: str) -> None:
    session.open_dialog("Change the budget", _budget, case_id)


def ask_entity(case_id: str, entity: int) -> None:
    session.open_dialog("Enter what you learned elsewhere", _entity, case_id, entity)


def _findings(case: Case, row: int, given: tuple[Finding | None, ...], key: str) -> tuple[Finding, Finding] | None:
    ledger, (source, target) = case.ledger, case.ledger.graph.parties(row)
    text.paragraph(f"{ledger.transaction_id(row)}: {money(ledger.graph.amount[row], ledger.currency)}", "bp-strong")
    sides = {"Payer and payee": source} if source == target else {"Payer": source, "Payee": target}
    chosen = []
    for column, (side, entity), finding in zip(st.columns(len(sides)), sides.items(), given, strict=False):
        with column:
            text.paragraph(f"{side}: {ledger.label(entity)} ({tables.belief_in(case, entity)})")
            index = _FINDINGS.index(finding) if finding else None
            chosen.append(
                st.radio(
                    side, _FINDINGS, index, str.capitalize, key=f"{key}-{row}-{side}", label_visibility="collapsed"
                )
            )
    return (chosen[0], chosen[-1]) if chosen[0] and chosen[-1] else None


def _cost(value: float, key: str) -> float:
    return st.number_input("Actual cost", 0.0, value=value, step=1.0, format="%g", key=key)


def _outcome(case_id: str, card: Card, draft: Outcome | None) -> None:
    case, kept = _case(case_id), session.of_case(case_id)
    known = tuple(None if status is None else Finding.of(status) for status in card.statuses)
    given = (
        (draft[:2] if draft and draft.source is not Finding.KNOWN else None) or case.true_findings(card.row) or known
    )
    # No form, so that what was typed is still there if the dialog is closed and opened again.
    findings = _findings(case, card.row, given, "outcome")
    note, evidence = (draft.note, draft.evidence) if draft else ("", "")
    key = f"{case_id}-{card.row}-{hash((note, evidence))}"
    left, right = st.columns(2)
    with left:
        cost = _cost(float(case.ledger.graph.cost[card.row]), f"cost-{key}")
    evidence = right.text_input(
        "Evidence reference", evidence, MAX_NOTE // 4, f"reference-{key}", persist_state="session"
    )
    note = st.text_area("Note", note, 80, MAX_NOTE, f"long-note-{key}", persist_state="session")
    submitted = st.button("Record outcome", type="primary")
    if submitted and findings is None:
        text.callout("Choose a finding for each party.", "error")
    elif submitted and findings:
        outcome = Outcome(*findings, note, evidence, exact(cost))
        error = record(case_id, card, outcome)
        kept["contradiction"] = (error.entity, outcome) if isinstance(error, ContradictionError) else None
        session.finish_dialog(error is None)
    if kept.get("contradiction"):
        _offer_correction(case, card, *kept["contradiction"])


def _offer_correction(case: Case, card: Card, entity: int, outcome: Outcome) -> None:
    status, number = case.state.status(entity), case.progress.settled_by.get(entity)
    if status is None:
        return
    reason = st.text_input(f"Why was entry {number} wrong?", max_chars=MAX_NOTE)
    if not st.button(f"Correct entry {number}, then record this"):
        return
    if not reason.strip():
        text.callout("Give a reason for the correction.", "error")
        return
    audits = [audit for audit in case.progress.audits_of(entity) if status in _flags_on(case, audit, entity)]
    correction: events.Work = events.StatusEntered(entity, not status, reason)
    if audits:
        audit = audits[0]
        sides = zip(case.ledger.graph.parties(audit.row), audit.findings, strict=True)
        source, target = (Finding.of(not status) if party == entity else finding for party, finding in sides)
        correction = events.Corrected(audit.row, source, target, audit.cost, reason)
    if session.commit(case.id, correction, ""):
        corrected = (
            f"Corrected entry {number}, as a step of its own: {case.ledger.label(entity)} is now "
            f"{Finding.of(not status)}. "
        )
        error = record(case.id, card, outcome, corrected)
        session.of_case(case.id)["contradiction"] = (
            (error.entity, outcome) if isinstance(error, ContradictionError) else None
        )
        session.finish_dialog(error is None)
    else:
        session.show_message()


def _flags_on(case: Case, audit: Audit, entity: int) -> set[bool | None]:
    sides = zip(case.ledger.graph.parties(audit.row), audit.findings, strict=True)
    return {finding.flag for party, finding in sides if party == entity}


def _correction(case_id: str, row: int) -> None:
    case = _case(case_id)
    if (audit := case.progress.audits.get(row)) is None:
        text.callout("That audit has been undone, so there is nothing to correct.")
        return
    sides = zip(case.ledger.graph.parties(row), audit.findings, strict=True)
    shown = tuple(Finding.of(case.state.status(party)) if f is Finding.KNOWN else f for party, f in sides)
    with st.form("correction", border=False, enter_to_submit=False):
        findings = _findings(case, row, shown, f"correction-{audit.corrections}")
        cost = _cost(float(audit.cost), f"corrected-cost-{row}-{audit.cost}")
        reason = st.text_input("Reason for the correction", max_chars=MAX_NOTE)
        text.paragraph("A new status replaces the party's old one in every audit. The log keeps both.", "bp-small")
        if st.form_submit_button("Save correction", type="primary") and findings:
            source, target = (
                old if new == was else new for new, was, old in zip(findings, shown, audit.findings, strict=True)
            )
            event = events.Corrected(row, source, target, exact(cost), reason.strip())
            session.finish_dialog(session.commit(case_id, event, f"Corrected {case.ledger.transaction_id(row)}."))


def _budget(case_id: str) -> None:
    state = _case(case_id).state
    with st.form("budget", border=False):
        budget = st.number_input("Total budget", 0.0, value=float(state.budget), step=10.0, format="%.12g")
        text.paragraph(
            f"This includes the {quantity(state.spent + state.reserved)} already spent or claimed.", "bp-small"
        )
        reason = st.text_input("Reason", max_chars=MAX_NOTE)
        if st.form_submit_button("Save budget", type="primary"):
            event = events.BudgetChanged(exact(budget), reason.strip())
            session.finish_dialog(session.commit(case_id, event, f"The budget is now {quantity(budget)}."))


def _entity(case_id: str, entity: int) -> None:
    case = _case(case_id)
    name = case.ledger.label(entity)
    text.paragraph(f"{name} ({tables.belief_in(case, entity)})", "bp-strong")
    statuses: dict[str, bool | None] = {"It is corrupt": True, "It is legitimate": False}
    if entity in case.progress.entered:
        statuses["Withdraw the status entered"] = None
    learned = st.radio("What did you learn?", [*statuses, "It has a new prior"], horizontal=True)
    with st.form("entity", border=False):
        if learned not in statuses:
            prior = round(
                st.number_input("Prior, in percent", 0.0, 100.0, 100 * case.progress.prior(entity), 1.0) / 100, 12
            )
        reason = st.text_input("Where did you learn it?", max_chars=MAX_NOTE).strip()
        if not st.form_submit_button("Save", type="primary"):
            return
    if learned in statuses:
        done = session.commit(
            case_id, events.StatusEntered(entity, statuses[learned], reason), f"Saved the status of {name}."
        )
    else:
        done = session.commit(
            case_id, events.PriorEntered(entity, prior, reason), f"{name} now has a prior of {percent(prior)}."
        )
    session.finish_dialog(done)
