"""Sample sizes and bounds against published tables, and two stages against simulation.

The figures are from the AICPA's Audit Guide: Audit Sampling (2017), as the tests of the R package jfa quote them.
"""

import numpy as np
import pytest
from scipy import stats

from bayesprobe import InputError, sample_size
from bayesprobe._work import sample, sample_bounds
from bayesprobe._work.record import Sample, Stage
from bayesprobe._work.sample_planning import draws_needed, improper_draws_borne, planned, roomier_plan


@pytest.mark.parametrize(
    ("confidence", "sizes"),
    [
        (0.95, [149, 99, 74, 59, 49, 42, 36, 32, 29, 19, 14]),
        (0.9, [114, 76, 57, 45, 38, 32, 28, 25, 22, 15, 11]),
        (0.99, [228, 152, 113, 90, 75, 64, 56, 49, 44, 29, 21]),
    ],
)
def test_sizes_where_nothing_is_expected(confidence, sizes):
    """Tables A-1 and A-2. The guide has none for 99%, so those are the least n with (1 - share) ** n under 0.01."""
    assert [sample_size(100, tolerable, confidence=confidence) for tolerable in (*range(2, 11), 15, 20)] == sizes


@pytest.mark.parametrize(
    ("confidence", "expected_part", "sizes"),
    [
        (0.95, 0.1, [8, 13, 37, 46, 62, 74, 92, 123, 184, 368, 736]),
        (0.95, 0.2, [10, 16, 47, 58, 78, 93, 116, 155, 232, 463, 925]),
        (0.95, 0.3, [12, 20, 60, 75, 100, 120, 150, 200, 300, 600, 1199]),
        (0.95, 0.4, [17, 27, 81, 102, 135, 162, 203, 270, 405, 809, 1618]),
        (0.95, 0.5, [24, 39, 116, 145, 193, 231, 289, 385, 577, 1154, 2308]),
        (0.9, 0.2, [7, 12, 35, 43, 57, 69, 86, 114, 171, 341, 682]),
        (0.9, 0.3, [9, 15, 44, 55, 73, 87, 109, 145, 217, 433, 866]),
        (0.9, 0.4, [12, 20, 58, 72, 96, 115, 143, 191, 286, 572, 1144]),
        (0.9, 0.5, [16, 27, 80, 100, 134, 160, 200, 267, 400, 799, 1597]),
        (0.7, 0.6, [9, 15, 43, 54, 71, 85, 107, 142, 213, 425, 850]),
    ],
)
def test_sizes_for_monetary_units(confidence, expected_part, sizes):
    """Table C-1."""
    tolerable = (50, 30, 10, 8, 6, 5, 4, 3, 2, 1, 0.5)
    assert [sample_size(100, most, most * expected_part, confidence) for most in tolerable] == sizes


@pytest.mark.parametrize(
    ("confidence", "draws", "bounds"),
    [
        (0.95, 20, [14.0, 21.7, 28.3, 34.4, 40.2, 45.6]),
        (0.95, 60, [4.9, 7.7, 10.2, 12.5, 14.7, 16.8]),
        (0.95, 300, [1.0, 1.6, 2.1, 2.6, 3.1, 3.5]),
        (0.9, 45, [5.0, 8.4, 11.4, 14.3, 17.0, 19.7]),
        (0.9, 150, [1.6, 2.6, 3.6, 4.4, 5.3, 6.1]),
    ],
)
def test_upper_bounds_for_wholly_improper_draws(confidence, draws, bounds):
    """Tables A-3 and A-4, which give per cent, rounded up, for none to five."""
    ours = [sample_bounds.upper([1] * found + [0] * (draws - found), confidence) for found in range(6)]
    assert [np.ceil(1000 * bound) / 10 for bound in ours] == bounds


@pytest.mark.parametrize(
    "given", [(0, 1), (100, 0), (100, 100), (100, 5, 5), (100, 5, -1), (100, 5, 0, 95), (100, "a"), (float("nan"), 1)]
)
def test_sums_that_allow_no_sample(given):
    with pytest.raises(InputError):
        sample_size(*given)


