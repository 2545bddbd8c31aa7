"""What audits found, as counts. These are findings, and stand beside any risk."""

from collections import Counter

from bayesprobe._numbers import counted, risk_percent
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Finding
from bayesprobe._work.results import Result


def in_a_sentence(found: Counter[Result]) -> str:
    audits, errors, unclear = found.total(), found[Result.ERROR], found[Result.INCONCLUSIVE]
    improper = found[Result.FRAUD] + errors
    if audits < 2:
        was = "improper" if found[Result.FRAUD] else "an error" if errors else "inconclusive" if unclear else "proper"
        return f"Its one audit was {was}.".replace("was an", "found an") if audits else "No audit yet."
    were = counted(improper, "was", "were") if improper else "none was"
    by_error = f" ({errors:,} by error)" if errors else ""
    return f"Of {audits:,} audits, {were} improper{by_error}{f' and {unclear:,} inconclusive' if unclear else ''}."


def in_counts(found: Counter[Result], unaudited: int = 0) -> str:
    """Such as "3 proper, 344 unaudited"."""
    plurals = {Result.FRAUD: "frauds", Result.ERROR: "errors"}
    parts = [counted(found[each], each, plurals.get(each, each)) for each in Result if found[each]]
    return ", ".join([*parts, *[f"{unaudited:,} unaudited"] * bool(unaudited)])


def risk_or_finding(casework: Casework, entity: int) -> str:
    """Empty for an unsettled party that the rule ignores."""
    state = casework.state
    if (status := state.status(entity)) is not None:
        return f"found {Finding.of(status)}"
    return f"{risk_percent(state.belief[entity])} risk" if state.beliefs.judged[entity] else ""


def standing(casework: Casework, entity: int) -> str:
    """Such as "22% risk; audits: 1 fraud, 3 proper"."""
    found = in_counts(casework.results.of_party(entity))
    return "; ".join(filter(None, [risk_or_finding(casework, entity), found and f"audits: {found}"]))


def with_standing(casework: Casework, entity: int) -> str:
    name, stands = casework.ledger.label(entity), standing(casework, entity)
    return f"{name} ({stands})" if stands else name
