"""Whatever a policy does, its case opens."""

import pytest

from bayesprobe._policies.non_adaptive import NonAdaptive
from tests.cli.test_cli import attempt


def scores(prior_of):
    return "entity,prior\n" + "".join(f"{side}{at},{prior_of(at)}\n" for at in range(30) for side in "PV")


@pytest.mark.parametrize("then_sample", [False, True])
def test_a_policy_that_no_longer_fits_gives_way_and_holds_nothing_up(desk, then_sample):
    ledger = "id,payer,payee,amount\n" + "".join(f"T{at},P{at},V{at},{100 + at}\n" for at in range(30))
    desk.start(ledger, "--policy", "optimal", entities=scores(lambda at: 0.3 * (at < 4)))
    desk("priors", desk.file(scores(lambda at: 0.2)))
    if then_sample:
        desk("sample", 2)
    result = attempt("next", "Q")
    assert (result.stdout[:7], "no longer fits this case, so Lookahead" in result.stderr) == ("Audit T", True)
    assert "so Lookahead makes the suggestions" in desk("status")
    if then_sample:
        assert "so Lookahead makes the suggestions" in str(desk.report())
    desk("add", desk.file("id,payer,payee,amount\nN,P1,V2,5\n"))


def test_a_policy_that_fails_gives_way_and_the_log_names_the_one_that_suggested(desk, monkeypatch):
    desk.start("id,payer,payee,amount\nT1,Roads,S1,5\n", "--policy", "non-adaptive")
    monkeypatch.setattr(NonAdaptive, "rank", lambda *_: 1 / 0)
    assert "has failed on this case" in desk("status")
    desk("record", "T1", "--verdict", "proper")
    assert desk.case.casework.audits[0].advice.policy == "lookahead"
