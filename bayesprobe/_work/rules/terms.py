"""Changing the terms on which a case is worked."""

from dataclasses import replace

from bayesprobe._beliefs.signals import check_fits
from bayesprobe._errors import AuditError, InputError
from bayesprobe._numbers import quantity
from bayesprobe._work import events
from bayesprobe._work.record import Record


def change_budget(record: Record, event: events.BudgetChanged) -> None:
    committed = record.budget.spent + record.budget.reserved
    if not event.budget.is_finite() or event.budget <= 0:
        raise AuditError("The budget must be a number above zero.")
    if event.budget < committed:
        raise AuditError(f"The budget cannot go below the {quantity(committed)} already spent or reserved.")
    record.budget.total = event.budget


def change_model(record: Record, number: int, event: events.ModelChanged) -> None:
    if event.model == record.footing.model:
        raise AuditError("That is already the model of this case.")
    try:
        check_fits(record.footing.as_written, event.model)
    except InputError as error:
        raise AuditError(str(error)) from error
    record.footing = replace(record.footing, model=event.model)
    record.model_number = number
