"""Chances where transactions and parties differ, against sums over every truth and every pace."""

import itertools

import numpy as np
import pytest
from scipy import optimize, special

from bayesprobe import Investigation, Model, read_network
from bayesprobe._beliefs.evidence import Rates, factors_of
from bayesprobe._beliefs.paces import HOW_COMMON, PACES
from bayesprobe._beliefs.rivals import better_rule
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._beliefs.weighing import RATE_SPREADS
from bayesprobe._policies.information import Information
from tests.support import RULES, file, truths, with_parties


def signalled(rule, hit=0.7, learn=False):
    return Model(rule, hit, 0.02, "verdict", learn=learn, transaction_signals=True)


def offsets(case):
    signals = case._casework.state.beliefs.stated_risk.signals
    return signals.matrix.toarray().astype(float) @ signals.start


def rates_of(model, offset):
    return [special.expit(special.logit(rate) + offset) for rate in (model.hit_rate, model.background_rate)]


def chance_in(truth, parties, model, offset, pace):
    """Sums over which of the corrupt parties act in this transaction."""
    (hit, background), total = rates_of(model, offset), 0.0
    acting = [1.0 if party is None else truth[party] * pace[party] for party in parties]
    for flags, weight in truths(acting):
        flags = [None if party is None else flag for party, flag in zip(parties, flags, strict=True)]
        total += weight * (hit if RULES[model.rule](flags) else background)
    return total


def small(seed, rows=14):
    random = np.random.default_rng(seed)
    parties = [random.choice(6, 3, replace=False).tolist() for _ in range(rows)]
    parties[1][2] = None
    parties[-1] = parties[0]
    priors = random.uniform(0.1, 0.6, 6).round(2).tolist()
    return priors, parties, random.lognormal(5, 2, rows).round(2), random


@pytest.mark.parametrize("rule", RULES)
def test_with_a_hit_rate_of_one_chances_are_the_sum_over_every_truth(rule):
    for seed in range(3):
        (priors, parties, amounts, random), model = small(seed), signalled(rule, hit=1)
        case = Investigation(with_parties(priors, parties, amounts), 20, model=model)
        worlds, own = list(truths(priors)), offsets(case)
        assert np.ptp(own) > 0.05
        rows = list(zip(parties, own, strict=True))
        rates = np.array([[chance_in(t, each, model, offset, [1] * 6) for each, offset in rows] for t, _ in worlds])
        weights, truth = np.array([p for _, p in worlds]), random.integers(len(worlds))
        for row in range(8):
            case.record(f"t{row}", improper=(improper := bool(random.random() < rates[truth, row])))
            weights = weights * (rates[:, row] if improper else 1 - rates[:, row])
        assert case.chances.to_numpy() == pytest.approx(weights @ rates[:, 8:] / weights.sum(), abs=1e-5)


@pytest.mark.parametrize(("improper", "proper"), [(0, 1), (0, 9), (1, 0), (3, 12), (6, 2)])
def test_a_suppliers_risk_is_the_sum_over_every_pace(improper, proper):
    count, model = improper + proper, signalled("target")
    amounts = np.random.default_rng(0).lognormal(5, 2, 30).round(2)
    case = Investigation(with_parties([0.5, 0.1], [(0, 1)] * 30, amounts), 30, model=model)
    verdicts = np.arange(count) < improper
    for row in range(count):
        case.record(f"t{row}", improper=bool(verdicts[row]))
    hit, background = rates_of(model, offsets(case))
    chances = background + np.array([0, *PACES])[:, None] * (hit - background)
    likelihood = np.where(verdicts, chances[:, :count], 1 - chances[:, :count]).prod(axis=1)
    weights = np.array([0.9, *0.1 * HOW_COMMON]) * likelihood
    assert case.beliefs["e1"] == pytest.approx(1 - weights[0] / weights.sum(), abs=1e-5)
    # A party that has shown nothing keeps the stated rate, so paces are counted from their average.
    exact = weights @ chances[:, count:] / weights.sum()
    assert np.all((case.chances >= exact - 1e-5) & (case.chances <= exact / (HOW_COMMON @ PACES)))


@pytest.mark.parametrize("rule", RULES)
def test_with_several_parties_each_at_its_own_pace_chances_are_near_the_full_sum(rule):
    priors, parties = [0.3, 0.2, 0.4, 0.25], [(0, 1, 2)] * 7 + [(0, 3, 2)] * 3 + [(3, 1, 2)] * 3
    model, verdicts = signalled(rule), {0: True, 1: False, 2: False, 3: True, 4: False, 7: False, 10: False}
    case = Investigation(with_parties(priors, parties, range(100, 113)), 20, model=model)
    for row, improper in verdicts.items():
        case.record(f"t{row}", improper=improper)
    own, weights, chances = offsets(case), [], []
    for truth, weight in truths(priors):
        for picks in itertools.product(range(len(PACES)), repeat=sum(truth)):
            pace = np.zeros(4)
            pace[list(truth)] = PACES[list(picks)]
            suspect = {p: (chance_in(truth, p, model, 0, pace) - 0.02) / 0.68 for p in set(parties)}
            hit, background = rates_of(model, own)
            chances.append(background + (hit - background) * np.array([suspect[p] for p in parties]))
            likelihood = np.prod([chances[-1][row] if bad else 1 - chances[-1][row] for row, bad in verdicts.items()])
            weights.append(weight * HOW_COMMON[list(picks)].prod() * likelihood)
    exact = np.delete(np.average(chances, axis=0, weights=weights), list(verdicts))
    assert np.all((case.chances >= 0.9 * exact) & (case.chances <= exact / (HOW_COMMON @ PACES) ** 3))


