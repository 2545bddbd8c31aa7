"""Corrections, deferrals, claims and the rest, and what is derived from them."""

import contextlib
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from bayesprobe._advisor import Advisor, Ending, ending
from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._wording.checks import holding_up
from bayesprobe._wording.outcomes import what_changed
from bayesprobe._work import events, figures
from bayesprobe._work.calibration import calibration, two_sided_p_value
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Verdict
from bayesprobe._work.exposure import exposure, rings
from bayesprobe._work.record import Logged
from bayesprobe._work.search import find_entities, find_transactions
from tests.support import CORRUPT, INCONCLUSIVE, KNOWN, LEGITIMATE, audit, chain, ledger_of, random_problem

ONE = Decimal(1)


def after(*steps, ledger=None, budget=5, policy="lookahead"):
    casework = Casework.opened(ledger or chain().ledger, budget, policy)
    for event in steps:
        casework = add(casework, event)
    return casework


def add(casework, event, author="a"):
    return casework.after(Logged(len(casework.history) + 1, author, event))


def suggested(casework):
    return [choice.row for choice in Advisor(0).rank(casework, 10).choices]


def test_confirmed_implied_and_estimated_are_kept_apart():
    totals = figures.totals(after(audit(0), audit(2)).state)
    assert (totals.fraud_found, totals.fraud_implied) == (100 + 300, 200)
    assert totals.fraud_estimated == 400 * 0.5 + 500 * 0.25 + 600 * 0.25


def test_a_correction_overrules_every_finding_on_that_party():
    casework = after(audit(0), audit(1), events.Corrected(0, CORRUPT, LEGITIMATE, Decimal(2), "misread"))
    assert [casework.state.status(entity) for entity in range(3)] == [True, False, True]
    assert (figures.fraud_found(casework.state), casework.state.spent) == (0, 3)
    casework = add(casework, events.Undone(3))
    assert (figures.fraud_found(casework.state), casework.state.spent) == (300, 2)


def test_a_correction_can_change_only_the_evidence():
    casework = after(audit(0, note="seen"), events.Corrected(0, CORRUPT, CORRUPT, ONE, "typo", evidence="Box 8"))
    assert (casework.audits[0].note, casework.audits[0].evidence) == ("seen", "Box 8")
    with pytest.raises(AuditError, match="already recorded"):
        add(casework, events.Corrected(0, CORRUPT, CORRUPT, ONE, "again", "seen", "Box 8"))


def test_a_filled_in_party_falls_with_the_audit_that_settled_it():
    casework = after(audit(0), audit(1, KNOWN), events.Corrected(0, CORRUPT, INCONCLUSIVE, ONE, "not shown"))
    assert (casework.state.status(1), casework.state.belief[1], figures.fraud_found(casework.state)) == (None, 0.5, 0)


def test_what_is_learned_elsewhere_changes_beliefs_and_can_be_withdrawn():
    casework = after(events.PriorEntered(0, 0.9), events.StatusEntered(0, False))
    with pytest.raises(ContradictionError) as caught:
        add(casework, audit(0))
    assert (caught.value.entity, caught.value.earlier) == (0, 2)
    casework = add(casework, events.StatusEntered(0, None))
    assert (casework.state.belief[0], casework.state.spent) == (0.9, 0)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (events.Corrected(0, LEGITIMATE, CORRUPT, ONE, " "), "reason"),
        (events.Corrected(3, LEGITIMATE, CORRUPT, ONE, "x"), "no outcome"),
        (events.Corrected(0, CORRUPT, CORRUPT, Decimal(5), "x"), "only 4"),
        (events.BudgetChanged(Decimal("1.5")), "below the 2"),
        (events.StatusEntered(0, False), "was recorded as corrupt"),
        (events.PriorEntered(0, 0.5), "already settled"),
        (events.PriorEntered(5, float("nan")), "between 0 and 1"),
        (events.Restored(2), "not deferred"),
        (events.Deferred(4), "claimed by a"),
        (events.Undone(2), "not the latest"),
        (audit(2, cost=4), "only 3"),
        (audit(-1), "no row -1"),
    ],
)
def test_steps_that_are_not_allowed(event, message):
    with pytest.raises(AuditError, match=message):
        add(after(audit(0), events.Claimed(4)), event)


