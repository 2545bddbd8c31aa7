"""Turning the arguments of an `Investigation`'s methods into what its log takes."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from bayesprobe._errors import AuditError
from bayesprobe._numbers import exact
from bayesprobe._work.events import Finding, Kind, Verdict


def findings_from(*given: Mapping[str, Any]) -> list[tuple[str, Finding]]:
    return [(role, Finding.of(_flag(corrupt, "A finding"))) for each in given for role, corrupt in each.items()]


def verdict_from(improper: Any) -> Verdict | None:
    if isinstance(improper, str) and improper == Verdict.INCONCLUSIVE:
        return Verdict.INCONCLUSIVE
    return None if improper is None else Verdict.of(_flag(improper, "improper"))


def kind_from(kind: Any) -> Kind | None:
    if kind is not None and not (isinstance(kind, str) and kind in list(Kind)):
        raise AuditError(f'The kind is "fraud" or "error", not {kind!r}.')
    return None if kind is None else Kind(kind)


def each_of(given: Any) -> list[str]:
    """The ids or values as a list of texts. One id is not a list of its letters."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [] if given is None else [str(given)]


def number_from(number: Any, name: str) -> Decimal:
    try:
        return exact(number)
    except (TypeError, ValueError) as error:
        raise AuditError(f"The {name} must be a number, not {number!r}.") from error


def _flag(flag: Any, what: str) -> bool | None:
    if flag is pd.NA or flag not in (True, False, None):  # "legitimate" is truthy, and must not be taken for corrupt
        raise AuditError(f"{what} is True, False or None, not {flag!r}.")
    return flag
