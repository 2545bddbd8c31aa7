"""Whether an entity is corrupt: each has one status, which rests on a finding or on something learned elsewhere."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._work import events

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


def enter_status(casework: Casework, number: int, event: events.StatusEntered) -> None:
    entity = event.entity
    check_not_merged(casework, entity)
    replaced = entered_for(casework, entity)
    if event.corrupt is None:
        if not replaced:
            raise AuditError(f"No status was entered for {casework.ledger.label(entity)}, so none can be withdrawn.")
    else:
        for earlier, corrupt in _audit_findings(casework, entity):
            if corrupt != event.corrupt:
                raise ContradictionError(_recorded_as(casework, entity, earlier, corrupt), entity, earlier)
    for each in replaced:
        del casework.entered[each]
    if event.corrupt is not None:
        casework.entered[entity] = number, event.corrupt
    settle(casework, entity)


def enter_prior(casework: Casework, number: int, event: events.PriorEntered) -> None:
    check_not_merged(casework, event.entity)
    if not 0 <= event.prior <= 1:
        raise AuditError("A prior is a chance between 0 and 1.")
    if casework.state.known[event.entity]:
        raise AuditError(f"{casework.ledger.label(event.entity)} is already settled, so a prior would change nothing.")
    casework.state.beliefs.set_priors(event.entity, event.prior)
    casework.scored_in = MappingProxyType({**casework.scored_in, event.entity: number})


def settle(casework: Casework, entity: int) -> None:
    """Work an entity's status out afresh from all that still stands."""
    grounds = _audit_findings(casework, entity)
    by_audit = bool(grounds)
    grounds += [casework.entered[each] for each in entered_for(casework, entity)]
    if grounds:
        casework.settled_by[entity], corrupt = min(grounds)
        casework.state.beliefs.set_status(entity, corrupt, by_audit)
    else:
        casework.settled_by.pop(entity, None)
        casework.state.beliefs.set_status(entity, None)


def kept_for(casework: Casework, entity: int) -> int:
    while entity in casework.merged:
        entity = casework.merged[entity].kept
    return entity


def entered_for(casework: Casework, entity: int) -> list[int]:
    """The ids, among those that are read as this entity, for which a status was entered."""
    ids = {entity, *casework.merged} & casework.entered.keys()
    return [each for each in sorted(ids) if kept_for(casework, each) == entity]


def check_not_merged(casework: Casework, entity: int) -> None:
    if entity in casework.merged:
        label = casework.ledger.label
        raise AuditError(f"{label(entity)} was merged into {label(kept_for(casework, entity))}. Use that one.")


def _audit_findings(casework: Casework, entity: int) -> list[tuple[int, bool]]:
    """The log entry of each audit that settled the entity, and what it found."""
    found = []
    for audit in casework.audits_of(entity):
        for party, finding in zip(casework.ledger.graph.parties(audit.row), audit.findings, strict=True):
            if party == entity and finding.flag is not None:
                found.append((audit.number, finding.flag))
    return found


def check_agrees(casework: Casework, entity: int, corrupt: bool | None) -> None:
    if corrupt is not None and casework.state.status(entity) is (not corrupt):
        raise ContradictionError(contradiction(casework, entity), entity, casework.settled_by[entity])


def contradiction(casework: Casework, entity: int) -> str:
    """What to tell someone who finds the opposite of this entity's status."""
    return _recorded_as(casework, entity, casework.settled_by[entity], casework.state.status(entity))


def _recorded_as(casework: Casework, entity: int, earlier: int, corrupt: bool | None) -> str:
    ledger = casework.ledger
    audit = next((audit for audit in casework.audits_of(entity) if audit.number == earlier), None)
    where = f', the audit of "{ledger.transaction_id(audit.row)}"' if audit else ""
    return (
        f"{ledger.label(entity)} was recorded as {events.Finding.of(corrupt)} in log entry {earlier}{where}. "
        "If that was wrong, correct it first."
    )
