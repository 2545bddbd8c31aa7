"""Leaving transactions out of a case, and bringing them back."""

from dataclasses import replace

from bayesprobe._errors import AuditError
from bayesprobe._work import events, scope
from bayesprobe._work.record import Record


def leave_out(record: Record, number: int, event: events.LeftOut) -> None:
    footing = record.footing
    ledger = record.footing.as_written
    if not event.reason.strip():
        raise AuditError("Give a reason for leaving these out. The report states it.")
    if not (event.entities or event.rows or event.where):
        raise AuditError("Say what to leave out: a party, a transaction, or a value of a column.")
    if not record.has_all(event.entities, event.rows):
        raise AuditError("What is to be left out is not in this network.")
    for row in event.rows:
        _check_can_go(record, row)
    for header, value in event.where:
        if scope.header_named(ledger, header) != header or not len(scope.rows_having(ledger, header, value)):
            commonest = ", ".join(f'"{each}"' for each in scope.values_of(ledger, header).value_counts().index[:8])
            raise AuditError(f'No transaction has "{value}" under "{header}". Its commonest values are {commonest}.')
    newly = scope.covered(ledger, footing.merges, event) & (footing.left_out_in == 0)
    newly[record.kept_in_scope()] = False
    if not newly.any():
        raise AuditError("That leaves out nothing: each of its transactions is audited, in hand or left out already.")
    record.footing = replace(footing, exclusions={**footing.exclusions, number: event})


def _check_can_go(record: Record, row: int) -> None:
    if row in record.audits:
        raise AuditError(f"{record.transaction(row)} was audited, and what an audit found always counts.")
    if record.is_sampled(row):
        raise AuditError(f"{record.transaction(row)} is in the random sample, whose bounds need its verdict.")
    if row in record.claims:
        raise AuditError(f"{record.transaction(row)} is claimed. Release the claim first.")


def bring_back(record: Record, event: events.BroughtBack) -> None:
    standing = dict(record.footing.exclusions)
    if standing.pop(event.number, None) is None:
        which = f"These do: {', '.join(map(str, standing))}." if standing else "Nothing is left out."
        raise AuditError(f"Log entry {event.number} does not leave anything out now. {which}")
    record.footing = replace(record.footing, exclusions=standing)
