"""Columns that are known by their values: the date, and a marker of money in."""

import datetime
from dataclasses import replace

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
        ("GL Effective", "2026-03-16", "2026-03-17"),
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
    [
        "Candidate,46097,46098",
        "Lifetime spend,46097,46098",
        "Sort code,20-11-45,20-12-44",
        "GL,20100101,20100102",
        "PO,46097,46098",
        "phone,1773619200,1773705600",
        "version,1.2.10,1.3.11",
        "Invoice No,20260316,20260317",
        "x,a,b",
    ],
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


@pytest.mark.parametrize("sign", ["", "-"])
def test_marked_rows_can_be_left_out(sign):
    text = statement("D/K", "D", "K", sign)
    net = read(text, payer="Us", columns={"sign": "D/K"}, negatives="drop")
    assert rows_of(net) == [["Us", "B", 10], ["Us", "C", 20]]


def test_a_marker_far_from_the_amount_is_seen_and_one_that_is_misnamed_is_refused():
    text = lines("D/K,Payee,Text,Amount / D,B,x,10 / D,C,y,20 / K,D,z,900")
    assert is_said(["D/K", "money in"], file(text), payer="Us", default_prior=0.1)
    with pytest.raises(InputError, match='none of its values is "C"'):
        read(text, payer="Us", columns={"sign": "D/K"}, money_in="C")


def test_a_credit_among_many_payers_stays_a_credit_note():
    text = lines("Payer,Payee,Amount,Type / A,B,10,Invoice / E,B,20,Debit / A,B,4,Credit")
    net = read(text, columns={"sign": "Type"})
    assert (rows_of(net)[2], net._ledger.negative_rows.tolist()) == (["A", "B", 4], [2])


def later(first, second, **given):
    options = ReadOptions(default_prior=0.1, **given)
    return read_ledger(file(lines(second)), None, options, earlier=read_ledger(file(lines(first)), None, options))


def test_a_later_file_is_read_as_the_first_was_though_alone_it_would_be_read_otherwise():
    given = {"payer": "Us", "columns": {"sign": "Way"}}
    deposits = later("Payee,Amount,Way / B,10,W / D,900,D", "Payee,Amount,Way / D,900,D", **given)
    assert deposits.transactions["source"].tolist() == ["D"]
    marked = "Payee,Amount,Way / B,10,D / C,5,D"
    assert later(marked, "Payee,Amount,Way / B,-10,D", negatives="cancel", **given).negative_rows.tolist() == [0]
    credit = later("Payee,Amount,Way / B,10,Af / D,9,Bij", "Payee,Amount,Way / E,7,Credit", **given)
    assert credit.transactions["source"].tolist() == ["E"]
    head = "payer,payee,amount,Raised,Paid on"
    unpaid = f"{head} / A,B,1,2026-03-16,2026-04-01 / A,C,2,2026-03-17,"
    assert later(unpaid, unpaid + "2026-04-02").transactions["date"].tolist() == MARCH


def test_a_case_from_before_markers_were_known_takes_its_own_file_as_it_did():
    text, given = statement("D/K", "D", "K"), {"payer": "Us", "default_prior": 0.1}
    stored = '{"options": {"columns": {"sign": "D/K"}}}'
    old = replace(read_ledger(file(text), None, ReadOptions(**given)), settings=stored)
    again = read_ledger(file(text), None, ReadOptions({"sign": "D/K"}, **given), earlier=old)
    assert (again.transactions.equals(old.transactions), len(again.negative_rows)) == (True, 0)


def test_nobody_is_advised_to_drop_the_payments_of_a_signed_statement():
    notices = read(lines("Account,Payee,Amount / Main,B,-10 / Main,C,-20 / Main,D,900")).notices
    assert not any("--negatives" in notice for notice in notices)


@pytest.mark.parametrize("marks", ["Typ,Lastschrift,Gutschrift", "Way,Money Out,Money In", "is_credit,false,true"])
def test_a_marker_in_words_or_with_a_third_value_is_seen(marks):
    text = statement(*marks.split(",")) + ("" if "true" in marks else "\nE,1,Fee")
    assert rows_of(read(text, payer="Us", **doubts(text, payer="Us")[0].fixes[0].settings))[2] == ["D", "Us", 900]


@pytest.mark.parametrize(
    ("order", "first", "second"),
    [("day-first", "16032026", "17032026"), ("month-first", "031626", "031726"), ("year-first", "260316", "260317")],
)
def test_dates_with_no_marks_are_read_once_their_order_is_given(order, first, second):
    text = lines(f"payer,payee,amount,Belegdatum / A,B,1,{first} / A,C,2,{second}")
    assert is_said(["Belegdatum", "--date-order"], file(text), default_prior=0.1)
    assert read(text, date_order=order).transactions["date"].tolist() == MARCH


