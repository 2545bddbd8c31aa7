import pytest

from bayesprobe._beliefs.signals import signals_of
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


def test_a_changed_id_can_be_added_as_new_and_then_is_known(desk):
    changed = desk.start().file(FEBRUARY.replace(",40,", ",41,"))
    assert "--as-new" in desk.refused("add", changed)
    desk("add", changed, "--as-new")
    assert desk.case.ledger.transactions[["transaction_id", "amount"]].to_numpy().tolist()[3:5] == [
        ["T4", 40],
        ["T4+", 41],
    ]
    assert "nothing to add" in desk("add", changed)


@pytest.mark.parametrize("header", ["Invoice Number", "Doc No", "Reference", "Rechnungsnummer"])
def test_an_invoice_number_is_not_an_identity(desk, header):
    def export(*rows):
        return "\n".join([f"{header},payer,payee,amount,date", *rows])

    known = "1002,Roads,S2,600,2026-01-09"
    desk.start(export("1001,Roads,S1,500,2026-01-05", known), "--column", f"transaction_id={header}")
    february = desk.file(export(known, "1001,Roads,S3,75,2026-02-03", "1002,Roads,S2,600,2026-02-04"))
    assert 'may be paid twice: "1002" on line 4' in desk("add", february)
    assert desk.case.ledger.graph.amount.tolist() == [500, 600, 75, 600]
    assert ("2026-02-04" in desk("search", "1002"), "nothing to add" in desk("add", february)) == (True, True)


def test_with_no_dates_a_further_column_tells_an_invoice_paid_twice(desk):
    desk.start("Invoice No,payer,payee,amount,Run\n7,Roads,S1,50,January\n")
    desk("add", desk.file("Invoice No,payer,payee,amount,Run\n7,Roads,S1,50,January\n7,Roads,S1,50,February\n"))
    assert desk.case.ledger.transactions["Run"].tolist() == ["January", "February"]


HEADER, RENT = "id,date,payer,payee,amount\n", "R1,2026-01-01,Roads,S1,700\nR2,2026-02-01,Roads,S1,700\n"


@pytest.mark.parametrize(
    ("later", "amounts"),
    [
        ("X,2026-02-09,Roads,S1,-700\n", [700, 0, 0]),
        ("R1,2026-02-09,Roads,S1,-700\n", [0, 700, 0]),
        (RENT + "X,2026-02-09,Roads,S1,-700\nR3,2026-03-01,Roads,S1,700\n", [700, 0, 0, 700]),
        ("X,2026-03-02,Roads,S1,-700\nR3,2026-03-01,Roads,S1,700\nY,2026-03-03,Roads,S1,-9\n", [700, 700]),
    ],
)
def test_a_later_reversal_cancels_its_payment_once(desk, later, amounts):
    desk.start(HEADER + RENT, "--negatives", "cancel")
    for _ in range(2):
        desk("add", desk.file(HEADER + later))
        assert desk.case.ledger.graph.amount.tolist() == amounts
    assert float(desk.case.totals.expected_fraud_unaudited) == pytest.approx(0.05 * sum(amounts))
    assert sorted(choice.row for choice in desk.case.queue) == [row for row, amount in enumerate(amounts) if amount]


def test_a_cancelled_payment_is_not_audited_or_sampled_and_comes_back_on_undo(desk):
    reversal = desk.start(HEADER + RENT).file(HEADER + "X,2026-02-09,Roads,S1,-700\n")
    assert "reversals of payments in the case" in desk("add", reversal, "--dry-run")
    assert "cancel 1 payment in the case, worth 700.00: R2" in desk("add", reversal, "--negatives", "cancel")
    assert "log entry 2 cancelled" in desk.refused("record", "R2", "--verdict", "proper")
    desk("undo")
    assert desk.case.ledger.graph.amount.tolist() == [700, 700]
    desk("add", reversal, "--negatives", "cancel")
    desk("sample", 20)
    assert (len(desk.case.casework.samples[0].members), set(desk.case.casework.samples[0].rows)) == (1, {0})


def test_an_audited_payment_outlasts_its_reversal_and_the_analyst_is_told(desk):
    desk.start(HEADER + RENT, "--negatives", "cancel")("record", "R2", "--verdict", "improper")
    said = desk("add", desk.file(HEADER + "X,2026-02-09,Roads,S1,-700\nN,2026-02-10,Roads,S2,5\n"))
    assert 'may reverse "R2", of 700.00. That payment stays' in said
    assert (desk.case.totals.fraud_found, desk.case.ledger.graph.amount.tolist()) == (700, [700, 700, 5])


