"""The parts of the screens that need no browser."""

import datetime

import numpy as np
import pytest

import bayesprobe
from bayesprobe._cases.parts import Inputs
from bayesprobe._ui import background, text
from bayesprobe._ui.network import drawing, layout, selection
from bayesprobe._ui.network.selection import Filters
from bayesprobe._work.events import Verdict
from tests.support import KNOWN, LEGITIMATE, LOCAL, audit, file, ledger_of

LEDGER = """source,target,amount,date,source_prior,target_prior
A,B,100,2026-01-01,0.5,0.5
C,D,200,2026-02-01 23:59,0.5,0.1
C,D,300,,0.5,0.1
C,A,400,2026-03-01,0.5,0.5
"""


@pytest.fixture
def case(connect):
    store = connect()
    made = store.create("Case", Inputs(bayesprobe.read_network(file(LEDGER))._ledger), 2, LOCAL)
    return store.append(made.id, LOCAL, audit(0, target=LEGITIMATE))


@pytest.mark.parametrize(
    ("filters", "rows"),
    [
        (Filters(), [0, 1, 2, 3]),
        (Filters(least_amount=300), [2, 3]),
        (Filters(least_belief=0.2), [3]),
        (Filters(statuses=("Corrupt", "Legitimate")), [0]),
        (Filters(audited=False), [1, 2, 3]),
        (Filters(dates=(datetime.date(2026, 1, 2), datetime.date(2026, 2, 1))), [1]),
    ],
)
def test_filters(case, filters, rows):
    assert np.flatnonzero(filters.passing(case)).tolist() == rows


def test_parallel_transactions_are_bundled_and_no_two_entities_share_a_place(case):
    bundles = selection.bundles(case, [0, 1, 2, 3], first=1)
    assert [bundle.rows.tolist() for bundle in bundles] == [[1, 2], [0], [3]]
    places = layout.spread([0, 1, 2, 3], bundles)
    places |= layout.around(places[0], list(range(4, 30)), places)
    assert len(set(places.values())) == 30


@pytest.mark.parametrize(
    ("verdicts", "kind", "words"),
    [
        ([], "unaudited", ""),
        ([Verdict.PROPER] * 3, "unaudited", "3 proper, 2 unaudited"),
        ([Verdict.PROPER] * 5, "proper", "5 proper"),
        ([Verdict.IMPROPER, Verdict.PROPER], "fraud", "1 fraud, 1 proper, 3 unaudited"),
    ],
)
def test_a_line_claims_only_what_audits_found(connect, verdicts, kind, words):
    store, model = connect(), bayesprobe.Model("target", 0.7, 0.003, "verdict")
    case = store.create("Case", Inputs(ledger_of([0.5, 0.5], [(0, 1, 100, 1)] * 5)), 5, LOCAL, model=model)
    case = case.after([audit(row, KNOWN, KNOWN, verdict=verdict) for row, verdict in enumerate(verdicts)])
    drawn = drawing.entities(case, {0: (0, 0), 1: (9, 0)}, selection.bundles(case, [0, 1]), None)
    assert [(edge["kind"], edge["words"]) for edge in drawn.edges] == [(kind, words)]
    assert [node["has_fraud"] for node in drawn.nodes] == [False, kind == "fraud"]
    assert "risk" not in drawn.nodes[0]["title"]


def test_estimates_wait_for_a_screen_to_be_drawn_and_are_the_cases_own(case, monkeypatch):
    monkeypatch.setattr(background, "UNWATCHED_SECONDS", float("inf"))  # or a slow machine would drop the work
    monkeypatch.setattr(background, "LONGEST_PAUSE_SECONDS", float("inf"))
    with background.paused():
        background.ask(case, 0.3)
        assert case.estimates.ready == (None, None)
    background.ask(case, 600)
    rest, ahead = case.estimates.ready
    assert (rest.value, ahead is case.estimates.forecast()) == (pytest.approx(0.05 * 500 + 0.5 * 400), True)


def test_a_screen_that_takes_long_does_not_hold_up_the_estimates(case, monkeypatch):
    monkeypatch.setattr(background, "UNWATCHED_SECONDS", float("inf"))
    monkeypatch.setattr(background, "LONGEST_PAUSE_SECONDS", 0.1)
    with background.paused():
        background.ask(case, 60)
        assert all(case.estimates.ready)


def test_markup_is_escaped_in_content_and_attributes():
    assert (
        text.tag("p", "<b>", text.tag("i", "&"), title='"><x') == '<p title="&quot;&gt;&lt;x">&lt;b&gt;<i>&amp;</i></p>'
    )


def test_a_tab_that_is_behind_does_not_call_off_newer_work(case, monkeypatch):
    monkeypatch.setattr(background, "UNWATCHED_SECONDS", float("inf"))
    monkeypatch.setattr(background, "LONGEST_PAUSE_SECONDS", float("inf"))
    newer = case.after([audit(1, target=LEGITIMATE)])
    with background.paused():
        background.ask(newer)
        background.ask(case)
    with background._worker.changed:
        background._worker.changed.wait_for(lambda: not background._worker.wanted, 600)
    assert (all(newer.estimates.ready), any(case.estimates.ready)) == (True, False)
