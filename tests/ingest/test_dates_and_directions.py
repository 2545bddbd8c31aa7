"""Columns that are known by their values: the date, and a marker of money in."""

import datetime

import pytest

from bayesprobe import InputError
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import ReadOptions
from tests.ingest.test_meaning import doubts, lines
from tests.ingest.test_reading_files import is_said, read, rows_of
from tests.support import file

MARCH = [datetime.datetime(2026, 3, day) for day in (16, 17)]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Cheque/Payment Date", "3/16/2026", "3/17/2026"),
        ("Buchungstag", "16.03.2026", "17.03.2026"),
        ("Pvm", "2026-03-16", "2026-03-17T00:00:00Z"),
        ("Geboekt", "16 mrt 2026", "17-Mar-26"),
        ("EcritureJour", "20260316", "20260317"),
        ("Datum der Zahlung", "46097", "46098"),
        ("block_time", "1773619200", "1773705600"),
    ],
)
def test_dates_are_found_under_any_header(header, first, second):
    net = read(lines(f"payer,payee,amount,{header} / A,B,1,{first} / A,C,2,{second}"))
    assert (net.transactions["date"].tolist(), net.transactions[header].tolist()) == (MARCH, [first, second])
    assert any(header in notice for notice in net.notices)


@pytest.mark.parametrize(
    "more",
    ["PO,46097,46098", "phone,1773619200,1773705600", "version,1.2.10,1.3.11", "Invoice No,20260316,20260317", "x,a,b"],
)
def test_other_numbers_are_not_dates_and_a_ledger_with_none_says_so(more):
    net = read(lines("id,payer,payee,amount,{} / 1,A,B,1,{} / 2,A,C,2,{}".format(*more.split(","))))
    assert ("date" in net.transactions, any("no dates were read" in each for each in net.notices)) == (False, True)


def test_the_day_of_paying_is_preferred_and_any_other_day_is_only_offered():
    rows = "A,B,1,2026-04-30,2026-03-01,2026-03-16 / A,C,2,2026-05-30,2026-03-02,2026-03-17"
    assert read(lines(f"payer,payee,amount,Due by,Raised,Paid on / {rows}")).transactions["date"].tolist() == MARCH
    due = lines("payer,payee,amount,Due by / A,B,1,2026-03-16 / A,C,2,2026-03-17")
    assert "date" not in read(due).transactions
    assert read(due, **doubts(due)[0].fixes[0].settings).transactions["date"].tolist() == MARCH


def test_a_usual_header_that_holds_no_dates_gives_way():
    net = read(lines("payer,payee,amount,Data,When / A,B,1,x,2026-03-16 / A,C,2,y,2026-03-17"))
    assert net.transactions["date"].tolist() == MARCH


def test_a_column_found_by_its_values_never_stops_the_reading():
    unclear = lines("payer,payee,amount,Tag / A,B,1,03/04/2026 / A,C,2,05/04/2026")
    assert "date" not in read(unclear).transactions
    months = [read(unclear, **fix.settings).transactions["date"][0].month for fix in doubts(unclear)[0].fixes]
    assert months == [4, 3]
    rows = " / ".join(f"A,B,{day},2026-03-{day}" for day in range(11, 17))
    net = read(lines(f"payer,payee,amount,Tag / {rows} / A,C,2,pending"))
    assert (net.transactions["date"].isna().sum(), net.transactions["Tag"][6]) == (1, "pending")


def statement(header, out, into, sign=""):
    return lines(f"Payee,Amount,{header} / B,{sign}10,{out} / C,{sign}20,{out} / D,900,{into}")


@pytest.mark.parametrize(
    "marks",
    [
        *("D/K,D,K", "S/H,S,H", "Af Bij,Af,Bij", "Segno,D,A", "Typ,MD,D", "B/A,B,A", "x,Débit,Crédit", "x,Dr.,Cr."),
        *("x,-,+", "x,W,D", "x,,CR", "x,Дт,Кт", "x,借,贷", "x,X,Y", "x,40,50"),
    ],
)
def test_a_marker_is_asked_about_and_then_turns_money_in_round(marks):
    text = statement(*marks.split(","))
    fix = doubts(text, payer="Us")[0].fixes[0].settings
    assert rows_of(read(text, payer="Us", **fix)) == [["Us", "B", 10], ["Us", "C", 20], ["D", "Us", 900]]
    assert doubts(text, payer="Us", **fix) == []


def test_one_marked_row_among_thousands_is_seen():
    rows = ["B,10,D"] * 5_000
    rows[777] = "D,900,K"
    assert is_said(["D/K", "money in"], file("\n".join(["Payee,Amount,D/K", *rows])), payer="Us", default_prior=0.1)


def test_a_marker_that_is_not_understood_is_never_ignored():
    with pytest.raises(InputError, match='--money-in "Q"'):
        read(statement("Way", "P", "Q"), payer="Us", columns={"sign": "Way"})
    with pytest.raises(InputError, match="--column sign"):
        read(statement("Way", "P", "Q"), payer="Us", money_in="Q")


def test_money_out_with_both_a_marker_and_a_minus_sign_is_no_reversal():
    net = read(statement("D/K", "D", "K", "-"), payer="Us", columns={"sign": "D/K"})
    assert (rows_of(net)[2], len(net._ledger.negative_rows)) == (["D", "Us", 900], 0)


def test_marked_rows_can_be_left_out_and_a_later_file_goes_the_way_of_its_case():
    text, given = statement("D/K", "D", "K"), {"payer": "Us", "default_prior": 0.1, "columns": {"sign": "D/K"}}
    by_size = read_ledger(file(text), None, ReadOptions(negatives="size", **given))
    later = read_ledger(file(text), None, ReadOptions(**given), earlier=by_size)
    assert later.transactions["target"].tolist() == by_size.transactions["target"].tolist() == ["B", "C", "D"]
    assert read_ledger(file(text), None, ReadOptions(negatives="drop", **given)).graph.amount.tolist() == [10, 20]


def test_nobody_is_advised_to_drop_the_payments_of_a_signed_statement():
    notices = read(lines("Account,Payee,Amount / Main,B,-10 / Main,C,-20 / Main,D,900")).notices
    assert not any("--negatives" in notice for notice in notices)
