"""Each flag finds its planted case on a synthetic ledger, and passes over its innocent look-alikes."""

import numpy as np
import pandas as pd
import pytest

import bayesprobe
from bayesprobe._flags import FLAGS
from tests.support import ROOT, file


def usual(payee, count=8):
    return [("Buyer 1", payee, 10 + 40 * at, 310.17 + 53 * at) for at in range(count)]


# Rows of payer, payee, day, amount and perhaps an invoice number. The entity in question is X.
PLANTED = {
    "duplicate": [
        [*usual("X"), ("Buyer 1", "X", 100, 812.4), ("Buyer 1", "X", 102, 812.4)],
        [*usual("X"), ("Buyer 1", "X", 100, 812.4, "A77"), ("Buyer 1", "X", 160, 815, "A77")],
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
    ],
    "split": [[("Buyer 1", "X", 45 * at, 4950) for at in range(6)]],
    "outsize": [[*usual("X", 2), ("Buyer 1", "X", 100, 9123.45)]],
    "round": [
        [("Grants", payee, 30 * at, 500.0 * at) for payee in "XYZUVW" for at in range(1, 7)],
        [("Buyer 1", "X", 30 * month, 1200.0) for month in range(12)],
    ],
    "awakened": [
        [("Buyer 1", "X", 250, 19_000.5)],
        [("Buyer 1", "X", year * 365 + at, 9000.5 + at) for year in (0, 1) for at in (1, 9)],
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
