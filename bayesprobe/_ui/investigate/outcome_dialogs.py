"""Recording an untidy outcome, and correcting an earlier one."""

from typing import Any

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_EVIDENCE, MAX_NOTE
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import exact, money
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate.contradiction import offer_correction
from bayesprobe._ui.investigate.practice import true_outcome
from bayesprobe._ui.investigate.recording import Card, Draft, record
from bayesprobe._wording.models import role_title
from bayesprobe._wording.outcomes import confirmed_moved, misfit
from bayesprobe._wording.results import with_standing
from bayesprobe._wording.why import counted_already
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Outcome, Verdict

_FINDINGS = {
    Finding.CORRUPT: "Corrupt",
    Finding.LEGITIMATE: "Legitimate",
    Finding.INCONCLUSIVE: "Inconclusive",
    Finding.KNOWN: "Not examined",
}
_VERDICTS = {
    "Improper": Verdict.IMPROPER,
    "Partly improper": Verdict.IMPROPER,
    "Error": Verdict.IMPROPER,
    "Proper": Verdict.PROPER,
    "Inconclusive": Verdict.INCONCLUSIVE,
    "No verdict": None,
}
_ERROR_HELP = "It counts in the total, is shown apart from fraud, and is no evidence that a party is corrupt."
_NO_VERDICT_HELP = "With no verdict, the findings decide the payment only where the case's rule leaves no doubt."


def ask_outcome(case_id: str, card: Card, draft: Draft | None = None, is_partial: bool = False) -> None:
    session.of_case(case_id)["started"] = card.row
    session.open_dialog("Record an audit", _outcome, case_id, card, draft or Draft(), is_partial)


def ask_correction(case_id: str, row: int) -> None:
    session.open_dialog("Correct an outcome", _correction, case_id, row)


class _Form:
    """What was entered is still there if the dialog is opened again."""

    def __init__(self, case: Case, row: int, key: str) -> None:
        self._case, self._row, self._key = case, row, key
        self.fault = ""  # what is still missing

    def _kept(self, name: str, start: object) -> dict[str, Any]:
        return {"key": f"{self._key}-{name}-{self._case.id}-{self._row}-{hash(start)}", "persist_state": "session"}

    def show(self, given: Outcome, verdict: str | None, draft: Draft) -> tuple[Outcome, Draft]:
        ledger, cost = self._case.ledger, float(draft.cost or self._case.ledger.graph.cost[self._row])
        whole = float(ledger.graph.amount[self._row])
        text.paragraph(f"{ledger.transaction_id(self._row)}: {money(whole, ledger.currency)}", "bp-strong")
        start = list(_VERDICTS).index(verdict) if verdict else None
        style: dict[str, Any] = {"horizontal": True, "help": _NO_VERDICT_HELP, **self._kept("verdict", verdict)}
        chosen, amount = st.radio("The payment was", list(_VERDICTS), start, **style), None
        if chosen == "Partly improper":
            part = None if given.improper_amount is None else float(given.improper_amount)
            amount = st.number_input("Improper amount", 0.0, value=part, format="%.12g", **self._kept("part", part))
        if chosen == "Error":
            text.paragraph(f"Improper, with no sign of intent. {_ERROR_HELP}", "bp-small")
        if warning := counted_already(self._case.casework, self._row):
            text.callout(warning, "warning")
        is_error = chosen == "Error" or (
            chosen == "Partly improper"
            and st.checkbox(
                "An error, with no sign of intent",
                given.is_error,
                help=_ERROR_HELP,
                **self._kept("error", given.is_error),
            )
        )
        findings = self._findings(given.findings)
        left, right = st.columns(2)
        label = text.literal(self._case.cost_heading("Actual cost"))
        cost = left.number_input(label, 0.0, value=cost, step=1.0, format="%g", **self._kept("cost", cost))
        evidence = right.text_input(
            "Evidence reference", draft.evidence, MAX_EVIDENCE, **self._kept("evidence", draft.evidence)
        )
        note = st.text_area("Note", draft.note, 70, MAX_NOTE, **self._kept("note", draft.note))

        if chosen is None:
            self.fault = 'Say whether the payment was improper, or choose "No verdict".'
        elif chosen == "Partly improper" and amount is None:
            self.fault = "Give the improper amount."
        elif chosen == "No verdict" and set(findings) == {Finding.KNOWN}:
            self.fault = "Give a verdict, or a finding on a party."
        outcome = Outcome(findings, _VERDICTS.get(chosen or ""), None if amount is None else exact(amount), is_error)
        return outcome, Draft(outcome, note.strip(), evidence.strip(), exact(cost))

    def _findings(self, given: tuple[Finding, ...]) -> tuple[Finding, ...]:
        """An entity that fills two roles is asked about once. Unless its answer changes, each role keeps its own."""
        case, parties = self._case, self._case.ledger.graph.parties(self._row)
        involved, changed = case.ledger.graph.involved(self._row), {NOBODY: Finding.KNOWN}
        for column, entity in zip(st.columns(len(involved)), involved, strict=True):
            roles = [role for role, party in zip(case.ledger.graph.roles, parties, strict=True) if party == entity]
            own = [found for found, party in zip(given, parties, strict=True) if party == entity]
            side, start = " and ".join(map(role_title, roles)), min(own, key=list(_FINDINGS).index)
            with column:
                text.paragraph(f"{side}: {with_standing(case.casework, entity)}", "bp-side")
                style: dict[str, Any] = {"label_visibility": "collapsed", **self._kept(f"party-{entity}", start)}
                options = list(_FINDINGS)
                found = st.radio(text.literal(side), options, options.index(start), _FINDINGS.__getitem__, **style)
            if found is not start:
                changed[entity] = found
        return tuple(changed.get(party, found) for party, found in zip(parties, given, strict=True))