def test_a_deferred_transaction_is_not_suggested_until_restored():
    casework = after()
    first = suggested(casework)[0]
    casework = add(casework, events.Deferred(first))
    assert first not in suggested(casework)
    casework = add(casework, events.Restored(first))
    assert suggested(casework)[0] == first


def test_a_claim_reserves_its_cost_and_steers_others_from_its_parties():
    ledger = ledger_of([0.2] * 5, [(0, 1, 900, 1), (0, 2, 800, 1), (3, 4, 100, 1)])
    casework = after(events.Claimed(0), ledger=ledger, budget=2)
    assert (casework.state.available, suggested(casework)) == (1, [2])
    with pytest.raises(AuditError, match="claimed by a"):
        add(casework, audit(0), author="b")
    casework = add(casework, events.Deferred(2))
    assert suggested(casework) == [1]  # better a doubtful audit than none
    casework = add(casework, audit(0, cost=2))
    assert (casework.state.reserved, casework.state.remaining) == (0, 0)


@pytest.mark.parametrize(
    ("steps", "budget", "policy", "why"),
    [
        ([audit(0), audit(1), audit(2)], 9, "greedy", Ending.ALL_AUDITED),
        ([audit(0)], 1, "greedy", Ending.BUDGET_SPENT),
        ([audit(0)], 1.5, "greedy", Ending.NOTHING_AFFORDABLE),
        ([audit(1, LEGITIMATE, LEGITIMATE)], 9, "greedy", Ending.NOTHING_SUSPECT),
        ([audit(1, CORRUPT, LEGITIMATE), events.Deferred(0)], 9, "greedy", Ending.ONLY_DEFERRED),
        ([events.Claimed(1)], 1, "greedy", Ending.CLAIMS_PENDING),
        ([audit(2, cost=0.5), audit(1, cost=0.5)], 2, "non-adaptive", Ending.PLAN_ENDED),
    ],
)
def test_the_end_of_a_case_says_why(steps, budget, policy, why):
    casework = after(*steps, ledger=chain(3).ledger, budget=budget, policy=policy)
    assert (suggested(casework), ending(casework)) == ([], why)


@pytest.mark.parametrize("seed", range(25))
def test_any_run_of_steps_replays_to_the_same_state_and_suggestion(seed):
    random, policy = np.random.default_rng(seed), ["lookahead", "greedy", "non-adaptive", "adapt-general"][seed % 4]
    casework, advisor = after(ledger=ledger_of(*random_problem(seed, 12, 40)), budget=25, policy=policy), Advisor(0)
    for _ in range(60):
        row, entity = int(random.integers(14)), int(random.integers(12))
        source, target = ([CORRUPT, LEGITIMATE, INCONCLUSIVE][i] for i in random.integers(3, size=2))
        last, ranked = casework.last_undoable, advisor.rank(casework).choices
        choices = [
            audit(row, source, target),
            audit(ranked[0].row if ranked else row, source, target),
            events.Corrected(row, source, target, Decimal(2), "x"),
            *(kind(row) for kind in (events.Deferred, events.Restored, events.Claimed, events.Released)),
            events.StatusEntered(entity, source.flag),
            events.PriorEntered(entity, random.random()),
            events.BudgetChanged(Decimal(int(random.integers(5, 40)))),
            events.Undone(last.number if last else 0),
        ]
        with contextlib.suppress(AuditError):
            casework = add(casework, choices[random.integers(len(choices))])
        fresh = casework.replayed(casework.history)
        assert casework.state.available >= 0
        assert (figures.totals(fresh.state), fresh.audits) == (figures.totals(casework.state), casework.audits)
        assert Advisor(0).rank(fresh, 5) == advisor.rank(casework, 5)


