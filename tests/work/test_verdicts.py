"""What auditors record outranks the model."""

from decimal import Decimal

import pytest

from bayesprobe import AuditError, Investigation, Model
from bayesprobe._advisor import ending_in_words
from bayesprobe._work import events, figures
from tests.support import KNOWN, with_parties

NET = with_parties([0.3] * 4, [(0, 1, 2), (0, 1, None), (3, 1, 2), (3, 3, 2)], [8000, 10_000, 500, 70])
PAIRS = with_parties([0.3] * 3, [(0, 1), (0, 1), (0, 2)], [100, 20, 3])


@pytest.mark.parametrize(
    ("outcome", "found"),
    [
        ({"improper": True}, 100),
        ({"improper": True, "improper_amount": 15.5}, 15.5),
        ({"improper_amount": 15}, 15),
        ({"improper": False, "source_corrupt": True, "target_corrupt": True}, 0),
        ({"improper": True, "source_corrupt": False, "target_corrupt": False}, 100),
        ({"improper": "inconclusive", "source_corrupt": True, "target_corrupt": True}, 0),
        ({"findings": {"payer": True, "Target": True}}, 100),
        ({"target_corrupt": True}, 0),
        ({}, 0),
    ],
)
def test_confirmed_fraud_is_what_was_recorded(outcome, found):
    case = Investigation(PAIRS, 3)
    case.record("t0", **outcome)
    assert case.fraud_found == found


@pytest.mark.parametrize(("model", "found"), [(Model("any"), 100), (Model("any", 0.9), 0), (Model("source"), 0)])
def test_findings_alone_settle_a_payment_only_beyond_doubt(model, found):
    case = Investigation(PAIRS, 3, model=model)
    case.record("t0", target_corrupt=True)
    assert case.fraud_found == found


def test_a_change_of_model_never_rewrites_what_was_confirmed():
    case = Investigation(PAIRS, 3)
    case.record("t0", True, True)
    case.record("t2", True, False)
    for model in (Model("any"), Model("any", 0.5, 0.1)):
        case._apply(events.ModelChanged(model))
        assert case.fraud_found == 100
    assert case.expected_fraud_unaudited == 10
    case.undo()
    assert case.expected_fraud_unaudited == 20


def test_a_verdict_raises_a_belief_but_marks_nobody():
    case = Investigation(PAIRS, 3)
    case.record("t0", improper=True)
    totals = figures.totals(case._casework.state)
    assert (case.beliefs["e0"], totals.corrupt_entities, totals.fraud_implied) == (1, 0, 0)


@pytest.mark.parametrize(
    ("row", "outcome", "message"),
    [
        (0, {"improper": True, "improper_amount": 8000.01}, "from 0 to"),
        (0, {"improper": True, "improper_amount": float("nan")}, "from 0 to"),
        (0, {"improper": False, "improper_amount": 5}, "Only an improper"),
        (0, {"improper": "proper"}, "True, False or None"),
        (0, {"findings": {"broker": True}}, "not a party"),
        (0, {"source_corrupt": True, "findings": {"source": False}}, "two different"),
        (1, {"findings": {"approver": True}}, "has no approver"),
        (3, {"findings": {"source": True, "target": False}}, "paid itself"),
    ],
)
def test_an_outcome_that_makes_no_sense_changes_nothing(row, outcome, message):
    case = Investigation(NET, 3)
    with pytest.raises(AuditError, match=message):
        case.record(f"t{row}", **outcome)
    assert (case.spent, case.beliefs.tolist()) == (0, [0.3] * 4)


def test_a_correction_replaces_the_verdict_and_its_effect():
    case = Investigation(NET, 3, model=Model("target", 0.7, 0.01))
    case.record("t1", improper=True)
    case._apply(
        events.Corrected(
            1, KNOWN, KNOWN, Decimal(1), "Only part", verdict=events.Verdict.IMPROPER, improper_amount=Decimal(1500)
        )
    )
    assert case.fraud_found == 1500
    case._apply(events.Corrected(1, KNOWN, KNOWN, Decimal(1), "Fine after all", verdict=events.Verdict.PROPER))
    assert (case.fraud_found, case.beliefs["e1"]) == (0, pytest.approx(0.09 / (0.09 + 0.7 * 0.99)))


def test_running_out_of_suspects_is_no_all_clear():
    case = Investigation(PAIRS, 3)
    case.record("t0", False, True)
    assert case.suggest() is None
    said = ending_in_words(case._casework)
    assert "assumes that a transaction is improper exactly when both parties are corrupt" in said
    assert "1 unaudited transaction worth 20.00" in said
    assert "another rule" in said
