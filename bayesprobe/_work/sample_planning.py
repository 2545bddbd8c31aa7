"""Planning a random sample, as ISA 530 has it: from what is tolerable, what is expected, and a confidence."""

import math
import secrets
from decimal import Decimal

import numpy as np
from scipy import special

from bayesprobe._errors import AuditError, InputError
from bayesprobe._numbers import exact, money
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import SampleDrawn, SamplePlan
from bayesprobe._work.record import Sample
from bayesprobe._work.rules import sampling
from bayesprobe._work.sample_bounds import CONFIDENCE, limits

SEEDS = 10**15  # a spreadsheet keeps 15 digits
LEAST_FIRST, MOST_FIRST = 0.8, 0.9999  # the first stage's part of the risk
SURPRISES = 2  # improper draws, beyond those expected, that a second stage has room for
KEY_DRAWS = 2  # a payment that this many draws are expected to fall on is better audited by itself
FEW_MORE = 7  # draws
_MOST_TRIED = 10**9


def sample_size(population: float, tolerable: float, expected: float = 0, confidence: float = CONFIDENCE) -> int:
    """How many monetary-unit draws show that misstatement is within `tolerable`, if it turns out as `expected`.

    All three sums are money. The sizes are those of the AICPA's guide, Audit Sampling: its exact table where nothing
    is expected, and otherwise its table for monetary units. Raises InputError for sums that allow no such sample.

    >>> sample_size(1_000_000, 50_000), sample_size(1_000_000, 50_000, expected=10_000)
    (59, 93)
    """
    from scipy.optimize import brentq  # slow to load, and only needed here

    whole, most, likely, sure = _checked(population, tolerable, expected, confidence)
    if not likely:
        return max(1, math.ceil(math.log1p(-sure) / math.log1p(-most / whole) - 1e-9))

    def spare(factor: float) -> float:
        return factor - special.gammaincinv(1 + factor * likely / most, sure)

    if spare(_MOST_TRIED) < 0:
        raise InputError("The expected misstatement is too close to the tolerable one for any sample to tell.")
    return math.ceil(brentq(spare, 0, _MOST_TRIED) * whole / most)


def _checked(*given: float) -> tuple[float, ...]:
    try:
        population, tolerable, expected, confidence = map(float, given)
    except (TypeError, ValueError) as error:
        raise InputError("The population, the tolerable and expected sums, and the confidence are numbers.") from error
    if not 0.5 <= confidence < 1:
        raise InputError(f"The confidence is a chance such as 0.9, 0.95 or 0.99, not {confidence:g}.")
    if not 0 < population < math.inf:
        raise InputError("The population's value is a sum of money above zero.")
    if not 0 < tolerable < population:
        raise InputError(f"The tolerable misstatement is a sum above zero, and under the {money(population)} sampled.")
    if not 0 <= expected < tolerable:
        raise InputError("The expected misstatement is a sum of zero or more, and under the tolerable one.")
    return population, tolerable, expected, confidence


def _risk_needed(draws: int, tolerable: float, improper: float) -> float:
    """The least risk at which so many improper draws, not always a whole number, still show the tolerable share."""
    return float(special.betaincc(1 + improper, max(1e-9, draws - improper), tolerable))


def draws_needed(value: float, tolerable: float, expected: float, confidence: float) -> int:
    """The table's size, or one more where that would use up all the risk and leave none for a second stage."""
    size = sample_size(value, tolerable, expected, confidence)
    risk = _risk_needed(size, tolerable / value, size * expected / value)
    return size + 1 if risk > MOST_FIRST * (1 - confidence) else size


