import pytest

from tests.changes.conftest import JANUARY
from tests.cli.test_cli import run
from tests.support import FIXTURES

FEBRUARY = "id,date,payer,payee,amount,description\nT4,2026-01-27,Parks,S1,40,Sand\nT5,2026-02-03,roads,S1,900,Grit\n"


def test_new_rows_are_added_known_ones_skipped_and_findings_carry_over(desk):
    desk.start()("record", "T1", "--source", "corrupt", "--target", "corrupt")
    printed, more = desk.case.last_hash, desk.file(FEBRUARY + "T6,2026-02-04,Parks,S9,7,Seed\n")
    assert "no prior" in desk.refused("add", more)
    said = desk("add", more, desk.file("entity,risk\nS9,0.4\n", "more.csv"), "--dry-run")
    assert ("2 transactions worth 907.00" in said, "1 row is already" in said, desk.case.last_hash) == (
        True,
        True,
        printed,
    )
    assert "1 of the new transactions, worth 900.00, have a party found corrupt" in desk(
        "add", more, desk.folder / "more.csv"
    )
    case = desk.case
    assert (case.totals.fraud_implied, case.ledger.transactions["source"][4], case.state.belief[-1]) == (
        900,
        "Roads",
        0.4,
    )
    assert "entry 2 of 3" in desk("verify", "--hash", printed)
    assert "nothing to add" in desk("add", more)
    assert [row["file"] for row in desk.report()["inputs"]] == ["first.csv", "entities.csv", "new.csv", "more.csv"]


@pytest.mark.parametrize(
    ("old", "new"), [(",40,", ",41,"), (",40,", ",-40,"), ("01-27", "01-28"), ("Parks,S1", "Parks,S2")]
)
def test_a_known_id_with_other_values_is_refused_by_name(desk, old, new):
    said = desk.start().refused("add", desk.file(FEBRUARY.replace(old, new)))
    assert ('"T4"' in said, "new.csv, line 2" in said) == (True, True)


def test_exports_with_no_ids_are_paired_off_row_for_row(desk):
    def export(*rows):
        return "Row;Supplier;Date;Amount;Balance\n" + "".join(f"{n};{row};{n * 3}\n" for n, row in enumerate(rows))

    twice = "B;02/03/2026;1.500"
    desk.start(export("A;13/01/2026;10,50", twice), "--payer", "Us", "--default-prior", 0.1, entities=None)
    desk("add", desk.file(export(twice, twice, "C;04/03/2026;2.000")))
    table = desk.case.ledger.transactions
    assert table[["transaction_id", "amount"]].to_numpy().tolist() == [
        ["1", 10.5],
        ["2", 1500],
        ["3", 1500],
        ["4", 2000],
    ]
    assert table["date"].dt.month.tolist() == [1, 3, 3, 3]


def test_a_further_line_of_a_known_invoice_gets_an_id_of_its_own(desk):
    longer = JANUARY + "T4,2026-01-27,Parks,S1,5,Delivery\n"
    desk.start()("add", desk.file(longer))
    desk("add", desk.file(longer + "T4,2026-01-27,Parks,S1,6,Pallet\n"))
    table = desk.case.ledger.transactions
    assert (table["amount"].tolist()[3:], table["transaction_id"].is_unique) == ([40, 5, 6], True)


def test_another_currency_is_refused(desk):
    desk.start(JANUARY.replace("amount", "amount (GBP)"))
    assert "Convert them" in desk.refused("add", desk.file(FEBRUARY.replace("amount", "amount (EUR)")))


def test_an_addition_can_be_undone_only_at_once_and_lies_outside_the_sample(desk):
    desk.start(JANUARY, "--learn")("sample", 3)
    desk("add", desk.file(FEBRUARY))
    desk("undo")
    assert desk.case.ledger.graph.row_count == 4
    assert "outside the random sample" in desk("add", desk.file(FEBRUARY))
    desk("record", "T5", "--verdict", "proper")
    desk("undo")
    assert "only straight after" in desk.refused("undo")
    assert "1 transaction added later lies outside it" in desk("status")


def test_a_case_from_before_settings_were_kept_takes_more_rows(tmp_path):

    run("import", FIXTURES / "format-1" / "case.bayesprobe", "--name", "Old")
    (tmp_path / "more.csv").write_text("transaction_id,source,target,amount,region\nNEW,X,Y,5,North\n")
    assert "adds 1 transaction" in run("add", "Old", tmp_path / "more.csv", "--default-prior", 0.1)
    assert "verifies" in run("verify", "Old")
