"""What the card says of a transaction and its parties."""

from collections import Counter

import numpy as np
import pytest

from bayesprobe import Investigation, Model, read_network
from bayesprobe._policies.base import Choice
from bayesprobe._wording.results import in_a_sentence, in_counts, standing
from bayesprobe._wording.waterfall import waterfall
from bayesprobe._wording.why import reason
from bayesprobe._work.results import Result
from tests.support import file, network

FRAUD, ERROR, PROPER, INCONCLUSIVE = Result
BY_PAYEE = Model("target", 0.7, 0.003, "verdict")


@pytest.mark.parametrize(
    ("found", "sentence", "counts"),
    [
        ([], "No audit yet.", "344 unaudited"),
        ([ERROR], "Its one audit found an error.", "1 error, 344 unaudited"),
        ([PROPER] * 3, "Of 3 audits, none was improper.", "3 proper, 344 unaudited"),
        ([FRAUD, *[PROPER] * 3], "Of 4 audits, 1 was improper.", "1 fraud, 3 proper, 344 unaudited"),
        (
            [INCONCLUSIVE, FRAUD, ERROR, FRAUD],
            "Of 4 audits, 3 were improper (1 by error) and 1 inconclusive.",
            "2 frauds, 1 error, 1 inconclusive, 344 unaudited",
        ),
    ],
)
def test_what_audits_found(found, sentence, counts):
    assert (in_a_sentence(Counter(found)), in_counts(Counter(found), 344)) == (sentence, counts)


def test_a_party_that_the_rule_ignores_is_given_no_risk():
    case = Investigation(network([0.5, 0.2], [(0, 1, 100, 1)] * 3), 3, model=BY_PAYEE)
    case.record("t0", improper=False)
    # 0.2 x 0.3 against 0.8 x 0.997
    assert [standing(case._casework, party) for party in (0, 1)] == ["audits: 1 proper", "7.0% risk; audits: 1 proper"]


@pytest.mark.parametrize(
    ("model", "outcome", "opening"),
    [
        (
            Model(),
            {"source_corrupt": True, "target_corrupt": True},
            "Implied to be improper, but not yet shown. e0 and e1 were",
        ),
        (Model(), {"source_corrupt": True, "target_corrupt": None}, "It involves a corrupt party. e0 was found"),
        (BY_PAYEE, {"improper": True}, "Fraud was found with this party before. Audits confirmed fraud in 1 other"),
        (BY_PAYEE, {"improper": True, "kind": "error"}, "Its risk comes from"),
    ],
)
def test_a_reason_opens_with_what_matters_most(model, outcome, opening):
    case = Investigation(network([0.5, 0.2], [(0, 1, 100, 1)] * 3), 3, model=model)
    case.record("t0", **outcome)
    assert case.suggest().reason.startswith(opening)


def test_the_waterfall_of_the_papers_model_by_hand():
    case = Investigation(network([0.5, 0.1, 0.3], [(0, 1, 100, 1), (0, 2, 100, 1)]), 2)
    case.record("t1", True, False)
    causes, chances = zip(*waterfall(case._casework, 0), strict=True)
    assert chances == pytest.approx([0.3 * 0.3, 0.5 * 0.3, 0.5 * 0.1, 0.1])
    assert causes[1:] == ("The starting risk of e0", "The starting risk of e1", "What was found about its parties")


@pytest.mark.parametrize("rule", ["target", "any", "all"])
def test_the_pushes_add_up_to_the_chance_with_signals_and_learning(rule, monkeypatch):
    monkeypatch.setattr("bayesprobe._wording.waterfall.UNMOVED", -1)
    random = np.random.default_rng(0)
    rows = [(*random.integers(0, 12, 2), round(random.lognormal(6, 1), 2), 1) for _ in range(80)]
    model = Model(rule, 0.7, 0.01, "verdict", learn=True, transaction_signals=True)
    case = Investigation(network(random.uniform(0.05, 0.4, 12), rows), 20, model=model)
    for row in range(20):
        case.record(f"t{row}", improper=row % 3 == 0)
    ends = [waterfall(case._casework, row)[-1].chance for row in range(20, 80)]
    assert ends == pytest.approx(case.chances.tolist(), rel=1e-4)


@pytest.mark.parametrize(("negative_rows", "is_a_credit"), [(1, True), (19, False)])
def test_a_minus_sign_is_a_credit_only_where_it_is_the_exception(negative_rows, is_a_credit):
    lines = [f"Roads,Firm {at},{'-' * (at < negative_rows)}{100.5 + at}" for at in range(20)]
    net = read_network(file("\n".join(["payer,payee,amount", *lines])), negatives="size", default_prior=0.05)
    case = Investigation(net, 3, model=Model("target", 0.7, 0.003, "verdict", transaction_signals=True))
    assert reason(case._casework, Choice(0)).startswith("It may be a credit") == is_a_credit


@pytest.mark.parametrize(("prior", "opening"), [(0.001, "Little points to its"), (0.01, "Its risk comes from its")])
def test_risk_is_laid_to_the_parties_only_if_most_of_it_is_theirs(prior, opening):
    """0.7 of the payee's risk, against 0.003 for any payment."""
    case = Investigation(network([0.5, prior], [(0, 1, 100, 1)]), 1, model=BY_PAYEE)
    assert case.suggest().reason.startswith(opening)


def test_a_risky_party_is_never_said_to_be_of_little_account():
    case = Investigation(network([0.003, 0.95], [(0, 1, 100, 1)]), 1, model=Model("all", 0.7, 0.003, "verdict"))
    assert "The risk of e1 is 95%" in case.suggest().reason
