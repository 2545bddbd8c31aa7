"""Recording an audit, correcting it, and attaching its evidence."""

from dataclasses import replace

from bayesprobe._errors import AuditError
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import exact, quantity
from bayesprobe._work import events
from bayesprobe._work.events import Expected, Finding, Outcome, Verdict
from bayesprobe._work.grounds import Ground
from bayesprobe._work.record import Audit, Record
from bayesprobe._work.rules import assignments, statuses


def add(record: Record, number: int, author: str, event: events.Audited) -> None:
    row = event.row
    parties = record.parties(event.row)
    claim = record.claims.get(row)
    if claim is None or claim.author != author:
        assignments.check_free(record, row)
    assignments.check_cost(event.cost, record.budget.available_for(row))
    outcome = _checked_outcome(record, event)
    grounds = _grounds(record, number, row, outcome)
    for ground in grounds:
        statuses.check_agrees(record, ground.entity, ground.corrupt)
    expected = event.expected or _scores_alone(record, row)
    if len(expected.beliefs) != len(parties):
        raise AuditError(f"{record.transaction(row)} has {len(parties)} parties.")

    record.audits[row] = Audit(
        number,
        author,
        row,
        outcome,
        event.cost,
        event.note,
        event.evidence,
        advice=claim.advice if claim else event.advice,
        model=record.footing.model,
        expected=expected,
        settled_before=tuple(record.status(party) is not None for party in parties),
    )
    record.claims.pop(row, None)
    record.deferred.pop(row, None)
    record.budget.free(row)
    record.budget.spent += event.cost
    for ground in grounds:
        record.grounds.add(ground)
    record.statuses_at[number] = tuple(map(record.status, parties))


def correct(record: Record, number: int, event: events.Corrected) -> None:
    audit = record.audits.get(event.row)
    parties = record.parties(event.row)
    if audit is None:
        raise AuditError(f"{record.transaction(event.row)} has no outcome to correct.")
    if not event.reason.strip():
        raise AuditError("Give a reason for the correction.")
    outcome = _checked_outcome(record, event)
    note = audit.note if event.note is None else event.note
    evidence = audit.evidence if event.evidence is None else event.evidence
    old_grounds = [ground for ground in record.grounds.on(set(parties)) if ground.row == event.row]
    shown = audit.without(ground for ground in old_grounds if ground.overruled_by)
    if replace(shown, outcome=outcome, cost=event.cost, note=note, evidence=evidence) == shown:
        raise AuditError("That is what is already recorded. Change the outcome, the cost, the note or the evidence.")
    assignments.check_cost(event.cost, record.budget.available + audit.cost)

    findings = list(outcome.findings)
    for ground in old_grounds:
        # An overruled finding is shown as not examined. Leaving it so keeps it for when its merge is taken apart.
        if ground.overruled_by and findings[ground.role] is Finding.KNOWN:
            findings[ground.role] = Finding.of(ground.corrupt)
        else:
            record.grounds.remove(ground)
    for ground in _grounds(record, audit.number, event.row, outcome):
        statuses.overrule(record, record.ids_with(ground.entity), ground.corrupt, [ground.entity], number)
        record.grounds.add(ground)
    for party in parties:
        statuses.release_waiting(record, party)
    record.audits[event.row] = replace(
        audit,
        outcome=outcome._replace(findings=tuple(findings)),
        cost=event.cost,
        note=note,
        evidence=evidence,
        corrections=(*audit.corrections, number),
    )
    record.budget.spent += event.cost - audit.cost
    record.statuses_at[number] = tuple(map(record.status, parties))


def attach(record: Record, number: int, event: events.Attached) -> None:
    if event.row not in record.audits:
        raise AuditError(f"{record.transaction(event.row)} has no outcome yet. Record it, then attach the evidence.")
    for earlier, attached in record.attachments.items():
        if (attached.row, attached.file.sha256) == (event.row, event.file.sha256):
            raise AuditError(f"That file is already attached to this audit, in log entry {earlier}.")
    record.attachments[number] = event


def _grounds(record: Record, number: int, row: int, outcome: Outcome) -> list[Ground]:
    sides = enumerate(zip(record.parties(row), outcome.findings, strict=True))
    return [Ground(party, found.flag, number, row, role) for role, (party, found) in sides if found.flag is not None]


def _scores_alone(record: Record, row: int) -> Expected:
    """For an audit that was logged without what the model expected of it."""
    footing = record.footing
    return Expected(None, tuple(float(footing.prior[footing.merges.firm_of(party)]) for party in record.parties(row)))


def _checked_outcome(record: Record, event: events.Audited | events.Corrected) -> Outcome:
    firms = tuple(map(record.footing.merges.firm_of, record.parties(event.row)))
    outcome = events.outcome_of(event, len(firms))
    if len(outcome.findings) > len(firms):
        raise AuditError(f"{record.transaction(event.row)} has only {len(firms)} parties.")
    found: dict[int, bool] = {}
    for role, firm, finding in zip(record.footing.as_written.graph.roles, firms, outcome.findings, strict=True):
        if finding.flag is None:
            continue
        if firm == NOBODY:
            raise AuditError(f"{record.transaction(event.row)} has no {role}, so there can be no finding on one.")
        if found.setdefault(firm, finding.flag) != finding.flag:
            how = "paid itself" if firms[:2] == (firm, firm) else "is a party twice"
            raise AuditError(f"{record.label(firm)} {how}, so both sides must have the same finding.")
    if outcome.is_error and outcome.verdict is not Verdict.IMPROPER:
        raise AuditError("Only an improper verdict can be an error. Change one or the other.")
    if outcome.improper_amount is not None:
        whole = exact(record.footing.as_written.graph.amount[event.row])
        if outcome.verdict is not Verdict.IMPROPER:
            raise AuditError("Only an improper verdict has an improper amount. Change one or the other.")
        if not outcome.improper_amount.is_finite() or not 0 <= outcome.improper_amount <= whole:
            raise AuditError(f"The improper amount must be from 0 to the transaction's {quantity(whole)}.")
    return outcome