@pytest.mark.parametrize("marks", ["DC,C,D", "SH,H,S", "Side,Credit,Debit", "Way,C,X"])
def test_in_a_cash_book_only_the_debits_are_money_in(marks):
    header, out, into = marks.split(",")
    net = read(statement(header, out, into), payer="Us", columns={"sign": header}, money_in=into)
    assert rows_of(net) == [["Us", "B", 10], ["Us", "C", 20], ["D", "Us", 900]]


@pytest.mark.parametrize(
    "marks", ["Direction,Leaving,Arriving", "x,Gasto,Ingreso", "x,(Dr),(Cr)", "Card Dr/Cr,Debit,Credit"]
)
def test_a_marker_in_long_words_is_asked_about(marks):
    text = statement(*marks.split(","))
    assert rows_of(read(text, payer="Us", **doubts(text, payer="Us")[0].fixes[0].settings))[2] == ["D", "Us", 900]


@pytest.mark.parametrize("money_in", ["900.00 CR", "900Cr", "+900", "£+900"])
def test_a_mark_within_a_few_of_the_amounts_is_asked_about(money_in):
    text = f"Payee,Amount / B,10 / C,20 / D,{money_in}"
    fix = doubts(lines(text), payer="Us")[0].fixes[0].settings
    assert rows_of(read(lines(text), payer="Us", **fix)) == [["Us", "B", 10], ["Us", "C", 20], ["D", "Us", 900]]
    assert later(text, "Payee,Amount / E,5", payer="Us", **fix).transactions["source"].tolist() == ["Us"]


@pytest.mark.parametrize("amounts", ["+1,+2", "1 SCR,2", "1e+2,2", "1 CR,2 CR"])
def test_other_letters_and_signs_in_amounts_raise_no_question(amounts):
    assert doubts(lines("Payee,Amount / B,{} / C,{}".format(*amounts.split(","))), payer="Us") == []


@pytest.mark.parametrize(
    ("first", "second", "is_asked"),
    [
        ("B,10,D / C,20,D", "B,21,D / E,-900,C / C,50,D", False),
        ("B,10,D / E,900,C / C,50,D", "B,-21,D / E,900,C / C,-50,D", True),
        ("B,-10,D / E,900,C / C,-50,D", "B,21,D / E,900,C / C,50,D", True),
    ],
)
def test_a_later_statement_with_other_signs_gives_its_payments(first, second, is_asked):
    files = (f"Payee,Amount,DC / {rows}" for rows in (first, second))
    ledger = later(*files, payer="Us", columns={"sign": "DC"}, negatives="drop")
    assert (ledger.transactions["target"].tolist(), ledger.graph.amount.tolist()) == (["B", "C"], [21, 50])
    assert any("unlike all of this file's" in notice.text for notice in ledger.notices) == is_asked


def test_a_short_later_file_of_minus_signs_alone_holds_reversals_and_says_so():
    files = (f"Payee,Amount,DC / B,{sign}10,D / C,{sign}20,D" for sign in ("", "-"))
    ledger = later(*files, payer="Us", columns={"sign": "DC"}, negatives="cancel")
    assert ledger.negative_rows.tolist() == [0, 1]
    assert any("read as reversals" in notice.text for notice in ledger.notices)


@pytest.mark.parametrize("due", ["Zahlungsziel", "Pay By", "DUEDATE", "Nettofälligkeit"])
def test_a_due_date_is_not_the_date(due):
    text = lines(f"payer,payee,amount,{due},Belegdatum / A,B,1,16.04.2026,16.03.2026 / A,C,2,17.04.2026,17.03.2026")
    assert read(text).transactions["date"].tolist() == MARCH


@pytest.mark.parametrize("header", ["date", "time", "Buchungstag"])
def test_a_dated_file_whose_every_row_has_too_many_cells_is_refused_by_line(header):
    with pytest.raises(InputError, match="line 2"):
        read(f"payer,payee,amount,cost,{header}\nA,B,10,,1,2026-01-02")


@pytest.mark.parametrize("sign", ["Paid", "Received", 3])
def test_one_of_a_pair_of_amounts_cannot_be_the_marker_too(sign):
    columns = {"sign": sign, "debit": "Paid", "credit": "Received"}
    with pytest.raises(InputError, match=r"no free column .* for the sign\. Choose among: Account, Payee\."):
        read("Account,Payee,Paid,Received\nK,B,100,0\nK,C,0,50", columns=columns, payer="Us", money_in="K")
