"""What an export means: the right columns, identities and totals, or else a doubt whose fix leads to them."""

import pytest

from bayesprobe import InputError, read_network
from bayesprobe._ingest import settings
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.network.ledger import build_ledger
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.tidy import read_table
from tests.ingest.test_reading_files import is_said, read, rows_of
from tests.support import ROOT, file


def lines(text):
    return text.replace(" / ", "\n")


def doubts(text, **options):
    reading = Reading(ReadOptions(default_prior=0.1, **options))
    try:
        build_ledger(read_table(load(file(text), "transactions"), FileOptions(), {}), None, reading)
    except InputError:
        assert reading.problems
    return reading.doubts


@pytest.mark.parametrize(
    ("text", "words", "rows"),
    [
        (
            "From,To,Gross,Discount Amount / A,B,100,2 / A,C,50,1",
            ["Discount Amount", "Gross"],
            [["A", "B", 100], ["A", "C", 50]],
        ),
        (
            "Payer,Payee,Bill Total,Outstanding Amount / A,B,100,100 / A,C,50,5",
            ["Outstanding", "Bill Total"],
            [["A", "B", 100], ["A", "C", 50]],
        ),
        (
            "Payer,Payee,Amount (VAT),Gross / A,B,20,120 / A,C,10,60",
            ["VAT", "Gross"],
            [["A", "B", 120], ["A", "C", 60]],
        ),
        ("Account,Payee,Paid,Received / K,B,100,0 / K,C,0,50", ["Paid", "Received"], [["K", "B", 100], ["C", "K", 50]]),
        (
            "Account,Counterparty,Money Out,Money In / K,B,-100, / K,C,,50",
            ["Money Out", "Money In"],
            [["K", "B", 100], ["C", "K", 50]],
        ),
        (
            "From,To,Value_IN(ETH),Value_OUT(ETH) / A,B,0,2.5 / C,A,1.5,0",
            ["Value_IN", "Value_OUT"],
            [["A", "B", 2.5], ["C", "A", 1.5]],
        ),
        (
            "sender,end,counterpart,amount / 7,1,8,10 / 8,2,9,20 / 9,3,7,30",
            ["end", "time", "counterpart"],
            [["7", "8", 10], ["8", "9", 20], ["9", "7", 30]],
        ),
        (
            "Account,Cost Centre,Vendor,Amount / Fuel,North,B,10 / Repairs,South,C,20",
            ["Account", "Cost Centre"],
            [["North", "B", 10], ["South", "C", 20]],
        ),
        (
            "Origin,Supplier,Amount / Payables,B,10 / Manual,C,20",
            ["Origin", "Payables"],
            [["Our organisation", "B", 10], ["Our organisation", "C", 20]],
        ),
        ("Supplier,Amount / B,10 / C,20", ["--payer"], [["Our organisation", "B", 10], ["Our organisation", "C", 20]]),
        ("payer,payee,note / A,B,x / A,C,y", ["No column holds amounts"], [["A", "B", 1], ["A", "C", 1]]),
        (
            "From,To Bank,To Account,Amount / A,X,1,10 / A,Y,1,20",
            ["To Bank", "To Account"],
            [["A", "X 1", 10], ["A", "Y 1", 20]],
        ),
        (
            "Buyer No,Seller No,Amount / 1,2,10 / 2,1,20",
            ["Buyer No", "same"],
            [["payer 1", "payee 2", 10], ["payer 2", "payee 1", 20]],
        ),
        (
            "Payer,Vendor,Amount / A,B,10 / A,,20 / A,C,5 / A,,6",
            ["Vendor", "--fill-down"],
            [["A", "B", 10], ["A", "B", 20], ["A", "C", 5], ["A", "C", 6]],
        ),
        (
            "payer,payee,amount / A,B,-70 / A,B,70 / A,B,70 / A,C,9 / A,C,-1",
            ["reversal", "78.00"],
            [["A", "B", 70], ["A", "C", 9]],
        ),
        (
            "payer,payee,amount / Fuel,B,40 / Bank,B,-40 / Rent,C,9 / Bank,C,-9",
            ["both legs"],
            [["Fuel", "B", 40], ["Rent", "C", 9]],
        ),
        (
            "Team,Supplier,Amount,Account / Adults,B,10,Respite Stays / Youth,C,20,4410 Pupil Journeys",
            ["Account", "categories", "Team"],
            [["Adults", "B", 10], ["Youth", "C", 20]],
        ),
        (
            "Account,Payee,Amount / Main,B,-10 / Main,C,-20 / Main,D,900",
            ["money in", "2 rows, 30.00"],
            [["Main", "B", 10], ["Main", "C", 20], ["D", "Main", 900]],
        ),
        ("payer,payee,amount (cents) / A,B,1050 / A,C,20", ["smallest unit"], [["A", "B", 10.5], ["A", "C", 0.2]]),
    ],
)
def test_a_doubt_is_said_and_its_first_fix_gives_the_right_rows(text, words, rows):
    text = lines(text)
    assert is_said(words, file(text), default_prior=0.1)
    fix = doubts(text)[0].fixes[0].settings
    assert (rows_of(read(text, **fix)), doubts(text, **fix)) == (rows, [])


