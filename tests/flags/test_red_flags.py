"""Each flag finds its planted case on a synthetic ledger, and passes over its innocent look-alikes."""

import numpy as np
import pandas as pd
import pytest

import bayesprobe
from bayesprobe._flags import FLAGS, evidence_for, flags_of
from tests.support import ROOT, file


def usual(payee, count=8):
    return [("Buyer 1", payee, 10 + 40 * at, 310.17 + 53 * at) for at in range(count)]


# Rows of payer, payee, day, amount and perhaps an invoice number. The entity in question is X.
PLANTED = {
    "duplicate": [
        [*usual("X"), ("Buyer 1", "X", 100, 812.4), ("Buyer 1", "X", 102, 812.4)],
        [*usual("X"), ("Buyer 1", "X", 100, 812.4, "A77"), ("Buyer 1", "X", 160, 815, "A77")],
        [*usual("X"), ("Buyer 1", "X", 100, 812.4, "A-771"), ("Buyer 1", "X", 290, 812.4, "0771")],
        [*usual("X"), ("Buyer 1", "X", 100, 812.4, ""), ("Buyer 1", "X", 140, 812.4, "")],
        [*(("Buyer 1", "X", at, 300.17 + at) for at in range(300)), *[("Buyer 1", "X", 100, 812.4, "A77")] * 2],
        [*(("Buyer 1", "X", 30 * month, 812.4) for month in range(12)), ("Buyer 1", "X", 92, 812.4)],
        [("Buyer 1", "X", day, 812.4, "A77") for day in (100, 101, 103)],
        [("Buyer 1", "X", day, 812.4, "A77") for day in (100, 110, 186)],
        [("Buyer 1", "X", 100, 812.4, "INV-90817"), ("Buyer 1", "X", 120, 812.4, "INV-90871")],
        [("Buyer 1", "X", 100, 812.4, "2025/0412"), ("Buyer 1", "X", 120, 812.4, "412")],
    ],
    "split": [
        [*usual("X"), ("Buyer 1", "X", 100, 4950), ("Buyer 1", "X", 150, 4899.5), ("Buyer 1", "X", 220, 4975)],
        [*usual("X"), ("Buyer 1", "X", 100, 2800), ("Buyer 1", "X", 101, 2650)],
    ],
    "outsize": [[*usual("X"), ("Buyer 1", "X", 100, 9123.45)]],
    "round": [[("Buyer 1", "X", 30 * at, 500.0 * at) for at in range(1, 7)]],
    "awakened": [
        [("Buyer 1", "X", 250 + 6 * at, 6001.5 + at) for at in range(3)],
        [("Buyer 1", "X", 3, 90.5), *(("Buyer 1", "X", 250 + 6 * at, 6001.5 + at) for at in range(3))],
    ],
    "pass-through": [
        [
            row
            for at in (1, 2, 3)
            for row in (("Buyer 1", "X", 70 * at, 901.0 * at), ("X", "Y", 70 * at + 2, 884.0 * at))
        ]
    ],
    "cycle": [
        [("X", "Y", 100, 2000.5), ("Y", "Z", 104, 1950), ("Z", "X", 109, 1900)],
        [("X", "Y", 100, 2000.5), ("Y", "X", 104, 1900)],
    ],
    "twin": [[*usual("X"), *usual("same name")], [*usual("X"), *usual("same bank")]],
    "invented": [
        [("Buyer 1", "X", 200 + 20 * at, 1300.0 + 200 * at, str(7000 + 91 * at)) for at in range(5)],
        [("Buyer 1", "X", 200 + 20 * at, 1311.5 + 207 * at, f"INV-{11 + at}") for at in range(5)],
    ],
    "price-jump": [[("Buyer 1", "X", 30 * month, 800.0 + month + 500 * (month == 8)) for month in range(12)]],
}
INNOCENT = {
    "duplicate": [
        [("Buyer 1", "X", 30 * month, 812.4) for month in range(12)],
        [("Buyer 1", "X", 100 + 7 * week, 812.4, "A77") for week in range(3)],
        [
            ("Buyer 1", "X", 100, 812.4, "A77"),
            ("Buyer 1", "X", 101, -812.4, "A77"),
            ("Buyer 1", "X", 102, 812.4, "A77"),
        ],
        [("Buyer 1", "X", 100, 812.4, "A77"), ("Buyer 1", "X", 100, 96, "A77")],
        [*[("Buyer 1", "X", 100, 812.4, "A77")] * 2, ("Buyer 1", "X", 100, 96, "A77")],
        [("Buyer 1", "X", 100, 812.4, "771A"), ("Buyer 1", "X", 130, 812.4, "771B")],
        [("Buyer 1", "X", 10, 812.4, "2024/1-12"), ("Buyer 1", "X", 300, 812.4, "2024/11-2")],
        [("Buyer 1", "X", 100, 812.4, "INV-90817"), ("Buyer 1", "X", 120, 812.4, "INV-90818")],
        [("Buyer 1", "X", day, 812.4, "1.23457E+11") for day in (100, 220)],
        [("Buyer 1", "X", 100, 812.4, "n/a"), ("Buyer 1", "X", 200, 812.4, "n/a")],
    ],
    "split": [
        [("Buyer 1", "X", 45 * at, 4950) for at in range(6)],
        [("Buyer 1", "X", 100, 2800, "A77"), ("Buyer 1", "X", 100, 2650, "A77")],
        [("Buyer 1", "X", 30 * month, 2600.5 + month + part) for month in range(12) for part in (0, 150)],
        [("Buyer 1", "X", 100, 2800), ("Buyer 1", "X", 101, 2650), ("Buyer 1", "X", 200, 9100)],
    ],
    "outsize": [[*usual("X", 2), ("Buyer 1", "X", 100, 9123.45)]],
    "round": [
        [("Grants", payee, 30 * at, 500.0 * at) for payee in "XYZUVW" for at in range(1, 7)],
        [("Buyer 1", "X", 30 * month, 1200.0) for month in range(12)],
        [*usual("X"), *(("Buyer 1", "X", 30 * at, 500.0 * at) for at in range(1, 7))],
    ],
    "awakened": [
        [("Buyer 1", "X", 250, 19_000.5)],
        [("Buyer 1", "X", year * 365 + at, 9000.5 + at) for year in (0, 1) for at in (1, 9)],
        [("Buyer 1", "Y", -700, 90.5), *(("Buyer 1", "X", 6 * at, 6001.5 + at) for at in range(3))],
    ],
    "pass-through": [
        [
            row
            for at in range(40)
            for row in (("Buyer 1", "X", 9 * at, 901.0 + 70 * at), ("X", "Y", 9 * at, 901.0 + 70 * at))
        ]
    ],
    "cycle": [
        [("X", "Y", 100, 2000.5), ("Y", "X", 104, 2000.5)],
        [("X", "Y", 200, 2000.5), ("Y", "Z", 104, 1950), ("Z", "X", 9, 1900)],
    ],
    "twin": [[*usual("X"), *usual("branch")]],
    "invented": [
        [("Buyer 1", "X", 200 + 20 * at, 1311.5 + 207 * at, str(7000 + 91 * at)) for at in range(5)],
        [("Buyer 1", "X", 200 + 30 * at, 1200.0, str(7000 + 91 * at)) for at in range(5)],
        [("Buyer 1", "X", 200, 1311.5 + 207 * at, f"INV-{11 + at}") for at in range(5)],
    ],
    "price-jump": [
        [("Buyer 1", "X", 30 * month, 800.0 + 50 * (month > 6)) for month in range(12)],
        [("Buyer 1", "X", 30 * month, 800.0 * (1 + (month == 8))) for month in range(12) if month != 7],
        [("Buyer 1", "X", 30 * at, amount) for at, amount in enumerate([90, 400, 150, 700, 260, 1100])],
    ],
}
DETAILS = {
    "X": ("Harbour Freight Ltd", "11-22-33 4455"),
    "same name": ("HARBOR FREIGHT LIMITED", "11-22-33 9999"),
    "same bank": ("Quay Haulage", "112233 4455"),
    "branch": ("Harbour Freight Ltd (Leeds 2)", "11-22-33 8888"),
}


