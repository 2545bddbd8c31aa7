import datetime
import io
from decimal import Decimal

import pandas as pd
import pytest

from bayesprobe import InputError, read_network
from tests.ingest.test_reading_files import rows_of
from tests.support import ROOT


def test_frames_give_what_their_files_give_and_are_left_as_they_were():
    paths = [ROOT / "data" / "suppliers" / f"{name}.csv" for name in ("transactions", "entities")]
    frames, from_files = list(map(pd.read_csv, paths)), read_network(*paths)
    before = frames[0].copy()
    for net in (read_network(*frames), read_network(from_files.transactions, from_files.entities)):
        pd.testing.assert_frame_equal(net.transactions, from_files.transactions)
        assert net.entities["prior"].tolist() == from_files.entities["prior"].tolist()
    pd.testing.assert_frame_equal(frames[0], before)


def test_a_notebooks_kinds_of_column():
    frame = pd.DataFrame(
        {
            "payer": pd.Categorical(["A", "A"]),
            "payee": [7, "007"],
            "amount": [Decimal("1.200"), Decimal(3)],
            "date": pd.to_datetime(["2026-03-04 01:00", None]).tz_localize("Europe/Berlin"),
            "account": [40_000_000_000.0, None],
            "month": pd.period_range("2026-03", periods=2, freq="M"),
            "band": pd.cut([1, 9], 2),
            5: [[1], [2]],
        },
        pd.Index(["T9", "T4"], name="id"),
    )
    net = read_network(frame, pd.DataFrame({"risk": [0.4]}, pd.Index(["007"], name="entity")), default_prior=0.1)
    first = net.transactions.iloc[0]
    assert rows_of(net) == [["A", "7", 1.2], ["A", "007", 3]]
    assert (first["transaction_id"], first["date"]) == ("T9", datetime.datetime(2026, 3, 4))
    assert (first["account"], first["month"], net.entities["prior"][0]) == ("40000000000", "2026-03", 0.4)


def test_a_number_among_text_is_taken_as_it_is_and_an_index_of_dates_is_the_date():
    days = pd.date_range("2026-03-04", periods=2)
    net = read_network(pd.DataFrame({"from": "A", "to": "B", "amount": [1.234, "2,50"]}, days), default_prior=0.1)
    assert (net.transactions["amount"].tolist(), net.transactions["date"].tolist()) == ([1.234, 2.5], list(days))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(), "no columns"),
        (pd.DataFrame(columns=["payer", "payee", "amount"]), "no rows"),
        (pd.read_csv(io.StringIO("payer,payee,amount\nA,B,1\nA,C,\n")), 'line 2, column "amount": The amount is blank'),
        (pd.DataFrame({"payer": ["A"], "payee": ["B"], "amount": [float("inf")]}), "not a finite number"),
    ],
)
def test_a_faulty_frame_is_refused_like_a_file(frame, message):
    with pytest.raises(InputError, match=message):
        read_network(frame, default_prior=0.1)


def test_what_a_type_has_lost_or_hidden_is_said():
    days = pd.period_range("2026-01-01", periods=1, freq="D")
    content = pd.DataFrame({"from": ["A"], "to": [1234567890123456789.0], "amount": [1], "date": days}).to_parquet()
    net = read_network(io.BytesIO(content), default_prior=0.1)
    assert ("date" in net.transactions, any("may have become one" in each for each in net.notices)) == (False, True)


def test_an_unnamed_index_of_dates_gives_the_dates_in_a_parquet_file_too():
    days = pd.date_range("2026-03-16", periods=2)
    frame = pd.DataFrame({"payer": "A", "payee": ["B", "C"], "amount": [1, 2]}, index=days)
    for given in (frame, io.BytesIO(frame.to_parquet())):
        assert read_network(given, default_prior=0.1).transactions["date"].tolist() == list(days)