@pytest.mark.parametrize(
    "text",
    [
        "source,target,amount / 1,2,10 / 2,1,20",
        "from,to,value,fee / 1,2,10,1 / 2,3,20,1",
        "Department,Supplier,Net Amount,VAT,Date / Roads,Total Gas,100,20,2026-01-02 / Parks,Result "
        "Ltd,100,20,2026-01-03",
        "Account,Payee,Amount,Type / Checking,B,10,Bill / Checking,C,20,Card",
        "payer,payee,Amount incl VAT,Paid in full / A,NA,10,1 / A,NA,20,0",
        "payer,payee,amount / A,B,-10 / A,C,-20",
        "Payer,Supplier,Total (excludes VAT) / A,B,10 / A,C,20",
        "Payer,Supplier,Amount,Market / A,B,10,EUR / A,C,20,APAC",
        "payer,payee,Description,date,amount / A,B,Deposit,,1 / A,C,,,2 / A,D,Rent,,4 / A,E,,,8",
        "payer,payee,State,Payment method,amount / A,B,UT,Debit,1 / A,C,IN,Credit,2 / A,D,OH,Cash,4",
        "id,payer,payee,amount,date / T1,A,B,1,2026-03-16 / T2,A,B,2,2026-03-17 / Total March 2026,,,3,",
        "id,payer,payee,amount,date / 1,A,B,1,2026-03-16 / 2,A,B Total,1, / 3,A,C,5,2026-03-17 / 4,A,C Total,5,",
        "payer,payee,amount,Entry Time,Date / A,B,1,101112,202601 / A,C,2,110512,202602",
        "Payer,Supplier,Amount due / A,B,10 / A,C,20",
        "Account,Payee,Amount / 12345678,B,10 / NL91ABNA0417164300,C,20",
        "payer,payee,amount,is fraud / A,B,10,0 / A,C,20,1 / A,D,5,0",
        (ROOT / "data" / "payables" / "transactions.csv").read_text(),
        (ROOT / "data" / "suppliers" / "transactions.csv").read_text(),
    ],
    ids=range(18),
)
def test_an_ordinary_file_raises_no_doubt(text):
    assert doubts(lines(text)) == []


def test_both_legs_of_a_journal_count_once():
    in_columns = lines("Payer,Vendor,Debit,Credit / Fuel,B,40, / Bank,B,,40 / Rent,C,9, / Bank,C,,9")
    assert "both legs" in doubts(in_columns, columns={"debit": "Debit", "credit": "Credit"})[0].text
    marked = lines("Payer,Vendor,Amount,Dr/Cr / Fuel,B,40,D / Bank,B,40,C / Rent,C,9,D / Bank,C,9,C")
    sign = doubts(marked)[0].fixes[0].settings
    for net in (read(in_columns, columns={"debit": "Debit"}), read(marked, negatives="drop", **sign)):
        assert rows_of(net) == [["Fuel", "B", 40], ["Rent", "C", 9]]


