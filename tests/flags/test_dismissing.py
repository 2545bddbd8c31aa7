"""Red flags in a stored case: listing them, dismissing them, and what that does to risks and reports."""

import csv
import io
import json

import openpyxl
import pytest

import bayesprobe
from bayesprobe._cases.parts import Inputs
from bayesprobe._changes import adding, merging
from bayesprobe._changes.watch_list import load_watch_list
from bayesprobe._errors import AuditError
from bayesprobe._flags import leads_at, leads_of
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._policies.base import Choice
from bayesprobe._reports.export import export
from bayesprobe._reports.work_list import work_list
from bayesprobe._wording.flags import not_raised, progress
from bayesprobe._wording.why import reason
from bayesprobe._work.events import FlagDismissed, FlagRestored, PriorEntered, Undone, Verdict
from bayesprobe._work.flag_review import review, reviews
from bayesprobe._work.search import find_transactions
from tests.cli.test_cli import run
from tests.support import KNOWN, LOCAL, audit, file

MODEL = bayesprobe.Model("target", 0.7, 0.003, "verdict", transaction_signals=True)
TWICE = [("Ash", 900.5), ("Ash", 7000.5), ("Birch", 3000.5)]
FIRST_ASH, SECOND_ASH, BIRCH = 63, 64, 65  # the rows that repeat those


@pytest.fixture
def stored(connect):
    return connect()


@pytest.fixture
def case(stored):
    rows = [(f"Firm {at % 20}", 500.25 + 37 * at, f"N{at}3") for at in range(60)]
    rows += [(payee, amount, f"K{at}71") for at, (payee, amount) in enumerate(TWICE)] * 2
    lines = [f"P{at},Roads,{payee},{amount},{invoice}" for at, (payee, amount, invoice) in enumerate(rows)]
    text = "\n".join(["id,payer,payee,amount,invoice", *lines])
    network = bayesprobe.read_network(file(text), default_prior=0.03, red_flags=True)
    return stored.create("Q", Inputs(network._ledger), 10, LOCAL, model=MODEL)


@pytest.fixture
def after(stored, case):
    return lambda *steps: [stored.append(case.id, LOCAL, step) for step in steps][-1]


def payee(case, row):
    return int(case.ledger.graph.target[row])


def flagged(case):
    return [row for row in range(case.ledger.graph.row_count) if leads_at(case.ledger, row)]


def test_dismissing_one_lowers_its_chance_and_no_other(case, after):
    dismissed = after(FlagDismissed("duplicate", "Two sites", (SECOND_ASH,)))
    was, now = case.state.chance(), dismissed.state.chance()
    assert (flagged(case), flagged(dismissed)) == ([FIRST_ASH, SECOND_ASH, BIRCH], [FIRST_ASH, BIRCH])
    assert (was != now).nonzero()[0].tolist() == [SECOND_ASH]
    assert now[SECOND_ASH] == pytest.approx(was[SECOND_ASH - 3])  # that of the payment which it repeats
    assert (case.advice.row, dismissed.advice.row) == (SECOND_ASH, BIRCH)


def test_a_payee_that_loses_its_flag_starts_where_the_others_do_but_a_given_score_stays(case, after):
    ash, birch, plain = (payee(case, row) for row in (FIRST_ASH, BIRCH, 0))
    off = after(PriorEntered(birch, 0.4), FlagDismissed("duplicate", "The export repeats lines"))
    assert case.casework.prior(ash) > 2 * case.casework.prior(plain)
    assert [off.casework.prior(each) for each in (ash, birch)] == pytest.approx([case.casework.prior(plain), 0.4])
    assert (flagged(off), leads_of(off.ledger, ash)) == ([], [])


@pytest.mark.parametrize("way_back", [FlagRestored(2), Undone(2)])
def test_restoring_or_undoing_gives_back_the_very_same_chances(stored, case, after, way_back):
    dismissed = after(FlagDismissed("duplicate", "Rent", entities=(payee(case, FIRST_ASH),)))
    assert flagged(dismissed) == flagged(stored.verify(case.id, LOCAL)) == [BIRCH]
    assert after(way_back).state.chance().tolist() == case.state.chance().tolist()


@pytest.mark.parametrize("order", [1, -1])
def test_a_dismissed_flag_still_explains_a_verdict_so_its_payee_looks_no_worse(case, after, order):
    fraud, ash = audit(SECOND_ASH, KNOWN, KNOWN, verdict=Verdict.IMPROPER), payee(case, FIRST_ASH)
    both = after(*[fraud, FlagDismissed("duplicate", "The rest are fine", entities=(ash,))][::order])
    unexplained = case.after([audit(SECOND_ASH - 3, KNOWN, KNOWN, verdict=Verdict.IMPROPER)])
    assert both.state.belief[ash] < case.after([fraud]).state.belief[ash] < unexplained.state.belief[ash] / 2
    assert progress(review(both.casework, "duplicate")) == "1 fraud, 1 dismissed, 1 open"


@pytest.mark.parametrize(("recorded", "in_hand"), [(BIRCH, BIRCH - 3), (BIRCH - 3, BIRCH)])
def test_either_half_of_a_double_warns_once_the_other_is_recorded(case, recorded, in_hand):
    casework = case.after([audit(recorded, KNOWN, KNOWN, verdict=Verdict.IMPROPER, is_error=True)]).casework
    assert reason(casework, Choice(in_hand)).count(f"P{recorded}, is already recorded as improper") == 1


