"""Each signal is learned from verdicts on a synthetic ledger, and some columns never are."""

import numpy as np
import pandas as pd
import pytest

import bayesprobe
from bayesprobe import InputError, Investigation, Model
from bayesprobe._evaluation.rest import modelled_rest
from bayesprobe._evaluation.worlds import World
from bayesprobe._signals.registry import FINDERS
from bayesprobe._wording import risks
from tests.support import ROOT, file

ROWS = 600
BAD = np.arange(ROWS) % 10 == 3


def ledger(**columns):
    random = np.random.default_rng(0)
    payees, units = np.arange(ROWS) // 10, random.integers(1, 40, ROWS)
    table = {
        "transaction_id": [f"t{row}" for row in range(ROWS)],
        "source": "Roads",
        "target": [f"S{payee}" for payee in payees],
        "amount": (units * random.lognormal(3, 0.5, 60)[payees] * random.lognormal(0, 0.05, ROWS)).round(2),
        "date": pd.bdate_range("2025-01-01", periods=250)[random.integers(0, 250, ROWS)],
    }
    return pd.DataFrame(table).assign(
        **{name: make(units) if callable(make) else make for name, make in columns.items()}
    )


def opened(table, columns=None, budget=200, **model):
    network = bayesprobe.read_network(file(table.to_csv(index=False)), columns=columns, default_prior=0.03)
    settings = {"learn": True, "transaction_signals": True} | model
    return Investigation(network, budget, model=Model("target", 0.7, 0.003, "verdict", **settings))


def taught(table, bad=BAD, **settings):
    case = opened(table, **settings)
    for row in range(120):
        case.record(f"t{row}", improper=bool(bad[row]))
    return case


def lift(case, bad=BAD):
    chances = case.chances.to_numpy()
    return np.median(chances[bad[-len(chances) :]]) / np.median(chances[~bad[-len(chances) :]])


def repeated():
    table = ledger(invoice=[f"N{1000 + 7 * row}" for row in range(ROWS)])
    table.loc[BAD, ["amount", "invoice"]] = table.loc[np.roll(BAD, -1), ["amount", "invoice"]].to_numpy()
    return table.assign(date=table["date"].where(~BAD, pd.Timestamp("2025-12-31")))


TELLING = {
    "flags": repeated,
    "score": lambda: ledger(alert=np.where(BAD, "High", "low")),
    "amount": lambda: ledger().assign(amount=lambda table: table["amount"] * np.where(BAD, 40, 1)),
    "unit_price": lambda: ledger(qty=lambda units: units * np.where(BAD, 0.4, 1)),
    "timing": lambda: ledger().assign(date=lambda t: t["date"].where(~BAD, t["date"] + pd.offsets.Week(weekday=6))),
    "own_columns": lambda: ledger(office_id=np.where(BAD, 20, np.arange(ROWS) % 4 * 20 + 10)),
}


@pytest.mark.parametrize("name", [name for name in FINDERS if name not in ("party", "credit")])
def test_a_signal_is_documented_and_singles_out_what_the_verdicts_mark(name):
    assert f"| `{name}` |" in (ROOT / "docs" / "method.md").read_text("utf-8")
    table, columns = TELLING[name](), {"score": "alert"} if name == "score" else None
    assert lift(taught(table, columns=columns)) > 1.8


def test_an_error_teaches_more_about_such_transactions_than_about_the_party():
    table = ledger(route=np.where(BAD, "B", "A")).assign(amount=100.0 + np.arange(ROWS) / 1000).drop(columns="date")
    case = opened(table)
    before = case.chances
    case.record("t303", kind="error", improper_amount=1)
    rise = case.chances / before
    assert rise["t313"] > rise["t304"] > rise["t314"]
    assert case._casework.state.stake().sum() > 0.9 * table["amount"].sum()


def test_an_ignored_quantity_reaches_no_chance_through_a_red_flag():
    table = TELLING["unit_price"]()
    ignoring, without = taught(table, ignore=["qty"]), taught(table.drop(columns="qty"))
    assert ignoring.chances.to_numpy() == pytest.approx(without.chances.to_numpy(), rel=0.25)
    assert "qty" not in ignoring.suggest().reason


def test_the_rest_lies_within_its_range_where_findings_imply_fraud_and_the_share_is_small():
    network = bayesprobe.read_network(file(ledger().to_csv(index=False)), default_prior=0.01)
    case = Investigation(network, 9, model=Model("target", learn=True))
    for row in (0, 10, 20):
        case.record(f"t{row}", target_corrupt=True, improper_amount=1)
    rest = modelled_rest(case._casework.state, 0, lambda: None)
    assert rest.low <= rest.value <= rest.high


def test_a_credit_and_the_payment_that_it_gives_back_start_lower():
    table = ledger()
    credit = table.iloc[[5]].assign(transaction_id="credit", amount=-table["amount"][5])
    before, after = opened(table).chances, opened(pd.concat([table, credit])).chances
    assert max(after["credit"], after["t5"]) < before["t5"] / 3


