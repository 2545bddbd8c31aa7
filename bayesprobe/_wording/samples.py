"""What the random samples show."""

from decimal import Decimal

import numpy as np

from bayesprobe._numbers import cents, counted, money
from bayesprobe._wording.conclusions import conclusion_in_full, confidence_in_words
from bayesprobe._wording.estimates import about, not_below, outwards, written
from bayesprobe._wording.lists import count_and_worth, paragraph
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.record import Sample

BOUND_DIGITS = 3


def total_figures(casework: Casework, total: Estimate) -> tuple[str, str]:
    """The total's value and bounds, rounded, but never below what is confirmed or above all that it covers."""
    state = casework.state
    confirmed = figures.fraud_found(state)
    most = cents(sample.confirmed_outside(casework)) + sum(
        min(cents(sample.most_possible(each, state)), _ceiling(each, sample.with_findings(each, state)))
        for each in casework.samples
    )
    value = written(min(most, not_below(total.value, confirmed)), casework.ledger.currency)
    return value if total.value else "None found", _bounds(total, confirmed, most, casework.ledger.currency)


def _ceiling(drawn: Sample, estimate: Estimate) -> Decimal:
    """What no rounding may take the upper bound past."""
    return drawn.plan.tolerable if drawn.plan and estimate.high <= float(drawn.plan.tolerable) else cents(drawn.value)


def _bounds(estimate: Estimate, least: Decimal, most: Decimal, currency: str) -> str:
    ends = outwards(estimate.low, estimate.high, BOUND_DIGITS)
    return " to ".join(written(max(least, min(most, end)), currency) for end in ends)


def sample_result(casework: Casework) -> list[str]:
    """Paragraphs: the total, and then each sample with its conclusion."""
    total = sample.total(casework)
    if total is None:
        return []
    paragraphs = [paragraph(*_total(casework, total))]
    for drawn in casework.samples:
        paragraphs += [_one_sample(casework, drawn), conclusion_in_full(casework, drawn)]
    return list(filter(None, [*paragraphs, _uncovered(casework)]))


def sample_in_brief(casework: Casework) -> list[str]:
    """For a manager: the total, what it leaves out, and the conclusions."""
    total = sample.total(casework)
    if total is None:
        return []
    draws = [share for each in casework.samples for share in sample.shares(each, casework.state)]
    tally = f"Of {counted(len(draws), 'random draw')}, {sum(map(bool, draws)):,} proved improper"
    if waiting := len(sample.waiting(casework)):
        return [f"{tally} so far. There is no total yet, with {counted(waiting, 'sampled audit')} still to be made."]
    if not sample.has_verdicts(casework):
        return [f"None of the {counted(len(draws), 'random draw')} has a verdict, so they give no total."]
    opening = paragraph(f"{tally}.", _total(casework, total)[0], _uncovered(casework), _never_sampled(casework))
    return [opening, *(conclusion_in_full(casework, drawn) for drawn in casework.samples if drawn.plan)]


def _never_sampled(casework: Casework) -> str:
    is_outside = casework.state.left_out.copy()
    for each in casework.samples:
        is_outside[each.members] = False
    return "The total does not cover what is left out by choice." if is_outside.any() else ""


def _uncovered(casework: Casework) -> str:
    sentences = []
    rows = sample.uncovered(casework)
    is_later = (rows >= casework.samples[-1].span.stop) & ~casework.state.audited[rows]
    if later := int(is_later.sum()):
        lie = "lies" if later == 1 else "lie"
        sentences.append(f"{counted(later, 'transaction')} added later {lie} outside it, and can have a sample too.")
    if len(credits := sample.later_credits(casework)):
        worth = count_and_worth(casework.ledger, credits, "transaction")
        sentences.append(f"Credits added later are left out: {worth}.")
    if len(others := rows[~is_later]):
        worth = count_and_worth(casework.ledger, others, "transaction")
        sentences.append(
            f"The sample says nothing of {worth}, which it was not drawn from and which no verdict settles."
        )
    return " ".join(sentences)


def _total(casework: Casework, total: Estimate) -> list[str]:
    """The figure in one sentence, and then how it comes about. Empty while there is none."""
    if sample.waiting(casework) or not sample.has_verdicts(casework):
        return []
    currency = casework.ledger.currency
    confirmed = money(figures.fraud_found(casework.state), currency)
    if sample.is_exact(casework):
        at_least = "at least " if len(sample.uncovered(casework)) else ""
        return [f"All that was sampled from has a verdict, so the improper sum is {at_least}the {confirmed} confirmed."]
    if sample.any_is_refuted(casework):
        return [
            f"The improper sum in all is at least the {confirmed} confirmed. The sample gives no upper bound, since "
            "audits have confirmed more than the one that it gave."
        ]
    value, bounds = total_figures(casework, total)
    sure = confidence_in_words(sample.joint_confidence(casework))
    one = len(casework.samples) == 1
    about_value = f", with what audits have confirmed, is about {value}," if total.value else " is"
    adding_up = "" if one else ", since the risks of the samples add up"
    outside = sample.confirmed_outside(casework)
    plus = f" The {money(outside, currency)} confirmed in other transactions is added to it." if outside else ""
    is_capped = any(_is_capped(casework, drawn) for drawn in casework.samples)
    return [
        f"The improper sum in all{about_value} within bounds of {bounds}, each with {sure} confidence{adding_up}.",
        f"It starts from what the {'sample projects' if one else 'samples project'}, which is never taken to be less "
        f"than what is confirmed in the same transactions.{plus}",
        "No figure is put above what is confirmed plus all that has no verdict." if is_capped else "",
        "It rests on no model, so for a total go by this and not by the model's estimates.",
    ]


