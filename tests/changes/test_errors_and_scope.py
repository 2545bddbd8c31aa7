"""Improper verdicts that are errors, and leaving transactions out."""

import csv
import json

import pytest

from bayesprobe import AuditError, Investigation, Model
from tests.changes.conftest import JANUARY
from tests.support import with_parties

PAYABLES = "--rule", "target", "--hit-rate", 0.7, "--background-rate", 0.003, "--audits-reveal", "verdict"
NEXT_MONTH = "id,date,payer,payee,amount,description\nT5,2026-02-02,Roads,S1,70,Grit\nT6,2026-02-03,Roads,S2,9,Paint\n"


def totals(desk, *keys):
    status = json.loads(desk("status", "--json"))
    return [status[key] for key in keys]


def investigation(**model):
    net = with_parties([0.5, 0.1, 0.1], [(0, 1)] * 4 + [(0, 2)] * 4, [100, 200, 300, 400] * 2)
    return Investigation(net, 8, model=Model("target", 0.7, 0.01, "verdict", **model))


@pytest.mark.parametrize("model", [{}, {"learn": True}, {"learn": True, "transaction_signals": True}])
def test_an_error_counts_in_the_total_but_is_no_evidence_against_a_party(model):
    slip, fraud = investigation(**model), investigation(**model)
    slip.record("t0", improper=True, improper_amount=20, kind="error")
    fraud.record("t0", improper=True, improper_amount=20, kind="fraud")
    assert (slip.fraud_found, slip.errors_found, fraud.fraud_found, fraud.errors_found) == (20, 20, 20, 0)
    assert slip.beliefs["e1"] == pytest.approx(0.1) and fraud.beliefs["e1"] > 0.5


def test_an_error_between_legitimate_parties_fits_the_papers_rule():
    case = Investigation(with_parties([0.5, 0.5], [(0, 1)], [100]), 1)
    case.record("t0", False, False, kind="error")
    assert (case.misfits, case.errors_found) == ([], 100)


@pytest.mark.parametrize("outcome", [{"improper": False, "kind": "error"}, {"improper": True, "kind": "slip"}])
def test_only_an_improper_verdict_has_a_kind(outcome):
    with pytest.raises(AuditError, match="kind"):
        investigation().record("t0", **outcome)


@pytest.mark.parametrize(
    ("options", "found", "errors"),
    [
        (["--note", "Seen"], 50, 50),
        (["--verdict", "improper", "--improper-amount", 70], 70, 70),
        (["--kind", "fraud"], 50, 0),
        (["--verdict", "proper"], 0, 0),
    ],
)
def test_a_correction_keeps_the_kind_unless_it_gives_another(desk, options, found, errors):
    desk.start(JANUARY, *PAYABLES)
    assert "an error of 50.00" in desk(
        "record", "T2", "--verdict", "improper", "--improper-amount", 50, "--kind", "error"
    )
    desk("correct", "T2", *options, "--reason", "A slip")
    assert totals(desk, "fraud_found", "errors_found") == [found, errors]


def test_reports_show_errors_apart_and_still_add_up(desk):
    desk.start(JANUARY, *PAYABLES)("record", "T1", "--kind", "error")
    desk("record", "T3", "--verdict", "improper")
    report = desk.report()
    assert [[row["transaction_id"] for row in report[key]] for key in ("confirmed", "errors")] == [["T1", "T3"], ["T1"]]
    assert "300.00 of fraud and 100.00 of errors" in report["text"]["What audits confirmed"][0]
    desk("export", desk.folder / "log.csv")
    rows = list(csv.reader((desk.folder / "log.csv").read_text("utf-8-sig").splitlines()))
    assert [row[-4:] for row in (rows[0], *rows[2:])] == [
        ["verdict", "improper_amount", "kind", "errors_found"],
        ["improper", "", "error", "100.00"],
        ["improper", "", "fraud", "0.00"],
    ]


@pytest.mark.parametrize(
    ("returned", "errors"),
    [
        ("id,verdict,Kind\nT1,improper,Error\nT3,improper,\n", 100),
        ("id,verdict\nT1,error\nT3,improper\n", 100),
        ("id,verdict,kind\nT1,improper,capital\nT3,improper,revenue\n", 0),
        ("id,verdict,improper_kind,kind\nT1,improper,,error\nT3,improper,error,revenue\n", 300),
    ],
)
def test_a_work_list_can_say_which_are_errors(desk, returned, errors):
    desk.start(JANUARY, *PAYABLES)("outcomes", desk.file(returned), "--yes")
    assert totals(desk, "fraud_found", "errors_found") == [400, errors]


