"""A returned work list puts nothing on the record that its auditor did not mean."""

import csv
import io

import openpyxl
import pytest

from tests.changes.conftest import JANUARY

PADDED = "id,payer,payee,amount\n00101,Roads,S1,500\n00102,Roads,S2,600\n"


def filled_in(desk, **cells):
    """The case's own list as CSV, with these cells filled in on its first row."""
    desk("worklist", desk.folder / "list.csv")
    rows = list(csv.DictReader(io.StringIO((desk.folder / "list.csv").read_text("utf-8-sig"))))
    filled = io.StringIO()
    writer = csv.DictWriter(filled, list(rows[0]))
    writer.writeheader()
    writer.writerows([rows[0] | cells, *rows[1:]])
    return desk.file(filled.getvalue())


def workbook(desk, amount, number_format):
    book = openpyxl.Workbook()
    book.active.append(["transaction_id", "verdict", "improper_amount"])
    book.active.append(["T2", "improper", amount])
    book.active["C2"].number_format = number_format
    book.save(desk.folder / "list.xlsx")
    return desk.folder / "list.xlsx"


@pytest.mark.parametrize(
    ("header", "right", "wrong"),
    [
        ("payer", "roads", "Parks"),
        ("Payee", "Harbour Freight", "Juniper Haulage"),
        ("target", "S1", "S2"),
        ("target_name", "Harbour Freight Ltd", "Quill & Co"),
        ("Supplier name", "S1", "Quill & Co"),
        ("Amount", '"100,00"', "100.01"),
        ("Paid to", "Harbour Fr?ight Ltd", "Zed Ltd"),
        ("Total", "100", "99"),
    ],
)
def test_a_row_must_be_the_cases_own_transaction(desk, header, right, wrong):
    said = desk.start().refused("outcomes", desk.file(f"transaction_id,{header},verdict\nT1,{wrong},improper\n"))
    assert (f'line 2, column "{header}"' in said, "from this case" in said) == (True, True)
    desk("outcomes", desk.file(f"transaction_id,{header},verdict\nT1,{right},improper\n"))
    assert desk.case.totals.fraud_found == 100


def test_a_list_written_during_a_merge_is_still_this_cases(desk):
    desk.start()("merge", "S1", "S2")
    assert "T2,Roads,Roads,S2" in filled_in(desk).read_text()
    desk("unmerge", "S2")
    assert "records 1 audit" in desk("outcomes", desk.file("transaction_id,payee,verdict\nT2,S1,proper\n"))


@pytest.mark.parametrize(("meaning", "found"), [("improper", 100), ("proper", 300)])
def test_yes_and_no_are_asked_about(desk, meaning, found):
    listed = desk.start().file("transaction_id,verdict\nT1,Yes\nT3,n\n")
    assert "--yes-means" in desk.refused("outcomes", listed)
    desk("outcomes", listed, "--yes-means", meaning)
    assert desk.case.totals.fraud_found == found


def test_true_and_false_from_a_program_are_read_with_a_notice_and_a_plain_header_needs_none(desk):
    assert "It was read as improper" in desk.start()("outcomes", desk.file("transaction_id,verdict\nT1,1\nT4,0\n"))
    assert "either verdict" not in desk("outcomes", desk.file("transaction_id,Improper?\nT3,yes\n"))
    assert desk.case.totals.fraud_found == 400


@pytest.mark.parametrize("number_format", ["0%", "0.00%", "0.0%;[Red]-0.0%"])
def test_a_percentage_is_not_a_sum(desk, number_format):
    assert "shows 50%" in desk.start().refused("outcomes", workbook(desk, 0.5, number_format))
    assert "is a share" in desk.refused("outcomes", desk.file("transaction_id,improper_amount\nT2,50%\n"))


def test_another_currency_is_refused_however_it_is_written(desk):
    desk.start(JANUARY.replace("amount", "amount (GBP)"))
    for content in ("improper_amount\nT2,$150", "improper amount (USD)\nT2,150", "amount,verdict\nT1,100 EUR,proper"):
        assert "case's amounts are in £" in desk.refused("outcomes", desk.file(f"transaction_id,{content}\n"))
    assert "is in $" in desk.refused("outcomes", workbook(desk, 150, '"$"#,##0'))
    desk("outcomes", desk.file('transaction_id,improper_amount\nT2,"GBP 1,100"\n'))
    assert desk.case.totals.fraud_found == 1100


def test_an_id_that_lost_its_zeros_counts_only_if_the_rest_of_its_row_agrees(desk):
    desk.start(PADDED)
    assert 'may be "00101"' in desk.refused("outcomes", desk.file("transaction_id,verdict\n101,proper\n"))
    assert "The amount is" in desk.refused("outcomes", desk.file("transaction_id,amount,verdict\n101,600,proper\n"))
    assert "has rounded" in desk.refused("outcomes", desk.file("transaction_id,verdict\n1.01E+15,proper\n"))
    assert "lost leading zeros" in desk("outcomes", desk.file("transaction_id,amount,verdict\n101,500,improper\n"))
    assert desk.case.totals.fraud_found == 500


