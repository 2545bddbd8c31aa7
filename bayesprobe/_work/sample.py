"""What the random samples show. Their bounds rest on no model."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._numbers import exact
from bayesprobe._work import figures, sample_bounds
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.events import Verdict
from bayesprobe._work.record import Sample
from bayesprobe._work.results import Result
from bayesprobe._work.state import State

Shares = Sequence[float | None]


class Conclusion(StrEnum):
    WITHIN = "within"
    BEYOND = "beyond"
    NOT_SHOWN = "not yet shown"


class Look(NamedTuple):
    """All the draws up to the end of one stage."""

    shares: Shares
    confidence: float


def waiting(casework: Casework, samples: Sequence[Sample] | None = None) -> list[int]:
    """The sampled rows still to be audited, in the order drawn."""
    drawn = (row for sample in samples or casework.samples for row in sample.times_drawn)
    return [row for row in drawn if row not in casework.audits and row not in casework.footing.cancelled]


def inconclusive(casework: Casework, sample: Sample) -> list[int]:
    return [row for row in sample.times_drawn if casework.results.by_row.get(row) is Result.INCONCLUSIVE]


def shares(sample: Sample, state: State) -> Shares:
    """The improper share of each draw's amount. None while it has no verdict."""
    verdicts = figures.verdicts(state)
    confirmed = figures.confirmed(state)

    def share(row: int) -> float | None:
        if state.cancelled[row]:  # before a second stage fell on it
            return 0.0
        if verdicts.get(row, Verdict.INCONCLUSIVE) is Verdict.INCONCLUSIVE:
            return None
        return float(confirmed.get(row, Decimal(0)) / exact(state.graph.amount[row]))

    return [share(row) for row in sample.rows]


def looks(sample: Sample, found: Shares) -> list[Look]:
    """A look for each stage drawn. Their risks add up to the sample's, so all their bounds hold at once."""
    if sample.plan is None:
        return [Look(found, sample.confidence)]
    first = Look(found[: len(sample.stages[0].rows)], 1 - sample.plan.first_risk)
    return [first, Look(found, sample.confidence + sample.plan.first_risk)][: len(sample.stages)]


def projection(sample: Sample, found: Shares) -> Estimate:
    """The fraud in the transactions that the sample was drawn from. Each bound is the best that any stage gives."""
    means, lows, highs = zip(*(sample_bounds.estimate(*look) for look in looks(sample, found)), strict=True)
    mean = means[-1]  # stages that disagree can put it beyond an earlier bound, which then gives way
    return Estimate(mean, min(mean, max(lows)), max(mean, min(highs))) * sample.value


def estimate(casework: Casework) -> Estimate | None:
    """The fraud in all the transactions that any sample was drawn from."""
    each = [projection(sample, shares(sample, casework.state)) for sample in casework.samples]
    return sum(each[1:], each[0]) if each else None


def confirmed_within(sample: Sample, state: State) -> float:
    """The sum confirmed in the sample's transactions by any audit, whether it was drawn or not."""
    confirmed = figures.confirmed(state)
    is_member = np.isin(list(confirmed), sample.members)
    return float(sum(amount for amount, is_in in zip(confirmed.values(), is_member, strict=True) if is_in))


def without_verdict(sample: Sample, state: State) -> Indices:
    """The sample's transactions that have no verdict. One that only the rule clears is among them."""
    judged = [step.row for step in state.steps if step.verdict is Verdict.PROPER] + list(figures.confirmed(state))
    return sample.members[~np.isin(sample.members, judged) & ~state.cancelled[sample.members]]


def most_possible(sample: Sample, state: State) -> float:
    """What is confirmed in its transactions, plus the whole of each that has no verdict."""
    unknown = float(state.graph.amount[without_verdict(sample, state)].sum())
    return min(sample.value, round(confirmed_within(sample, state) + unknown, 6))


