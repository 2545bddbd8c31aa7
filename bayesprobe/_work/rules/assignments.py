"""Deferring and claiming: which audits may be suggested, and how much of the budget is held for others."""

from decimal import Decimal

from bayesprobe._errors import AuditError
from bayesprobe._numbers import quantity
from bayesprobe._work import events
from bayesprobe._work.record import Claim, Record


def defer(record: Record, event: events.Deferred) -> None:
    check_free(record, event.row)
    if event.row in record.deferred:
        raise AuditError(f"{record.transaction(event.row)} is already deferred.")
    record.deferred[event.row] = event.reason


def restore(record: Record, event: events.Restored) -> None:
    if record.deferred.pop(event.row, None) is None:
        raise AuditError(f"{record.transaction(event.row)} is not deferred.")


def claim(record: Record, author: str, event: events.Claimed) -> None:
    row = event.row
    check_free(record, row)
    check_cost(record.listed_cost(row), record.budget.available_for(row))
    record.deferred.pop(row, None)
    record.claims[row] = Claim(author, event.advice, event.note, event.evidence)
    record.budget.hold(row, record.listed_cost(row))


def release(record: Record, event: events.Released) -> None:
    if record.claims.pop(event.row, None) is None:
        raise AuditError(f"{record.transaction(event.row)} is not claimed.")
    if not record.is_sampled(event.row):
        record.budget.free(event.row)


def check_free(record: Record, row: int) -> None:
    if audit := record.audits.get(row):
        by = f" by {audit.author}" if audit.author else ""
        raise AuditError(f"{record.transaction(row)} was already audited{by} (log entry {audit.number}).")
    if held := record.claims.get(row):
        raise AuditError(f"{record.transaction(row)} is claimed by {held.author}. Release the claim to take it over.")
    if number := record.footing.cancelled.get(row):
        raise AuditError(
            f"{record.transaction(row)} is one of a payment and its reversal, which log entry {number} cancelled."
        )


def check_cost(cost: Decimal, available: Decimal) -> None:
    if not cost.is_finite() or cost <= 0:
        raise AuditError("The cost of an audit must be a number above zero.")
    if cost > available:
        raise AuditError(f"This audit costs {quantity(cost)}, but only {quantity(available)} of the budget is free.")
