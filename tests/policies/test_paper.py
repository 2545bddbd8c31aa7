"""The policies against the statements of Gupta, Moseley and Zhou, "Bayesian Probing on Graphs"."""

import itertools
from collections import Counter
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import bayesprobe
from bayesprobe import InputError, Investigation
from bayesprobe._evaluation.studies import shape_of
from bayesprobe._policies import POLICIES
from bayesprobe._policies.ee_star import EXPLORING, ExploreExploit, StarValues
from bayesprobe._policies.knapsack import knapsack_lp, non_adapt
from bayesprobe._policies.stars import StarDecomposition, as_stars
from bayesprobe._work.state import State
from tests.support import brute_force_optimum, expected_find, graph_of, network, random_problem, run, star_problem


def lp_by_scipy(value, cost, budget):
    bounds = [(0, float(each <= budget)) for each in cost]
    return -linprog(-np.array(value), [cost], [budget], bounds=bounds).fun if len(cost) else 0


def random_stars(seed, count=4, most_leaves=4):
    random, priors, rows = np.random.default_rng(seed), [], []
    for _ in range(count):
        hub = len(priors)
        priors.append(round(random.uniform(0.1, 0.9), 2))
        for _ in range(random.integers(2, most_leaves + 1)):
            rows.append((hub, len(priors), round(random.uniform(1, 99), 2), int(random.integers(1, 4))))
            priors.append(round(random.uniform(0.2, 1), 2))
    return priors, rows


@pytest.mark.parametrize("seed", range(40))
def test_non_adapt_earns_at_least_half_of_the_lp(seed):
    random = np.random.default_rng(seed)
    value, cost, budget = (
        random.lognormal(0, 2, 9),
        random.integers(1, 14, 9).astype(float),
        int(random.integers(1, 25)),
    )
    bound, packed = lp_by_scipy(value, cost, budget), non_adapt(value, cost, Decimal(budget))
    assert knapsack_lp(value, cost, budget) == pytest.approx(bound)
    assert cost[packed].sum() <= budget
    assert value[packed].sum() >= bound / 2 - 1e-9


def test_non_adapt_takes_the_best_single_audit_when_density_order_fails():
    assert non_adapt(np.array([2.0, 10, 99]), np.array([1.0, 10, 11]), Decimal(10)).tolist() == [1]


@pytest.mark.parametrize("seed", range(30))
def test_star_decomposition_covers_any_multigraph_with_few_true_stars(seed):
    entities = 4 + seed % 6
    priors, rows = random_problem(seed, entities, 3 + seed)
    graph = graph_of(priors, rows)
    collections, covered = StarDecomposition(graph), set()
    for stars in collections:
        covered |= set(stars.rows.tolist())
        # A self-transfer ends at a leaf of its own.
        ends = [(rows[r][0], rows[r][1] if rows[r][0] != rows[r][1] else f"loop {r}") for r in stars.rows]
        degree = Counter(itertools.chain(*ends))
        for (u, v), centre in zip(ends, stars.centres, strict=True):
            assert centre in (u, v)
            assert degree[v if centre == u else u] == 1
    assert covered == set(range(len(rows)))
    subsets = (set(s) for size in range(1, entities + 1) for s in itertools.combinations(range(entities), size))
    density = max(sum(u in s and v in s for u, v, *_ in rows) / len(s) for s in subsets)
    assert len(collections) <= 6 * density
    shape = shape_of(graph)
    assert density / 2 <= shape.density <= density + 1e-9 <= StarDecomposition(graph).degeneracy + 1e-9


def test_a_tree_with_a_hub_needs_only_three_collections():
    tree = nx.barabasi_albert_graph(300, 1, seed=1)
    assert len(StarDecomposition(graph_of([0.5] * 300, [(u, v, 1, 1) for u, v in tree.edges]))) == 3


