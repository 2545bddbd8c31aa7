"""What audits found, as counts. These are findings, and stand beside any risk."""

from collections import Counter

from bayesprobe._numbers import counted, risk_percent
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Finding
from bayesprobe._work.results import Result

_ONE_AUDIT = {Result.FRAUD: "was improper", Result.ERROR: "found an error"}


def in_a_sentence(found: Counter[Result]) -> str:
    if not found.total():
        return "No audit yet."
    if found.total() == 1:
        [result] = found.elements()
        return f"Its one audit {_ONE_AUDIT.get(result, f'was {result}')}."
    improper = found[Result.FRAUD] + found[Result.ERROR]
    were = counted(improper, "was", "were") if improper else "none was"
    by_error = f" ({found[Result.ERROR]:,} by error)" if found[Result.ERROR] else ""
    unclear = f" and {found[Result.INCONCLUSIVE]:,} inconclusive" if found[Result.INCONCLUSIVE] else ""
    return f"Of {found.total():,} audits, {were} improper{by_error}{unclear}."


def in_counts(found: Counter[Result], unaudited: int = 0) -> str:
    """Such as "3 proper, 344 unaudited"."""
    plurals = {Result.FRAUD: "frauds", Result.ERROR: "errors"}
    parts = [counted(found[result], result, plurals.get(result, result)) for result in Result if found[result]]
    return ", ".join([*parts, f"{unaudited:,} unaudited"] if unaudited else parts)


def risk_or_finding(casework: Casework, entity: int) -> str:
    """Such as "found corrupt" or "22% risk". It is empty for an unsettled party that the rule ignores."""
    state = casework.state
    if (status := state.status(entity)) is not None:
        return f"found {Finding.of(status)}"
    return f"{risk_percent(state.belief[entity])} risk" if state.beliefs.judged[entity] else ""


def standing(casework: Casework, entity: int) -> str:
    """Such as "22% risk; audits: 1 fraud, 3 proper"."""
    counts = in_counts(casework.results.of_party(entity))
    return "; ".join(filter(None, [risk_or_finding(casework, entity), counts and f"audits: {counts}"]))


def with_standing(casework: Casework, entity: int) -> str:
    stands = standing(casework, entity)
    return casework.ledger.label(entity) + (f" ({stands})" if stands else "")
