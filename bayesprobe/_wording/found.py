"""What audits confirmed. Errors count in the total, and are never called fraud."""

from decimal import Decimal

from bayesprobe._numbers import money
from bayesprobe._work.state import State


def total_label(errors: Decimal) -> str:
    return "Confirmed improper" if errors else "Fraud confirmed"


def fraud_and_errors(found: Decimal, errors: Decimal, currency: str) -> str:
    if not errors:
        return f"{money(found, currency)} of fraud"
    return f"{money(found - errors, currency)} of fraud and {money(errors, currency)} of errors"


def what_is_sought(state: State) -> str:
    """What an estimate is of."""
    return "fraud or error" if state.beliefs.errors else "fraud"
