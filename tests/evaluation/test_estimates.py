"""The two estimates, against exact answers, simulated cases and sums done by hand."""

import math
from dataclasses import astuple
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from bayesprobe import Investigation, Model
from bayesprobe._evaluation import forecast
from bayesprobe._evaluation.estimates import Estimates
from bayesprobe._evaluation.leaning import leaning
from bayesprobe._evaluation.quick_runs import quick_runs
from bayesprobe._evaluation.simulation import compare
from bayesprobe._evaluation.worlds import World
from bayesprobe._wording.outlook import basis
from bayesprobe._work.casework import Casework, opening_state
from bayesprobe._work.estimate import Estimate
from tests.support import expected_find, ledger_of, network, random_problem, run, star_problem, with_parties

BY_PAYEE = Model("target", 0.7, 0.003, "verdict", learn=True)


def test_without_learning_the_range_of_the_find_covers_nine_outcomes_in_ten(monkeypatch):
    monkeypatch.setattr("bayesprobe._evaluation.forecast.RUN_COUNTS", (19,))
    random = np.random.default_rng(0)
    priors = random.uniform(0.4, 0.8, 30).round(2).tolist()
    rows = [(*random.integers(0, 30, 2), round(random.lognormal(4, 0.5), 2), 1) for _ in range(90)]
    net = network(priors, rows)
    outcomes = np.array([run(net, rows, 8, "greedy", random.random(30) < priors)[1].fraud_found for _ in range(400)])
    covered = []
    for seed in range(80):
        _, low, high = astuple(Investigation(net, 8, "greedy", seed).forecast())
        covered.append([np.mean((outcomes > low - edge) & (outcomes < high + edge)) for edge in (1e-6, -1e-6)])
    # Some outcomes recur exactly, so 90% must lie between counting the interval's ends and not counting them.
    with_ends, without_ends = np.mean(covered, axis=0)
    assert 0.88 <= with_ends <= 0.95
    assert 0.83 <= without_ends <= 0.92


def test_without_learning_the_rest_is_the_models_own_and_respects_shared_parties():
    one_hub = Investigation(network(*star_problem(1, 100, 0.3)), 1)
    assert astuple(one_hub.rest_estimate) == (one_hub.expected_fraud_unaudited, 0, 100)
    apart = Investigation(network([0.3] * 100, [(i, i, 1, 1) for i in range(100)]), 1).rest_estimate
    assert astuple(apart) == pytest.approx((30, 23, 38), abs=1)  # the binomial's 5% and 95% points


def test_other_budgets_and_no_budget():
    certain = Casework.opened(ledger_of([1, 1], [(0, 1, 10, 1)] * 20), 4, "greedy")
    assert Estimates(certain, 0).by_budget([Decimal(b) for b in (0, 1, 4, 8, 50)]) == [0, 10, 40, 80, 200]
    assert astuple(Investigation(network([0.5, 0.5], [(0, 1, 10, 1)]), 0, model=BY_PAYEE).forecast()) == (0, 0, 0)


@pytest.mark.parametrize("seed", [1, 4, 6])
def test_quick_runs_find_what_greedy_does_by_enumeration(seed):
    priors, rows = random_problem(seed)
    rows = [row for row in rows if row[0] != row[1]]
    runs = quick_runs(opening_state(ledger_of(priors, rows), 6), 4000, np.random.default_rng(0), lambda: None)
    assert runs.found.mean() == pytest.approx(expected_find(priors, rows, 6, "greedy"), rel=0.06)


def test_quick_runs_follow_up_verdicts_on_three_parties_as_greedy_does():
    random = np.random.default_rng(0)
    parties = [(random.integers(3), 3 + random.integers(25), random.choice([28, 29, None])) for _ in range(300)]
    net = with_parties([0.4] * 3 + [0.15] * 25 + [0.4] * 2, parties, random.lognormal(5, 0.4, 300).round(2))
    start = opening_state(net._ledger, 15, Model("target and (source or approver)", 0.8, 0.01, "verdict"))
    played = compare(start, ["greedy", "sort-once"], 150, jobs=1)
    quick = quick_runs(start, 3000, random, lambda: None).expected.mean()
    assert abs(quick - played["greedy"].mean) < 1.5 * played["greedy"].margin < quick - played["sort-once"].mean