def test_where_only_alerts_have_a_score_the_lowest_alert_is_above_no_alert():
    alerts = np.where(np.arange(ROWS) % 20 == 0, (70 + np.arange(ROWS) // 20).astype(str), "")
    rise = opened(ledger(alert=alerts), {"score": "alert"}).chances / opened(ledger()).chances
    assert rise[alerts != ""].min() > 1 > rise[alerts == ""].max()


def test_a_fraud_for_a_sliver_of_a_large_payment_is_not_taken_for_the_whole():
    table = ledger().assign(amount=lambda table: table["amount"] * np.where(table["target"] == "S0", 30, 1))
    sliver, whole = opened(table), opened(table)
    sliver.record("t0", improper_amount=1)
    whole.record("t0", improper=True)
    assert sliver.expected_fraud_unaudited < 0.4 * whole.expected_fraud_unaudited


def test_a_score_counts_from_the_start_on_any_scale():
    scores = np.random.default_rng(1).random(ROWS)
    small, large = (opened(ledger(alert=each), {"score": "alert"}).chances for each in (scores, 900 * scores**3 - 50))
    assert small.to_numpy() == pytest.approx(large.to_numpy())
    assert small[scores > 0.9].median() > 2 * small[scores < 0.1].median()


def test_a_score_that_cannot_be_read_is_refused_and_one_that_is_not_used_is_warned_of():
    table = ledger(alert=["7", "", "n/a", "ask Finance", *map(str, range(ROWS - 4))])
    with pytest.raises(InputError, match=r'line 5.*alert.*"ask Finance" is not a score'):
        opened(table, {"score": "alert"})
    with pytest.warns(UserWarning, match="counts only with transaction signals"):
        opened(table.drop(3), {"score": "alert"}, transaction_signals=False)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("is_fraud", BAD * 1),
        ("Review", np.where(BAD, "Fraud", "Not fraud")),
        ("Amount disallowed", BAD * np.arange(ROWS) * 1.5),
        ("Voucher No", BAD * 50_000 + np.arange(ROWS)),
        ("batch_ref", BAD * 50_000 + np.arange(ROWS)),
        ("Details", [f"{'Urgent' if bad else 'Usual'} order {row}" for row, bad in enumerate(BAD)]),
        ("Notes", np.where(BAD, "check this", "")),
        ("Findings", np.where(BAD, "yes", "no")),
        ("Status", np.where(BAD, "Confirmed fraud", "ok")),
        ("INVOICENO", BAD * 50_000 + np.arange(ROWS) % 300 * 7),
        ("Customer age", np.where(BAD, 70, 30 + np.arange(ROWS) % 9)),
        ("Hours allowed after audit", lambda units: units * np.where(BAD, 0.4, 1)),
        ("Gender", np.where(BAD, "f", "m")),
    ],
)
def test_an_answer_an_id_free_text_or_a_protected_trait_teaches_nothing(header, values):
    assert taught(ledger(**{header: values})).chances.to_numpy() == pytest.approx(taught(ledger()).chances.to_numpy())


def test_the_analyst_can_ignore_a_column_or_allow_a_doubtful_one():
    table = ledger(Class=np.where(BAD, "B", "A"), route=np.where(BAD, "B", "A"))
    assert lift(taught(table, ignore=["route"])) < 1.2
    with pytest.warns(UserWarning, match='"Class", which looks like the answer'):
        assert lift(taught(table, ignore=["route"], allow=["Class"])) > 1.8
    assert any('route being "B"' in sentence for sentence in risks.lessons(taught(table)._casework))
    for slip in ({"ignore": ["rout"]}, {"allow": ["Klass"]}):
        with pytest.raises(InputError, match="no column"):
            opened(table, **slip)


def test_a_duplicate_comes_first_and_its_reason_names_the_earlier_payment():
    table = ledger(invoice=[f"N{1000 + 7 * row}" for row in range(ROWS)])
    again = table.iloc[[table["amount"].argsort().iloc[400]]]
    table = pd.concat([table, again.assign(transaction_id="again", date=again["date"] + pd.Timedelta(days=21))])
    for policy in ("greedy", "lookahead"):
        network = bayesprobe.read_network(file(table.to_csv(index=False)), default_prior=0.03)
        model = Model("target", 0.7, 0.003, "verdict", transaction_signals=True)
        suggestion = Investigation(network, 3, policy, model=model).suggest()
        assert suggestion.transaction_id == "again"
        assert suggestion.reason.startswith(f"Possibly paid twice. {again['transaction_id'].item()} paid the same")


def test_the_improper_share_is_learned_and_audits_go_where_most_would_be_recovered():
    table = ledger(route=np.where(np.arange(ROWS) % 2, "padded", "whole"))
    whole, partly = opened(table), opened(table)
    for row in range(0, 300, 7):
        whole.record(f"t{row}", improper=True)
        partly.record(f"t{row}", improper_amount=round(table["amount"][row] * (0.05 if row % 2 else 1), 2))
    amounts = table.set_index("transaction_id")["amount"]
    assert whole.chances.equals(partly.chances)
    assert whole.expected_fraud_unaudited == pytest.approx((whole.chances * amounts).sum())
    assert 0.35 < partly.expected_fraud_unaudited / whole.expected_fraud_unaudited < 0.65
    ranked = partly._advisor.rank(partly._casework, 10).choices
    assert sum(choice.row % 2 for choice in ranked) <= 1


def test_simulated_audits_and_the_range_follow_each_rows_own_chance():
    case = taught(TELLING["own_columns"](), budget=130)
    state, rows = case._casework.state, np.arange(120, ROWS)
    found = np.array(
        [[World().draw(state, 0, run).audit(state, row).improper for row in rows[::3]] for run in range(30)]
    )
    for kind in (BAD, ~BAD):
        own = kind[rows[::3]]
        assert found[:, own].mean() == pytest.approx(state.chance(rows[::3][own]).mean(), rel=0.3)
    rest = modelled_rest(state, 0, lambda: None)
    assert rest.low < rest.value == case.expected_fraud_unaudited < rest.high
