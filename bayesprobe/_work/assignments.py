"""Deferring and claiming: which audits may be suggested, and how much of the budget is held for others."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from bayesprobe._errors import AuditError
from bayesprobe._numbers import quantity
from bayesprobe._work import events

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


class Claim(NamedTuple):
    author: str
    advice: events.Advice | None
    note: str
    evidence: str


def defer(casework: Casework, event: events.Deferred) -> None:
    check_free(casework, event.row)
    if event.row in casework.deferred:
        raise AuditError(f"{casework.transaction(event.row)} is already deferred.")
    casework.deferred[event.row] = event.reason
    update_row(casework, event.row)


def restore(casework: Casework, event: events.Restored) -> None:
    if casework.deferred.pop(event.row, None) is None:
        raise AuditError(f"{casework.transaction(event.row)} is not deferred.")
    update_row(casework, event.row)


def claim(casework: Casework, author: str, event: events.Claimed) -> None:
    row, state = event.row, casework.state
    check_free(casework, row)
    check_cost(state.listed_cost(row), state.available_for(row))
    casework.deferred.pop(row, None)
    casework.claims[row] = Claim(author, event.advice, event.note, event.evidence)
    update_row(casework, row)


def release(casework: Casework, event: events.Released) -> None:
    if casework.claims.pop(event.row, None) is None:
        raise AuditError(f"{casework.transaction(event.row)} is not claimed.")
    update_row(casework, event.row)


def update_row(casework: Casework, row: int) -> None:
    """Work out afresh whether the row's cost is held, and whether a policy may suggest it."""
    state = casework.state
    held = row in casework.claims or (casework.is_sampled(row) and not state.audited[row])
    state.hold(row, held)
    state.open[row] = not (held or state.audited[row] or row in casework.deferred)


def check_free(casework: Casework, row: int) -> None:
    if audit := casework.audits.get(row):
        by = f" by {audit.author}" if audit.author else ""
        raise AuditError(f"{casework.transaction(row)} was already audited{by} (log entry {audit.number}).")
    if held := casework.claims.get(row):
        raise AuditError(f"{casework.transaction(row)} is claimed by {held.author}. Release the claim to take it over.")


def check_cost(cost: Decimal, available: Decimal) -> None:
    if not cost.is_finite() or cost <= 0:
        raise AuditError("The cost of an audit must be a number above zero.")
    if cost > available:
        raise AuditError(f"This audit costs {quantity(cost)}, but only {quantity(available)} of the budget is free.")
