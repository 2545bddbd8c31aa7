"""Recording and correcting the outcome of an audit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING

from bayesprobe._errors import AuditError
from bayesprobe._work import assignments, events, statuses
from bayesprobe._work.events import Advice, Finding
from bayesprobe._work.state import Step

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


@dataclass(frozen=True)
class Audit:
    """An audit as it now stands, with any corrections applied."""

    number: int
    author: str
    row: int
    findings: tuple[Finding, ...]
    cost: Decimal
    note: str
    evidence: str
    advice: Advice | None
    chance: float  # of fraud, just before the audit
    beliefs: tuple[float | None, ...]  # in each party just before the audit; None for one already settled
    corrections: tuple[int, ...] = ()

    @property
    def suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row

    @property
    def inconclusive(self) -> bool:
        return Finding.INCONCLUSIVE in self.findings


def record(casework: Casework, number: int, author: str, event: events.Audited) -> None:
    row, state, findings = event.row, casework.state, (event.source, event.target)
    claim = casework.claims.get(row)
    if claim is None or claim.author != author:
        assignments.check_free(casework, row)
    assignments.check_cost(event.cost, state.available_for(row))
    parties = _check_one_status(casework, row, findings)
    for entity, finding in zip(parties, findings, strict=True):
        statuses.check_agrees(casework, entity, finding.flag)

    casework.claims.pop(row, None)
    casework.deferred.pop(row, None)
    beliefs = tuple(None if state.known[entity] else float(state.belief[entity]) for entity in parties)
    advice = claim.advice if claim else event.advice
    casework.audits[row] = Audit(
        number, author, row, findings, event.cost, event.note, event.evidence, advice, state.chance_of(row), beliefs
    )
    state.audit(row, event.source.flag, event.target.flag, event.cost)
    assignments.update_row(casework, row)
    for entity in parties:
        if state.known[entity]:
            casework.settled_by.setdefault(entity, number)
    casework.statuses_at[number] = tuple(map(state.status, parties))


def correct(casework: Casework, number: int, event: events.Corrected) -> None:
    state, audit, findings = casework.state, casework.audits.get(event.row), (event.source, event.target)
    if audit is None:
        raise AuditError(f"{casework.transaction(event.row)} has no outcome to correct.")
    if not event.reason.strip():
        raise AuditError("Give a reason for the correction.")
    note = audit.note if event.note is None else event.note
    evidence = audit.evidence if event.evidence is None else event.evidence
    revised = replace(audit, findings=findings, cost=event.cost, note=note, evidence=evidence)
    if revised == audit:
        raise AuditError("That is what is already recorded. Change a finding, the cost, the note or the evidence.")
    assignments.check_cost(event.cost, state.available + audit.cost)
    parties = _check_one_status(casework, event.row, findings)

    state.spent += event.cost - audit.cost
    _revise(casework, revised, number)
    for entity, finding in zip(parties, findings, strict=True):
        if finding.flag is not None:
            _overrule(casework, entity, finding.flag, number)
        statuses.settle(casework, entity)
    state.steps = [Step(a.row, a.findings[0].flag, a.findings[1].flag, a.cost) for a in casework.audits.values()]
    casework.statuses_at[number] = tuple(map(state.status, parties))


def _revise(casework: Casework, audit: Audit, number: int) -> None:
    casework.audits[audit.row] = replace(audit, corrections=(*audit.corrections, number))


def _overrule(casework: Casework, entity: int, corrupt: bool, number: int) -> None:
    """Withdraw whatever says the opposite of this entity."""
    if entity in casework.entered and casework.entered[entity][1] != corrupt:
        del casework.entered[entity]
    for audit in casework.audits_of(entity):
        findings = list(audit.findings)
        for role, party in enumerate(casework.ledger.graph.parties(audit.row)):
            if party == entity and findings[role].flag is (not corrupt):
                findings[role] = Finding.KNOWN
        if tuple(findings) != audit.findings:
            _revise(casework, replace(audit, findings=tuple(findings)), number)


def _check_one_status(casework: Casework, row: int, findings: tuple[Finding, ...]) -> tuple[int, ...]:
    source, target = casework.ledger.graph.ends(row)
    if source == target and set(findings) == {Finding.CORRUPT, Finding.LEGITIMATE}:
        raise AuditError(f"{casework.ledger.label(source)} paid itself, so both sides must have the same finding.")
    return source, target