def test_a_ledgers_own_kind_rides_along_and_ours_comes_after_it(desk):
    desk.start(JANUARY.replace("description", "Kind").replace("Gravel", "error"), *PAYABLES)
    desk("worklist", desk.folder / "list.csv")
    assert (
        (desk.folder / "list.csv")
        .read_text("utf-8-sig")
        .splitlines()[0]
        .endswith("evidence,date,Kind,improper_kind,red_flags")
    )
    desk("outcomes", desk.file("id,verdict,Kind\nT1,improper,error\nT3,improper,Bulbs\n"), "--yes")
    assert totals(desk, "fraud_found", "errors_found") == [400, 0]


def test_a_work_list_with_an_unknown_kind_is_refused(desk):
    returned = desk.file("id,verdict,kind\nT1,improper,error\nT3,improper,eror\n")
    assert '"eror" is not a kind' in desk.start(JANUARY, *PAYABLES).refused("outcomes", returned, "--yes")


def test_what_is_left_out_is_not_suggested_estimated_or_sampled_until_that_is_undone():
    case, chance = investigation(), 0.01 + 0.69 * 0.1
    case.leave_out(entities="e1", transactions=["t7"], reason="Statutory")
    assert (list(case.chances.index), case.suggest().transaction_id) == (["t4", "t5", "t6"], "t6")
    assert case.expected_fraud_unaudited == pytest.approx(600 * chance)
    case.undo()
    assert case.expected_fraud_unaudited == pytest.approx(2000 * chance)
    case.leave_out(["e1"], ["t7"], "Statutory")
    assert set(case.draw_sample(40)) == {"t4", "t5", "t6"}


def test_a_party_or_a_value_covers_later_rows_and_the_report_states_each_with_its_value(desk):
    desk.start(JANUARY, *PAYABLES)("record", "T4", "--verdict", "improper")
    desk("leave-out", "--entity", "Harbour Freight Ltd", "--reason", "In the group")
    desk("leave-out", "--where", "Description=bulbs", "--where", "description=Gravel", "--reason", "Grants")
    assert "leave out 1 of the new" in desk("add", desk.file(NEXT_MONTH), "--yes")
    report = desk.report()
    assert [(row["entry"], row["reason"], row["value"]) for row in report["out_of_scope"]] == [
        (3, "In the group", 170),
        (4, "Grants", 300),
    ]
    assert "3 transactions worth 470.00" in " ".join(report["results"])
    assert {row["transaction_id"] for row in report["leads"]} == {"T2", "T6"}
    desk("bring-back", 3)
    assert totals(desk, "left_out_value", "fraud_found") == [400, 40]
    assert "does not leave anything out" in desk.refused("bring-back", 3)


def test_a_sample_keeps_its_population_and_its_draws_whatever_is_left_out_later(desk):
    desk.start(JANUARY, *PAYABLES, "--seed", 1)("leave-out", "--entity", "S1", "--reason", "Tax")
    desk("sample", 30)
    assert desk.case.casework.samples[0].value == 1500.5
    assert "in the random sample" in desk.refused("leave-out", "--transaction", "T2", "--reason", "Large")
    desk("bring-back", 2)
    assert (desk.case.casework.samples[0].value, "says nothing of the 2" in desk("status")) == (1500.5, True)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--reason", "Tax"], "Say what to leave out"),
        (["--entity", "S1", "--reason", " "], "Give a reason"),
        (["--entity", "S9", "--reason", "Tax"], 'no entity "S9"'),
        (["--transaction", "T3", "--reason", "Tax"], "was audited"),
        (["--entity", "S3", "--reason", "Tax"], "leaves out nothing"),
        (["--where", "descripton=Sand", "--reason", "Tax"], "Choose one of: date, description"),
        (["--entity", "S1", "--where", "description=Snad", "--reason", "Tax"], '"Sand"'),
    ],
)
def test_a_mistake_in_leaving_out_is_refused(desk, options, said):
    desk.start(JANUARY, *PAYABLES)("record", "T3", "--verdict", "proper")
    assert said in desk.refused("leave-out", *options)


def test_a_column_that_comes_with_later_rows_waits_for_a_yes_and_a_score_keeps_its_column(desk):
    scored = JANUARY.replace("description", "alert").replace("Gravel", "1").replace("Tarmac", "2")
    desk.start(
        scored.replace("Bulbs", "3").replace("Sand", "4"), *PAYABLES, "--transaction-signals", "--column", "score=alert"
    )
    later = desk.file("id,date,payer,payee,amount,Alarm,route\nT5,2026-02-02,Roads,S1,70,9,B\n")
    assert 'not use the new column "route"' in desk("add", later, "--column", "score=Alarm", "--yes")
    assert desk.case.ledger.transactions["alert"].tolist() == ["1", "2", "3", "4", "9"]