@pytest.mark.parametrize("rule", ["target", "any", "all"])
@pytest.mark.parametrize(("improper", "proper"), [(3, 12), (2, 40), (1, 25)])
@pytest.mark.parametrize("signals", [False, True])
def test_confirmed_frauds_never_make_a_party_look_cleaner_than_it_began(rule, improper, proper, signals):
    parties = [(0, 1)] * 50 + [(0, 2)] * 50 + [(0, 3 + other) for other in range(40)]
    model = Model(rule, 0.7, 0.003, "verdict", learn=True, transaction_signals=signals)
    case = Investigation(with_parties([0.03] * 43, parties, ([*range(100, 150)] * 3)[:140]), 99, model=model)
    for row in [*range(improper + proper), *range(100, 140)]:
        case.record(f"t{row}", improper=row % 4 == 1 and row // 4 < improper)
    assert case.beliefs["e1"] > case.beliefs["e2"]
    if improper > 1 and (rule, proper) != ("all", 40):  # there, the pair has shown that it seldom acts together
        assert case.chances["t49"] > case.chances["t99"]


def test_the_rates_are_the_posterior_mode_where_the_parties_are_known():
    net = with_parties([1, 0], [(0, 0)] * 10 + [(1, 1)] * 20, [1] * 30)
    case = Investigation(net, 50, model=Model("target", 0.7, 0.02, learn=True))
    for row in range(30):
        case.record(f"t{row}", improper=row < 9 or row == 20)

    def mode(stated, spread, improper, count):
        def surprise(log_odds):
            moved = (log_odds - special.logit(stated)) / spread
            return count * np.logaddexp(0, log_odds) - improper * log_odds + moved**2 / 2

        return special.expit(optimize.minimize_scalar(surprise).x)

    expected = mode(0.7, RATE_SPREADS.hit, 9, 10), mode(0.02, RATE_SPREADS.background, 1, 20)
    assert case._casework.state.beliefs.posterior.rates == pytest.approx(expected, rel=0.02)


def test_what_an_audit_teaches_counts_each_rows_own_rates():
    model, price = signalled("target", hit=1), 9.0
    amounts = np.array([5, 30, 22, 28, 400, 35, 18])
    case = Investigation(with_parties([0.5, 0.2], [(0, 1)] * 7, amounts), 99, model=model)
    background = rates_of(model, offsets(case))[1]

    def surplus(belief):
        return np.maximum(0, amounts * (background + (1 - background) * belief) - price)[1:].sum()

    chance = 0.2 + 0.8 * background[0]
    rise = chance * surplus(0.2 / chance) + (1 - chance) * surplus(0) - surplus(0.2)
    assert Information(case._casework.state, np.arange(7), price).of(np.array([0]))[0] == pytest.approx(rise, rel=1e-5)


def test_signals_leave_the_papers_model_as_it_is():
    priors, parties, amounts, _ = small(0)
    net = with_parties(priors, parties, amounts)
    with pytest.warns(UserWarning, match="move no chance"):
        with_signals = Investigation(net, 5, model=Model(transaction_signals=True))
    assert with_signals.chances.equals(Investigation(net, 5).chances)


def test_chances_depend_only_on_the_verdicts_that_stand():
    priors, parties, amounts, _ = small(1)
    cases = [
        Investigation(with_parties(priors, parties, amounts), 20, model=signalled("any", learn=True)) for _ in "ab"
    ]
    for case, rows in zip(cases, (range(8), [*range(7, -1, -1), 9]), strict=True):
        for row in rows:
            case.record(f"t{row}", **({"improper_amount": amounts[row] / 3} if row % 3 == 0 else {"improper": False}))
    cases[1].undo()
    assert (cases[0].chances.tolist(), cases[0].suggest()) == (cases[1].chances.tolist(), cases[1].suggest())


@pytest.mark.parametrize(("signals", "offered"), [(True, False), (False, True)])
def test_double_payments_are_laid_to_the_rule_only_where_the_model_cannot_see_them(signals, offered):
    lines = [
        f"{turn}{firm},Site {firm},Firm {firm},{1000.25 + 37 * firm},A{firm}07,2026-03-{day}"
        for firm in range(30)
        for turn, day in (("first", 14), ("again", 20))
    ]
    ledger = read_network(file("\n".join(["id,payer,payee,amount,invoice,date", *lines])), default_prior=0.05)
    case = Investigation(ledger, 20, model=Model("all", 0.7, 0.003, "verdict", transaction_signals=signals))
    for firm in range(6):
        case.record(f"again{firm}", improper=True)
    assert (better_rule(case._casework.state.beliefs) is not None) == offered


def test_factors_of_are_the_product_over_the_verdicts():
    graph = with_parties([0.5] * 2, [(0, 1)] * 2, [1, 1])._ledger.graph
    rule, rates = rule_for("all", graph.roles), [Rates(0.9, 0.4), Rates(0.5, 0.1)]
    [factor] = factors_of(graph, rule, graph.prior, {0: True, 1: False}, rates)
    assert np.exp(factor.log_table) == pytest.approx([0.4 * 0.9] * 3 + [0.9 * 0.5])
