from decimal import Decimal

import numpy as np
import pytest
from scipy import optimize, special

from bayesprobe import Investigation, Model
from bayesprobe._beliefs.signals import signals_of
from bayesprobe._network.columns import entity_columns
from bayesprobe._wording import risks
from bayesprobe._work import events
from bayesprobe._work.calibration import calibration
from bayesprobe._work.casework import Casework
from bayesprobe._work.record import Logged
from tests.support import KNOWN, audit, with_parties

PAIRS = 80
LEARN = Model(learn=True)


def lone_pairs(prior=0.1, **columns):
    """Row i runs from entity 2i to entity 2i + 1. Every fourth payee is in sector D."""
    sector = ["D" if entity % 8 == 1 else "ABC"[entity % 3] for entity in range(2 * PAIRS)]
    parties = [(2 * row, 2 * row + 1) for row in range(PAIRS)]
    return with_parties([prior] * 2 * PAIRS, parties, [100] * PAIRS, sector=sector, **columns)


def taught(model, rows, net=None, by_verdict=False):
    case = Investigation(net or lone_pairs(), PAIRS, model=model)
    for row in rows:
        outcome = {"improper": row % 4 == 0} if by_verdict else {"findings": {"source": False, "target": row % 4 == 0}}
        case.record(f"t{row}", **outcome)
    return case


def test_the_weights_are_the_posterior_mode():
    case = taught(LEARN, range(40))
    beliefs = case._casework.state.beliefs
    features, corrupt = beliefs.learner.features(np.arange(80)), np.arange(80) % 8 == 1
    spreads = np.array([1, 0.3, *[0.4] * (features.shape[1] - 2)])

    def surprise(weights):
        log_odds = special.logit(0.1) + features @ weights
        return np.sum(np.logaddexp(0, log_odds) - corrupt * log_odds) + np.sum((weights / spreads) ** 2) / 2

    assert beliefs.lesson.weights == pytest.approx(optimize.minimize(surprise, spreads * 0).x, abs=2e-3)


@pytest.mark.parametrize("by_verdict", [False, True])
def test_what_marks_the_corrupt_raises_the_risk_of_those_not_yet_audited(by_verdict):
    model = Model("target", 0.9, 0.01, learn=True)
    case = taught(model, range(60), by_verdict=by_verdict)
    in_d, other = case.beliefs[["e121", "e123"]]
    assert in_d > 2 * other
    assert any('sector is "D" look more risky' in sentence for sentence in risks.lessons(case._casework))
    assert 'sector being "D"' in " ".join(risks.risk_in_full(case._casework, 121))
    ignoring = taught(Model("target", 0.9, 0.01, learn=True, ignore=["sector"]), range(60), by_verdict=by_verdict)
    assert ignoring.beliefs["e121"] == ignoring.beliefs["e123"]


def test_nothing_changes_before_the_first_audit_and_little_is_called_little():
    assert Investigation(lone_pairs(), 1, model=LEARN).beliefs.tolist() == [0.1] * 2 * PAIRS
    assert "too little to trust" in risks.lessons(taught(LEARN, range(5))._casework)[0]
    assert "too little" not in risks.lessons(taught(LEARN, range(40))._casework)[0]


def test_beliefs_depend_only_on_the_outcomes_that_stand():
    model = Model("any", 0.7, 0.02, learn=True)
    direct = taught(model, range(20), by_verdict=True)
    winding = taught(model, [*range(19, 0, -1), 30], by_verdict=True)
    winding.suggest()
    winding.undo()
    winding.record("t0", improper=False, findings={"target": True})
    winding._apply(events.Corrected(0, KNOWN, KNOWN, Decimal(1), "Misread", verdict=events.Verdict.IMPROPER))
    assert winding.beliefs.tolist() == direct.beliefs.tolist()
    assert winding.suggest() == direct.suggest()


def test_a_status_from_elsewhere_teaches_nothing_about_others():
    casework = Casework.opened(lone_pairs()._ledger, 5, "greedy", LEARN)
    for number, entity in enumerate(range(1, 80, 8), 1):
        casework = casework.after(Logged(number, "", events.StatusEntered(entity, True, "A watch list")))
    assert casework.state.belief[121] == 0.1


def test_rates_are_revised_unless_they_are_certain():
    def rates(hit, background):
        case = Investigation(
            with_parties([1, 0], [(0, 0)] * 30 + [(1, 1)] * 20, [1] * 50),
            50,
            model=Model("any", hit, background, learn=True),
        )
        for row in range(50):
            case.record(f"t{row}", improper=row < 9 or row == 40)
        return case._casework.state.beliefs.posterior.rates

    hit, background = rates(0.7, 0.02)
    assert 9 / 30 < hit < 0.7 and 0.02 < background < 1 / 20
    assert rates(1, 0) == (1, 0)


def test_ids_names_blanks_and_constants_are_never_signals():
    count = 2 * PAIRS
    random = np.random.default_rng(0)
    net = lone_pairs(
        VendorID=random.integers(0, 50, count),
        serial=np.arange(count) + 7000,
        contact_name=["Ann", "Bo"] * PAIRS,
        remarks=[f"note {i}" for i in range(count)],
        blank=[""] * count,
        constant=["x"] * count,
        turnover=[f"£{value:,.2f}" if value > 100 else "" for value in random.lognormal(7, 2, count)],
        registered=[f"20{10 + i % 15}-03-04" for i in range(count)],
    )
    signals = signals_of(net._ledger, LEARN)
    own = {(signal.kind, signal.name) for signal in signals.described if signal.kind in ("number", "category")}
    assert own == {("category", "sector"), ("number", "turnover"), ("number", "registered")}
    assert np.abs(signals.matrix.mean(axis=0)).max() < 1e-6


def test_a_column_that_looks_like_the_answer_is_warned_of():
    net = lone_pairs(isFraud=[0, 1] * PAIRS, gender=["f", "m"] * PAIRS)
    assert [(c.looks_like_answer, c.looks_protected) for c in entity_columns(net._ledger)] == [(0, 0), (1, 0), (0, 1)]
    with pytest.warns(UserWarning, match="isFraud"):
        Investigation(net, 1, model=LEARN)


@pytest.mark.parametrize(("truly", "offered"), [("target", "target"), ("any", "any"), ("all", None)])
def test_a_rule_that_fits_much_better_is_offered(truly, offered):
    random = np.random.default_rng(1)
    parties, corrupt = random.integers(0, 20, (150, 2)).tolist(), np.arange(20) < 6
    casework = Casework.opened(
        with_parties([0.3] * 20, parties, [1] * 150)._ledger, 150, "greedy", Model("all", 0.9, 0.01)
    )
    for row, (source, target) in enumerate(corrupt[parties]):
        improper = {"all": source and target, "any": source or target, "target": target}[truly]
        casework = casework.after(
            Logged(row + 1, "", audit(row, KNOWN, KNOWN, verdict=events.Verdict.of(bool(improper))))
        )
    rival = calibration(casework).rival
    assert (rival and rival.rule) == offered


def test_no_rule_is_offered_that_turns_on_the_only_payer():
    net = with_parties([0.3] * 41, [(0, payee) for payee in range(1, 41)], [1] * 40)
    case = Investigation(net, 40, model=Model("target", 0.9, 0.01, "verdict"))
    for row in range(40):
        case.record(f"t{row}", improper=True)
    assert calibration(case._casework).rival is None
