"""What a planned sample concludes."""

from bayesprobe._numbers import counted, money
from bayesprobe._work import sample, sample_bounds
from bayesprobe._work.casework import Casework
from bayesprobe._work.record import Sample
from bayesprobe._work.sample import Conclusion
from bayesprobe._work.state import State

_CONCLUSIONS = {
    Conclusion.WITHIN: "within what is tolerable",
    Conclusion.BEYOND: "beyond what is tolerable",
    Conclusion.NOT_SHOWN: "no conclusion yet",
}


def confidence_in_words(confidence: float) -> str:
    return f"{100 * confidence:.5g}%"


def conclusions_in_brief(casework: Casework) -> str:
    """Empty where no sample has a plan."""
    found = dict.fromkeys(filter(None, (sample.conclusion(each, casework.state) for each in casework.samples)))
    if len(found) != 1:
        return "The samples' conclusions differ" * bool(found)
    if any(each.plan is None for each in casework.samples):
        return "Not every sample has a tolerable sum, so the total has no conclusion"
    with_the_rest = _with_what_lies_outside(casework)
    return f"What was sampled: {_CONCLUSIONS[next(iter(found))]}" + f". The total {with_the_rest}" * bool(with_the_rest)


def conclusion_in_full(casework: Casework, drawn: Sample) -> str:
    """Empty for a sample with no plan."""
    if drawn.plan is None:
        return ""
    currency, conclusion = casework.ledger.currency, sample.conclusion(drawn, casework.state)
    subject = "the misstatement in the sampled transactions"
    if len(casework.samples) > 1:
        subject = f"the misstatement in the transactions sampled in log entry {drawn.number}"
    tolerable = f"the tolerable {money(drawn.plan.tolerable, currency)}"
    if (confirmed := sample.confirmed_within(drawn, casework.state)) > drawn.plan.tolerable:
        return f"Conclusion: {subject} is beyond {tolerable}, since audits have confirmed {money(confirmed, currency)}."
    if conclusion is not Conclusion.NOT_SHOWN:
        sure = confidence_in_words(drawn.confidence)
        said = f"Conclusion: {subject} is {conclusion} {tolerable}, with {sure} confidence."
        stands = _with_what_lies_outside(casework) if drawn is casework.samples[-1] else ""
        outside = money(sample.confirmed_outside(casework), currency)
        return said + f" But with the {outside} confirmed outside them, the total {stands}." * bool(stands)
    onward = "Only other audit work can settle it, since both stages have been used."
    if waiting := len(sample.waiting(casework, [drawn])):
        onward = f"{counted(waiting, 'sampled audit is', 'sampled audits are')} still to be made."
    elif len(drawn.stages) == 1:
        onward = f"The plan allows a second stage of {counted(drawn.plan.second_size, 'draw')}."
        onward = f"{onward} {second_stage_prospect(drawn, casework.state)}".strip()
    return f"Conclusion: it is not yet shown whether {subject} is within {tolerable}. {onward}"


def _with_what_lies_outside(casework: Casework) -> str:
    """How the total stands, where the samples alone are within what is tolerable. Empty if it is within too."""
    total, plans = sample.total(casework), [each.plan for each in casework.samples if each.plan]
    if total is None or any(
        sample.conclusion(each, casework.state) is not Conclusion.WITHIN for each in casework.samples
    ):
        return ""
    tolerable = float(sum(plan.tolerable for plan in plans))
    return "is beyond it" if total.low > tolerable else "may be beyond it" if total.high > tolerable else ""


def second_stage_prospect(drawn: Sample, state: State) -> str:
    """Empty unless it is hopeless."""
    if drawn.plan is None:
        return ""
    at_best = [*sample.shares(drawn, state), *[0.0] * drawn.plan.second_size]
    high = sample_bounds.estimate(at_best, drawn.confidence + drawn.plan.first_risk)[2] * drawn.value
    if high <= drawn.plan.tolerable and not sample.is_refuted(drawn, state):
        return ""
    return "Even if all of them were proper, they could not show it to be within. They could show it to be beyond."