def outcome(size, plan, confidence, shares):
    stages = [Stage(1, 0, 1, (), (0,) * size), Stage(2, 0, size + 1, (), (0,) * plan.second_size)]
    nothing = np.empty(0, int)
    drawn = Sample(
        nothing, 1.0, range(0), nothing, nothing, confidence, plan, tuple(stages[: 1 + (len(shares) > size)])
    )
    return sample.projection(drawn, shares)


@pytest.mark.parametrize("confidence", [0.9, 0.95, 0.99])
@pytest.mark.parametrize(
    ("tolerable", "expected"), [(0.05, 0), (0.02, 0), (0.005, 0), (0.05, 0.01), (0.1, 0.04), (0.9, 0)]
)
def test_a_plan_is_of_the_tables_size_and_succeeds_if_all_goes_as_expected(confidence, tolerable, expected):
    size, plan = planned(1.0, tolerable, expected, confidence, None)
    has_none_to_spare = (1 - tolerable) ** (size - 1) == pytest.approx(1 - confidence)
    assert size == sample_size(1, tolerable, expected, confidence) + has_none_to_spare
    whole, part = divmod(size * expected, 1)
    shares = [*[1.0] * int(whole), part, *[0.0] * (size - int(whole) - 1)]
    assert outcome(size, plan, confidence, shares).high <= tolerable


@pytest.mark.parametrize(
    ("tolerable", "expected", "confidence", "borne"),
    [(0.05, 0, 0.95, 0), (0.0115, 0, 0.95, 0), (0.05, 0.01, 0.95, 1), (0.04, 0.01, 0.9, 1)],
)
def test_a_plan_bears_so_many_improper_draws_and_no_more(tolerable, expected, confidence, borne):
    size, plan = planned(1.0, tolerable, expected, confidence, draws_needed(1.0, tolerable, expected, confidence))
    bounds = [outcome(size, plan, confidence, [1] * n + [0] * (size - n)).high for n in (borne, borne + 1)]
    assert improper_draws_borne(size, plan, 1.0) == borne
    assert bounds[0] <= tolerable < bounds[1]


@pytest.mark.parametrize(("tolerable", "expected", "size"), [(0.05, 0, None), (0.05, 0.01, None), (0.1, 0, 30)])
def test_two_stages_wrongly_conclude_within_no_more_often_than_the_risk_by_exact_sums(tolerable, expected, size):
    size, plan = planned(1.0, tolerable, expected, 0.95, size)

    def risk(first_confidence, second_confidence):
        """Where the truth is just beyond what is tolerable."""
        first, both = np.arange(size + 1), size + plan.second_size
        passes = sample_bounds.limits(size, first_confidence) <= tolerable
        allowed = np.sum(sample_bounds.limits(both, second_confidence) <= tolerable) - 1
        later = stats.binom.cdf(allowed - first, plan.second_size, tolerable)
        return stats.binom.pmf(first, size, tolerable) @ np.where(passes, 1, later)

    assert risk(1 - plan.first_risk, 0.95 + plan.first_risk) <= 0.05 < risk(0.95, 0.95)


@pytest.mark.parametrize(("rate", "partial"), [(0.051, False), (0.11, True), (0.08, False)])
def test_the_bounds_hold_by_simulation_though_the_second_stage_depends_on_the_first(rate, partial):
    random, (size, plan) = np.random.default_rng(2), planned(1.0, 0.05, 0, 0.95, None)
    truth, held = rate / (1 + partial), []
    for _ in range(1500):
        shares = random.random(size + plan.second_size) < rate
        shares = (shares * (random.random(len(shares)) if partial else 1.0)).tolist()
        found = outcome(size, plan, 0.95, shares[:size])
        if found.low <= 0.05 < found.high:
            found = outcome(size, plan, 0.95, shares)
        assert found.low <= found.value <= found.high
        held.append((found.low <= truth, truth <= found.high))
    assert np.mean(held, axis=0).min() >= 0.94  # 95%, less the luck of 1,500 samples


@pytest.mark.parametrize("expected", [0, 0.01, 0.015])
def test_a_roomier_plan_has_fewer_draws_in_all(expected):
    plans = planned(1.0, 0.05, expected, 0.95, None), roomier_plan(1.0, 0.05, expected, 0.95)
    by_table, roomier = (size + plan.second_size for size, plan in plans)
    assert roomier < by_table