def test_a_statement_with_one_signed_column():
    net = read(
        lines("Payee,Amount / B,(10.00) / C,20"), payer="Current", columns={"debit": "Amount", "credit": "Amount"}
    )
    assert (rows_of(net), len(net._ledger.negative_rows)) == ([["Current", "B", 10], ["C", "Current", 20]], 0)


def test_each_placeholder_row_is_its_own_party_and_keeps_the_placeholders_score():
    text = lines(
        "Department,Supplier,Amount / Care,Redacted Personal Data,5 / Care,Redacted Personal Data,5 / Care,B,7"
    )
    fix = doubts(text)[0].fixes[0].settings
    net = read_network(file(text), file("entity,risk\nredacted personal data,0.4\n"), default_prior=0.1, **fix)
    assert net.entities.set_index("entity")["prior"][net.transactions["target"]].tolist() == [0.4, 0.4, 0.1]
    assert net.transactions["target"].is_unique


@pytest.mark.parametrize(("header", "priors"), [("Vendor", [0.1, 0.6]), ("id", [0.6, 0.6])])
def test_scores_follow_ids_that_are_numbered_apart(header, priors):
    files = file("Customer,Vendor,Amount\n1,1,10\n"), file(f"{header},risk\n1,0.6\n")
    scores = read_network(*files, default_prior=0.1, separate_ids=True).entities.set_index("entity")["prior"]
    assert scores.sort_index(ascending=False).to_dict() == dict(zip(("payer 1", "payee 1"), priors, strict=True))


def test_zeros_are_matched_only_when_asked():
    files = file("payer,payee,amount\n7,0042,10\n"), file("entity,risk\n007,0.2\n42,0.6\n")
    assert is_said(["leading zeros", "--match-zeros"], *files)
    assert read_network(*files, match_zeros=True).entities.to_numpy().tolist() == [["7", 0.2], ["0042", 0.6]]


@pytest.mark.parametrize("label", ["Zwischensumme", "Sous-total", "Итого", "小计", "Razem"])
def test_subtotals_in_other_languages_with_no_dates(label):
    text = f"payer,payee,amount / A,B,10 / A,C,20 / A,{label},30 / D,B,5 / D,{label},5 / {label},{label},35"
    assert rows_of(read(lines(text))) == [["A", "B", 10], ["A", "C", 20], ["D", "B", 5]]


def test_an_undated_payment_that_happens_to_add_up_is_kept():
    text = "payer,payee,amount,date / A,B,100,2026-01-01 / C,D,200,2026-02-01 / C,D,300, / C,A,400,2026-03-01"
    assert [amount for _, _, amount in rows_of(read(lines(text)))] == [100, 200, 300, 400]


@pytest.mark.parametrize(
    ("rows", "amounts", "is_asked"),
    [
        ("1,A,B,2026-01-02,10 / 2,A,C,2026-01-03,7 / 3,A,D,,17", [10, 7, 17], True),
        ("1,A,B,2026-01-02,10 / 2,A,C,2026-01-03,7 / ,A,Osa,,17", [10, 7], False),
        (",A,B,2026-01-02,10 / ,A,C,2026-01-03,7 / ,A,D,,17 / ,A,E,2026-01-04,4", [10, 7, 17, 4], True),
        (",A,B,2026-01-02,10 / ,A,C,2026-01-03,7 / ,A,Osa,,17 / ,E,F,2026-01-04,4 / ,E,Osa,,4", [10, 7, 4], False),
        (",A,B,2026-01-02,10 / ,A,C,2026-01-03,7 / ,A,D,,17 / ,E,F,2026-01-04,4 / ,E,G,,4", [10, 7, 17, 4, 4], True),
        ("1,A,B,2026-01-02,10 / 2,A,C,2026-01-03,7 / 3,A,Station Total,,17", [10, 7, 17], True),
        ("1,A,B,2026-01-02,10 / 2,A,C,2026-01-03,7 / 3,A,Total,,17", [10, 7], False),
        ("1,A,B,2026-01-02,10 / 2,A,C,2026-01-03,7 / 3,A,D,,18", [10, 7, 18], False),
    ],
)
def test_a_row_that_only_adds_up_is_kept_and_asked_about_unless_more_gives_it_away(rows, amounts, is_asked):
    text = lines(f"id,payer,payee,date,amount / {rows}")
    assert ([row[2] for row in rows_of(read(text))], bool(doubts(text))) == (amounts, is_asked)
    if is_asked:
        assert 17 not in [row[2] for row in rows_of(read(text, **doubts(text)[0].fixes[0].settings))]


