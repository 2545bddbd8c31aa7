"""The two estimates as they are shown, and what they rest on."""

from decimal import Decimal

from bayesprobe._numbers import cents, counted, total
from bayesprobe._wording.estimates import not_below, range_in_words, rounded, written
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate


def rest_shown(casework: Casework, value: float) -> Decimal:
    return not_below(value, cents(total(casework.state.graph.amount[figures.implied_rows(casework.state)])))


def find_shown(casework: Casework, value: float, rest: Estimate) -> Decimal:
    """The expected find, rounded, but never above what is expected to exist."""
    return min(rounded(value), rest_shown(casework, rest.value))


def range_of(casework: Casework, estimate: Estimate) -> str:
    unaudited = cents(float(casework.ledger.graph.amount @ casework.state.pending()))
    words = range_in_words(estimate, casework.ledger.currency, unaudited)
    return words if casework.state.model.learn else f"if the model holds: {words}"


def basis(casework: Casework, rest: Estimate, near_share: float) -> list[str]:
    state = casework.state
    currency = casework.ledger.currency
    shown = rest_shown(casework, rest.value)
    expected = f"About {written(shown, currency)} of the unaudited rest is expected to be improper"
    sentences = [f"{expected} ({range_of(casework, rest)})."]
    if state.steps and rest.value:
        near, far = (rounded(rest.value * share) for share in (near_share, 1 - near_share))
        sentences.append(
            f"About {written(near, currency)} of it lies with parties already audited, and {written(far, currency)} "
            f"elsewhere{'' if near + far == shown else '; each figure is rounded'}."
        )
    if not state.model.learn:
        sentences.append("It rests on the risk scores and the rule being right, since learning is off.")
    elif not state.steps:
        sentences.append(
            "With no audit yet, it rests only on the starting risks and the rule, so its range is very wide."
        )
    else:
        draws = sum(share is not None for each in sample.unrefuted(casework) for share in sample.shares(each, state))
        leans = f" It leans on the {counted(draws, 'random draw')} with a verdict." if draws else ""
        sentences.append(
            f"It rests on {counted(len(state.steps), 'audit')}, of which {len(figures.confirmed(state)):,} found "
            "something improper. Audits aimed at risk say little about the rest, so the figure and its range allow "
            f"for the model being wrong.{leans}"
        )
    return sentences