@pytest.mark.parametrize("seed", range(6))
def test_the_gain_agrees_with_linprog_and_is_submodular(seed):
    priors, rows = random_stars(seed)
    graph, centres = graph_of(priors, rows), sorted({row[0] for row in rows})
    values = StarValues(State(graph, 10), as_stars(graph, np.arange(len(rows))), 5)

    def lp(active):
        inside = [row for row in rows if row[0] in active]
        return lp_by_scipy([w * priors[leaf] for _, leaf, w, _ in inside], [row[3] for row in inside], 5)

    for *order, centre in itertools.permutations(centres):
        packed, gains = np.empty(0, np.intp), []
        for size in range(len(order) + 1):
            gains.append(values.gain(packed, centre))
            assert gains[-1] == pytest.approx(
                priors[centre] * (lp([*order[:size], centre]) - lp(order[:size])), abs=1e-9
            )
            packed = values.joined(packed, order[size % len(order)])
        assert all(later <= earlier + 1e-9 for earlier, later in itertools.pairwise(gains))


class Coins:
    def __init__(self, single_centre, use_findings):
        self.random = lambda _: np.array([not single_centre, not use_findings], float)


@pytest.mark.parametrize("seed", range(12))
def test_ee_star_explores_by_gain_per_cost_then_exploits_within_half_the_budget(seed):
    priors, rows = random_stars(seed, 6)
    graph, truth = graph_of(priors, rows), np.random.default_rng(seed).random(len(priors)) < 0.6
    state, stars = State(graph, 12), as_stars(graph, np.arange(len(rows)))
    policy, values = ExploreExploit(state.copy(), stars, Coins(False, True)), StarValues(state.copy(), stars, 6)
    cheapest = {centre: min(row[3] for row in rows if row[0] == centre) for centre in values.members}
    active, spent = [], {True: 0, False: 0}
    while choices := policy.rank(state, 1):
        centre, leaf, _, cost = rows[choices[0].row]
        exploring = choices[0].role == EXPLORING
        if exploring:
            packed = np.flatnonzero(np.isin(stars.centres, active))
            options = [c for c in cheapest if not state.known[c] and cheapest[c] <= 6 - spent[True]]
            assert (spent[False], cost) == (0, cheapest[centre])
            assert centre == max(options, key=lambda c: values.gain(packed, c) / cheapest[c])
            active += [centre] * int(truth[centre])
        else:
            assert centre in active
        spent[exploring] += cost
        state.audit(choices[0].row, (bool(truth[centre]), bool(truth[leaf])))
    assert 0 < spent[True] <= 6
    assert spent[False] <= 6


def test_ee_star_makes_each_of_its_random_choices():
    priors, rows = star_problem(4, 4, 0.25)
    net, truth = network(priors, rows), [prior == 1 for prior in priors]
    # With no corrupt centre: explore one or four; then nothing, or the four planned less the one already made.
    assert {len(run(net, rows, 8, "ee-star", truth, seed)[0]) for seed in range(30)} == {1, 4, 7}


def test_unfit_networks_are_refused_with_a_pointer():
    for rows in ([(0, 1, 1, 1), (1, 2, 1, 1), (2, 3, 1, 1)], [(0, 1, 1, 1), (0, 1, 1, 1)]):
        with pytest.raises(InputError, match="adapt-general"):
            Investigation(network([0.5] * 4, rows), 4, "ee-star")
    with pytest.raises(InputError, match="too large"):
        Investigation(network(*random_problem(0, 20, 30)), 20, "optimal")


def test_adapt_general_reaches_small_and_large_audits_through_its_seed():
    rows = [(0, 1, 5, 1), (1, 2, 5, 4), (2, 0, 5, 1)]
    net = network([0.5] * 3, rows)
    assert {row for seed in range(60) for row in run(net, rows, 4, "adapt-general", [True] * 3, seed)[0]} == {0, 1, 2}


def test_replanning_scouts_the_rich_star_then_follows_what_it_finds():
    # Either of hub 0's large payments is worth 50 unseen, and settling the hub costs 1 by its small one.
    rows = [(0, 1, 1, 1), (0, 2, 500, 5), (0, 3, 500, 5), (4, 5, 40, 5), (6, 7, 39, 5)]
    net = network([0.1, 1, 1, 1, 1, 1, 1, 1], rows)
    assert run(net, rows, 11, "adapt-replanned", [True] * 8, 0)[0] == [0, 1, 2]
    assert run(net, rows, 11, "adapt-replanned", [False] + [True] * 7, 0)[0] == [0, 3, 4]


