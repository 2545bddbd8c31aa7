"""Numbers, dates, ids and priors."""

import csv
import io

import pytest

from bayesprobe import InputError, read_network
from bayesprobe._ingest.network.truth import read_truth
from tests.support import file


def with_column(header, values, separator=",", **options):
    text = io.StringIO()
    is_amount = header.lower().startswith("amount")
    rows = [["source", "target", header, "amount"], *(["A", "B", value, 1] for value in values)]
    csv.writer(text, delimiter=separator).writerows(row[:3] if is_amount else row for row in rows)
    return read_network(file(text.getvalue()), default_prior=0.1, **options)


def priors(header, values, **options):
    entities = f"entity;{header}\n" + "".join(f"e{i};{value}\n" for i, value in enumerate(values))
    return (
        read_network(file("source,target,amount\ne0,e1,1\n"), file(entities, "entities.csv"), **options)
        .entities["prior"]
        .tolist()
    )


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1,234.50", "1,234", "12,34,567.00", "1,2345,6789"], [1234.5, 1234, 1234567, 123456789]),
        (["1.234,50", "1.234", "1.234.567", "12,5"], [1234.5, 1234, 1234567, 12.5]),
        (["1 234,50", "1\xa0234,5", "1\u202f234"], [1234.5, 1234.5, 1234]),
        (["CHF 1'234.50", "Fr. 1’234.–"], [1234.5, 1234]),
        (["$5", "USD 6.50", "7 usd", "US$8"], [5, 6.5, 7, 8]),
        (["1.234,50 €", "EUR 3,00", "€-4,00"], [1234.5, 3, 4]),
        (["Rs. 1,00,000.50", "Rs.100"], [100000.5, 100]),
        (["-5", "6-", "(7.00)", "−8", "+9", "(£1)", "£(2)", "3.00 DR"], [5, 6, 7, 8, 9, 1, 2, 3]),
        (["5.25E6", "1.234e+03", ".5", "7.", "0"], [5250000, 1234, 0.5, 7, 0]),
        (["1,5E3", "2,25"], [1500, 2.25]),
        (["0,125", "1,500"], [0.125, 1.5]),
        (["£1,200", "£15,000"], [1200, 15000]),
        (["１２００．５"], [1200.5]),
        (["£-", "£ 5"], [0, 5]),
    ],
)
def test_amounts(written, meant):
    assert with_column("amount", written, ";").transactions["amount"].tolist() == meant


@pytest.mark.parametrize(
    "value",
    [
        "inf",
        "NaN",
        "1e999",
        "",
        "#N/A",
        "5k",
        "1.2M",
        "ca. 5",
        "12%",
        "1,23,4",
        "5-6",
        "--5",
        "(5",
        "0x10",
        "1e16",
        "TBC 5",
        "1.234,50",
    ],
)
def test_what_is_not_an_amount(value):
    with pytest.raises(InputError, match='line 4, column "amount"'):
        with_column("amount", ["1.5", "2.5", value])


def test_an_ambiguous_mark_is_a_question_unless_the_file_settles_it():
    with pytest.raises(InputError, match=r'"1.234" is ambiguous.*--decimal'):
        with_column("amount", ["1.234", "12"], ";")
    assert with_column("amount", ["1.234"], ";", decimal="comma").transactions["amount"].tolist() == [1234]
    with pytest.raises(InputError, match=r"line 3.*does not use a decimal comma"):
        with_column("amount", ["1.200", "12.5"], decimal="comma")
    net = with_column("amount", ["1,234"])
    assert net.transactions["amount"].tolist() == [1234]
    assert any("so 1,234 is 1234" in notice for notice in net.notices)


def test_negative_amounts_get_a_notice():
    assert (
        "transactions.csv: 2 negative amounts counted by size (lines 2, 4)."
        in with_column("amount", [-1, 2, -3]).notices
    )


@pytest.mark.parametrize(
    ("header", "values"), [("amount", ["€5", "$6"]), ("Amount (EUR)", ["5", "$6"]), ("Currency", ["eur", "USD"])]
)
def test_mixed_currencies_are_never_added_up(header, values):
    with pytest.raises(InputError, match="mixed currencies"):
        with_column(header, values)
    kept = with_column(header, values, currency="EUR")
    assert (len(kept.transactions), kept._ledger.currency, kept._ledger.left_out[0].line) == (1, "€", 3)


def test_costs():
    for bad in ("0", "-1", "inf", ""):
        with pytest.raises(InputError, match='line 3, column "cost"'):
            with_column("cost", ["2", bad])
    assert with_column("Audit Cost GBP", ["2", ""], default_cost=5).transactions["cost"].tolist() == [2, 5]
    assert with_column("note", ["x"], default_cost=5).transactions["cost"].tolist() == [5]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *(
            (text, "2026-03-14 00:00:00")
            for text in ("2026-03-14", "2026/3/14", "20260314", "14/03/2026", "3/14/26", "14.03.2026")
        ),
        *(
            (text, "2026-03-14 00:00:00")
            for text in ("14 Mar 2026", "14-MAR-26", "March 14th, 2026", "Sat, 14 March 2026", "46095")
        ),
        *((text, "2026-03-14 00:00:00") for text in ("14. März 2026", "2026年3月14日", "14MAR2026", "1773446400")),
        *(
            (text, "2026-03-14 15:04:00")
            for text in ("2026-03-14T15:04:00.25Z", "3/14/2026 3:04 PM", "2026-03-14T17:04+02:00")
        ),
    ],
)
def test_dates(written, meant):
    assert list(map(str, with_column("date", [written, ""]).transactions["date"])) == [meant, "NaT"]


