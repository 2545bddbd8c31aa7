"""Simulation, intervals and the ceiling, against exact answers."""

from decimal import Decimal

import numpy as np
import pytest

import bayesprobe
from bayesprobe._evaluation import ceiling, forecast, studies, synthetic
from bayesprobe._evaluation.simulation import World, compare
from bayesprobe._work.casework import Casework
from bayesprobe._work.state import State
from benchmarks.told_ceiling import told_ceiling
from tests.support import (
    ROOT,
    SUPPLIERS,
    brute_force_optimum,
    expected_find,
    graph_of,
    ledger_of,
    network,
    random_problem,
    run,
    star_problem,
)


def test_the_simulated_mean_brackets_the_exact_one():
    priors, rows = random_problem(4)
    results = compare(State(graph_of(priors, rows), 6), ["greedy", "sort-once", "random"], 1500, jobs=1)
    greedy = results["greedy"]
    assert 0 < greedy.margin < greedy.mean / 10
    assert abs(greedy.mean - expected_find(priors, rows, 6, "greedy")) < 1.5 * greedy.margin
    assert all(outcomes.spent.max() <= 6 for outcomes in results.values())


def test_results_depend_on_the_seed_alone_and_policies_meet_the_same_truths():
    start = State(graph_of(*random_problem(1, 15, 30)), 1000)  # enough to audit everything
    one, two, other = (
        compare(start, ["greedy", "random"], 25, seed, jobs=jobs) for seed, jobs in ((3, 1), (3, 2), (4, 1))
    )
    assert one["random"].found.tolist() == two["random"].found.tolist() != other["random"].found.tolist()
    assert one["greedy"].found == pytest.approx(one["random"].found)


def test_a_back_test_and_a_simulation_from_mid_case():
    priors, rows = star_problem(3, 3, 0.25)
    start, truth = State(graph_of(priors, rows), 3), np.arange(12) != 0
    results = compare(start, ["greedy", "sort-once"], 2, world=World(truth=truth), jobs=1)
    assert (results["greedy"].mean, results["sort-once"].mean, results["sort-once"].chance_of_nothing) == (2, 0, 1)
    start.audit(6, True, True)
    assert compare(start, ["lookahead"], 20, jobs=1)["lookahead"].found.tolist() == [2] * 20


def test_wrong_priors_and_other_budgets():
    state = State(graph_of([0.5] * 4000 + [0, 1], [(0, 1, 1, 1)]), 1)
    drawn = World(odds_factor=0.5).draw(state, 0, 0)
    assert drawn[:4000].mean() == pytest.approx(1 / 3, abs=0.025)
    assert World(noise=3).draw(state, 0, 0)[4000:].tolist() == [False, True]
    rare = State(graph_of([0.05] * 20_000, [(0, 1, 1, 1)]), 1)
    assert World(noise=1.1).draw(rare, 0, 0).mean() == pytest.approx(0.05, abs=0.006)
    certain = State(graph_of([1, 1], [(0, 1, 10, 1)] * 20), 4)
    found = studies.by_budget(certain, ["greedy"], 2, 0)
    assert {budget: o.mean for (_, budget), o in found.items()} == {Decimal(b): 10 * b for b in (1, 2, 4, 6, 8)}


def test_the_forecast_interval_covers_nine_outcomes_in_ten():
    random = np.random.default_rng(0)
    priors = random.uniform(0.4, 0.8, 30).round(2).tolist()
    rows = [(*random.integers(0, 30, 2), round(random.lognormal(4, 0.5), 2), 1) for _ in range(90)]
    net = network(priors, rows)
    outcomes = np.array([run(net, rows, 8, "greedy", random.random(30) < priors)[1].fraud_found for _ in range(1500)])
    casework, covered = Casework(net._ledger, 8, "greedy"), []
    for seed in range(120):
        _, low, high, _ = next(forecast.forecasts(casework, seed))
        covered.append([np.mean((outcomes > low - edge) & (outcomes < high + edge)) for edge in (1e-6, -1e-6)])
    # Some outcomes recur exactly, so 90% must lie between counting the interval's ends and not counting them.
    with_ends, without_ends = np.mean(covered, axis=0)
    assert 0.89 <= with_ends <= 0.94
    assert 0.84 <= without_ends <= 0.91


def test_the_unaudited_interval_respects_shared_parties():
    one_hub = Casework(ledger_of(*star_problem(1, 100, 0.3)), 1, "greedy").state
    assert forecast.unaudited_interval(one_hub, 0) == (0, 100)
    low, high = forecast.unaudited_interval(State(graph_of([0.3] * 100, [(i, i, 1, 1) for i in range(100)]), 1), 0)
    assert (low, high) == (pytest.approx(23, abs=1), pytest.approx(38, abs=1))  # the binomial's 5% and 95% points


@pytest.mark.parametrize("seed", range(100, 140))
def test_every_bound_is_above_the_optimum(seed):
    priors, rows = random_problem(seed)
    state, best = State(graph_of(priors, rows), 3 + seed % 7), brute_force_optimum(priors, rows, 3 + seed % 7)
    assert ceiling.informed_bound(state, np.arange(len(rows))) >= ceiling.ceiling(state).value >= best - 1e-9
    assert told_ceiling(state, 4) >= best - 1e-9


def test_the_ceiling_is_tight_where_nothing_can_be_learned():
    matching = network([0.5] * 6, [(0, 1, 100, 1), (2, 3, 80, 1), (4, 5, 60, 1)])
    assert bayesprobe.ceiling(matching, 2) == pytest.approx(45)
    assert bayesprobe.ceiling(matching, 0.5) == 0


def test_a_large_network_gets_the_cheaper_bound(monkeypatch):
    monkeypatch.setattr(ceiling, "MAX_PROGRAM_ROWS", 2)
    value, method = ceiling.ceiling(State(graph_of([0.5] * 6, [(0, 1, 100, 1), (2, 3, 80, 1), (4, 5, 60, 1)]), 2))
    assert (value, "knew the truth" in method) == (60, True)


def test_the_examples_are_what_the_generator_makes(tmp_path):
    synthetic.write_examples(tmp_path)
    made = {path.relative_to(tmp_path): path.read_bytes() for path in tmp_path.glob("*/*.csv")}
    assert made == {path.relative_to(ROOT / "data"): path.read_bytes() for path in ROOT.glob("data/*/*.csv")}
    net = bayesprobe.read_network(SUPPLIERS / "transactions.csv", SUPPLIERS / "entities.csv")
    assert (len(net.transactions), net.entities["name"].nunique(), net.notices) == (3000, 400, [])
