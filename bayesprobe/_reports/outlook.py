"""What the model expects: in the unaudited rest, from the budget left, and from more budget."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._evaluation import forecast
from bayesprobe._evaluation.rounds import audits_within
from bayesprobe._evaluation.studies import with_remaining
from bayesprobe._numbers import cents, exact, money
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._policies.base import Choice
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, In, Rows, Table
from bayesprobe._wording import estimates
from bayesprobe._wording.outlook import basis, find_shown, range_of
from bayesprobe._wording.why import reason
from bayesprobe._work import sample

LEADS = 10
QUICK_AUDITS = 500
QUICK_ROWS = 200_000
EXTRA_SHARES = (Decimal(0), Decimal("0.25"), Decimal("0.5"))


def next_audits(case: Case) -> Table:
    """What the policy would suggest, with half as much budget again if there is none left."""
    rows = [choice.row for choice in case.queue[:LEADS]]
    if not rows:
        more = with_remaining(case.state, case.state.available + case.state.budget / 2)
        rows = [choice.row for choice in make_policy(DEFAULT_POLICY, more, 0).rank(more, LEADS)[:LEADS]]
    columns = [
        Column("chance", "Chance improper", "chance"),
        Column("cost", "Audit cost", "quantity"),
        Column("reason", "Reason"),
    ]
    cells: Rows = [
        [case.state.chance_of(row), exact(case.ledger.graph.cost[row]), reason(case.casework, Choice(row))]
        for row in rows
    ]
    return replace(tables.transactions(case, "leads", "", np.array(rows, np.intp), columns, cells), formats=In.JSON)


def expectations(case: Case) -> list[str]:
    casework = case.casework
    currency = case.ledger.currency
    rest = case.estimates.rest()
    sentences = [" ".join(basis(casework, rest, case.estimates.near_share))]
    if case.totals.fraud_implied:
        sentences[0] += f" The estimate includes the {money(case.totals.fraud_implied, currency)} that findings imply."
    if case.totals.remaining:
        ahead = case.estimates.forecast()
        sentences.append(
            f"What is left of the budget ({case.cost(case.totals.remaining)}) is expected to find about "
            f"{estimates.written(find_shown(casework, ahead.value, rest), currency)} ({range_of(casework, ahead)})."
        )
    if casework.samples and not sample.any_is_refuted(casework):
        sentences.append("For a total, go by the random sample and not by the model's estimates.")
    return sentences


def is_quick_to_weigh_more_budget(case: Case) -> bool:
    """Whether that table is quick to make. It goes by a count, not a time, so a report is the same on any machine."""
    largest = case.state.remaining + case.state.budget * max(EXTRA_SHARES)
    return audits_within(case.ledger.graph, largest) <= QUICK_AUDITS and case.ledger.graph.row_count <= QUICK_ROWS


def more_budget(case: Case) -> Table:
    remaining = case.state.remaining
    extras = [forecast.share_of_budget(case.state, share) for share in EXTRA_SHARES if share or remaining]
    means = case.estimates.by_budget([remaining + extra for extra in extras])
    rows = Rows()
    for extra, mean in zip(extras, means, strict=True):
        found = case.estimates.with_budget(remaining + extra)
        rows.append([extra, remaining + extra, cents(mean), *estimates.outwards(found.low, found.high)])
    columns = [
        Column("extra_budget", case.cost_heading("Extra budget"), "quantity"),
        Column("to_spend", case.cost_heading("Left to spend"), "quantity"),
        Column("expected", "Expected find", "estimate"),
        Column("low", "90% range, from", "estimate"),
        Column("high", "To", "estimate"),
    ]
    return Table("more_budget", "More budget", columns, rows, In.ALL if case.estimates.rest().value else In.JSON)
