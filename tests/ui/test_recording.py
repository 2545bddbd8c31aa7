"""One click that reaches the server twice."""

import pytest
import streamlit as st

from bayesprobe._ui import session
from bayesprobe._ui.investigate.recording import Card, Draft, record
from bayesprobe._work.events import Outcome, Undone, Verdict
from tests.support import KNOWN, LOCAL, audit, chain

IMPROPER, PROPER = (Outcome((KNOWN, KNOWN), verdict) for verdict in (Verdict.IMPROPER, Verdict.PROPER))


@pytest.fixture
def case(connect, monkeypatch):
    store = connect()
    monkeypatch.setattr(st, "session_state", {"user": LOCAL})
    monkeypatch.setattr(session, "store", lambda: store)
    return store.create("Case", chain(), 5, LOCAL)


def press(case, outcome):
    record(case.id, Card.of(case, 0), outcome, Draft())
    return session.take_message().words, session.store().open(case.id, LOCAL)[0].totals.audits


def test_the_repeat_is_not_called_a_failure(case):
    press(case, IMPROPER)
    assert press(case, IMPROPER) == ("t0: fraud of 100.00 confirmed.", 1)


def test_another_outcome_is_still_refused(case):
    press(case, IMPROPER)
    assert press(case, PROPER)[0].startswith("Not recorded")


def test_another_tabs_audit_is_still_told_of(case):
    session.store().append(case.id, LOCAL, audit(0, KNOWN, KNOWN, verdict=Verdict.PROPER))
    assert [press(case, IMPROPER)[0][:12] for _ in range(2)] == ["Not recorded"] * 2


def test_the_same_outcome_can_be_recorded_again_after_an_undo(case):
    press(case, IMPROPER)
    session.store().append(case.id, LOCAL, Undone(2))
    assert press(case, IMPROPER)[1] == 1
