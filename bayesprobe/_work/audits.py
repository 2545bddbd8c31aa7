"""Recording and correcting the outcome of an audit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING

from bayesprobe._beliefs.model import Model
from bayesprobe._errors import AuditError
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import exact, quantity
from bayesprobe._work import assignments, events, statuses
from bayesprobe._work.events import Advice, Expected, Finding, Outcome, Verdict
from bayesprobe._work.state import State, Step

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


@dataclass(frozen=True)
class Audit:
    """An audit as it now stands, with any corrections applied."""

    number: int
    author: str
    row: int
    outcome: Outcome
    cost: Decimal
    note: str
    evidence: str
    advice: Advice | None
    model: Model  # in force when it was recorded
    expected: Expected
    settled_before: tuple[bool, ...]  # for each role
    corrections: tuple[int, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.outcome.findings

    @property
    def suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row

    @property
    def left_open(self) -> bool:
        """Whether it gave no verdict and could not settle a party, so that it counts as other entries decide."""
        return self.outcome.verdict is None and Finding.INCONCLUSIVE in self.findings

    @property
    def step(self) -> Step:
        return Step(self.row, self.cost, self.outcome.verdict, self.outcome.improper_amount, self.model)


def expected_of(state: State, row: int) -> Expected:
    return Expected(state.chance_of(row), tuple(state.belief[list(state.graph.parties(row))].tolist()))


def record(casework: Casework, number: int, author: str, event: events.Audited) -> None:
    row, state = event.row, casework.state
    claim = casework.claims.get(row)
    if claim is None or claim.author != author:
        assignments.check_free(casework, row)
    assignments.check_cost(event.cost, state.available_for(row))
    outcome, parties = _checked_outcome(casework, event), state.graph.parties(row)
    flags = [finding.flag for finding in outcome.findings]
    for entity, corrupt in zip(parties, flags, strict=True):
        statuses.check_agrees(casework, entity, corrupt)
    expected = event.expected or Expected(None, tuple(map(casework.prior, parties)))
    if len(expected.beliefs) != len(parties):
        raise AuditError(f"{casework.transaction(row)} has {len(parties)} parties.")

    casework.claims.pop(row, None)
    casework.deferred.pop(row, None)
    advice = claim.advice if claim else event.advice
    settled = tuple(state.status(entity) is not None for entity in parties)
    casework.audits[row] = Audit(
        number, author, row, outcome, event.cost, event.note, event.evidence, advice, state.model, expected, settled
    )
    state.audit(row, flags, outcome.verdict, event.cost, outcome.improper_amount)
    assignments.update_row(casework, row)
    for entity in state.graph.involved(row):
        if state.known[entity]:
            casework.settled_by.setdefault(entity, number)
    casework.statuses_at[number] = tuple(map(state.status, parties))


def correct(casework: Casework, number: int, event: events.Corrected) -> None:
    state, audit = casework.state, casework.audits.get(event.row)
    if audit is None:
        raise AuditError(f"{casework.transaction(event.row)} has no outcome to correct.")
    if not event.reason.strip():
        raise AuditError("Give a reason for the correction.")
    outcome, parties = _checked_outcome(casework, event), state.graph.parties(event.row)
    note = audit.note if event.note is None else event.note
    evidence = audit.evidence if event.evidence is None else event.evidence
    revised = replace(audit, outcome=outcome, cost=event.cost, note=note, evidence=evidence)
    if revised == audit:
        raise AuditError("That is what is already recorded. Change the outcome, the cost, the note or the evidence.")
    assignments.check_cost(event.cost, state.available + audit.cost)

    state.spent += event.cost - audit.cost
    _revise(casework, revised, number)
    for entity, finding in zip(parties, outcome.findings, strict=True):
        if finding.flag is not None:
            overrule(casework, entity, finding.flag, number)
    for entity in state.graph.involved(event.row):
        statuses.settle(casework, entity)
    state.beliefs.set_verdict(event.row, outcome.verdict.flag if outcome.verdict else None)
    state.steps = [audit.step for audit in casework.audits.values()]
    casework.statuses_at[number] = tuple(map(state.status, parties))


def _revise(casework: Casework, audit: Audit, number: int) -> None:
    casework.audits[audit.row] = replace(audit, corrections=(*audit.corrections, number))


def overrule(casework: Casework, entity: int, corrupt: bool, number: int) -> None:
    """Withdraw whatever says the opposite of this entity."""
    for each in statuses.entered_for(casework, entity):
        if casework.entered[each][1] != corrupt:
            del casework.entered[each]
    for audit in casework.audits_of(entity):
        findings = list(audit.findings)
        for role, party in enumerate(casework.ledger.graph.parties(audit.row)):
            if party == entity and findings[role].flag is (not corrupt):
                findings[role] = Finding.KNOWN
        if tuple(findings) != audit.findings:
            _revise(casework, replace(audit, outcome=audit.outcome._replace(findings=tuple(findings))), number)


def _checked_outcome(casework: Casework, event: events.Audited | events.Corrected) -> Outcome:
    ledger, row = casework.ledger, event.row
    roles, parties = ledger.graph.roles, ledger.graph.parties(row)
    outcome = events.outcome_of(event, len(roles))
    if len(outcome.findings) > len(roles):
        raise AuditError(f"{casework.transaction(row)} has only {len(roles)} parties.")
    found: dict[int, bool] = {}
    for role, entity, finding in zip(roles, parties, outcome.findings, strict=True):
        if finding.flag is None:
            continue
        if entity == NOBODY:
            raise AuditError(f"{casework.transaction(row)} has no {role}, so there can be no finding on one.")
        if found.setdefault(entity, finding.flag) != finding.flag:
            how = "paid itself" if parties[:2] == (entity, entity) else "is a party twice"
            raise AuditError(f"{ledger.label(entity)} {how}, so both sides must have the same finding.")
    if outcome.improper_amount is not None:
        whole = exact(ledger.graph.amount[row])
        if outcome.verdict is not Verdict.IMPROPER:
            raise AuditError("Only an improper verdict has an improper amount. Change one or the other.")
        if not outcome.improper_amount.is_finite() or not 0 <= outcome.improper_amount <= whole:
            raise AuditError(f"The improper amount must be from 0 to the transaction's {quantity(whole)}.")
    return outcome