def _is_capped(casework: Casework, drawn: Sample) -> bool:
    projected = sample.projection(drawn, sample.shares(drawn, casework.state))
    return sample.most_possible(drawn, casework.state) < projected.high - 1e-6


def _one_sample(casework: Casework, drawn: Sample) -> str:
    ledger = casework.ledger
    shares = sample.shares(drawn, casework.state)
    which = "The random sample" if len(casework.samples) == 1 else f"The sample of log entry {drawn.number}"
    population = f"{counted(len(drawn.members), 'transaction')} worth {money(drawn.value, ledger.currency)}"
    if set(shares) == {None}:
        sentences = [f"{which}, drawn from {population}, has no verdict yet and so shows nothing."]
    else:
        sentences = [f"{which} was drawn from {population}.", *_what_it_shows(casework, drawn, shares)]
    if len(drawn.credits):
        sentences.append(f"Credits were left out of it: {count_and_worth(ledger, drawn.credits, 'transaction')}.")
    if len(drawn.left_out):
        outside = count_and_worth(ledger, drawn.left_out, "transaction")
        sentences.append(f"It says nothing of the {outside} left out at that time.")
    if since := int(casework.state.left_out[drawn.members].sum()):
        sentences.append(f"Its figures still cover {counted(since, 'transaction')} left out since then.")
    return " ".join(sentences)


def _what_it_shows(casework: Casework, drawn: Sample, shares: sample.Shares) -> list[str]:
    currency = casework.ledger.currency
    projection = sample.projection(drawn, shares)
    improper = [row for row, share in zip(drawn.rows, shares, strict=True) if share]
    unjudged = [row for row, share in zip(drawn.rows, shares, strict=True) if share is None]
    inconclusive = sum(row in casework.audits for row in unjudged)
    distinct = len(set(improper))
    repeats = f", which fell on {counted(distinct, 'transaction')}" if distinct < len(improper) else ""
    bounds = _bounds(projection, Decimal(0), _ceiling(drawn, projection), currency)
    projected = f"about {about(projection.value, currency)}" if improper else "no misstatement"
    projects = f"That projects {projected}, within bounds of"
    sentences = [
        f"Of its {counted(len(shares), 'draw')}, {len(improper):,} proved improper{repeats}.",
        f"{'So far its bounds are' if inconclusive < len(unjudged) else projects} {bounds}.",
    ]
    if unjudged:
        kinds = ((inconclusive, "inconclusive"), (len(unjudged) - inconclusive, "still to be audited"))
        counts = " and ".join(f"{counted(count, 'draw is', 'draws are')} {kind}" for count, kind in kinds if count)
        sentences.append(
            f"{counts}. Such a draw is left out of the projection, and counts as wholly improper for the upper bound "
            "and as proper for the lower."
        )
    if sample.is_refuted(drawn, casework.state):
        confirmed = money(sample.confirmed_within(drawn, casework.state), currency)
        sentences.append(f"Audits have confirmed {confirmed} there, so by chance its upper bound is wrong.")
    if _is_capped(casework, drawn):
        most = money(sample.most_possible(drawn, casework.state), currency)
        sentences.append(f"But so much of it has a verdict that the misstatement is at most {most}.")
    return sentences


def disagreement(casework: Casework) -> str:
    """A warning, if the model's figure for the sampled transactions lies outside the samples' bounds."""
    if not casework.samples or sample.any_is_refuted(casework):
        return ""
    state = casework.state
    rows = np.concatenate([each.members for each in casework.samples])
    bounds = sum((sample.with_findings(each, state) for each in casework.samples), Estimate.exactly(0))
    modelled = sum(sample.confirmed_within(each, state) for each in casework.samples)
    modelled += figures.expected_by_row(state)[rows].sum() + state.expected(rows[state.left_out[rows]]).sum()
    if bounds.low * (1 - 1e-9) <= modelled <= bounds.high * (1 + 1e-9):
        return ""
    side = "below the sample's lower" if modelled < bounds.low else "above the sample's upper"
    leans = " The estimate of the rest has been moved towards it." if state.model.learn else ""
    return (
        "The sample and the model disagree. For the same transactions, what is confirmed plus what the model alone "
        f"expects is {side} bound. Rely on the sample.{leans}"
    )
