"""The public interface, against sums done by hand."""

import subprocess
import sys

import pytest

import bayesprobe
from bayesprobe import AuditError, InputError, Investigation
from bayesprobe._policies import POLICIES
from tests.support import network, run, star_problem

TRIANGLE = [0.5, 0.2, 0.1], [(0, 1, 100, 2), (0, 1, 50, 1), (1, 2, 1000, 3), (2, 2, 40, 1)]


def figures(investigation):
    return (
        investigation.spent,
        investigation.remaining,
        investigation.fraud_found,
        investigation.expected_fraud_unaudited,
    )


def test_figures_follow_each_outcome_and_undo():
    investigation = Investigation(network(*TRIANGLE), budget=6)
    start = (0, 6, 0, pytest.approx(10 + 5 + 20 + 4))  # the self-transfer counts its one party once
    assert figures(investigation) == start
    investigation.record("t0", source_corrupt=True, target_corrupt=True)
    assert figures(investigation) == (2, 4, 100, pytest.approx(50 + 100 + 4))
    investigation.record("t3", False, False, cost=0.5)
    assert figures(investigation) == (2.5, 3.5, 100, 50)
    investigation.undo()
    investigation.undo()
    assert figures(investigation) == start
    with pytest.raises(AuditError, match="nothing to undo"):
        investigation.undo()


def test_an_inconclusive_party_keeps_its_belief_until_another_audit_settles_it():
    investigation = Investigation(network(*TRIANGLE), budget=6)
    investigation.record("t0", True, None)
    assert figures(investigation) == (2, 4, 0, pytest.approx(10 + 20 + 4))
    investigation.record("t1", None, True)
    assert investigation.fraud_found == 150


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("t0", True, True), {}, "already audited"),
        (("t9", True, True), {}, 'no transaction "t9"'),
        (("t2", True, True), {}, "costs 3, but only 2"),
        (("t1", False, True), {}, 'e0 was recorded as corrupt in log entry 1, the audit of "t0"'),
        (("t3", True, False), {}, "paid itself"),
        (("t3", "legitimate", "legitimate"), {}, "True, False or None"),
        (("t1", True, True), {"cost": 0}, "above zero"),
        (("t1", True, True), {"cost": float("nan")}, "above zero"),
        (("t1", True, True), {"cost": "dear"}, "must be a number"),
    ],
)
def test_an_illegal_audit_changes_nothing(arguments, keywords, message):
    investigation = Investigation(network(*TRIANGLE), budget=4)
    investigation.record("t0", True, True)
    before = figures(investigation), investigation.suggest()
    with pytest.raises(AuditError, match=message):
        investigation.record(*arguments, **keywords)
    assert (figures(investigation), investigation.suggest()) == before


@pytest.mark.parametrize("policy", ["lookahead", "greedy", "optimal", "non-adaptive"])
def test_budget_and_money_sums_are_exact(policy):
    rows = [(0, 1, 0.1, 0.1)] * 4
    audited, investigation = run(network([1, 1], rows), rows, 0.3, policy, [True, True])
    assert (len(audited), investigation.remaining, investigation.fraud_found) == (3, 0, 0.3)


def test_a_finding_may_overturn_a_prior_of_zero_or_one():
    investigation = Investigation(network([0, 1, 1], [(0, 1, 10, 1), (0, 2, 7, 1), (1, 2, 5, 1)]), budget=3)
    investigation.record("t0", True, False)
    assert investigation.expected_fraud_unaudited == 7


def test_the_reason_gives_its_numbers():
    suggestion = Investigation(network(*TRIANGLE), budget=3, policy="greedy").suggest()
    assert (suggestion.transaction_id, suggestion.source, suggestion.target, suggestion.cost) == ("t2", "e1", "e2", 3)
    assert suggestion.reason == (
        "Its risk comes from its parties. Settling e1 and e2 would open up or rule out 3 other transactions "
        "worth 190. Check the documents, and who is behind each party. 2.0% chance that it is improper."
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_nothing_is_suggested_without_budget_or_hope(policy):
    assert Investigation(network(*star_problem(2, 2, 0.5)), 0, policy).suggest() is None
    assert Investigation(network(*star_problem(2, 2, 0)), 4, policy).suggest() is None


@pytest.mark.parametrize(
    "keywords", [{"budget": -1}, {"budget": float("inf")}, {"budget": 1, "policy": "best"}, {"budget": 1, "seed": -1}]
)
def test_bad_settings_are_refused(keywords):
    with pytest.raises(InputError):
        Investigation(network(*TRIANGLE), **keywords)


def test_editing_a_table_does_not_change_the_network():
    net = network(*TRIANGLE)
    table = net.transactions
    table.loc[0, "amount"] = 1e9
    assert Investigation(net, 1).expected_fraud_unaudited == pytest.approx(39)


def test_the_public_names_are_few_and_need_no_streamlit():
    assert {name for name in dir(bayesprobe) if not name.startswith("_")} == set(bayesprobe.__all__) - {"__version__"}
    check = "import sys, bayesprobe; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