def test_the_order_of_a_date_is_decided_for_the_whole_column():
    assert with_column("date", ["01/02/2026", "01/13/2026"]).transactions["date"].dt.month.tolist() == [1, 1]
    assert with_column("date", ["01/02/2026"], date_order="day-first").transactions["date"].dt.month.tolist() == [2]
    for values, message in (
        (["01/02/2026"], "ambiguous"),
        (["13/01/2026", "14/01/2026", "01/15/2026"], "line 4"),
        (["2026-01-01", "2026-02-30"], "line 3"),
        (["2026-01-01", "0000-01-01"], "line 3"),
    ):
        with pytest.raises(InputError, match=message):
            with_column("date", values)
    assert with_column("time", ["0", "25000"]).transactions["time"].tolist() == ["0", "25000"]
    dates = with_column("date", ["24-01-15", "NULL", "00.00.0000"], date_order="year-first").transactions["date"]
    assert list(map(str, dates)) == ["2024-01-15 00:00:00", "NaT", "NaT"]


@pytest.mark.parametrize(
    ("header", "values", "options", "meant"),
    [
        ("prior", ["0,125", "0.5", "1", "0"], {}, [0.125, 0.5, 1, 0]),
        ("Risk", ["7%", "12,5 %", "0"], {}, [0.07, 0.125, 0]),
        ("Risk (%)", ["7", "0.5"], {}, [0.07, 0.005]),
        ("Risk Score", ["57", "1"], {"prior_scale": 100}, [0.57, 0.01]),
        ("Rating", ["High", "low", "HIGH"], {"prior_labels": {"high": 0.4, "Low": 0.01}}, [0.4, 0.01, 0.4]),
        ("prior", ["0.5", ""], {"default_prior": 0.02}, [0.5, 0.02]),
    ],
)
def test_priors(header, values, options, meant):
    assert priors(header, values, **options) == meant


@pytest.mark.parametrize(
    ("header", "values", "message"),
    [
        ("prior", ["0.5", "30"], "line 3.*--prior-scale"),
        ("prior", ["0.5", "-0.1"], "line 3.*outside 0 to 1"),
        ("prior", ["20%", "0.5"], "line 3.*ambiguous"),
        ("Risk %", ["0.5", "0.2"], "ambiguous"),
        ("prior", ["5%", "120%"], "line 3.*outside"),
        ("prior", ["0.5", "NaN"], "line 3.*not a number"),
        ("risk", ["High", "Low"], "--prior-label.*high, low"),
    ],
)
def test_priors_that_need_an_answer(header, values, message):
    with pytest.raises(InputError, match=f"entities.csv.*{message}"):
        priors(header, values)


def test_letter_case():
    def entities(content, listed=None):
        net = read_network(file(content), listed and file(listed), default_prior=0.9)
        return dict(net.entities[["entity", "prior"]].to_numpy().tolist())

    two = "source,target,amount\nAcme,ACME,1\n"
    assert entities(two) == {"Acme": 0.9}
    assert entities(two, "entity,prior\nacme,0.1\n") == {"acme": 0.1}
    assert entities(two, "entity,prior\nAcme,0.1\nACME,0.1\n") == {"Acme": 0.1, "ACME": 0.1}
    inline = "source,target,amount,source_prior,target_prior\nAcme,ACME,1,0.1,"
    assert (entities(inline + "0.1"), entities(inline + "0.2")) == ({"Acme": 0.1}, {"Acme": 0.1, "ACME": 0.2})
    assert entities("source,target,amount\nCafe\u0301\xa0A, Café A ,1\n") == {"Café A": 0.9}
    with pytest.raises(InputError, match="either of two entities"):
        entities(two, "entity,prior\nacme,0.1\nACME,0.2\n")
    with pytest.raises(InputError, match=r'line 3.*"Acme" conflicts with 0.1 on line 2'):
        entities(inline + "0.1\nB,Acme,1,0.5,0.7\n")
    with pytest.raises(InputError, match=r"conflicts with 0.3 in the entities file"):
        entities(inline + "0.1", "entity,prior\nAcme,0.3\n")


def test_repeated_transaction_ids_keep_every_row():
    table = with_column("transaction_id", ["7", "7", "7-2", "", "007"]).transactions
    assert table["transaction_id"].tolist() == ["7", "7-3", "7-2", "row-4", "007"]
    assert table["original_transaction_id"].tolist() == ["7", "7", "7-2", "", "007"]


def test_truth_files():
    ledger = with_column("note", ["x"])._ledger
    assert read_truth(file("entity,corrupt\nb,yes\nA,0\nZ,1\n"), ledger).corrupt.tolist() == [False, True]
    for content, message in (("A,1\n", 'such as "B"'), ("A,1\nB,maybe\n", "line 3"), ("A,1\nB,0\nB,1\n", "both")):
        with pytest.raises(InputError, match=message):
            read_truth(file("entity,corrupt\n" + content), ledger)


def test_a_reversal_finds_its_payment_in_any_letter_case():
    rows = "payer,payee,amount\nRoads,Birch Supply,900\nROADS,birch\xa0supply,-900\nRoads,Cedar,5\n"
    assert read_network(file(rows), default_prior=0.1, negatives="cancel").transactions["amount"].tolist() == [5]