def read(rows, **options):
    random = np.random.default_rng(0)
    weight = random.pareto(1.5, 150) + 1
    payees = random.choice(150, 2500, p=weight / weight.sum())
    amounts = random.lognormal(6, 0.6, 2500).round(2)
    days = random.integers(0, 365, 2500)
    ordinary = [
        (f"Buyer {payee % 9}", f"Firm {payee}", day, amount)
        for payee, day, amount in zip(payees, days, amounts, strict=True)
    ]
    filled = [(*row, f"N{at}")[:5] for at, row in enumerate([*ordinary, *rows])]
    table = pd.DataFrame(filled, columns=["source", "target", "date", "amount", "invoice"])
    table["date"] = pd.Timestamp("2025-01-01") + pd.to_timedelta(table["date"], "D")
    listed = [(entity, *DETAILS[entity]) for entity in DETAILS if entity in set(table["target"])] or [
        ("Buyer 1", "", "")
    ]
    entities = pd.DataFrame(listed, columns=["entity", "name", "bank account"]).to_csv(index=False)
    files = file(table.to_csv(index=False)), file(entities, "entities.csv")
    return bayesprobe.read_network(*files, default_prior=0.03, approval_limit=5000, **options)


def flags_of_x(rows):
    return set(read(rows).red_flags.query("entity == 'X'")["flag"])


@pytest.mark.parametrize("name", FLAGS)
def test_a_flag_is_documented_finds_what_is_planted_and_spares_the_innocent(name):
    assert f"| `{name}` |" in (ROOT / "docs" / "method.md").read_text("utf-8")
    assert [name in flags_of_x(rows) for rows in PLANTED[name]] == [True] * len(PLANTED[name]) != []
    assert [name in flags_of_x(rows) for rows in INNOCENT[name]] == [False] * len(INNOCENT[name]) != []


