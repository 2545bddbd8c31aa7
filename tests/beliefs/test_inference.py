"""Beliefs and estimates against the sum over every truth."""

import numpy as np
import pytest

from bayesprobe import InputError, Investigation, Model
from bayesprobe._beliefs import components
from bayesprobe._beliefs.rule import rule_for
from tests.support import ROLES, RULES, rate_in, truths, with_parties

RATES = [(1, 0), (0.7, 0.05), (1, 0.1), (0.6, 0)]


class Enumeration:
    def __init__(self, priors, parties, model):
        worlds = list(truths(priors))
        self.states, self.weights = np.array([t for t, _ in worlds]), np.array([p for _, p in worlds])
        self.rates = np.array([[rate_in(state, each, model) for each in parties] for state in self.states])

    def verdict(self, row, improper):
        self.weights = self.weights * (self.rates[:, row] if improper else 1 - self.rates[:, row])

    def finding(self, entity, corrupt):
        self.weights = self.weights * (self.states[:, entity] == corrupt)

    def mean(self, values):
        return self.weights @ values / self.weights.sum()


def worked(rule, rates, seed, entities, rows, audits, roles=3):
    """Has loops, blank roles, and entities that fill two roles."""
    random, model = np.random.default_rng(seed), Model(rule, *rates, "verdict")
    priors = random.uniform(0.1, 0.6, entities).round(2).tolist()
    parties = [[*random.integers(0, entities, roles).tolist()] for _ in range(rows)]
    parties[-1] = parties[0]
    if roles > 2:
        parties[1][2] = parties[-2][2] = None
    amounts, truth = random.integers(1, 99, rows), random.random(entities) < priors
    case, plain = (
        Investigation(with_parties(priors, parties, amounts), rows, model=model),
        Enumeration(priors, parties, model),
    )
    for row in range(audits):
        improper = bool(random.random() < rate_in(truth, parties[row], model))
        findings = {"target": bool(truth[parties[row][1]])} if row == 3 else {}
        case.record(f"t{row}", improper=improper, findings=findings)
        plain.verdict(row, improper)
        if findings:
            plain.finding(parties[row][1], findings["target"])
    return case, plain, amounts


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("rates", RATES)
@pytest.mark.parametrize("roles", [3, 5])
def test_small_networks_are_exact(rule, rates, roles):
    for seed, audits in enumerate((2, 5, 9)):
        case, plain, amounts = worked(rule, rates, seed, 7, 14, audits, roles)
        assert case.beliefs.to_numpy() == pytest.approx(plain.mean(plain.states), abs=1e-8)
        assert case.expected_fraud_unaudited == pytest.approx(plain.mean(plain.rates[:, audits:] @ amounts[audits:]))
        assert case.misfits == []


@pytest.fixture
def solver(request, monkeypatch):
    """Makes a component of nine entities count as large, or as too wide as well."""
    monkeypatch.setattr(components, "MOST_ENUMERATED", 1)
    monkeypatch.setattr(components, "WIDEST", 14 if request.param == "thin" else 1)
    components.solve.cache_clear()
    yield request.param
    components.solve.cache_clear()


@pytest.mark.parametrize("solver", ["thin", "wide"], indirect=True)
@pytest.mark.parametrize(("rule", "roles"), [("any", 2), ("all", 2), ("at least 2", 3)])
def test_large_components_keep_each_audited_groups_joint_and_draw_from_it(solver, rule, roles):
    tolerance = 1e-8 if solver == "thin" else 0.12
    for seed in range(4):
        case, plain, _ = worked(rule, (0.7, 0.05), seed, 9, 12, 9, roles)
        state = case._casework.state
        assert state.belief == pytest.approx(plain.mean(plain.states), abs=tolerance)
        assert state.chance_of(11) == pytest.approx(plain.mean(plain.rates[:, 11]), abs=tolerance)
        drawn = state.beliefs.posterior.draw(np.random.default_rng(0), 6000).astype(float)
        together = (plain.states.T * plain.weights) @ plain.states / plain.weights.sum()
        assert drawn @ drawn.T / 6000 == pytest.approx(together, abs=0.035)


def test_message_passing_is_exact_without_loops(monkeypatch):
    monkeypatch.setattr(components, "MOST_ENUMERATED", 1)
    monkeypatch.setattr(components, "WIDEST", 1)
    priors, parties = [0.11, 0.3, 0.2, 0.4, 0.15], [(0, 1), (1, 2), (1, 3), (3, 4)]
    model = Model("any", 0.8, 0.02)
    case, plain = (
        Investigation(with_parties(priors, parties, [1] * 4), 4, model=model),
        Enumeration(priors, parties, model),
    )
    for row in range(4):
        case.record(f"t{row}", improper=row != 2)
        plain.verdict(row, row != 2)
    assert case.beliefs.to_numpy() == pytest.approx(plain.mean(plain.states), abs=1e-5)


def test_truths_are_drawn_from_the_joint():
    case = Investigation(with_parties([0.1, 0.1], [(0, 1)], [5]), 1, model=Model("any"))
    case.record("t0", improper=True)
    assert case._casework.state.beliefs.posterior.draw(np.random.default_rng(0), 500).any(axis=0).all()


def test_outcomes_that_the_model_calls_impossible_count_and_leave_beliefs_finite():
    case = Investigation(with_parties([0.2, 0.2, 0, 0.5], [(0, 1)] * 60 + [(2, 3), (0, 3)], [10] * 62), 62)
    for row in range(60):
        case.record(f"t{row}", improper=row % 2 == 0)
    case.record("t60", improper=True)
    assert case.fraud_found == 310
    assert case.beliefs.tolist() == pytest.approx([0.2, 0.2, 0, 0.5])
    assert {"t0", "t1", "t60"} <= set(case.misfits)
    assert case.suggest().transaction_id == "t61"


@pytest.mark.parametrize(
    ("text", "suspect"),
    [
        ("ALL", {7}),
        ("at least 3", {7}),
        ("Payee", {2, 3, 6, 7}),
        ("source or target and approver", {1, 3, 5, 6, 7}),
        ("(source or target) and approver", {5, 6, 7}),
        ("source target", None),
    ],
)
def test_a_rule_is_a_truth_table(text, suspect):
    if suspect is None:
        with pytest.raises(InputError):
            rule_for(text, ROLES[:3])
    else:
        assert {pattern for pattern, holds in enumerate(rule_for(text, ROLES[:3]).table) if holds} == suspect


def test_a_role_may_have_spaces_or_a_joining_word():
    roles = ("source", "target", "Approved By", "Goods and Services Lead")
    assert rule_for('approved by and "Goods and Services Lead"', roles).table.index(True) == 12


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rule": "target and"}, "cannot be read"),
        ({"rule": "(target"}, "cannot be read"),
        ({"rule": ""}, "A rule is"),
        ({"rule": "approver"}, "not a party"),
        ({"rule": "at least 3"}, "from 1 to 2"),
        ({"hit_rate": 70}, "between 0 and 1"),
        ({"background_rate": float("nan")}, "between 0 and 1"),
        ({"hit_rate": 0.2, "background_rate": 0.2}, "above the background"),
        ({"audits_reveal": "both"}, "parties"),
        ({"learn": True, "ignore": ["gendre"]}, 'no column "gendre"'),
    ],
)
def test_a_model_that_cannot_work_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Investigation(with_parties([0.1, 0.1], [(0, 1)], [5]), 1, model=Model(**settings))
