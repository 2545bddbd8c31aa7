"""What the random samples show."""

from decimal import Decimal

import numpy as np

from bayesprobe._numbers import counted, exact, money
from bayesprobe._wording.estimates import about, not_below, outwards, written
from bayesprobe._wording.found import what_is_sought
from bayesprobe._wording.lists import count_and_worth
from bayesprobe._work import figures, sample, sample_bounds
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.record import Sample
from bayesprobe._work.sample import Conclusion
from bayesprobe._work.state import State

CONCLUSIONS = {
    Conclusion.WITHIN: "within what is tolerable",
    Conclusion.BEYOND: "beyond what is tolerable",
    Conclusion.NOT_SHOWN: "no conclusion yet",
}


def confidence_in_words(confidence: float) -> str:
    return f"{100 * confidence:.5g}%"


def total_figures(casework: Casework, total: Estimate) -> tuple[str, str]:
    """Its value and its bounds, rounded, but never below what is confirmed or above all that it covers."""
    currency, confirmed = casework.ledger.currency, figures.fraud_found(casework.state)
    most = exact(sample.confirmed_outside(casework) + sum(each.value for each in casework.samples))
    return written(min(most, not_below(total.value, confirmed)), currency), _bounds(total, confirmed, most, currency)


def _bounds(found: Estimate, least: Decimal, most: Decimal, currency: str) -> str:
    return " to ".join(written(max(least, min(most, end)), currency) for end in outwards(found.low, found.high))


def sample_result(casework: Casework) -> list[str]:
    """A paragraph for the total, and one for each sample."""
    total = sample.total(casework)
    if total is None:
        return []
    paragraphs = [_total(casework, total), *(" ".join(_one(casework, each)) for each in casework.samples)]
    return list(filter(None, [*paragraphs, _uncovered(casework)]))


def _uncovered(casework: Casework) -> str:
    rows, sentences = sample.uncovered(casework), []
    is_later = (rows >= casework.samples[-1].span.stop) & ~casework.state.audited[rows]
    if later := int(is_later.sum()):
        lie = "lies" if later == 1 else "lie"
        sentences.append(f"{counted(later, 'transaction')} added later {lie} outside it, and can have a sample too.")
    if len(others := rows[~is_later]):
        worth = count_and_worth(casework.ledger, others, "transaction")
        sentences.append(f"The total says nothing of {worth}, with an inconclusive audit or left out at the draw.")
    return " ".join(sentences)


def _total(casework: Casework, total: Estimate) -> str:
    if not sample.has_verdicts(casework):
        return ""
    (value, bounds), outside = total_figures(casework, total), sample.confirmed_outside(casework)
    confirmed, one = money(outside, casework.ledger.currency), len(casework.samples) == 1
    so_far = "So far, the" if sample.waiting(casework) else "The"
    return (
        f"{so_far} {what_is_sought(casework.state)} in all is about {value}, within bounds of {bounds}, each with "
        f"{confidence_in_words(sample.joint_confidence(casework))} confidence. That is what the "
        f"{'sample projects' if one else 'samples project'}, or what is confirmed in the same transactions if that is "
        f"more{f', plus the {confirmed} confirmed outside them' if outside else ''}. It rests on no model, so for a "
        "total go by this and not by the model's estimates."
    )


