"""Red flags in a stored case: listing them, dismissing them, and what that does to risks and reports."""

import csv
import io
import json

import openpyxl
import pytest

import bayesprobe
from bayesprobe._cases.parts import Inputs
from bayesprobe._changes import merging
from bayesprobe._errors import AuditError
from bayesprobe._flags import leads_at, leads_of
from bayesprobe._reports.export import export
from bayesprobe._reports.work_list import work_list
from bayesprobe._wording.flags import progress
from bayesprobe._work.events import FlagDismissed, FlagRestored, PriorEntered, Undone, Verdict
from bayesprobe._work.flag_review import review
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


def test_a_transaction_that_was_audited_keeps_its_flag_so_its_payee_looks_no_worse(case, after):
    audited, ash = after(audit(SECOND_ASH, KNOWN, KNOWN, verdict=Verdict.IMPROPER)), payee(case, FIRST_ASH)
    dismissed = after(FlagDismissed("duplicate", "The rest are fine", entities=(ash,)))
    assert flagged(dismissed) == [SECOND_ASH, BIRCH]
    assert dismissed.state.belief[ash] < audited.state.belief[ash]
    assert progress(review(dismissed.casework, "duplicate")) == "1 fraud, 1 dismissed, 1 open"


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
    assert list(book["Kinds of red flag"].values)[1][2:] == (3, 10901.5, "1 dismissed, 2 open")


@pytest.mark.parametrize("query", ["duplicate", "Duplicates", "paid twice", "red flags"])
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
