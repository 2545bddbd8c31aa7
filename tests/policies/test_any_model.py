"""Lookahead, greedy and the ceiling under every rule, against searches that share no code with them."""

import functools
import itertools

import numpy as np
import pytest

import bayesprobe
from bayesprobe import InputError, Investigation, Model
from bayesprobe._policies import candidates
from bayesprobe._policies.information import Information
from tests.support import ROLES, RULES, rate_in, truths, with_parties


def tiny(rule, seed):
    random, roles = np.random.default_rng(seed), 2 if rule in ("all", "any", "target") else 3
    parties = [tuple(random.integers(0, 4, roles).tolist()) for _ in range(5)]
    priors = random.uniform(0.1, 0.6, 4).round(2).tolist()
    return priors, parties, random.integers(1, 99, 5).tolist(), random.integers(1, 3, 5).tolist()


def outcomes(worlds, parties, model):
    """Each thing that an audit could show, with the truths that are left and their joint weights."""
    split = {}
    for truth, weight in worlds:
        rate = rate_in(truth, parties, model)
        flags = tuple(truth[party] for party in parties) if model.audits_reveal == "parties" else ()
        for improper, chance in ((True, rate), (False, 1 - rate)):
            if chance:
                split.setdefault((improper, flags), []).append((truth, weight * chance))
    return split.items()


def optimum(problem, model, budget):
    priors, parties, amounts, costs = problem

    @functools.cache
    def best(worlds, todo, left):
        options = [0.0]
        for row in (row for row in todo if costs[row] <= left):
            worth = 0.0
            for (improper, _), after in outcomes(worlds, parties[row], model):
                worth += improper * amounts[row] * sum(weight for _, weight in after)
                worth += best(tuple(after), todo - {row}, left - costs[row])
            options.append(worth)
        return max(options)

    return best(tuple(truths(priors)), frozenset(range(len(parties))), budget)


def expected_find(case, worlds, problem, model):
    if (suggestion := case.suggest()) is None:
        return case.fraud_found * sum(weight for _, weight in worlds)
    total = 0.0
    for (improper, flags), after in outcomes(worlds, problem[1][int(suggestion.transaction_id[1:])], model):
        case.record(suggestion.transaction_id, improper=improper, findings=dict(zip(ROLES, flags, strict=False)))
        total += expected_find(case, after, problem, model)
        case.undo()
    return total


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("reveal", ["parties", "verdict"])
@pytest.mark.parametrize("rates", [(1, 0), (0.7, 0.05)])
def test_lookahead_is_optimal_on_tiny_networks_and_the_ceiling_is_above(rule, reveal, rates):
    model = Model(rule, *rates, reveal)
    problem = tiny(rule, len(rule) + len(reveal) + int(rates[0]))
    net, best = with_parties(*problem), optimum(problem, model, 4)
    found = {
        policy: expected_find(Investigation(net, 4, policy, model=model), list(truths(problem[0])), problem, model)
        for policy in ("lookahead", "greedy")
    }
    assert found["lookahead"] == pytest.approx(best)
    assert found["greedy"] <= best + 1e-9 <= bayesprobe.ceiling(net, 4, model) + 2e-9


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("reveal", ["parties", "verdict"])
def test_what_an_audit_teaches_is_the_rise_in_expected_surplus(rule, reveal):
    """Exact where each other row shares with the audit either one party or all of them."""
    model, price = Model(rule, 0.8, 0.02, reveal), 9.0
    parties = [(0, 1, 2), (0, 1, 2), (0, 1, 2), (3, 1, 4), (0, 5, 6), (3, 5, 2), (4, 1, None)]
    priors, amounts = [0.3, 0.2, 0.4, 0.5, 0.6, 0.35, 0.7], np.array([5, 30, 22, 28, 40, 35, 18])
    worlds = list(truths(priors))

    def surplus(worlds):
        weight = sum(p for _, p in worlds)
        chances = [sum(p * rate_in(truth, each, model) for truth, p in worlds) / weight for each in parties[1:]]
        return weight * np.maximum(0, amounts[1:] * chances - price).sum()

    rise = sum(surplus(after) for _, after in outcomes(worlds, parties[0], model)) - surplus(worlds)
    state = Investigation(with_parties(priors, parties, amounts), 99, model=model)._casework.state
    assert Information(state, np.arange(7), price).of(np.array([0]))[0] == pytest.approx(rise)


@pytest.mark.parametrize("rule", ["any", "at least 2"])
def test_stopping_early_down_the_rows_changes_no_suggestion(rule, monkeypatch):
    random = np.random.default_rng(3)
    parties = random.integers(0, 60, (600, 3)).tolist()
    net = with_parties(random.uniform(0.05, 0.5, 60).round(2), parties, random.lognormal(5, 1.5, 600).round(2))

    def suggestions(policy):
        case, made = Investigation(net, 12, policy, model=Model(rule, 0.7, 0.01, "verdict")), []
        while suggestion := case.suggest():
            made.append(suggestion.transaction_id)
            case.record(made[-1], improper=len(made) % 3 == 0)
        return made

    whole = [suggestions(policy) for policy in ("greedy", "lookahead")]
    monkeypatch.setattr(candidates, "_FIRST_ROWS", 8)
    assert [suggestions(policy) for policy in ("greedy", "lookahead")] == whole


@pytest.mark.parametrize(
    ("policy", "model"),
    list(
        itertools.product(
            ["non-adaptive", "ee-star", "adapt-general", "adapt-replanned"],
            [Model("any"), Model(audits_reveal="verdict")],
        )
    ),
)
def test_the_papers_policies_say_when_a_model_is_not_theirs(policy, model):
    with pytest.raises(InputError, match="only under the paper's model"):
        Investigation(with_parties([0.1, 0.1], [(0, 1)], [5]), 1, policy, model=model)