@pytest.mark.parametrize("name", [name for name, flag in FLAGS.items() if flag.points_at_rows])
def test_an_entitys_flag_has_flagged_transactions_behind_it_that_say_why(name):
    network = read(PLANTED[name][0])
    flagged = network.flagged_transactions.query("flag == @name").merge(network.transactions)
    assert {*flagged["source"], *flagged["target"]} >= set(network.red_flags.query("flag == @name")["entity"]) >= {"X"}
    assert flagged["detail"].str.endswith(".").all()


def duplicates(text):
    found = bayesprobe.read_network(file(text), payer="Roads", default_prior=0.03).flagged_transactions
    return found.query("flag == 'duplicate'").set_index("transaction_id")["detail"].to_dict()


def test_of_a_duplicate_pair_the_later_is_flagged_even_where_the_invoice_number_is_the_id():
    text = "Invoice No,Supplier,Date,Amount\nA771,Oakum,2026-03-30,25.64\nA-771,Oakum,2026-03-02,25.64\n"
    assert duplicates(text) == {
        "A771": "A-771 paid the same amount to this payee 28 days earlier, for invoice A-771; this one is A771."
    }


@pytest.mark.parametrize(("second_document", "flagged"), [("5001", []), ("5090", ["b"])])
def test_equal_lines_of_one_document_are_no_duplicate_but_two_documents_are(second_document, flagged):
    header, line = "id,Document No,Invoice,Supplier,Date,Amount\n", "{},{},A77,Oakum,2026-03-02,25.64\n"
    assert list(duplicates(header + line.format("a", "5001") + line.format("b", second_document))) == flagged


def test_with_a_quantity_it_is_the_price_of_a_unit_that_jumps():
    bought = [(4, 10), (9, 10), (2, 10), (30, 10), (7, 10), (50, 10), (3, 16)]
    rows = "".join(f"t{at},A,B,2026-01-{at + 13},{units * each},{units}\n" for at, (units, each) in enumerate(bought))
    rows += "".join(f"u{at},A,C{at},2026-01-20,{at + 50},\n" for at in range(30))
    network = bayesprobe.read_network(file(f"id,payer,payee,date,amount,Qty\n{rows}"), default_prior=0.03)
    assert network.flagged_transactions.query("flag == 'price-jump'")["transaction_id"].tolist() == ["t6"]


def test_a_self_payment_of_a_repeated_amount_leaves_every_chance_a_number():
    network = read([("Buyer 1", "X", 100, 500.0), ("Buyer 1", "X", 101, 500.0), ("X", "X", 200, 500.0)])
    model = bayesprobe.Model("target", 0.7, 0.003, transaction_signals=True)
    assert bayesprobe.Investigation(network, 1, model=model).chances.between(0, 1).all()


def test_a_busy_payees_one_duplicate_does_not_raise_its_starting_risk():
    busy = [("Buyer 1", "X", at % 365, 300.17 + at) for at in range(900)]
    twice = [("Buyer 1", payee, 100, 812.4, "A77") for payee in ("X", "X", "Y", "Y", "Z", "Z")]
    priors = read(busy + twice, red_flags=True).entities.set_index("entity")["prior"]
    assert priors["Y"] > priors["X"] == priors.min()


def test_few_entities_of_a_random_ledger_are_flagged_and_hubs_no_more_than_others():
    network = read([])
    busiest = network.transactions["target"].value_counts().index[:10]
    assert network.red_flags["entity"].nunique() <= 8
    assert network.red_flags["entity"].isin(busiest).sum() <= 1


def test_flags_spread_the_default_prior_only_when_asked():
    rows = PLANTED["round"][0]
    assert set(read(rows).entities["prior"]) == {0.03}
    priors = read(rows, red_flags=True).entities.set_index("entity")["prior"]
    assert (priors.mean(), priors["X"] > 2 * priors.min()) == (pytest.approx(0.03), True)


def test_a_ledger_with_no_dates_names_or_limit_has_a_table_all_the_same():
    network = bayesprobe.read_network(file("source,target,amount\nA,A,0\n"), default_prior=0.1, red_flags=True)
    assert (list(network.red_flags.columns), len(network.red_flags)) == (["entity", "flag", "detail"], 0)


@pytest.mark.parametrize(
    ("name", "case", "amounts"),
    [
        ("duplicate", 1, [812.4, 815]),
        ("split", 1, [2800, 2650]),
        ("pass-through", 0, [901, 884]),
        ("cycle", 0, [2000.5, 1950, 1900]),
        ("cycle", 1, [2000.5, 1900]),
        *((name, 0, None) for name in ("split", "outsize", "round", "awakened", "invented", "price-jump")),
    ],
)
def test_the_evidence_is_the_planted_rows_in_order_or_the_payees_history(name, case, amounts):
    ledger = read(PLANTED[name][case])._ledger
    hits = flags_of(ledger).by_row[name]
    evidence = evidence_for(ledger, name, hits.at(int(np.argmax(hits.rows >= 2500))))
    assert evidence.is_history == (amounts is None)
    assert ledger.graph.amount[evidence.rows].tolist() == (amounts or [row[3] for row in PLANTED[name][case]])