def test_a_new_column_is_learned_from_only_when_asked(desk):
    def learned():
        case = desk.case
        return "ethnicity" in {signal.name for signal in signals_of(case.ledger, case.state.model).described}

    rows = desk.file("id,payer,payee,amount\n" + "".join(f"M{at},Roads,V{at},{100 + at}\n" for at in range(40)))
    people = "entity,risk,ethnicity,sector\n" + "".join(
        f"V{at},.1,{'XY'[at % 2]},{'AB'[at % 3 > 0]}\n" for at in range(40)
    )
    assert '"ethnicity", "sector"' in desk.start(JANUARY, "--learn")("add", rows, desk.file(people, "people.csv"))
    assert not learned()
    desk("model", "--ignore", "sector", "--hit-rate", 0.9)
    assert not learned()
    desk("model", "--learn-from", "ethnicity")
    assert (learned(), desk.case.state.model.ignore) == (True, ("sector",))


@pytest.mark.parametrize("comes_later", [False, True])
def test_a_reversal_that_has_done_its_work_cancels_nothing_more(desk, comes_later):
    first, second = RENT.splitlines(keepends=True)
    reversal = "X,2026-02-09,Roads,S1,-700\n"
    desk.start(HEADER + first + ("" if comes_later else second + reversal), "--negatives", "cancel")
    desk("add", desk.file(HEADER + second + reversal))
    desk("add", desk.file(HEADER + reversal + "R3,2026-03-01,Roads,S1,700\n"))
    ledger = desk.case.ledger
    assert (ledger.transactions["transaction_id"].tolist(), ledger.graph.amount.tolist()) == (["R1", "R3"], [700, 700])


def test_a_reversal_does_not_cancel_a_payment_made_after_it(desk):
    said = desk.start(HEADER + RENT, "--negatives", "cancel")("add", desk.file(HEADER + "X,2025-11-20,Roads,S1,-700\n"))
    assert ("paid later than the reversal" in said, desk.case.ledger.graph.amount.tolist()) == (True, [700, 700])


def test_where_payments_are_written_as_negative_a_positive_amount_is_the_reversal(desk):
    desk.start(HEADER + "T1,2026-01-01,Roads,S1,-500\nT2,2026-01-02,Roads,S2,-300\n")
    later = "T2,2026-01-02,Roads,S2,-300\nT3,2026-02-01,Roads,S2,-30\nT4,2026-02-02,Roads,S1,500\n"
    desk("add", desk.file(HEADER + later), "--negatives", "cancel")
    assert desk.case.ledger.graph.amount.tolist() == [0, 300, 30, 0]


def test_a_cancelled_payment_is_not_among_the_unaudited(desk):
    desk.start(HEADER + RENT, "--negatives", "cancel")("add", desk.file(HEADER + "X,2026-02-09,Roads,S1,-700\n"))
    desk("record", "R1", "--source", "corrupt", "--target", "corrupt")
    assert (desk.case.totals.implied_count, desk.case.tally.transactions) == (0, 1)
    assert "Every transaction has been audited" in desk("next")


def test_how_an_invoice_was_paid_tells_a_second_payment_from_a_file_saved_again(desk):
    header = "Invoice No,date,Paid on,payer,payee,amount,text\n"
    desk.start(header + "0002,2026-01-02,2026-01-16,Roads,S2,700,Tar\n")
    assert "nothing to add" in desk("add", desk.file(header + "2,2026-01-02,16/01/2026,Roads,S2,700,Tarmac\n"))
    said = desk("add", desk.file(header + "0002,2026-01-02,2026-02-16,Roads,S2,700,Tar\n"))
    assert ("Warning: The case has a payment with the same number" in said, desk.case.transaction_count) == (True, 2)


def test_vendor_numbers_that_lost_their_zeros_are_asked_about(desk):
    desk.start("id,payer,payee,amount\n0001,Roads,00042,500\n", "--default-prior", 0.1, entities=None)
    later = desk.file("id,payer,payee,amount\n3,Roads,42,70\n")
    assert "--match-zeros" in desk("add", later, "--dry-run")
    desk("add", desk.file("id,payer,payee,amount\n1,Roads,42,500\n3,Roads,42,70\n"), "--match-zeros")
    assert desk.case.ledger.transactions["target"].tolist() == ["00042", "00042"]


def test_a_case_that_drops_totals_knows_them_again_but_keeps_a_later_payment_that_repeats_one_amount(desk):
    head = "id,date,payer,payee,amount\n"
    first = head + "1,2026-01-02,Co,A,100\n2,2026-01-03,Co,B,250\n3,,Co,All suppliers,350\n"
    desk.start(first, "--drop-totals", "--default-prior", 0.1, entities=None)
    assert "nothing to add" in desk("add", desk.file(first))
    desk("add", desk.file(head + "4,2026-02-02,Co,A,500\n5,,Co,Newco,500\n6,2026-02-04,Co,B,70\n"))
    assert desk.case.ledger.graph.amount.tolist() == [100, 250, 500, 500, 70]
