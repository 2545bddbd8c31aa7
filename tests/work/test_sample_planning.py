"""Sample sizes against the tables of the AICPA's guide, Audit Sampling, and two stages against simulation."""

import numpy as np
import pytest
from scipy import stats

from bayesprobe import InputError, sample_size
from bayesprobe._work import sample, sample_bounds
from bayesprobe._work.record import Sample, Stage
from bayesprobe._work.sample_planning import planned


@pytest.mark.parametrize(
    ("confidence", "sizes"),
    [(0.9, [114, 76, 57, 45, 38, 22]), (0.95, [149, 99, 74, 59, 49, 29]), (0.99, [228, 152, 113, 90, 75, 44])],
)
def test_sizes_where_nothing_is_expected(confidence, sizes):
    """The guide has no table for 99%, so those are the least n with (1 - share) ** n under 0.01."""
    assert [sample_size(1e6, share * 1e4, confidence=confidence) for share in (2, 3, 4, 5, 6, 10)] == sizes


@pytest.mark.parametrize(
    ("confidence", "factors"),
    [(0.95, [3.68, 4.63, 6.00, 8.09, 11.54]), (0.9, [2.77, 3.41, 4.33, 5.72, 7.99])],
)
def test_sizes_by_the_confidence_factors_for_monetary_units(confidence, factors):
    sizes = [sample_size(1e6, 1e4, tenths * 1e3, confidence) for tenths in range(1, 6)]
    assert sizes == pytest.approx(np.array(factors) * 100, abs=1)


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
