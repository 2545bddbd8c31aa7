"""The random sample: monetary-unit draws from the unaudited transactions, whose bounds rest on no model."""

from __future__ import annotations

import hashlib
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bayesprobe._errors import AuditError
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import counted, exact, quantity, total
from bayesprobe._work import assignments, events, figures, sample_bounds, terms
from bayesprobe._work.state import State

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework

MAX_DRAWS = 10_000
CANNOT_BE_UNDONE = "A random sample cannot be undone, nor can any step before it. Correct that step instead."


@dataclass(frozen=True, eq=False)
class Sample:
    number: int  # of its log entry
    seed: int
    population: int  # how many transactions it was drawn from
    value: float  # their amounts, added up
    ledger_rows: int  # how many transactions the case had then
    points: tuple[float, ...]  # where each draw fell, from 0 to `value`
    rows: tuple[int, ...]  # the transaction there

    @cached_property
    def times_drawn(self) -> Counter[int]:
        return Counter(self.rows)


@dataclass(frozen=True)
class SampleEstimate:
    """The fraud in the transactions that a sample was drawn from. Each bound holds with 95% confidence."""

    value: float
    low: float
    high: float


class Offer(NamedTuple):
    """What a sample of some size would do, on average. It says nothing of which transactions would be drawn."""

    size: int
    audits: float
    cost: float
    share_if_clean: float  # the upper bound on fraud, as a share of the value, if no draw is improper


def fraction(seed: int, draw: int) -> float:
    """The first 12 hex digits of the SHA-256 of "seed:draw", over 16^12: anyone can repeat it, in any language."""
    return int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest()[:12], 16) / 16**12


def draw(casework: Casework, number: int, event: events.SampleDrawn) -> None:
    state = casework.state
    if casework.sample:
        raise AuditError(
            f"This case has its random sample (log entry {casework.sample.number}). "
            "Drawing again after seeing one would spoil its bounds."
        )
    if not 1 <= event.size <= MAX_DRAWS:
        raise AuditError(f"A sample has from 1 to {MAX_DRAWS:,} draws.")
    population = np.flatnonzero(~state.audited)
    running_total = np.cumsum(state.graph.amount[population])
    if not len(population) or running_total[-1] == 0:
        raise AuditError("No unaudited transaction has an amount, so there is nothing to sample.")
    value = float(running_total[-1])
    points = [fraction(event.seed, draw) * value for draw in range(1, event.size + 1)]
    rows = population[np.searchsorted(running_total, points, side="right")].tolist()
    cost = total(state.graph.cost[list(set(rows) - state.held)])
    if cost > state.available:
        raise AuditError(
            f"A sample of {counted(event.size, 'draw')} would cost {quantity(cost)}, but only "
            f"{quantity(state.available)} of the budget is free. Draw fewer, or add budget."
        )

    drawn = tuple(points), tuple(rows)
    casework.sample = Sample(number, event.seed, len(population), value, state.graph.row_count, *drawn)
    for row in casework.sample.times_drawn:
        casework.deferred.pop(row, None)
        assignments.update_row(casework, row)
    terms.replan(casework, number)


def waiting(casework: Casework) -> list[int]:
    """The sampled rows still to be audited, in the order drawn."""
    drawn = casework.sample.times_drawn if casework.sample else ()
    return [row for row in drawn if row not in casework.audits]


def shares(sample: Sample, state: State) -> list[float | None]:
    """The improper share of each draw's amount. None while it has no verdict."""
    verdicts, confirmed = figures.verdicts(state), figures.confirmed(state)

    def share(row: int) -> float | None:
        if verdicts.get(row, events.Verdict.INCONCLUSIVE) is events.Verdict.INCONCLUSIVE:
            return None
        return float(confirmed.get(row, Decimal(0)) / exact(state.graph.amount[row]))

    return [share(row) for row in sample.rows]


def estimate(casework: Casework) -> SampleEstimate | None:
    if casework.sample is None:
        return None
    as_shares = sample_bounds.estimate(shares(casework.sample, casework.state))
    return SampleEstimate(*(share * casework.sample.value for share in as_shares))


def population_rows(casework: Casework, sample: Sample) -> Indices:
    before = [audit.row for audit in casework.audits.values() if audit.number < sample.number]
    return np.delete(np.arange(sample.ledger_rows), before)


def offer(state: State, size: int) -> Offer:
    amounts = state.graph.amount * ~state.audited
    drawn: Floats = 1 - (1 - amounts / (amounts.sum() or 1)) ** size
    return Offer(size, float(drawn.sum()), float(drawn @ state.graph.cost), sample_bounds.upper([0.0] * size))
