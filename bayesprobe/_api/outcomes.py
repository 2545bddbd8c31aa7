"""Turning the arguments of `Investigation.record` into an outcome."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from bayesprobe._beliefs.rule import role_number
from bayesprobe._errors import AuditError, InputError
from bayesprobe._numbers import exact
from bayesprobe._work.events import Finding, Outcome, Verdict


def outcome_from(
    roles: Sequence[str], findings: Sequence[tuple[str, Finding]], verdict: Verdict | None, amount: Decimal | None
) -> Outcome:
    """A party with no finding was not examined. An improper amount alone is an improper verdict."""
    by_role: dict[int, Finding] = {}
    for role, finding in findings:
        try:
            number = role_number(role, roles)
        except InputError as error:
            raise AuditError(str(error)) from error
        if by_role.setdefault(number, finding) != finding:
            raise AuditError(f'There are two different findings for "{roles[number]}". Give one.')
    if amount is not None and verdict is None:
        verdict = Verdict.of(amount != 0)
    if amount == 0 and verdict is not Verdict.IMPROPER:
        amount = None
    if verdict is None and not by_role:
        verdict = Verdict.INCONCLUSIVE
    return Outcome(tuple(by_role.get(number, Finding.KNOWN) for number in range(len(roles))), verdict, amount)


def findings_from(*given: Mapping[str, Any]) -> list[tuple[str, Finding]]:
    return [(role, Finding.of(_flag(corrupt, "A finding"))) for each in given for role, corrupt in each.items()]


def verdict_from(improper: Any) -> Verdict | None:
    if isinstance(improper, str) and improper == Verdict.INCONCLUSIVE:
        return Verdict.INCONCLUSIVE
    return None if improper is None else Verdict.of(_flag(improper, "improper"))


def number_from(number: Any, name: str) -> Decimal:
    try:
        return exact(number)
    except (TypeError, ValueError) as error:
        raise AuditError(f"The {name} must be a number, not {number!r}.") from error


def _flag(flag: Any, what: str) -> bool | None:
    if flag is pd.NA or flag not in (True, False, None):  # "legitimate" is truthy, and must not be taken for corrupt
        raise AuditError(f"{what} is True, False or None, not {flag!r}.")
    return flag