def test_the_cells_that_take_ids_are_text(desk):
    desk.start(PADDED)("worklist", desk.folder / "list.xlsx")
    sheet = openpyxl.load_workbook(desk.folder / "list.xlsx").active
    assert (sheet["A2"].number_format, sheet.column_dimensions["A"].number_format) == ("@", "@")


def test_a_note_with_no_verdict_is_kept_or_else_quoted(desk):
    listed = filled_in(desk.start(), note="Waiting for the invoice")
    assert "T2 has a note but no outcome" in desk("outcomes", listed)
    assert (desk.case.casework.deferred, "recorded already" in desk("outcomes", listed)) == (
        {1: "Waiting for the invoice"},
        True,
    )
    desk("outcomes", desk.file("transaction_id,verdict\nT2,proper\n"))
    for verdict in ("", "proper"):
        said = desk("outcomes", desk.file(f"transaction_id,verdict,note\nT2,{verdict},It came\n"))
        assert 'is not kept, because T2 is recorded already: "It came"' in said


@pytest.mark.parametrize(
    "header", ["Findings", "findings", "Verdict", "Note", "Comments", "Rank", "Payee finding", "Evidence", "Fraud"]
)
def test_no_column_of_the_ledgers_own_is_taken_for_an_outcome(desk, header):
    desk.start(JANUARY.replace("description", header))("outcomes", filled_in(desk, verdict="proper"))
    (audit,) = desk.case.casework.audits.values()
    assert (audit.outcome.verdict, audit.note, audit.evidence, desk.case.casework.deferred) == ("proper", "", "", {})


def test_columns_can_be_chosen_and_a_bare_role_can_hold_findings(desk):
    listed = desk.start().file("Ref,Result,payee\nT1,improper,corrupt\n")
    desk("outcomes", listed, "--column", "transaction_id=Ref", "--column", "verdict=2")
    assert (desk.case.totals.fraud_found, desk.case.totals.corrupt_entities) == (100, 1)


def test_the_ledgers_own_notes_and_a_line_of_remarks_defer_and_refuse_nothing(desk):
    header, first, *others = JANUARY.replace("description", "note").splitlines()
    desk.start(JANUARY.replace("description", "note"))
    returned = [f"{header},verdict", f"{first},proper", *(f"{row}," for row in others), ",,,,,Checked in March,"]
    assert "note on line 6 is not kept" in desk("outcomes", desk.file("\n".join(returned)))
    assert (list(desk.case.casework.audits), desk.case.casework.deferred) == ([0], {})


@pytest.mark.parametrize("day", ["2026-01-05", "05/01/2026", "1/5/2026 00:00", "5-Jan-26", ""])
def test_the_date_tells_one_months_rent_from_anothers(desk, day):
    desk.start()("add", desk.file("id,date,payer,payee,amount\nT1,2026-02-05,Roads,S1,100\n"), "--as-new")
    said = desk.refused("outcomes", desk.file("id,date,amount,verdict\nT1,2026-02-05,100,improper\n"))
    assert "write its id: T1+" in said
    assert "records 1 audit" in desk("outcomes", desk.file(f"id,date,amount,verdict\nT1,{day},100,improper\n"))


def test_whatever_is_written_and_not_read_is_named(desk):
    assert "Warning" not in desk.start()("outcomes", filled_in(desk, verdict="proper"), "--dry-run")
    assert 'under "description" is not read' in desk("outcomes", filled_in(desk, description="Forged"), "--dry-run")
    said = desk("outcomes", desk.file("id,verdict,Loss,Auditor comments\nT1,improper,50,Padded\n"))
    assert ('under "Loss" is not read' in said, desk.case.casework.audits[0].note) == (True, "Padded")
    assert "cost on line 2 is not kept" in desk("outcomes", desk.file("id,verdict,cost\nT1,improper,2.5\n"))


def test_a_header_or_a_column_can_show_that_a_figure_is_no_sum_of_the_cases(desk):
    desk.start(JANUARY.replace("amount", "amount (GBP)"))
    assert "is a share" in desk.refused("outcomes", desk.file("id,improper amount %\nT2,50\n"))
    assert "is in USD" in desk.refused("outcomes", desk.file("id,improper_amount,currency\nT2,150,USD\n"))


def test_each_refusal_has_its_own_remedy(desk):
    desk.start()("record", "T1", "--verdict", "proper", "--cost", 9)
    said = desk.refused("outcomes", desk.file("id,verdict\nT1,improper\nT2,proper\nT2,proper\nT3,proper\n"))
    assert [words in said for words in ("correct that audit", "on line 3 too", "Raise the budget")] == [True] * 3