def _one(casework: Casework, drawn: Sample) -> list[str]:
    ledger, shares = casework.ledger, sample.shares(drawn, casework.state)
    which = "The random sample" if len(casework.samples) == 1 else f"The sample of log entry {drawn.number}"
    population = f"{counted(len(drawn.members), 'transaction')} worth {money(drawn.value, ledger.currency)}"
    if set(shares) == {None}:
        sentences = [f"{which}, drawn from {population}, has no verdict yet and so shows nothing."]
    else:
        found, improper = sample.projection(drawn, shares), sum(map(bool, shares))
        bounds = _bounds(found, Decimal(0), exact(drawn.value), ledger.currency)
        projects = f"about {about(found.value, ledger.currency)}" if improper else "nothing"
        sentences = [
            f"{which} was drawn from {population}, and {improper:,} of its {counted(len(shares), 'draw')} proved "
            f"improper. That projects {projects}, within bounds of {bounds}.",
            _unjudged(list(shares).count(None)),
            conclusion_in_full(casework, drawn),
        ]
    if len(drawn.credits):
        sentences.append(f"Credits were left out of it: {count_and_worth(ledger, drawn.credits, 'transaction')}.")
    if len(drawn.left_out):
        outside = count_and_worth(ledger, drawn.left_out, "transaction")
        sentences.append(f"It says nothing of the {outside} left out at that time.")
    if since := int(casework.state.left_out[drawn.members].sum()):
        sentences.append(f"Its figures still cover {counted(since, 'transaction')} left out since then.")
    return list(filter(None, sentences))


def _unjudged(count: int) -> str:
    return (
        f"{counted(count, 'draw is', 'draws are')} inconclusive or still to be audited. Such a draw is left out of the "
        "projection, and counts as wholly improper for the upper bound and as proper for the lower."
    ) * bool(count)


def conclusion_in_full(casework: Casework, drawn: Sample) -> str:
    """Empty for a sample with no plan."""
    if drawn.plan is None:
        return ""
    currency, conclusion = casework.ledger.currency, sample.conclusion(drawn, casework.state)
    tolerable, sure = f"the tolerable {money(drawn.plan.tolerable, currency)}", confidence_in_words(drawn.confidence)
    subject = "the misstatement in the sampled transactions"
    if conclusion is not Conclusion.NOT_SHOWN:
        outside = sample.confirmed_outside(casework) if conclusion is Conclusion.WITHIN else 0
        apart = f" The {money(outside, currency)} confirmed outside them comes on top of that." * bool(outside)
        return f"Conclusion: {subject} is {conclusion} {tolerable}, with {sure} confidence.{apart}"
    onward = "Only other audit work can settle it, since both stages have been used."
    if waiting := len(sample.waiting(casework, [drawn])):
        onward = f"{counted(waiting, 'sampled audit is', 'sampled audits are')} still to be made."
    elif len(drawn.stages) == 1:
        onward = f"The plan allows a second stage of {counted(drawn.plan.second_size, 'draw')}."
        onward = f"{onward} {second_stage_prospect(drawn, casework.state)}".strip()
    return f"Conclusion: it is not yet shown whether {subject} is within {tolerable}. {onward}"


def second_stage_prospect(drawn: Sample, state: State) -> str:
    """Empty unless it is hopeless."""
    if drawn.plan is None:
        return ""
    at_best = [*sample.shares(drawn, state), *[0.0] * drawn.plan.second_size]
    high = sample_bounds.estimate(at_best, drawn.confidence + drawn.plan.first_risk)[2] * drawn.value
    if high <= drawn.plan.tolerable:
        return ""
    return "Even if all of them were proper, they could not show it to be within. They could show it to be beyond."


def disagreement(casework: Casework) -> str:
    """When the model's figure for the sampled transactions lies outside the samples' bounds."""
    if not casework.samples:
        return ""
    state, rows = casework.state, np.concatenate([each.members for each in casework.samples])
    bounds = sum((sample.with_findings(each, state) for each in casework.samples), Estimate.exactly(0))
    modelled = sum(sample.confirmed_within(each, state) for each in casework.samples)
    modelled += figures.expected_by_row(state)[rows].sum() + state.expected(rows[state.left_out[rows]]).sum()
    if bounds.low * (1 - 1e-9) <= modelled <= bounds.high * (1 + 1e-9):
        return ""
    side = "below the sample's lower" if modelled < bounds.low else "above the sample's upper"
    leans = " The estimate of the rest has been moved towards it." * state.model.learn
    return (
        "The sample and the model disagree. For the same transactions, what is confirmed plus what the model alone "
        f"expects is {side} bound. Rely on the sample.{leans}"
    )
