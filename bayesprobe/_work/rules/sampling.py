"""Drawing a random sample: monetary-unit draws from the unaudited transactions."""

import hashlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bayesprobe._errors import AuditError
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import counted, quantity, total
from bayesprobe._work import events
from bayesprobe._work.record import Record, Sample, Stage

MAX_DRAWS = 10_000
CONFIDENCES = (0.9, 0.95, 0.99)


def fraction(seed: int, draw: int) -> float:
    """The first 12 hex digits of the SHA-256 of "seed:draw", over 16^12: anyone can repeat it, in any language."""
    return int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest()[:12], 16) / 16**12


class Population(NamedTuple):
    members: Indices
    span: range
    left_out: Indices
    credits: Indices


def population(record: Record, without_credits: bool) -> Population:
    """What a new sample would be drawn from: the unaudited rows that have come since any earlier one."""
    footing = record.footing
    span = range(record.samples[-1].span.stop if record.samples else 0, record.footing.as_written.graph.row_count)
    rows = np.setdiff1d(np.arange(span.start, span.stop), [*record.audits, *footing.cancelled], assume_unique=True)
    is_left_out = (footing.left_out_in[rows] > 0) & ~np.isin(rows, list(record.budget.held))
    is_credit = np.isin(rows, record.footing.as_written.negative_rows) & without_credits & ~is_left_out
    return Population(rows[~is_left_out & ~is_credit], span, rows[is_left_out], rows[is_credit])


def draw(record: Record, number: int, event: events.SampleDrawn) -> None:
    if not 1 <= event.size <= MAX_DRAWS:
        raise AuditError(f"A sample has from 1 to {MAX_DRAWS:,} draws.")
    earlier = _to_extend(record, event) if event.extends else None
    sample = earlier or _undrawn(record, event)
    graph = record.footing.as_written.graph
    budget = record.budget
    first = 1 + sum(len(each.rows) for each in record.samples)
    points = [fraction(event.seed, draw) * sample.value for draw in range(first, first + event.size)]
    rows = sample.members[np.searchsorted(np.cumsum(graph.amount[sample.members]), points, side="right")].tolist()
    to_audit = [row for row in dict.fromkeys(rows) if row not in record.audits and row not in record.footing.cancelled]
    cost = total(graph.cost[[row for row in to_audit if row not in budget.held]])
    if cost > budget.available:
        raise AuditError(
            f"A sample of {counted(event.size, 'draw')} would cost {quantity(cost)}, but only "
            f"{quantity(budget.available)} of the budget is free. {'Add' if earlier else 'Draw fewer, or add'} budget."
        )

    drawn = replace(sample, stages=(*sample.stages, Stage(number, event.seed, first, tuple(points), tuple(rows))))
    if earlier:
        record.samples = tuple(drawn if each is earlier else each for each in record.samples)
    else:
        record.samples += (drawn,)
    for row in to_audit:
        record.deferred.pop(row, None)
        budget.hold(row, record.listed_cost(row))


def _undrawn(record: Record, event: events.SampleDrawn) -> Sample:
    if event.confidence not in CONFIDENCES:
        raise AuditError("The confidence is 0.9, 0.95 or 0.99.")
    if event.plan and not (0 < event.plan.first_risk < 1 - event.confidence and event.plan.tolerable > 0):
        raise AuditError("That is no plan for a sample: it needs a tolerable sum, and some confidence for each stage.")
    members, span, left_out, credits = population(record, event.without_credits)
    value = float(np.cumsum(record.footing.as_written.graph.amount[members])[-1]) if len(members) else 0.0
    if not value:
        raise AuditError(nothing_to_sample(record))
    return Sample(members, value, span, left_out, credits, event.confidence, event.plan, ())


def nothing_to_sample(record: Record) -> str:
    if not record.samples:
        return "No unaudited transaction in the case has an amount, so there is nothing to sample."
    return (
        f"This case has its random sample (log entry {record.samples[-1].number}). Drawing again after seeing one "
        "would spoil its bounds. Only a planned second stage, or transactions that are added later, can be drawn."
    )


def _to_extend(record: Record, event: events.SampleDrawn) -> Sample:
    sample = next((each for each in record.samples if each.number == event.extends), None)
    plan = sample.plan if sample and len(sample.stages) == 1 else None
    if sample is None or plan is None or event.size != plan.second_size:
        raise AuditError(f"Log entry {event.extends} has no such second stage left to draw.")
    return sample
