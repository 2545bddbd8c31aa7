"""Simulation, intervals and the ceiling, against exact answers."""

import numpy as np
import pytest

import bayesprobe
from bayesprobe import Model, read_network
from bayesprobe._evaluation import ceiling
from bayesprobe._evaluation.simulation import compare
from bayesprobe._evaluation.worlds import World, for_back_test
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._network.truth import Truth
from bayesprobe._work.casework import opening_state
from bayesprobe._work.state import State
from benchmarks.told_ceiling import told_ceiling
from data.generator.ledgers import write_examples
from tests.support import (
    ROOT,
    SUPPLIERS,
    brute_force_optimum,
    chain,
    expected_find,
    file,
    graph_of,
    network,
    random_problem,
    star_problem,
    with_parties,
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
    results = compare(start, ["greedy", "sort-once"], 2, world=World(truth=Truth(truth)), jobs=1)
    assert (results["greedy"].mean, results["sort-once"].mean, results["sort-once"].chance_of_nothing) == (2, 0, 1)
    start.audit(6, (True, True))
    assert compare(start, ["lookahead"], 20, jobs=1)["lookahead"].found.tolist() == [2] * 20


def test_wrong_priors_and_other_budgets():
    state = State(graph_of([0.5] * 4000 + [0, 1], [(0, 1, 1, 1)]), 1)
    drawn = World(odds_factor=0.5).draw(state, 0, 0).truth.corrupt
    assert drawn[:4000].mean() == pytest.approx(1 / 3, abs=0.025)
    assert World(noise=3).draw(state, 0, 0).truth.corrupt[4000:].tolist() == [False, True]
    rare = State(graph_of([0.05] * 20_000, [(0, 1, 1, 1)]), 1)
    assert World(noise=1.1).draw(rare, 0, 0).truth.corrupt.mean() == pytest.approx(0.05, abs=0.006)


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
    write_examples(tmp_path)
    made = {path.relative_to(tmp_path): path.read_bytes() for path in tmp_path.glob("*/*.csv")}
    assert made == {path.relative_to(ROOT / "data"): path.read_bytes() for path in ROOT.glob("data/*/*.csv")}
    net = bayesprobe.read_network(SUPPLIERS / "transactions.csv", SUPPLIERS / "entities.csv")
    assert (len(net.transactions), net.entities["name"].nunique(), net.notices) == (3000, 400, [])


@pytest.mark.parametrize("reveal", ["parties", "verdict"])
def test_simulation_under_another_model_brackets_a_sum_done_by_hand(reveal):
    net = with_parties([0.2, 0.5, 0.4], [(0, 1, 2), (0, 1, None)], [100, 10])
    start = opening_state(net._ledger, 2, Model("target and (source or approver)", 0.7, 0.1, reveal))
    found = compare(start, ["greedy"], 1200, jobs=1)["greedy"]
    assert abs(found.mean - (100 * (0.1 + 0.6 * 0.5 * 0.52) + 10 * (0.1 + 0.6 * 0.5 * 0.2))) < 1.5 * found.margin


def test_a_back_test_on_verdicts_audits_only_what_has_a_label():
    ledger = chain()
    labels = "transaction_id,verdict,improper_amount\nt0,improper,\nt1,proper,\nt2,improper,25\nt5,,\n"
    truth = read_truth(file(labels), ledger.ledger)
    start = for_back_test(opening_state(ledger.ledger, 6, Model("any", 0.5, 0.1, "verdict")), truth)
    found = compare(start, ["lookahead"], 3, world=World(truth=truth), jobs=1)["lookahead"]
    assert (found.mean, found.spent.tolist()) == (125, [3] * 3)


def test_a_ledger_can_be_its_own_truth_file():
    content = "source,target,amount,fraud\nA,B,5,1\nA,C,7,0\n"
    truth = read_truth(file(content), read_network(file(content), default_prior=0.1)._ledger)
    assert truth.labels.amount.tolist() == [5, 0]