def test_the_allowance_by_hand():
    case = Investigation(network([0.2] * 300, [(i, i, 1, 1) for i in range(300)]), 50, model=Model(learn=True))
    assert astuple(case.rest_estimate) == pytest.approx((60, 0, 300))
    for row in range(30):
        case.record(f"t{row}", row < 17, row < 17)
    chance, factor = case.chances.iloc[0], math.exp(-3 * ((17 + 3) / (30 + 10) - 0.3))
    value = 30 * chance * (chance + (1 - chance) * factor) + 240 * chance * factor
    assert astuple(case.rest_estimate) == pytest.approx((value, value / 6, min(270, 3.6 * value)))
    assert case.expected_fraud_unaudited == pytest.approx(270 * chance)


def test_what_is_implied_is_not_doubted_and_lies_with_audited_parties():
    case = Investigation(network([0.5] * 4, [(0, 1, 100, 1)] * 4 + [(2, 3, 1, 1)]), 9, model=Model(learn=True))
    case.record("t0", True, True)
    assert 300 <= case.rest_estimate.low <= case.rest_estimate.value <= case.rest_estimate.high <= 301
    assert case.forecast().low >= 300
    assert case._estimates.near_share > 0.99
    assert case.forecast().value == pytest.approx(case.rest_estimate.value, abs=1)  # the budget covers everything


def payables(seed, rate, share=1.0):
    """Fraud falls at random, which is not how the model has it."""
    random = np.random.default_rng(seed)
    amounts = random.lognormal(6, 0.7, 3000).round(2)
    net = network([0.03] * 301, [(0, 1 + row % 300, amount, 1) for row, amount in enumerate(amounts)])
    return Investigation(net, 400, seed=seed, model=BY_PAYEE), (amounts * (random.random(3000) < rate) * share).round(2)


def record(case, names, improper):
    for name in names:
        amount = improper[int(name[1:])]
        case.record(name, improper=bool(amount), **({"improper_amount": amount} if amount else {}))


@pytest.mark.parametrize(("rate", "share"), [(0.3, 1), (0.03, 1), (0.3, 0.05), (0, 1)])
def test_the_rest_leans_on_a_sample_and_narrows(rate, share):
    held, widths = [], []
    for seed in range(12):
        case, improper = payables(seed, rate, share)
        before, drawn = case.rest_estimate, case.draw_sample(120)
        assert astuple(case.rest_estimate) == pytest.approx(astuple(before))  # until there is a verdict
        record(case, drawn, improper)
        rest = case.rest_estimate
        held.append(rest.low <= improper.sum() - case.fraud_found + 1e-6 <= rest.high)
        widths.append((rest.high - rest.low) / (before.high - before.low))
    assert sum(held) >= 9
    assert np.median(widths) < (0.8 if rate * share > 0.1 else 0.4)


def test_a_large_sample_outweighs_an_estimate_that_is_a_hundred_times_out():
    leaned = leaning(Estimate(1, 1 / 6, 3.6), 1000, 0, 1000, [1.0] * 100 + [0.0] * 900)
    assert astuple(leaned) == pytest.approx(1000 * stats.beta.ppf([0.5, 0.05, 0.95], 75, 676), rel=0.02)


def test_the_find_allows_for_only_small_parts_being_improper():
    case, improper = payables(1, 0.5, 0.02)
    for audit in range(60):
        if audit == 20:
            found, ahead = case.fraud_found, Estimates(case._casework, 0).by_budget([Decimal(40)])[0]
        record(case, [case.suggest().transaction_id], improper)
    assert 0.4 < ahead / (case.fraud_found - found) < 2.5