def with_findings(sample: Sample, state: State) -> Estimate:
    """The projection, kept between what audits have confirmed in the same transactions and the most possible.

    If they have confirmed more than its upper bound, that bound is wrong, and only the most possible is left.
    """
    most = most_possible(sample, state)
    found = projection(sample, shares(sample, state)).within(confirmed_within(sample, state), most)
    return replace(found, high=most) if is_refuted(sample, state) else found


def is_refuted(sample: Sample, state: State) -> bool:
    """Whether audits have confirmed more in its transactions than its upper bound allows."""
    return confirmed_within(sample, state) > projection(sample, shares(sample, state)).high * (1 + 1e-9)


def unrefuted(casework: Casework) -> list[Sample]:
    return [each for each in casework.samples if not is_refuted(each, casework.state)]


def any_is_refuted(casework: Casework) -> bool:
    return len(unrefuted(casework)) < len(casework.samples)


def confirmed_outside(casework: Casework) -> float:
    inside = sum(confirmed_within(sample, casework.state) for sample in casework.samples)
    return max(0.0, round(float(figures.fraud_found(casework.state)) - inside, 6))


def total(casework: Casework) -> Estimate | None:
    if not casework.samples:
        return None
    outside = Estimate.exactly(confirmed_outside(casework))
    return sum((with_findings(sample, casework.state) for sample in casework.samples), outside)


def later_credits(casework: Casework) -> Indices:
    """The unaudited credits that were added after the last sample."""
    credits = casework.ledger.credits
    return credits[(credits >= casework.samples[-1].span.stop) & casework.state.pending(credits)]


def uncovered(casework: Casework) -> Indices:
    """The rows in scope that have no verdict and are in no sample, credits apart. A total says nothing of them."""
    state = casework.state
    is_unknown = state.pending()
    is_unknown[[row for row, result in casework.results.by_row.items() if result is Result.INCONCLUSIVE]] = True
    for sample in casework.samples:
        is_unknown[sample.members] = is_unknown[sample.credits] = False
    is_unknown[later_credits(casework)] = False
    return np.flatnonzero(is_unknown & (state.graph.amount > 0))


def is_exact(casework: Casework) -> bool:
    """Whether every transaction that a sample was drawn from has a verdict, so that nothing is left to project."""
    return not any(len(without_verdict(each, casework.state)) for each in casework.samples)


def has_verdicts(casework: Casework) -> bool:
    """Whether every sample has at least one verdict."""
    return all(set(shares(sample, casework.state)) != {None} for sample in casework.samples)


def joint_confidence(casework: Casework) -> float:
    """The confidence of each bound on the total. The samples' risks add up."""
    return max(0.0, 1 - sum(1 - sample.confidence for sample in casework.samples))


def conclusion(sample: Sample, state: State) -> Conclusion | None:
    """How the sample stands to what is tolerable, or None if it has no plan."""
    if sample.plan is None:
        return None
    found = with_findings(sample, state)
    tolerable = float(sample.plan.tolerable)
    if found.low > tolerable:
        return Conclusion.BEYOND
    return Conclusion.WITHIN if found.high <= tolerable else Conclusion.NOT_SHOWN


def open_to_a_second_stage(casework: Casework) -> Sample | None:
    for sample in casework.samples:
        is_done = len(sample.stages) == 1 and not waiting(casework, [sample])
        if is_done and conclusion(sample, casework.state) is Conclusion.NOT_SHOWN:
            return sample
    return None


def could_be_shown_within(sample: Sample, state: State) -> bool:
    """Whether it would be within if every draw of a second stage, and every inconclusive one, proved proper."""
    if sample.plan is None:
        return False
    tolerable = float(sample.plan.tolerable)
    at_best = [share or 0.0 for share in shares(sample, state)] + [0.0] * sample.plan.second_size
    bound = sample_bounds.upper(at_best, sample.confidence + sample.plan.first_risk) * sample.value
    never_reached = np.sort(state.graph.amount[without_verdict(sample, state)])[: -sample.plan.second_size].sum()
    confirmed = confirmed_within(sample, state)
    return bool(confirmed <= bound <= tolerable or confirmed + never_reached <= tolerable)
