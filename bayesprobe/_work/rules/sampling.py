"""Drawing the random sample: monetary-unit draws from the unaudited transactions."""

import hashlib

import numpy as np

from bayesprobe._errors import AuditError
from bayesprobe._numbers import counted, quantity, total
from bayesprobe._work import events
from bayesprobe._work.record import Record, Sample

MAX_DRAWS = 10_000


def fraction(seed: int, draw: int) -> float:
    """The first 12 hex digits of the SHA-256 of "seed:draw", over 16^12: anyone can repeat it, in any language."""
    return int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest()[:12], 16) / 16**12


def draw(record: Record, number: int, event: events.SampleDrawn) -> None:
    graph, budget = record.footing.as_written.graph, record.budget
    if record.sample:
        raise AuditError(
            f"This case has its random sample (log entry {record.sample.number}). "
            "Drawing again after seeing one would spoil its bounds."
        )
    if not 1 <= event.size <= MAX_DRAWS:
        raise AuditError(f"A sample has from 1 to {MAX_DRAWS:,} draws.")
    population = np.delete(np.arange(graph.row_count), [*record.audits, *record.footing.cancelled])
    is_left_out = record.footing.left_out_in[population] > 0
    is_left_out &= ~np.isin(population, list(budget.held))
    population, left_out = population[~is_left_out], population[is_left_out]
    running_total = np.cumsum(graph.amount[population])
    if not len(population) or running_total[-1] == 0:
        raise AuditError("No unaudited transaction in the case has an amount, so there is nothing to sample.")
    value = float(running_total[-1])
    points = [fraction(event.seed, draw) * value for draw in range(1, event.size + 1)]
    rows = population[np.searchsorted(running_total, points, side="right")].tolist()
    cost = total(graph.cost[list(set(rows) - budget.held.keys())])
    if cost > budget.available:
        raise AuditError(
            f"A sample of {counted(event.size, 'draw')} would cost {quantity(cost)}, but only "
            f"{quantity(budget.available)} of the budget is free. Draw fewer, or add budget."
        )

    draws = tuple(points), tuple(rows)
    record.sample = Sample(number, event.seed, len(population), value, graph.row_count, *draws, left_out)
    for row in record.sample.times_drawn:
        record.deferred.pop(row, None)
        budget.hold(row, record.listed_cost(row))
