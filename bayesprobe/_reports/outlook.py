"""What to do next: the best leads, and what more budget would be expected to find."""

from decimal import Decimal

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.forecast import with_claims_open
from bayesprobe._evaluation.simulation import Trial, run_trials
from bayesprobe._evaluation.studies import with_remaining
from bayesprobe._numbers import cents
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._policies.knapsack import non_adapt
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, Table, Value
from bayesprobe._work.state import State

LEADS = 10
EXTRA_SHARES = (Decimal(0), Decimal("0.25"), Decimal("0.5"))
# A count of simulated audits, not a time, so that the same case gives the same report on any machine.
SIMULATED_AUDITS = 8_000
ROWS_THAT_DOUBLE_THE_WORK = 250_000
FEWEST_RUNS, MOST_RUNS = 20, 100


def leads(case: Case) -> Table:
    rows = [choice.row for choice in case.queue]
    if not rows:
        more = with_remaining(case.state, case.state.available + case.state.budget / 2)
        rows = [choice.row for choice in make_policy(DEFAULT_POLICY, more, 0).rank(more, LEADS)]
    return tables.leads(case, rows[:LEADS])


def more_budget(case: Case) -> tuple[Table, str]:
    """The table, and a sentence on how it was worked out."""
    now = with_claims_open(case.casework)
    extras = [now.budget * share for share in EXTRA_SHARES if share or now.remaining]
    starts = [with_remaining(now, now.remaining + extra) for extra in extras]
    plans = [_fixed_plan(start) for start in starts]
    audits_per_run = max(1, sum(length for length, _ in plans)) * (1 + now.graph.row_count // ROWS_THAT_DOUBLE_THE_WORK)
    runs = min(MOST_RUNS, SIMULATED_AUDITS // audits_per_run)
    estimates: list[list[Value]]
    if runs >= FEWEST_RUNS:
        results = run_trials([Trial(DEFAULT_POLICY, start) for start in starts], runs, case.opening.seed, jobs=1)
        estimates = [[cents(outcome.mean), *map(cents, outcome.spread)] for outcome in results]
        method = (
            f"Each row is {runs} simulated runs of the {DEFAULT_POLICY} policy; 9 runs in 10 fall within its range."
        )
    else:
        estimates = [[cents(value), None, None] for _, value in plans]
        method = (
            "These budgets cover too many audits to simulate here, so each row is what a fixed list would be expected "
            "to find. Adapting to outcomes usually finds more."
        )
    columns = [
        Column("extra_budget", "Extra budget", "quantity", 1),
        Column("to_spend", "Left to spend", "quantity", 1),
        Column("expected", "Expected further fraud", "money", 1.4),
        Column("low", "Low", "money", 1.2),
        Column("high", "High", "money", 1.2),
    ]
    rows = [[extra, now.remaining + extra, *cells] for extra, cells in zip(extras, estimates, strict=True)]
    return Table("more_budget", "More budget", columns, rows), method


def _fixed_plan(start: State) -> tuple[int, float]:
    value = start.graph.amount * start.chance() * start.open
    plan = non_adapt(value, start.graph.cost, start.available)
    return len(plan), float(np.sum(value[plan]))