def _verdict_label(outcome: Outcome) -> str:
    if outcome.improper_amount is not None:
        return "Partly improper"
    if outcome.is_error:
        return "Error"
    return outcome.verdict.capitalize() if outcome.verdict else "No verdict"


def _outcome(case_id: str, card: Card, draft: Draft, is_partial: bool) -> None:
    case = session.view_of(case_id).case
    given = draft.outcome or true_outcome(case, card.row)
    verdict = "Partly improper" if is_partial else given and _verdict_label(given)
    known = tuple(Finding.KNOWN if status is None else Finding.of(status) for status in card.statuses)
    form = _Form(case, card.row, "outcome")
    outcome, draft = form.show(given or Outcome(known), verdict, draft)
    if not form.fault and (disputed := _disputed(case, card.row, outcome)):
        if not (corrected := offer_correction(case, *disputed[0], ", then record this" * (len(disputed) == 1))):
            return
        if len(disputed) > 1:
            st.rerun()
        session.finish_dialog(record(case_id, card, outcome, draft, corrected) is None)
    elif st.button("Record outcome", type="primary"):
        if form.fault:
            text.callout(form.fault, "error")
        else:
            session.finish_dialog(record(case_id, card, outcome, draft) is None)


def _disputed(case: Case, row: int, outcome: Outcome) -> list[tuple[int, bool]]:
    """The parties, with their new status, on which this outcome contradicts an earlier entry."""
    if row in case.casework.audits:
        return []  # a colleague was first, which is what recording will say
    found = {
        party: finding.flag for party, finding in zip(case.ledger.graph.parties(row), outcome.findings, strict=True)
    }
    return [
        (party, flag) for party, flag in found.items() if flag is not None and case.state.status(party) is (not flag)
    ]


def _correction(case_id: str, row: int) -> None:
    case = session.view_of(case_id).case
    if (audit := case.casework.audits.get(row)) is None:
        text.callout("That audit has been undone, so there is nothing to correct.")
        return
    form = _Form(case, row, f"correction-{audit.number}-{audit.corrections}")
    recorded = Draft(audit.outcome, audit.note, audit.evidence, audit.cost)
    outcome, draft = form.show(audit.outcome, _verdict_label(audit.outcome), recorded)
    reason = st.text_input("Reason for the correction", max_chars=MAX_NOTE).strip()
    text.paragraph("A new status replaces the party's old one in every audit. The log keeps both.", "bp-small")
    if not st.button("Save correction", type="primary"):
        return
    if form.fault and outcome != audit.outcome:
        text.callout(form.fault, "error")
        return
    note = None if draft.note == audit.note else draft.note
    evidence = None if draft.evidence == audit.evidence else draft.evidence
    cost = audit.cost if draft.cost is None else draft.cost
    event = events.Corrected(row, cost=cost, reason=reason, note=note, evidence=evidence, **outcome.fields())
    if done := session.commit(case_id, event, ""):
        after = session.view_of(case_id).case.casework
        said = (
            f"Corrected {case.ledger.transaction_id(row)}.",
            confirmed_moved(case.casework, after),
            misfit(after, row),
        )
        session.say(" ".join(filter(None, said)))
    session.finish_dialog(done)