def planned(
    value: float, tolerable: float, expected: float, confidence: float, size: int | None
) -> tuple[int, SamplePlan]:
    """The size of the first stage, and how the two stages share the risk."""
    needed = draws_needed(value, tolerable, expected, confidence)
    if size is None and needed > sampling.MAX_DRAWS:
        raise InputError(
            f"That would take {needed:,} draws, and a sample has at most {sampling.MAX_DRAWS:,}. The tolerable "
            f"misstatement is a sum of money, out of {money(value)}: allow more, or expect less."
        )
    size = needed if size is None else size
    most = tolerable / value
    likely = expected / value
    risk = 1 - confidence
    first_risk = _first_risk(size, most, likely, risk)
    second_size = _second_size(size, most, likely, risk - first_risk)
    return size, SamplePlan(exact(tolerable), exact(expected), first_risk, second_size)


def _first_risk(size: int, tolerable: float, expected: float, risk: float) -> float:
    """What the first stage needs to succeed as expected: if it can, even when that comes as whole improper draws."""
    for improper in (math.ceil(size * expected), size * expected):
        needed = _risk_needed(size, tolerable, improper)
        if needed <= MOST_FIRST * risk:
            return max(LEAST_FIRST * risk, needed * (1 + 1e-6))
    return LEAST_FIRST * risk


def _second_size(first_size: int, tolerable: float, expected: float, risk: float) -> int:
    for size in range(max(1, first_size // 2), sampling.MAX_DRAWS):
        in_all = first_size + size
        if _risk_needed(in_all, tolerable, in_all * expected + SURPRISES) <= risk:
            return size
    return sampling.MAX_DRAWS


def roomier_plan(value: float, tolerable: float, expected: float, confidence: float) -> tuple[int, SamplePlan]:
    """Of the plans with a few more draws than are needed, the one with the fewest in both stages together."""
    needed = draws_needed(value, tolerable, expected, confidence)
    plans = (planned(value, tolerable, expected, confidence, needed + more) for more in range(FEW_MORE + 1))
    return min(plans, key=lambda each: each[0] + each[1].second_size)


def improper_draws_borne(size: int, plan: SamplePlan, value: float) -> int:
    """The most wholly improper draws with which the first stage is still within what is tolerable."""
    return int(np.sum(limits(size, 1 - plan.first_risk) * value <= float(plan.tolerable))) - 1


def has_credits(casework: Casework) -> bool:
    return len(casework.ledger.credits) > 0


def next_population(casework: Casework) -> sampling.Population:
    return sampling.population(casework.record, has_credits(casework))


def value_to_sample(casework: Casework) -> float:
    return float(casework.ledger.graph.amount[next_population(casework).members].sum())


def first_stage(
    casework: Casework,
    seed: int | None,
    size: int | None = None,
    tolerable: float | Decimal | None = None,
    expected: float | Decimal = 0,
    confidence: float = CONFIDENCE,
) -> SampleDrawn:
    """The event that draws a sample of this size, for this tolerable sum, or both. With no seed, it makes one."""
    plan = None
    value = value_to_sample(casework)
    if not value:
        raise AuditError(sampling.nothing_to_sample(casework.record))
    if tolerable is not None:
        size, plan = planned(value, float(tolerable), float(expected), confidence, size)
    return SampleDrawn(size or 0, *_seeded(seed), has_credits(casework), confidence, plan)


def second_stage(sample: Sample, seed: int | None) -> SampleDrawn:
    size = sample.plan.second_size if sample.plan else 0
    return SampleDrawn(size, *_seeded(seed), confidence=sample.confidence, extends=sample.number)


def _seeded(seed: int | None) -> tuple[int, bool]:
    return (secrets.randbelow(SEEDS), True) if seed is None else (seed, False)


def usual_cost(casework: Casework, size: int, extending: Sample | None = None) -> float:
    """The average cost of so many draws. It says nothing of which transactions would be drawn."""
    graph = casework.footing.as_written.graph
    rows = (extending or next_population(casework)).members
    drawn = 1 - (1 - graph.amount[rows] / (graph.amount[rows].sum() or 1)) ** size
    drawn[np.isin(rows, casework.record.kept_in_scope())] = 0  # done or paid for already
    return float(drawn @ graph.cost[rows])
