"""What the random sample shows. Its bounds rest on no model."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import exact
from bayesprobe._work import events, figures, sample_bounds
from bayesprobe._work.casework import Casework
from bayesprobe._work.record import Sample
from bayesprobe._work.state import State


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
    before += [row for row, number in casework.footing.cancelled.items() if number < sample.number]
    return np.delete(np.arange(sample.ledger_rows), [*before, *sample.left_out.tolist()])


def offer(state: State, size: int) -> Offer:
    amounts = state.graph.amount * state.pending()
    drawn: Floats = 1 - (1 - amounts / (amounts.sum() or 1)) ** size
    return Offer(size, float(drawn.sum()), float(drawn @ state.graph.cost), sample_bounds.upper([0.0] * size))