@pytest.mark.parametrize(("total", "words"), [(30, "which its rows add up to"), (45, "a difference of 15.00")])
def test_a_stated_total_is_reconciled(total, words):
    assert is_said(
        [f"total of {total}.00", words],
        file(lines(f"payer,payee,amount / A,B,10 / A,C,20 / Total,,{total}")),
        default_prior=0.1,
    )


@pytest.mark.parametrize(
    "text",
    [
        "from,to,amount / A,B,2 BTC / A,C,3 ETH",
        "from,to,amount / A,B,2 dollars / A,C,3 euros",
        "from,to,amount,unit / A,B,2,US Dollar / A,C,3,Yen",
        "from,to,amount,Transaction Currency,Transaction Fee / A,B,2,USD,1 / A,C,3,JPY,1",
        "from,to,Betrag,Währung,Währungskurs / A,B,2,USD,1.1 / A,C,3,JPY,160",
        "from,to,value,tokenSymbol,tokenDecimal / A,B,10,USDC,6 / A,C,2000,WETH,18",
        "from,to,amount,Payment Currency,Payment Terms / A,B,2,USD,30 / A,C,3,JPY,60",
        "from,to,amount,Payment Currency,Payment Run / A,B,2,USD,501 / A,C,3,JPY,502",
        "from,to,amount,Account Currency,Account / A,B,2,USD,4000 / A,C,3,JPY,4001",
        "from,to,amount,Invoice Currency,Invoice VAT Amount / A,B,20,USD,4.00 / A,C,30,JPY,6.00",
        "from,to,amount,Para Birimi / A,B,2,TL / A,C,3,EUR",
        "from,to,amount,Валюта / A,B,2,RUR / A,C,3,USD",
        "from,to,amount,x / A,B,2,DEM / A,C,3,USD / A,D,4,GBP",
        "from,to,amount,Amount Unit / A,B,2,SOL / A,C,3,DOT",
        "from,to,amount,Business Area / A,B,2,USD / A,C,3,EUR",
        "from,to,amount,Birim / A,B,2,TRY / A,C,3,ILS",
        "from,to,amount,Token / A,B,2,FOO / A,C,3,BAR",
        "from,to,Amount Received,Receiving Currency,Fee,Payment Currency / A,B,2,Yen,1,Euro / A,C,3,Rupee,1,Euro",
    ],
)
def test_different_units_are_never_added(text):
    with pytest.raises(InputError, match="mixed currencies"):
        read(lines(text))


def test_a_second_amounts_currency_is_not_the_amounts():
    assert (
        read(lines("from,to,amount,Foreign Sum,Foreign Currency / A,B,2,300,JPY / A,C,3,3,USD"))._ledger.currency == ""
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("gbk", "平台 通用"), ("gbk", "华 东方"), ("big5", "中文 台北"), ("cp932", "アイ 東京"), ("cp949", "한국 서울")],
)
def test_short_east_asian_names_are_never_garbled(encoding, names):
    content = "payer,payee,amount\nA,{},1\nB,{},2\n".format(*names.split()).encode(encoding)
    with pytest.raises(InputError, match="--encoding"):
        read(content)
    assert read(content, encoding=encoding).transactions["target"].tolist() == names.split()


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp1252", "Müller Conceição"), ("cp1252", "O’Néill Åsa"), ("utf-8", "Ωμέγα Кедр")]
)
def test_other_names_are_not_taken_for_them(encoding, names):
    content = "payer,payee,amount\nA,{},1\nB,{},2\n".format(*names.split()).encode(encoding)
    assert read(content).transactions["target"].tolist() == names.split()


