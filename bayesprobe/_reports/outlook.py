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
from bayesprobe._wording.found import what_is_sought

LEADS = 10
EXTRA_SHARES = (Decimal(0), Decimal("0.25"), Decimal("0.5"))


def leads(case: Case) -> Table:
    rows = [choice.row for choice in case.queue]
    if not rows:
        more = with_remaining(case.state, case.state.available + case.state.budget / 2)
        rows = [choice.row for choice in make_policy(DEFAULT_POLICY, more, 0).rank(more, LEADS)]
    return tables.leads(case, rows[:LEADS])


def expectations(case: Case) -> list[str]:
    totals, currency, seed = case.totals, case.ledger.currency, case.opening.seed
    rest = forecast.unaudited(case.state, seed)
    sentences = [
        f"Nothing in this section is a finding, and its ranges hold only if the model does. The model expects about "
        f"{estimates.written(estimates.rest_of(totals), currency)} of {what_is_sought(case.state)} in the "
        f"unaudited rest ({estimates.model_range(*rest, currency)}), which includes the "
        f"{money(totals.fraud_implied, currency)} implied."
    ]
    ahead = forecast.final_forecast(case.casework, seed)
    if totals.remaining and ahead.spread:
        sentences.append(
            f"What is left of the budget ({case.cost(totals.remaining)}) is expected to find about "
            f"{estimates.written(estimates.to_find(ahead.mean, totals), currency)} "
            f"({estimates.model_range(ahead.mean, *ahead.spread, currency)}), going by {ahead.runs} simulated runs."
        )
    return sentences


def more_budget(case: Case) -> Table:
    remaining = case.state.remaining
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES if share or remaining]
    means = forecast.by_budget(case.casework, case.opening.seed, [remaining + extra for extra in extras])
    spread = forecast.final_forecast(case.casework, case.opening.seed).spread
    rows: list[list[Value]] = []
    for extra, mean in zip(extras, means, strict=True):
        ends = estimates.outwards(*spread) if spread and not extra else (None, None)
        rows.append([extra, remaining + extra, estimates.to_find(mean, case.totals), *ends])
    columns = [
        Column("extra_budget", "Extra budget", "quantity", 1),
        Column("to_spend", "Left to spend", "quantity", 1),
        Column("expected", "Expected further fraud", "estimate", 1.4),
        Column("low", "Low", "estimate"),
        Column("high", "High", "estimate"),
    ]
    return Table("more_budget", "More budget", columns, rows)
