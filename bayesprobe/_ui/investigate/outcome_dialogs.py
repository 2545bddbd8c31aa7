"""Recording an untidy outcome, and correcting an earlier one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_EVIDENCE, MAX_NOTE
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import exact, money
from bayesprobe._ui import session, text, widgets
from bayesprobe._ui.investigate.contradiction import offer_correction
from bayesprobe._ui.investigate.practice import true_outcome
from bayesprobe._ui.investigate.recording import Card, Draft, record
from bayesprobe._wording.lists import paragraph
from bayesprobe._wording.models import role_title
from bayesprobe._wording.outcomes import confirmed_moved, misfit
from bayesprobe._wording.results import with_standing
from bayesprobe._wording.why import counted_already
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Outcome, Verdict


class _Answer(StrEnum):
    IMPROPER = "Improper"
    PARTLY = "Partly improper"
    ERROR = "Error"
    PROPER = "Proper"
    INCONCLUSIVE = "Inconclusive"
    NO_VERDICT = "No verdict"

    @classmethod
    def of(cls, outcome: Outcome) -> "_Answer":
        if outcome.improper_amount is not None:
            return cls.PARTLY
        if outcome.is_error:
            return cls.ERROR
        return next(answer for answer, verdict in _VERDICTS.items() if verdict == outcome.verdict)


_VERDICTS = {
    _Answer.IMPROPER: Verdict.IMPROPER,
    _Answer.PARTLY: Verdict.IMPROPER,
    _Answer.ERROR: Verdict.IMPROPER,
    _Answer.PROPER: Verdict.PROPER,
    _Answer.INCONCLUSIVE: Verdict.INCONCLUSIVE,
    _Answer.NO_VERDICT: None,
}
_FINDINGS = {
    Finding.CORRUPT: "Corrupt",
    Finding.LEGITIMATE: "Legitimate",
    Finding.INCONCLUSIVE: "Inconclusive",
    Finding.KNOWN: "Not examined",
}
_ERROR_HELP = "It counts in the total, is shown apart from fraud, and is no evidence that a party is corrupt."
_NO_VERDICT_HELP = "With no verdict, the findings decide the payment only where the case's rule leaves no doubt."


class _Entered(NamedTuple):
    outcome: Outcome
    draft: Draft
    fault: str  # what is still missing


@dataclass(frozen=True)
class _Form:
    """The questions on one audit. What was entered is still there if the dialog is opened again."""

    case: Case
    row: int
    key: str

    def _persisted(self, name: str, start: object) -> dict[str, Any]:
        return widgets.persisted(f"{self.key}-{name}-{self.case.id}-{self.row}-{hash(start)}")

    def show(self, given: Outcome, start: _Answer | None, draft: Draft) -> _Entered:
        ledger = self.case.ledger
        whole = money(float(ledger.graph.amount[self.row]), ledger.currency)
        text.paragraph(f"{ledger.transaction_id(self.row)}: {whole}", "bp-strong")
        index = list(_Answer).index(start) if start else None
        style: dict[str, Any] = {"horizontal": True, "help": _NO_VERDICT_HELP, **self._persisted("verdict", start)}
        answer = st.radio("The payment was", list(_Answer), index, **style)
        amount = None
        if answer == _Answer.PARTLY:
            part = None if given.improper_amount is None else float(given.improper_amount)
            amount = st.number_input(
                "Improper amount", 0.0, value=part, format="%.12g", **self._persisted("part", part)
            )
        is_error = answer == _Answer.ERROR
        if is_error:
            text.paragraph(f"Improper, with no sign of intent. {_ERROR_HELP}", "bp-small")
        if warning := counted_already(self.case.casework, self.row):
            text.callout(warning, "warning")
        if answer == _Answer.PARTLY:
            label = "An error, with no sign of intent"
            is_error = st.checkbox(label, given.is_error, help=_ERROR_HELP, **self._persisted("error", given.is_error))
        findings = self._findings(given.findings)
        verdict = _VERDICTS[answer] if answer else None
        outcome = Outcome(findings, verdict, None if amount is None else exact(amount), is_error)
        return _Entered(outcome, self._cost_and_notes(draft), _fault(answer, outcome))

    def _findings(self, given: tuple[Finding, ...]) -> tuple[Finding, ...]:
        """Asks about each party once, even one in two roles. Unless its answer changes, each role keeps its own."""
        graph = self.case.ledger.graph
        parties = graph.parties(self.row)
        involved = graph.involved(self.row)
        options = list(_FINDINGS)
        changed = {NOBODY: Finding.KNOWN}
        for column, entity in zip(st.columns(len(involved)), involved, strict=True):
            roles = [role for role, party in enumerate(parties) if party == entity]
            side = " and ".join(role_title(graph.roles[role]) for role in roles)
            start = min((given[role] for role in roles), key=options.index)
            with column:
                text.paragraph(f"{side}: {with_standing(self.case.casework, entity)}", "bp-side")
                style: dict[str, Any] = {"label_visibility": "collapsed", **self._persisted(f"party-{entity}", start)}
                finding = st.radio(text.literal(side), options, options.index(start), _FINDINGS.__getitem__, **style)
            if finding is not start:
                changed[entity] = finding
        return tuple(changed.get(party, finding) for party, finding in zip(parties, given, strict=True))

    def _cost_and_notes(self, draft: Draft) -> Draft:
        left, right = st.columns(2)
        label = text.literal(self.case.cost_heading("Actual cost"))
        start = float(draft.cost or self.case.ledger.graph.cost[self.row])
        cost = left.number_input(label, 0.0, value=start, step=1.0, format="%g", **self._persisted("cost", start))
        evidence = right.text_input(
            "Evidence reference", draft.evidence, MAX_EVIDENCE, **self._persisted("evidence", draft.evidence)
        )
        note = st.text_area("Note", draft.note, 70, MAX_NOTE, **self._persisted("note", draft.note))
        return Draft(note.strip(), evidence.strip(), exact(cost))


def _fault(answer: _Answer | None, outcome: Outcome) -> str:
    if answer is None:
        return 'Say whether the payment was improper, or choose "No verdict".'
    if answer == _Answer.PARTLY and outcome.improper_amount is None:
        return "Give the improper amount."
    if answer == _Answer.NO_VERDICT and set(outcome.findings) == {Finding.KNOWN}:
        return "Give a verdict, or a finding on a party."
    return ""


def ask_outcome(
    case_id: str, card: Card, draft: Draft | None = None, given: Outcome | None = None, is_partial: bool = False
) -> None:
    session.of_case(case_id)["started"] = card.row
    _ask_outcome(case_id, card, draft or Draft(), given, is_partial)


@session.case_dialog("Record an audit")
def _ask_outcome(case: Case, card: Card, draft: Draft, given: Outcome | None, is_partial: bool) -> None:
    given = given or true_outcome(case, card.row)
    answer = _Answer.of(given) if given else None
    known = tuple(Finding.KNOWN if status is None else Finding.of(status) for status in card.statuses)
    form = _Form(case, card.row, "outcome")
    outcome, draft, fault = form.show(given or Outcome(known), _Answer.PARTLY if is_partial else answer, draft)
    disputed = [] if fault else _disputed(case, card.row, outcome)
    if len(disputed) > 1:
        if offer_correction(case, *disputed[0]):
            st.rerun()
    elif disputed:
        if corrected := offer_correction(case, *disputed[0], then=", then record this"):
            session.finish_dialog(record(case.id, card, outcome, draft, corrected) is None)
    elif st.button("Record outcome", type="primary"):
        if fault:
            text.callout(fault, "error")
        else:
            session.finish_dialog(record(case.id, card, outcome, draft) is None)


def _disputed(case: Case, row: int, outcome: Outcome) -> list[tuple[int, bool]]:
    """The parties, with their new status, on which this outcome contradicts an earlier entry."""
    if row in case.casework.audits:
        return []  # a colleague was first, which is what recording will say
    findings = dict(zip(case.ledger.graph.parties(row), outcome.findings, strict=True))
    return [
        (party, finding.flag)
        for party, finding in findings.items()
        if finding.flag is not None and case.state.status(party) is (not finding.flag)
    ]


@session.case_dialog("Correct an outcome")
def ask_correction(case: Case, row: int) -> None:
    if (audit := case.casework.audits.get(row)) is None:
        text.callout("That audit has been undone, so there is nothing to correct.")
        return
    form = _Form(case, row, f"correction-{audit.number}-{audit.corrections}")
    recorded = Draft(audit.note, audit.evidence, audit.cost)
    outcome, draft, fault = form.show(audit.outcome, _Answer.of(audit.outcome), recorded)
    reason = st.text_input("Reason for the correction", max_chars=MAX_NOTE).strip()
    text.paragraph("A new status replaces the party's old one in every audit. The log keeps both.", "bp-small")
    if not st.button("Save correction", type="primary"):
        return
    if fault and outcome != audit.outcome:
        text.callout(fault, "error")
        return
    note = None if draft.note == audit.note else draft.note
    evidence = None if draft.evidence == audit.evidence else draft.evidence
    cost = audit.cost if draft.cost is None else draft.cost
    event = events.Corrected(row, cost=cost, reason=reason, note=note, evidence=evidence, **outcome.fields())
    if done := session.commit(case.id, event, ""):
        after = session.view_of(case.id).case.casework
        corrected = f"Corrected {case.ledger.transaction_id(row)}."
        session.say(paragraph(corrected, confirmed_moved(case.casework, after), misfit(after, row)))
    session.finish_dialog(done)