def test_further_parties_are_entities_and_may_be_blank():
    text = lines("payer,payee,amount,Approved By / A,B,1,Kim / A,C,2, / A,C,3,b")
    net = read(text, parties=["approved by"])
    assert net.transactions["Approved By"].tolist() == ["Kim", "", "B"]
    assert (net.entities["entity"].tolist(), net._ledger.graph.further["Approved By"].tolist()) == (
        ["A", "B", "C", "Kim"],
        [3, -1, 1],
    )
    for parties, message in ((["broker"], "no column"), (["payee"], "cannot be"), (list("abcd"), "at most 5")):
        with pytest.raises(InputError, match=message):
            read(text, parties=parties)


def test_what_a_file_decided_is_kept_for_the_next():
    net = read("Supplier;Amount;Date\nB;1.200,50;13/02/2026\n", payer="Us")
    kept = settings.recalled(net._ledger.settings).options
    assert (kept.payer, kept.decimal, kept.date_order, kept.default_prior) == ("Us", "comma", "day-first", 0.1)


def test_rows_with_no_payee_are_offered_a_party_each_and_a_blank_approver_stays_nobody():
    text = lines("payer,payee,amount,approver / A,B,1,K / A,,2, / A,C,3,K / A,D,4,K / A,E,4,K / A,F,4,K / A,,5,K")
    assert is_said(['--unnamed "(blank)"'], file(text), default_prior=0.1)
    table = read(text, parties=["approver"], **doubts(text)[0].fixes[0].settings).transactions
    assert (table["target"].is_unique, table["target"][1][:7], table["approver"][1]) == (True, "(blank)", "")


@pytest.mark.parametrize(
    ("text", "currency", "words"),
    [
        ("from,to,amount,agency / A,B,2,DOT / A,C,3,SOL", "", "mean other things"),
        ("from,to,amount,unit code / A,B,2,ETH / A,C,3,ETH", "ETH", ""),
        ("from,to,amount,office / A,B,2,CDF / A,C,3,CDF", "", "mean other things"),
        ("from,to,value,token / A,B,$2.50,ETH / A,C,$3.00,USDT", "$", "currency of their own"),
        ("from,to,valueUSD,token / A,B,2,ETH / A,C,3,USDT", "USD", ""),
        ("from,to,Dollar amount,token / A,B,2,ETH / A,C,3,USDT", "$", ""),
        ("from,to,montant,Montantdevise,Idevise / A,B,2,3,USD / A,C,3,9,JPY", "", 'belong to "Montantdevise"'),
        ("from,to,amount,FW,Code / A,B,2,, / A,C,3,9,USD / A,D,3,,", "", 'belong to "FW"'),
        ("from,to,amount,currency / A,B,2, / A,C,3,USD / A,D,3,", "", "says USD on line 3"),
    ],
)
def test_a_column_of_codes_labels_the_amounts_only_if_it_is_theirs(text, currency, words):
    net = read(lines(text))
    said = " ".join(notice for notice in net.notices if "currency" in notice and 'read "' not in notice)
    assert (net._ledger.currency, words in said if words else not said) == (currency, True)


