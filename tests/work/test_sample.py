import hashlib
from dataclasses import astuple
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from bayesprobe import AuditError, Investigation
from bayesprobe._wording.samples import disagreement, sample_result, total_figures
from bayesprobe._work import events, sample_bounds
from bayesprobe._work.rules.sampling import fraction
from tests.support import with_parties

AMOUNTS = np.random.default_rng(0).lognormal(5, 1.2, 400).round(2)
NET = with_parties([0.001] * 40, [(row % 40, row // 10) for row in range(400)], AMOUNTS)


@pytest.mark.parametrize(("draws", "bound"), [(30, 0.095), (59, 0.050), (299, 0.010)])
def test_a_clean_sample_gives_the_auditors_usual_bounds(draws, bound):
    assert sample_bounds.estimate([0.0] * draws) == (0, 0, pytest.approx(bound, abs=5e-4))


@pytest.mark.parametrize(("improper", "draws"), [(1, 10), (7, 60), (10, 10)])
def test_all_or_nothing_verdicts_give_clopper_pearson(improper, draws):
    exact = stats.binomtest(improper, draws).proportion_ci(0.9)
    shares = [1.0] * improper + [0.0] * (draws - improper)
    assert sample_bounds.estimate(shares) == pytest.approx((improper / draws, *exact))


def test_stringers_bound_by_hand():
    none, one, two = 0.058155, 0.091398, 0.120614  # the limits for 50 draws
    upper = none + 0.8 * (one - none) + 0.25 * (two - one)
    lower = 0.25 * stats.beta.ppf(0.05, 2, 49) + (0.8 - 0.25) * stats.beta.ppf(0.05, 1, 50)
    assert sample_bounds.estimate([0.25, 0.8] + [0.0] * 48) == pytest.approx((0.021, lower, upper), abs=2e-6)


def test_another_auditor_can_repeat_the_draw():
    case = Investigation(NET, 100, seed=7)
    case.record("t0", improper=True)
    running, drawn = np.cumsum(AMOUNTS[1:]), []
    for draw in range(1, 41):
        point = int(hashlib.sha256(f"7:{draw}".encode()).hexdigest()[:12], 16) / 16**12 * running[-1]
        drawn.append(f"t{1 + np.argmax(running > point)}")
    assert case.draw_sample(40) == list(dict.fromkeys(drawn)) != drawn
    assert (case.sample_estimate.low, case.sample_estimate.high) == (0, pytest.approx(running[-1]))
    twice = next(name for name in drawn if drawn.count(name) == 2)
    for name in dict.fromkeys(drawn):
        assert case.suggest().transaction_id == name
        case.record(name, improper=name == twice)
    assert case.sample_estimate.value == pytest.approx(running[-1] * 2 / 40)


def test_a_sample_is_drawn_once_keeps_its_budget_and_cannot_be_undone():
    case = Investigation(NET, 12)
    case.record("t0", improper=False)
    with pytest.raises(AuditError, match="would cost"):
        case.draw_sample(60)
    assert case.sample_estimate is None
    drawn = case.draw_sample(10)
    other = next(f"t{row}" for row in range(1, 400) if f"t{row}" not in drawn)
    for refused in (
        case.undo,
        lambda: case.draw_sample(1),
        lambda: case.record(other, improper=False, cost=12 - len(drawn)),
    ):
        with pytest.raises(AuditError):
            refused()
    case._apply(events.Claimed(int(drawn[1][1:])))
    case._apply(events.Deferred(int(drawn[2][1:])))
    case.record(drawn[0], improper=True)
    case.undo()
    assert case._casework.state.reserved == len(drawn)
    assert [choice.row for choice in case._advisor.rank(case._casework, 2).choices] == [
        int(drawn[at][1:]) for at in (0, 3)
    ]


@pytest.mark.parametrize(
    ("rate", "partial", "unfinished"), [(0.01, False, 0), (0.2, False, 0), (0.3, True, 0), (0.2, True, 0.1)]
)
def test_each_bound_holds_95_times_in_100(rate, partial, unfinished):
    """The draws know nothing of the priors. Verdicts go missing on improper draws, which is the worst way."""
    random = np.random.default_rng(1)
    share = (random.random(400) < rate) * (random.random(400) if partial else 1.0)
    truth, running, held = share @ AMOUNTS / AMOUNTS.sum(), np.cumsum(AMOUNTS), []
    for seed in range(600):
        rows = np.searchsorted(running, [fraction(seed, draw) * running[-1] for draw in range(1, 61)], "right")
        _, low, high = sample_bounds.estimate(
            [None if share[r] and random.random() < unfinished else share[r] for r in rows]
        )
        held.append((low <= truth, truth <= high))
    assert np.mean(held, axis=0).min() >= 0.935  # 95%, less the luck of 600 samples


def test_wrong_priors_do_not_reach_the_bounds_and_the_disagreement_is_said():
    case, truth = Investigation(NET, 100), AMOUNTS[::2].sum() / 2
    for name in case.draw_sample(80):
        row = int(name[1:])
        case.record(name, improper_amount=Decimal(str(AMOUNTS[row])) / 2 * (row % 2 == 0), findings={"source": False})
    assert case.sample_estimate.low < truth < case.sample_estimate.high
    assert "below the sample's lower bound" in disagreement(case._casework)


def test_the_total_adds_what_was_confirmed_outside_and_is_never_below_what_is_confirmed():
    case = Investigation(NET, 100)
    case.record("t0", improper=True)
    assert case.total_estimate is None
    drawn = case.draw_sample(30)
    for name in drawn:
        case.record(name, improper=False)
    assert astuple(case.total_estimate) == pytest.approx(np.add(astuple(case.sample_estimate), AMOUNTS[0]))
    case.record(next(f"t{row}" for row in range(1, 400) if f"t{row}" not in drawn), improper=True)
    assert astuple(case.total_estimate)[:2] == pytest.approx((case.fraud_found,) * 2)
    assert case.sample_estimate.value == 0


def test_a_bound_is_never_shown_above_all_that_it_covers():
    case = Investigation(with_parties([0.1] * 2, [(0, 1)] * 2, [1234.56, 0.01]), 5)
    case.record(case.draw_sample(1)[0], improper="inconclusive")
    assert total_figures(case._casework, case.total_estimate)[1] == "0 to 1,234.57"


def test_a_total_says_what_it_does_not_cover():
    case = Investigation(with_parties([0.1] * 2, [(0, 1)] * 3, [10**6, 5, 5]), 5)
    case.record("t0", improper="inconclusive")
    case.record(case.draw_sample(1)[0], improper=False)
    assert "says nothing of 1 transaction worth 1,000,000" in sample_result(case._casework)[-1]


def test_no_total_is_stated_while_draws_wait_and_none_is_trusted_once_findings_refute_it():
    case = Investigation(NET, 400)
    first, *others = drawn = case.draw_sample(59)
    case.record(first, improper=False)
    assert "in all" not in " ".join(sample_result(case._casework))
    for name in others:
        case.record(name, improper=False)
    assert "in all is within bounds of 0 to" in sample_result(case._casework)[0]
    for name in [f"t{row}" for row in range(100) if f"t{row}" not in drawn]:
        case.record(name, improper=True)
    total, shown = sample_result(case._casework)
    assert ("no upper bound" in total, "its upper bound is wrong" in shown, disagreement(case._casework)) == (
        True,
        True,
        "",
    )