def test_what_an_outcome_changed():
    ledger = ledger_of([0.5] * 4, [(0, 1, 10, 1), (1, 0, 20, 1), (0, 2, 300, 1), (1, 3, 400, 1)])
    before = after(ledger=ledger).state
    assert what_changed(after(audit(0), ledger=ledger), before, 0) == (
        "t0: fraud of 10.00 confirmed. Found corrupt: e0 (risk was 50%) and e1 (risk was 50%). "
        "1 transaction worth 20.00 now implied as fraud; 2 transactions worth 700 now likelier."
    )
    assert what_changed(after(audit(0, INCONCLUSIVE, LEGITIMATE), ledger=ledger), before, 0) == (
        "t0: no verdict, and not fraud under this case's rule. Found legitimate: e1 (risk was 50%). "
        "2 transactions worth 420 no longer suspect under the rule."
    )
    exposed = what_changed(after(audit(0, LEGITIMATE, CORRUPT, verdict=Verdict.PROPER), ledger=ledger), before, 0)
    assert exposed.startswith("t0: proper. Found corrupt: e1 (risk was 50%). Found legitimate: e0")
    assert exposed.endswith("1 transaction of a corrupt party cleared only by the rule.")
    judged = what_changed(after(audit(0, KNOWN, KNOWN, verdict=Verdict.PROPER), ledger=ledger), before, 0)
    assert judged == "t0: proper. Risk moved: e0 50% → 33%; e1 50% → 33%."
    casework = after(audit(0), audit(1, INCONCLUSIVE, INCONCLUSIVE), ledger=ledger)
    assert what_changed(casework, after(audit(0), ledger=ledger).state, 1).startswith(
        "t1: inconclusive, but the findings on its parties meet the rule, so 20.00 counts as confirmed."
    )


def test_calibration_warns_only_beyond_chance():
    ledger = ledger_of([0.1] * 8, [(0, 1, 1, 1), (2, 3, 1, 1), (4, 5, 1, 1), (0, 6, 1, 1)])
    unlucky = calibration(after(audit(0), audit(3, CORRUPT, LEGITIMATE), ledger=ledger)).entities
    assert (unlucky.tried, unlucky.found, unlucky.beyond_chance) == (3, 2, False)
    casework = after(audit(0), audit(1), ledger=ledger)
    assert "too low" in holding_up(casework, calibration(casework))[0]
    assert not calibration(after(audit(0), ledger=ledger_of([0.01] * 2, [(0, 1, 1, 1)]))).is_alarming
    assert two_sided_p_value([0.2] * 30, 11) == pytest.approx(2 * stats.binom.sf(10, 30, 0.2))


def test_calibration_says_which_verdicts_it_leaves_out():
    foretold = audit(0, KNOWN, KNOWN, verdict=events.Verdict.PROPER, expected=events.Expected(0.3, (0.5, 0.5)))
    casework = after(foretold, audit(2, KNOWN, KNOWN, verdict=events.Verdict.PROPER))
    tested, left_out = holding_up(casework, calibration(casework))
    assert tested.startswith("Of 1 verdict, 0 found something improper; the model expected 0.3.")
    assert left_out.startswith("This check leaves out 1 verdict")


def test_exposure_and_search():
    casework = after(audit(0), audit(2), audit(5))
    assert exposure(casework.state).tolist() == [0, 200, 200, 200, 450, 250, 0]
    assert find_transactions(casework, "E4", 1)[0].tolist() == [4]
    assert find_entities(casework.ledger, "e", 2)[1] == 7
    assert find_entities(casework.ledger, ".*", 2)[1] == 0


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ([(0, 1), (1, 2), (2, 0), (2, 3)], [([0, 1, 2], 200, 100)]),
        ([(0, payee) for payee in range(1, 6)], []),
        ([(0, 2), (1, 3), (0, 3), (1, 2)], []),
        ([(0, 1), (1, 0), (1, 2)], []),
    ],
    ids=["a loop with a tail", "one payer", "two payers that share suppliers", "there and back"],
)
def test_a_ring_is_a_loop_of_fraud_in_which_someone_pays_and_is_paid(pairs, expected):
    ledger = ledger_of([0.5] * 6, [(*pair, 100, 1) for pair in pairs])
    audited = range(2 if expected else len(pairs))
    casework = after(*map(audit, audited), ledger=ledger)
    assert [(sorted(ring.members), ring.confirmed, ring.implied) for ring in rings(casework.state)] == expected