@pytest.mark.parametrize("seed", range(25))
def test_no_policy_overspends_or_beats_the_optimum_and_none_passes_the_ceiling(seed):
    priors, rows = random_stars(seed, 2, 3) if seed % 5 == 0 else random_problem(seed)
    budget = 4 + seed % 5
    best = brute_force_optimum(priors, rows, budget)
    for policy in set(POLICIES) - ({"ee-star"} if seed % 5 else set()):
        found = expected_find(priors, rows, budget, policy, seed)  # `record` refuses any overspending
        assert found <= best + 1e-9
        if policy in ("optimal", "lookahead"):
            assert found == pytest.approx(best)
    assert bayesprobe.ceiling(network(priors, rows), budget) >= best - 1e-9


@pytest.mark.parametrize("policy", sorted(set(POLICIES) - {"optimal"}))
def test_no_policy_can_see_the_truth(policy):
    priors, rows = random_stars(3, 12)
    net, truth = network(priors, rows), np.random.default_rng(0).random(len(priors)) < priors
    for seed in range(8):
        audited, _ = run(net, rows, 10, policy, truth, seed)
        seen = np.isin(np.arange(len(priors)), [rows[row][:2] for row in audited])
        assert run(net, rows, 10, policy, np.where(seen, truth, ~truth), seed)[0] == audited


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_copes_with_audits_that_it_did_not_suggest(policy):
    priors, rows = random_stars(1, 3, 3)
    for seed in range(10):
        investigation, done = Investigation(network(priors, rows), 9, policy, seed), {"t1"}
        investigation.suggest()
        investigation.record("t1", None, True, cost=2.5)
        while suggestion := investigation.suggest():
            assert suggestion.transaction_id not in done
            assert suggestion.cost <= investigation.remaining
            done.add(suggestion.transaction_id)
            investigation.record(suggestion.transaction_id, None if len(done) % 2 else True, True)


@pytest.mark.parametrize("d", [2, 3, 4])
def test_adaptivity_gap_of_the_star_example(d):
    priors, rows = star_problem(d, d, 1 / d)
    # Try a star at a time; on finding a corrupt centre at audit k, it and all the rest find fraud.
    adaptive = sum((1 - 1 / d) ** (k - 1) / d * (d - k + 1) for k in range(1, d + 1))
    assert expected_find(priors, rows, d, "non-adaptive") == pytest.approx(1)
    assert expected_find(priors, rows, d, "optimal") == pytest.approx(adaptive)


def test_adaptivity_gap_with_cheap_worthless_edges():
    d, s = 3, 0.5
    priors, rows = star_problem(int(d / s), d, s / d, scout_cost=s)
    scouting = sum((1 - s / d) ** (k - 1) * s / d * int(d - k * s) for k in range(1, int(d / s) + 1))
    assert expected_find(priors, rows, d, "non-adaptive") == pytest.approx(s)
    assert expected_find(priors, rows, d, "lookahead") >= scouting - 1e-9 > s


@pytest.mark.parametrize("n", [4, 8])
def test_adaptivity_gap_of_the_clique_with_a_cheap_matching(n):
    rows = [(a, b, 1, n) for a, b in itertools.combinations(range(n), 2)] + [
        (a, a + 1, 0, 2 / n) for a in range(0, n, 2)
    ]
    two_corrupt = 1 - (1 - 1 / n) ** n - (1 - 1 / n) ** (n - 1)
    assert expected_find([1 / n] * n, rows, n + 1, "non-adaptive") == pytest.approx(1 / n**2)
    assert expected_find([1 / n] * n, rows, n + 1, "lookahead") == pytest.approx(two_corrupt)


def test_the_problem_is_not_adaptive_submodular():
    investigation = Investigation(network([0.01, 1, 1], [(0, 1, 1, 1), (0, 2, 1, 1)]), 2)
    gain_before = investigation.expected_fraud_unaudited / 2
    investigation.record("t0", True, True)
    assert (gain_before, investigation.expected_fraud_unaudited) == (0.01, 1)