def test_a_sample_of_much_of_a_small_ledger_leaves_the_range_holding_where_the_model_is_right():
    random, held = np.random.default_rng(0), []
    priors = random.beta(1, 5, 40).round(2)
    rows = [(*random.choice(40, 2, replace=False), round(random.lognormal(5, 1), 2), 1) for _ in range(150)]
    net = network(priors, rows)
    for seed in range(60):
        case, corrupt = Investigation(net, 50, seed=seed, model=Model(learn=True)), random.random(40) < priors
        for name in case.draw_sample(30):
            case.record(name, *(bool(corrupt[party]) for party in rows[int(name[1:])][:2]))
        left = sum(amount for u, v, amount, _ in rows if corrupt[u] and corrupt[v]) - case.fraud_found
        held.append(case.rest_estimate.low - 0.01 <= left <= case.rest_estimate.high + 0.01)
    assert np.mean(held) >= 0.9


def test_one_huge_improper_payment_in_a_sample_says_nothing_of_the_others():
    rows = [(0, 1, 10**6, 1), *((0, 2 + row % 300, 1000, 1) for row in range(2000))]
    case = Investigation(network([0.03] * 302, rows), 100, model=BY_PAYEE)
    assert "t0" in case.draw_sample(60)
    case.record("t0", improper=True)
    assert case.rest_estimate.value < 1.5 * case.expected_fraud_unaudited


def test_a_budget_that_covers_every_row_is_forecast_to_find_all_of_the_rest():
    net = network([0.04] * 6, [(0, 1 + row % 5, 100, 1) for row in range(20)])
    case = Investigation(net, 20, model=Model("target", 0.9, 0.003, "verdict"))
    assert case.forecast().value == pytest.approx(2000 * (0.04 * 0.9 + 0.96 * 0.003))


def test_runs_whose_truths_held_little_fraud_are_made_up_for():
    """Each run found half of what was there, and the model expects 100 to be there, not 40."""
    there = np.array([0.0, 40, 80])
    assert forecast._without_luck(there / 2, there, 100) == pytest.approx(50)


def test_the_fraud_in_drawn_truths_averages_to_the_rest():
    start = Investigation(network([0.5, 0.3, 0.6], [(0, 1, 100, 1), (1, 2, 50, 1)]), 1)._casework.state
    drawn = [forecast._fraud_in(World().draw(start, 0, run), start) for run in range(2000)]
    assert np.mean(drawn) == pytest.approx(100 * 0.15 + 50 * 0.18, rel=0.1)


def test_the_forecast_makes_up_for_runs_that_met_no_fraud(monkeypatch):
    """Ten audits reach half of a supplier's twenty payments. With 19 runs, the plain mean is often a half out."""
    monkeypatch.setattr(forecast, "RUN_COUNTS", (19,))
    net = network([0.5, 0.2], [(0, 1, 100, 1)] * 20)
    cases = [Investigation(net, 10, seed=seed, model=Model("target", 1, 0, "verdict")) for seed in range(4)]
    assert [case.forecast().value for case in cases] == pytest.approx([0.2 * 1000] * 4, rel=0.02)


def test_the_rest_does_not_lean_on_a_sample_that_findings_refute():
    case = Investigation(network([0.03] * 41, [(0, 1 + row % 40, 100, 1) for row in range(1000)]), 200, model=BY_PAYEE)
    drawn = case.draw_sample(120)
    for name in drawn:
        case.record(name, improper=False)
    assert "It leans on the 120" in " ".join(basis(case._casework, case.rest_estimate, 0.5))
    for name in [name for row in range(1000) if (name := f"t{row}") not in drawn][:45]:
        case.record(name, improper=True)
    assert case.rest_estimate.high > case.expected_fraud_unaudited
    assert "leans" not in " ".join(basis(case._casework, case.rest_estimate, 0.5))