def test_naming_the_ledgers_own_currency_leaves_out_the_few_rows_in_another():
    net = read(lines("from,to,amount,currency / A,B,2, / A,C,3,USD / A,D,4,"), currency="EUR")
    assert (net._ledger.currency, net.transactions["amount"].tolist()) == ("€", [2, 4])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"decimal": "comma"}, "decimal mark changed nothing"),
        ({"date_order": "month-first"}, "order of dates changed nothing"),
        ({"prior_scale": 100}, "scale of the risk scores changed nothing"),
        ({"prior_labels": {"High": 0.3}}, "labels of the risk scores changed nothing"),
        ({"negatives": "drop"}, "negative amounts changed nothing"),
        ({"default_cost": 2}, "default cost changed nothing"),
        ({"match_zeros": True}, "zeros changed nothing"),
        ({"sheet": "March"}, "sheet changed nothing"),
        ({"entities_sheet": "Firms"}, "entities file changed nothing"),
        ({"columns": {"prior": "cost"}}, "was not read as prior"),
        ({"columns": {"amount": "cost", "debit": "amount"}}, "was not read as the amount"),
    ],
)
def test_a_setting_with_nothing_to_act_on_says_so(settings, words):
    text = lines("payer,payee,amount,cost,date / A,B,10,1,2026-01-02")
    assert [words in " ".join(read(text, **each).notices) for each in (settings, {})] == [True, False]


@pytest.mark.parametrize("details", ["EXTF;700;21;Stapel;9;20260306", "Client;4711;Year;2026", "1;2;3;4\nRun;5;by;x"])
def test_a_header_is_found_under_a_row_of_export_details(details):
    text = f"{details}\nWert;Konto;Gegenkonto;Text\n120,50;70001;1200;Rechnung\n64,00;70002;1200;Rechnung\n"
    assert is_said(['"Wert", "Konto", "Gegenkonto"'], file(text))
    net = read(text, columns={"source": "Gegenkonto", "target": "Konto", "amount": "Wert"})
    assert rows_of(net) == [["1200", "70001", 120.5], ["1200", "70002", 64]]


def test_a_row_of_words_among_rows_with_no_header_is_not_taken_for_one():
    text = lines("A,B,10,2026-01-02,7 / A,C,n/a,x,y / A,D,5,2026-01-03,")
    net = read(text, columns={"source": 1, "target": 2, "amount": 3}, skip_bad_rows=True)
    assert rows_of(net) == [["A", "B", 10], ["A", "D", 5]]


@pytest.mark.parametrize(
    "rows",
    [
        "2026-01-02,A,100 / 2026-01-03,B,200 / ,Total debits,100 / ,Total credits,200",
        "2026-01-01,Beginning Balance,1000 / 2026-01-02,A,100 / 2026-01-03,B,200 / 2026-01-31,Ending Balance,700",
        "2026-01-01,Balance b/f,1000 / 2026-01-02,A,100 / 2026-01-03,B,200 / 2026-01-31,Endsaldo,700",
    ],
)
def test_a_statements_balances_and_the_totals_of_one_side_are_passed_over(rows):
    net = read(lines(f"Date,Payee,Amount / {rows}"), payer="Us")
    assert rows_of(net) == [["Us", "A", 100], ["Us", "B", 200]]
    assert not any("difference" in notice for notice in net.notices)


JANUARY = "2026-01-02,A,100 / 2026-01-03,B,150 / 2026-01-31,Total January,250"


@pytest.mark.parametrize(
    ("rows", "amounts", "is_asked"),
    [
        (JANUARY, [100, 150, 250], True),
        (f"{JANUARY} / 2026-02-05,C,50 / 2026-02-06,C,60 / 2026-02-28,Total February,110", [100, 150, 50, 60], False),
        ("2026-01-02,A,100 / 2026-01-03,Total Gas,100 / 2026-01-04,New Balance,7", [100, 100, 7], False),
        ("2026-01-02,A,50 / ,Landlord,50 / 2026-01-05,C,50 / ,Landlord,50 / 2026-01-07,E,7", [50] * 4 + [7], True),
    ],
)
def test_a_row_that_adds_up_is_a_total_only_on_a_pattern_of_several_rows(rows, amounts, is_asked):
    text = lines(f"Date,Payee,Amount / {rows}")
    assert read(text, payer="Us").transactions["amount"].tolist() == amounts
    assert [doubt.topic for doubt in doubts(text, payer="Us")] == ["subtotal"] * is_asked
