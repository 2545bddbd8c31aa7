"""The totals that every screen and report shows. They are worked out here alone, so they always agree."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.model import Model
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import cents, exact, total
from bayesprobe._work.events import Verdict
from bayesprobe._work.state import State


@dataclass(frozen=True)
class Totals:
    audits: int
    budget: Decimal
    spent: Decimal
    reserved: Decimal
    remaining: Decimal
    fraud_found: Decimal
    confirmed_count: int
    fraud_implied: Decimal
    implied_count: int
    expected_fraud_unaudited: Decimal  # includes what is implied
    corrupt_entities: int
    cleared_entities: int
    errors_found: Decimal  # part of `fraud_found`
    error_count: int
    left_out_count: int
    left_out_value: Decimal

    @property
    def fraud_estimated(self) -> Decimal:
        """The part of the unaudited rest that only the model speaks for."""
        return self.expected_fraud_unaudited - self.fraud_implied


def totals(state: State) -> Totals:
    found = confirmed(state)
    implied = implied_rows(state)
    corrupt = int(state.corrupt.sum())
    fraud_implied = cents(total(state.graph.amount[implied]))
    return Totals(
        audits=len(state.steps),
        budget=state.budget,
        spent=state.spent,
        reserved=state.reserved,
        remaining=state.remaining,
        fraud_found=cents(sum(found.values(), Decimal(0))),
        confirmed_count=len(found),
        fraud_implied=fraud_implied,
        implied_count=len(implied),
        expected_fraud_unaudited=max(fraud_implied, cents(expected_fraud_unaudited(state))),
        corrupt_entities=corrupt,
        cleared_entities=int(state.known.sum()) - corrupt,
        errors_found=cents(errors_found(state)),
        error_count=len(state.beliefs.errors),
        left_out_count=int(state.left_out.sum()),
        left_out_value=cents(state.graph.amount[state.left_out].sum()),
    )


def verdicts(state: State) -> dict[int, Verdict]:
    """How each audited row counts, oldest first: as recorded, or else as findings settle it beyond doubt."""
    unjudged: dict[Model, list[int]] = {}
    for step in state.steps:
        if step.verdict is None:
            unjudged.setdefault(step.model, []).append(step.row)
    counted = {step.row: step.verdict or Verdict.INCONCLUSIVE for step in state.steps}
    for model, listed in unjudged.items():
        rows = np.array(listed, np.intp)
        improper, proper = state.beliefs.settled(rows, model)
        counted |= dict.fromkeys(rows[improper].tolist(), Verdict.IMPROPER)
        counted |= dict.fromkeys(rows[proper].tolist(), Verdict.PROPER)
    return counted


def confirmed(state: State) -> dict[int, Decimal]:
    """The improper amount of each row that counts as improper, oldest first."""
    counted = verdicts(state)
    amounts = {}
    for step in state.steps:
        if counted[step.row] is Verdict.IMPROPER:
            whole = exact(state.graph.amount[step.row])
            amounts[step.row] = whole if step.improper_amount is None else step.improper_amount
    return amounts


def confirmed_fraud(state: State) -> dict[int, Decimal]:
    return {row: amount for row, amount in confirmed(state).items() if row not in state.beliefs.errors}


def confirmed_errors(state: State) -> dict[int, Decimal]:
    errors = state.beliefs.errors
    return {row: amount for row, amount in confirmed(state).items() if row in errors} if errors else {}


def errors_found(state: State) -> Decimal:
    return sum(confirmed_errors(state).values(), Decimal(0))


def unaudited_of_corrupt(state: State) -> Indices:
    """The unaudited rows with any party found corrupt, whatever the rule makes of them."""
    rows = np.unique(state.graph.rows_at_each(np.flatnonzero(state.corrupt)))
    return rows[state.pending(rows)]


def implied_rows(state: State) -> Indices:
    """The rows that are not audited, but that findings and the model leave no doubt are improper."""
    rows = unaudited_of_corrupt(state)
    return rows[state.beliefs.settled(rows)[0]]


class Overlooked(NamedTuple):
    """Unaudited payments of parties found corrupt that only the rule clears."""

    payments: int
    amount: Decimal


def overlooked(state: State) -> Overlooked:
    rows = unaudited_of_corrupt(state)
    rows = rows[state.beliefs.posterior.is_cleared(rows)]
    return Overlooked(len(rows), total(state.graph.amount[rows]))


def fraud_found(state: State) -> Decimal:
    return sum(confirmed(state).values(), Decimal(0))


def stakes(state: State) -> Floats:
    """What each row adds to an estimate if it is improper. What is implied counts whole, as it is reported."""
    stakes = state.stake()
    if state.model.learn:
        implied = implied_rows(state)
        stakes[implied] = state.graph.amount[implied]
    return stakes


def expected_by_row(state: State) -> Floats:
    """The fraud expected in each row that is still to be audited."""
    return stakes(state) * state.chance() * state.pending()


def expected_fraud_unaudited(state: State) -> float:
    return float(expected_by_row(state).sum())


def fraud_curve(state: State) -> tuple[list[float], list[float]]:
    """Budget spent and fraud confirmed, from the start and after each audit."""
    amounts = confirmed(state)
    found = np.cumsum([float(amounts.get(step.row, 0)) for step in state.steps]).round(2)
    spent = np.cumsum([step.cost for step in state.steps])
    return [0.0, *map(float, spent)], [0.0, *found.tolist()]
