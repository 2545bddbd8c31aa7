"""What a planned sample concludes."""

from bayesprobe._numbers import counted, money
from bayesprobe._wording.lists import first_few, paragraph
from bayesprobe._work import sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.record import Sample
from bayesprobe._work.sample import Conclusion

_CONCLUSIONS = {
    Conclusion.WITHIN: "within what is tolerable",
    Conclusion.BEYOND: "beyond what is tolerable",
    Conclusion.NOT_SHOWN: "not shown to be tolerable",
}


def confidence_in_words(confidence: float) -> str:
    return f"{100 * confidence:.5g}%"


def conclusions_in_brief(casework: Casework) -> str:
    """One line for all the samples. It is empty if none has a plan."""
    conclusions = {sample.conclusion(drawn, casework.state) for drawn in casework.samples}
    if conclusions <= {None}:
        return ""
    if len(conclusions) > 1:
        for worst in (Conclusion.BEYOND, Conclusion.NOT_SHOWN):
            if worst in conclusions:
                return f"Part of what was sampled: {_CONCLUSIONS[worst]}"
        return "Not every sample has a tolerable sum, so the total has no conclusion"
    [conclusion] = filter(None, conclusions)
    of_total = _with_what_lies_outside(casework)
    return f"What was sampled: {_CONCLUSIONS[conclusion]}" + (f". The total {of_total}" if of_total else "")


def conclusion_in_full(casework: Casework, drawn: Sample) -> str:
    """How one sample's misstatement compares with what is tolerable. It is empty if the sample has no plan."""
    if drawn.plan is None:
        return ""
    currency = casework.ledger.currency
    subject = "the misstatement in the sampled transactions"
    if len(casework.samples) > 1:
        subject = f"the misstatement in the transactions sampled in log entry {drawn.number}"
    tolerable = f"the tolerable {money(drawn.plan.tolerable, currency)}"
    if (confirmed := sample.confirmed_within(drawn, casework.state)) > float(drawn.plan.tolerable):
        return f"Conclusion: {subject} is beyond {tolerable}, since audits have confirmed {money(confirmed, currency)}."
    conclusion = sample.conclusion(drawn, casework.state)
    if conclusion is Conclusion.NOT_SHOWN:
        return f"Conclusion: it is not yet shown whether {subject} is within {tolerable}. {_onward(casework, drawn)}"
    sure = f"with {confidence_in_words(drawn.confidence)} confidence"
    if sample.most_possible(drawn, casework.state) <= float(drawn.plan.tolerable):
        sure = "even if all that has no verdict were improper"
    of_total = _with_what_lies_outside(casework) if drawn is casework.samples[-1] else ""
    outside = money(sample.confirmed_outside(casework), currency)
    but = f" But with the {outside} confirmed outside them, the total {of_total}." if of_total else ""
    return f"Conclusion: {subject} is {conclusion} {tolerable}, {sure}.{but}"


def _onward(casework: Casework, drawn: Sample) -> str:
    """What could still bring a planned sample to a conclusion."""
    if waiting := len(sample.waiting(casework, [drawn])):
        return f"{counted(waiting, 'sampled audit is', 'sampled audits are')} still to be made."
    if drawn.plan is None or len(drawn.stages) > 1:
        return _settle_first(casework, drawn) or "Both stages are used, so only other audit work can settle it."
    allowed = f"The plan allows a second stage of {counted(drawn.plan.second_size, 'draw')}."
    return paragraph(allowed, second_stage_prospect(casework, drawn))


def _settle_first(casework: Casework, drawn: Sample) -> str:
    names = [casework.ledger.transaction_id(row) for row in sample.inconclusive(casework, drawn)]
    if not names:
        return ""
    return f"An inconclusive draw counts as improper for the upper bound, so first try to settle {first_few(names)}."


def _with_what_lies_outside(casework: Casework) -> str:
    """How the total stands, where the samples alone are within what is tolerable. Empty if it is within too."""
    total = sample.total(casework)
    are_within = (sample.conclusion(drawn, casework.state) is Conclusion.WITHIN for drawn in casework.samples)
    if total is None or not all(are_within):
        return ""
    tolerable = float(sum(drawn.plan.tolerable for drawn in casework.samples if drawn.plan))
    if total.low > tolerable:
        return "is beyond it"
    return "may be beyond it" if total.high > tolerable else ""


def second_stage_prospect(casework: Casework, drawn: Sample) -> str:
    """A warning before a second stage is drawn, if there is a cheaper way or it is hopeless."""
    if sample.could_be_shown_within(drawn, casework.state):
        return _settle_first(casework, drawn)
    return (
        "Even if all of them were proper, the upper bound would stay too high, so they could only show that the "
        "misstatement is beyond what is tolerable."
    )
