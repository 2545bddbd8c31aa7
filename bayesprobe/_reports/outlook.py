"""What to do next: the best leads, and what more budget would be expected to find."""

from decimal import Decimal

from bayesprobe._cases.case import Case
from bayesprobe._evaluation import forecast
from bayesprobe._evaluation.studies import with_remaining
from bayesprobe._numbers import money
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, Table, Value
from bayesprobe._wording import estimates
from bayesprobe._wording.outlook import basis, find_shown, range_of
from bayesprobe._work import sample

LEADS = 10
EXTRA_SHARES = (Decimal(0), Decimal("0.25"), Decimal("0.5"))


def leads(case: Case) -> Table:
    rows = [choice.row for choice in case.queue]
    if not rows:
        more = with_remaining(case.state, case.state.available + case.state.budget / 2)
        rows = [choice.row for choice in make_policy(DEFAULT_POLICY, more, 0).rank(more, LEADS)]
    return tables.leads(case, rows[:LEADS])


def expectations(case: Case) -> list[str]:
    casework, totals, currency, rest = case.casework, case.totals, case.ledger.currency, case.estimates.rest()
    implied = f"It includes the {money(totals.fraud_implied, currency)} implied." * bool(totals.fraud_implied)
    errors = "Errors count in these figures, as fraud does." * bool(totals.errors_found)
    about_the_rest = ["Nothing in this section is a finding.", *basis(casework, rest, case.estimates.near_share)]
    sentences = [" ".join(filter(None, [*about_the_rest, implied, errors]))]
    if totals.remaining:
        ahead = case.estimates.forecast()
        sentences.append(
            f"What is left of the budget ({case.cost(totals.remaining)}) is expected to find about "
            f"{estimates.written(find_shown(casework, ahead.value, rest), currency)} ({range_of(casework, ahead)})."
        )
    if casework.samples and not sample.any_is_refuted(casework):
        sentences.append("For a total, go by the random sample and not by these figures.")
    return sentences


def more_budget(case: Case) -> Table:
    remaining, rest, ahead = case.state.remaining, case.estimates.rest(), case.estimates.forecast()
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES if share or remaining]
    means = case.estimates.by_budget([remaining + extra for extra in extras])
    rows: list[list[Value]] = []
    for extra, mean in zip(extras, means, strict=True):
        ends = (None, None) if extra else estimates.outwards(ahead.low, ahead.high)
        rows.append([extra, remaining + extra, find_shown(case.casework, mean, rest), *ends])
    columns = [
        Column("extra_budget", "Extra budget", "quantity", 1),
        Column("to_spend", "Left to spend", "quantity", 1),
        Column("expected", "Expected further fraud", "estimate", 1.4),
        Column("low", "Low", "estimate"),
        Column("high", "High", "estimate"),
    ]
    return Table("more_budget", "More budget", columns, rows)
