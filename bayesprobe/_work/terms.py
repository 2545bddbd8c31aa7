"""Changing the terms on which a case is worked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bayesprobe._beliefs.signals import signals_for
from bayesprobe._errors import AuditError, InputError
from bayesprobe._numbers import quantity
from bayesprobe._work import events

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


def change_budget(casework: Casework, number: int, event: events.BudgetChanged) -> None:
    state = casework.state
    committed = state.spent + state.reserved
    if not event.budget.is_finite() or event.budget <= 0:
        raise AuditError("The budget must be a number above zero.")
    if event.budget < committed:
        raise AuditError(f"The budget cannot go below the {quantity(committed)} already spent or reserved.")
    state.budget = event.budget
    replan(casework, number)


def change_policy(casework: Casework, number: int, event: events.PolicyChanged) -> None:
    casework.policy = event.policy
    replan(casework, number)


def change_model(casework: Casework, number: int, event: events.ModelChanged) -> None:
    if event.model == casework.state.model:
        raise AuditError("That is already the model of this case.")
    try:
        casework.state.beliefs.assume(event.model, signals_for(casework.ledger, event.model))
    except InputError as error:
        raise AuditError(str(error)) from error
    casework.model_number = number
    replan(casework, number)


def replan(casework: Casework, number: int) -> None:
    """Policies that follow a plan make it from here. Deferrals and claims pass, so the plan ignores them."""
    start = casework.state.copy()
    start.open = ~start.audited
    for row in casework.claims:
        start.hold(row, casework.is_sampled(row))
    start.open[list(start.held)] = False
    casework.plan_number, casework.plan_start = number, start
