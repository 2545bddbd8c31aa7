"""The totals that every screen and report shows. They are worked out here alone, so they always agree."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from bayesprobe._network.graph import Flags, Indices
from bayesprobe._numbers import cents, total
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

    @property
    def fraud_estimated(self) -> Decimal:
        """The part of the unaudited rest that only the model speaks for."""
        return self.expected_fraud_unaudited - self.fraud_implied


def totals(state: State) -> Totals:
    confirmed, implied = confirmed_rows(state), implied_rows(state)
    corrupt = int(state.corrupt.sum())
    fraud_implied = cents(total(state.graph.amount[implied]))
    return Totals(
        audits=len(state.steps),
        budget=state.budget,
        spent=state.spent,
        reserved=state.reserved,
        remaining=state.remaining,
        fraud_found=cents(fraud_found(state)),
        confirmed_count=len(confirmed),
        fraud_implied=fraud_implied,
        implied_count=len(implied),
        expected_fraud_unaudited=max(fraud_implied, cents(expected_fraud_unaudited(state))),
        corrupt_entities=corrupt,
        cleared_entities=int(state.known.sum()) - corrupt,
    )


def between_corrupt(state: State, rows: Indices) -> Flags:
    corrupt = state.corrupt
    return corrupt[state.graph.source[rows]] & corrupt[state.graph.target[rows]]


def confirmed_rows(state: State) -> Indices:
    """Audited, with both parties found corrupt, in the order of the audits."""
    rows = np.array([step.row for step in state.steps], np.intp)
    return rows[between_corrupt(state, rows)]


def implied_rows(state: State) -> Indices:
    """Not audited, but both parties were found corrupt."""
    rows = np.flatnonzero(state.corrupt[state.graph.source] & ~state.audited)
    return rows[between_corrupt(state, rows)]


def fraud_found(state: State) -> Decimal:
    return total(state.graph.amount[confirmed_rows(state)])


def expected_fraud_unaudited(state: State) -> float:
    return float(np.sum(state.graph.amount * state.chance() * ~state.audited))


def fraud_curve(state: State) -> tuple[list[float], list[float]]:
    """Budget spent and fraud confirmed, from the start and after each audit."""
    rows = np.array([step.row for step in state.steps], np.intp)
    found = np.cumsum(state.graph.amount[rows] * between_corrupt(state, rows)).round(2)
    spent = np.cumsum([step.cost for step in state.steps])
    return [0.0, *map(float, spent)], [0.0, *found.tolist()]
