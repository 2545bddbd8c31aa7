"""The policies keep work between steps and look at a shortlist. These compare them with plain full scans."""

import numpy as np
import pytest

from bayesprobe._policies.greedy import Greedy
from bayesprobe._policies.lookahead import URGENCY, Lookahead
from bayesprobe._work.state import State
from tests.support import graph_of, random_problem


def chance(belief, u, v):
    return belief[u] * (belief[v] if u != v else 1)


def plain_price(state, rows, affordable):
    spent = 0
    for density, cost in sorted(
        ((w * chance(state.belief, u, v) / s, s) for u, v, w, s in map(rows.__getitem__, affordable)), reverse=True
    ):
        spent += cost
        if spent >= state.available:
            return density
    return 0


def plain_learning(state, rows, affordable, row, price):
    q, (u, v, _, own_cost) = state.belief, rows[row]
    sums = {key: [0.0, 0.0] for key in (u, v, "both")}
    for a, b, w, s in (rows[other] for other in affordable if other != row):

        def g(x, w=w, s=s):
            return max(0, w * x - price * s)

        for party in {u, v} & {a, b}:
            rest = q[a + b - party] if a != b else 1
            sums[party][0] += q[party] * g(rest) - g(q[party] * rest)
            sums[party][1] += s * (g(rest) > 0 and chance(q, a, b) > 0)
        if u != v and {a, b} == {u, v}:
            sums["both"][0] += q[u] * q[v] * g(1) - q[u] * g(q[v]) - q[v] * g(q[u]) + g(q[u] * q[v])
            sums["both"][1] += s * (g(1) > 0)
    left = float(state.available) - own_cost
    return sum(gain * min(1, left / cost) for gain, cost in sums.values() if cost)


def steps(seed, policy_class):
    priors, rows = random_problem(seed, 40, 160)
    state = State(graph_of(priors, rows), 40)
    policy, truth = policy_class(state.copy(), 0), np.random.default_rng(seed).random(40) < priors
    while choices := policy.rank(state):
        assert policy_class(state.copy(), 0).rank(state, 7)[0] == choices[0]
        yield state, rows, [r for r in range(len(rows)) if state.open[r] and rows[r][3] <= state.available], choices[0]
        state.audit(choices[0].row, [bool(truth[party]) for party in rows[choices[0].row][:2]])


@pytest.mark.parametrize("seed", range(8))
def test_greedy_matches_a_full_scan(seed):
    chosen, plain = [], []
    for state, rows, affordable, choice in steps(seed, Greedy):
        chosen.append(choice.row)
        plain.append(max(affordable, key=lambda r: rows[r][2] * chance(state.belief, *rows[r][:2]) / rows[r][3]))
    assert chosen == plain != []


@pytest.mark.parametrize("seed", range(8))
def test_lookahead_matches_a_full_scan_until_the_endgame(seed):
    chosen, best = [], []
    for state, rows, affordable, choice in steps(seed, Lookahead):
        if state.available <= 16 or not (price := plain_price(state, rows, affordable)):
            continue
        learning = {row: plain_learning(state, rows, affordable, row, price) for row in affordable}
        scores = {}
        for row in affordable:
            u, v, w, s = rows[row]
            surplus = w * chance(state.belief, u, v) / s - price
            scores[row] = min(surplus, URGENCY * surplus) + learning[row] / s
        assert choice.learning == pytest.approx(learning[choice.row], abs=1e-9)
        chosen.append(scores[choice.row])
        best.append(max(scores.values()))
    assert chosen
    assert chosen == pytest.approx(best)


def test_the_last_of_a_large_budget_is_packed_exactly():
    rows = [(0, 1, 65, 6), (0, 1, 50, 5), (0, 1, 50, 5)] + [(0, 1, 1, 5)] * 100
    state = State(graph_of([1, 1], rows), 10)
    assert (Greedy(state, 0).rank(state)[0].row, Lookahead(state, 0).rank(state)[0].row) == (0, 1)


def test_a_work_list_does_not_settle_the_same_hub_over_and_over():
    rows = [(hub, 3 + 30 * hub + leaf, 10, 1) for hub in range(3) for leaf in range(30)]
    state = State(graph_of([0.1] * 3 + [1] * 90, rows), 20)
    assert {rows[choice.row][0] for choice in Lookahead(state, 0).rank(state, 3)} == {0, 1, 2}