def test_a_lowered_start_survives_a_merge_and_an_addition_and_a_listing_raises_it(stored, case, after):
    birch, plain = payee(case, BIRCH), payee(case, 0)
    dismissed = after(FlagDismissed("duplicate", "Rent", entities=(birch,)))
    merged = merging.merge(dismissed, plain, birch, None).apply(stored, LOCAL)
    later = read_ledger(
        file("id,payer,payee,amount\nQ1,Roads,New,5"), None, ReadOptions(default_prior=0.001), earlier=case.ledger
    )
    added = adding.add_transactions(merged, later, True).apply(stored, LOCAL)
    assert added.casework.prior(plain) == pytest.approx(case.casework.prior(plain))
    assert load_watch_list(dismissed, case.ledger.inputs[0], [birch], "A list", 0.05).events


def test_twins_are_dismissed_as_a_pair_and_are_no_twins_once_merged(stored):
    entities = "entity,bank account\n" + "".join(f"{name},12345678\n" for name in "ABC")
    rows = file("payer,payee,amount\nUs,A,10\nUs,B,20\nUs,C,30")
    ledger = bayesprobe.read_network(rows, file(entities, "entities.csv"), default_prior=0.03)._ledger
    case = stored.create("T", Inputs(ledger), 3, LOCAL, model=MODEL)
    one, two, three = (ledger.entity_ids.to_pylist().index(name) for name in "ABC")
    case = stored.append(case.id, LOCAL, FlagDismissed("twin", "A factor", entities=(one, two)))
    assert progress(review(case.casework, "twin")) == "1 dismissed, 1 open"
    assert (find_transactions(case.casework, "twin", 9)[1], "A possible twin (open): B." in run("flags", "T")) == (
        2,
        True,
    )
    untested = 'There was no test for "Possibly paid twice", since the ledger has no dates or invoice numbers.'
    assert not_raised(ledger, reviews(case.casework))[0] == untested
    assert leads_of(merging.merge(case, two, three, None).apply(stored, LOCAL).ledger, two) == []


def test_a_dismissal_stays_with_its_id_through_a_merge(stored, case, after):
    ash, birch = payee(case, FIRST_ASH), payee(case, BIRCH)
    dismissed = after(FlagDismissed("duplicate", "Rent", entities=(birch,)))
    merged = merging.merge(dismissed, ash, birch, None).apply(stored, LOCAL)
    assert BIRCH not in flagged(merged)
    assert flagged(merging.unmerge(merged, birch).apply(stored, LOCAL)) == [FIRST_ASH, SECOND_ASH]


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (FlagDismissed("duplicate", " ", (BIRCH,)), "Give a reason"),
        (FlagDismissed("twice", "Rent"), 'no red flag "twice"'),
        (FlagDismissed("duplicate", "Rent", (66,)), "not in this network"),
        (FlagDismissed("duplicate", "Rent", (SECOND_ASH,)), "was audited"),
        (FlagDismissed("duplicate", "Again", (FIRST_ASH,)), "entry 3 has dismissed that already"),
        (FlagRestored(2), "does not dismiss"),
    ],
)
def test_what_cannot_be_dismissed_or_restored(after, event, words):
    after(audit(SECOND_ASH, KNOWN, KNOWN, verdict=Verdict.PROPER), FlagDismissed("duplicate", "Rent", (FIRST_ASH,)))
    with pytest.raises(AuditError, match=words):
        after(event)


def test_the_command_and_the_workbook_list_the_most_at_stake_first_and_what_is_closed_last(stored, case, after):
    assert [line["transaction_id"] for line in json.loads(run("flags", "Q", "--json"))] == ["P64", "P65", "P63"]
    after(FlagDismissed("duplicate", "=Two sites", (SECOND_ASH,)))
    assert run("flags", "Q").startswith("P65: Roads -> Birch, 3,000.50 (open)\n  Possibly paid twice (duplicate). P62")
    book = openpyxl.load_workbook(io.BytesIO(export(stored, case.id, LOCAL, "xlsx").content))
    heads, *lines = book["Flagged transactions"].values
    assert [(line[0], line[heads.index("Status")]) for line in lines] == [
        ("P65", "open"),
        ("P63", "open"),
        ("P64", "dismissed"),
    ]
    assert list(book["Dismissed red flags"].values)[1] == (
        2,
        "duplicate",
        "Possibly paid twice",
        "on P64",
        "=Two sites",
    )
    assert list(book["Coverage"].values)[1][2:4] == (3, 10901.5)


@pytest.mark.parametrize("query", ["duplicate", "Duplicates", "paid twice", "double payment", "red flags"])
def test_search_finds_flags_by_any_of_their_names(case, query):
    assert find_transactions(case.casework, query, 10)[0].tolist() == [SECOND_ASH, BIRCH, FIRST_ASH]


def test_the_work_list_says_what_to_check_and_comes_back_without_a_word_about_it(case, tmp_path):
    first, *_ = lines = list(csv.DictReader(io.StringIO(work_list(case, 9, "csv").decode("utf-8-sig"))))
    assert first["red_flags"].startswith("Possibly paid twice. P61 paid the same amount")
    assert first["red_flags"].endswith("look for a credit note.")
    with (tmp_path / "back.csv").open("w", newline="") as back:
        writer = csv.DictWriter(back, first)
        writer.writeheader()
        writer.writerows(line | {"verdict": "proper"} for line in lines)
    assert "red_flags" not in run("outcomes", "Q", tmp_path / "back.csv", "--yes")
