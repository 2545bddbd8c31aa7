"""Any network in any dialect reads back the same, and any bytes give a network or an InputError."""

import csv
import gzip
import io
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayesprobe import InputError, read_network
from bayesprobe._ingest.file.delimited import split_any, split_regular
from bayesprobe._ingest.matching import distinct, positions_in, surely_unique
from bayesprobe._ingest.text_columns import text_array, trimmed
from tests.ingest import fuzz
from tests.support import FIXTURES, file

NAMES = st.text("abzé09 ,;|\t\"'\n=-.", min_size=1, max_size=8).map(lambda name: f"x{name}y") | st.sampled_from(
    ["007", "7", "NA", "1e5"]
)
STYLES = {  # grouping mark, decimal mark, pattern
    "plain": ("", ".", "{}"),
    "english": (",", ".", "£{}"),
    "german": (".", ",", "{} €"),
    "french": ("\xa0", ",", "{} EUR"),
    "swiss": ("'", ".", "CHF {}"),
    "credit": (",", ".", "({})"),
}
SAMPLES = [path.read_bytes() for path in sorted(FIXTURES.glob("exports/*/transactions.csv"))]


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(NAMES, NAMES, st.integers(0, 10**11)), min_size=1, max_size=6),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    header=st.sampled_from(
        [("source", "target", "amount"), ("Payer", "PAYEE ", "Amt"), ("nameOrig", "nameDest", "value")]
    ),
    order=st.permutations(range(3)),
    style=st.sampled_from(list(STYLES.values())),
    extras=st.sets(st.sampled_from(["title", "sep", "blank", "repeat", "total", "trailing", "gzip"])),
)
def test_any_network_in_any_dialect_reads_back_the_same(
    rows, separator, encoding, line_end, quoting, header, order, style, extras
):
    group, point, pattern = style
    table = [header] + [
        (u, v, pattern.format(f"{c // 100:,}".replace(",", group) + f"{point}{c % 100:02}")) for u, v, c in rows
    ]
    table[2:2] = [header] * ("repeat" in extras) + [("", "", "")] * ("blank" in extras)
    table += [("Total", "", "1")] * ("total" in extras)
    lines = [f"sep={separator}"] * ("sep" in extras) + ["Payments, March; final", ""] * ("title" in extras)
    for row in table:
        text = io.StringIO()
        csv.writer(text, delimiter=separator, quoting=quoting).writerow(
            [row[i] for i in order] + [""] * ("trailing" in extras)
        )
        lines.append(text.getvalue().removesuffix("\r\n"))
    content = line_end.join(lines).encode(encoding)
    options = {"encoding": encoding} if "ééé".encode(encoding) in content else {}  # such a word is rightly a question
    net = read_network(file(gzip.compress(content) if "gzip" in extras else content), default_prior=0.5, **options)
    assert net.transactions[["source", "target", "amount"]].to_numpy().tolist() == [[u, v, c / 100] for u, v, c in rows]


def check_sound_or_refused(content, **options):
    try:
        net = read_network(file(content), default_prior=0.1, **options)
    except InputError as error:
        assert str(error)
        return
    table = net.transactions
    assert len(table) and table["transaction_id"].is_unique and net.entities["entity"].is_unique
    assert all(math.isfinite(w) and w >= 0 and s > 0 for w, s in zip(table["amount"], table["cost"], strict=True))
    assert net.entities["prior"].between(0, 1).all()
    assert {*table["source"], *table["target"]} <= set(net.entities["entity"]) - {""}


@settings(max_examples=100)
@given(
    st.sampled_from([b"", b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe", b"source,target,amount\n"]), st.binary(max_size=80)
)
def test_arbitrary_bytes(start, rest):
    check_sound_or_refused(start + rest)


@settings(max_examples=200)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.integers(0, 300), st.integers(0, 9), st.binary(max_size=3)), max_size=4),
    st.booleans(),
)
def test_damaged_exports(content, edits, skip):
    for at, dropped, inserted in edits:
        content = content[:at] + inserted + content[at + dropped :]
    check_sound_or_refused(content, skip_bad_rows=skip)


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.text("0129.,-+e%() €/:TZ²٣９", max_size=11), min_size=4, max_size=4), min_size=1, max_size=3),
    st.booleans(),
)
def test_arbitrary_cells(rows, skip):
    lines = ["source;target;amount;cost;date;source_prior", "A;B;1;1;2026-01-01;0.5"]
    check_sound_or_refused(
        "\n".join(lines + [f"e{i};B;" + ";".join(row) for i, row in enumerate(rows)]), skip_bad_rows=skip
    )


@settings(max_examples=600)
@given(
    st.lists(
        st.lists(st.text('a "\n,', max_size=4) | st.just('"a\n""b"'), min_size=2, max_size=2), min_size=1, max_size=3
    )
)
def test_the_fast_splitter_agrees_with_the_plain_one_whenever_it_answers(rows):
    data = "\n".join(map(",".join, rows)).encode()
    if fast := split_regular(data, 0, 1, ",", 2):
        plain = split_any("file", data, 0, 1, ",", 2)
        assert [trimmed(column).to_pylist() for column in fast.columns] == [
            trimmed(column).to_pylist() for column in plain.columns
        ]
        assert fast.lines.tolist() == plain.lines.tolist()


def test_clean_and_quoted_files_take_the_fast_path():
    assert split_regular(b'A,B,1\n"A, ""B""\nC",D,2\n', 0, 1, ",", 3).lines.tolist() == [1, 2]


@given(st.lists(st.text("ab\0é", max_size=10) | st.text("ab", max_size=2).map(lambda end: "x" * 70 + end)))
def test_fingerprints_never_merge_different_values(values):
    found, value_of = distinct(text_array(["cut off", *values])[1:])
    assert found.to_pylist() == list(dict.fromkeys(values))
    assert found.take(value_of).to_pylist() == values
    assert not surely_unique(text_array(values)) or len(found) == len(values)
    known = list(dict.fromkeys(values[::2]))
    expected = [known.index(value) if value in known else -1 for value in values]
    assert (
        positions_in(text_array(known), [text_array(values), text_array(values[:1])]).tolist()
        == expected + expected[:1]
    )


@pytest.mark.parametrize("prefix", ["", "a long account number "])
def test_crowded_slots_lose_no_value_and_hide_no_repeat(prefix):
    ids = [f"{prefix}{number}" for number in range(3000)]
    assert positions_in(text_array(ids[:2000]), [text_array(ids)]).tolist() == [*range(2000), *[-1] * 1000]
    assert surely_unique(text_array(ids))
    assert not any(surely_unique(text_array([repeat, *ids])) for repeat in ids[::10])


def test_damaged_files_of_every_kind_under_any_settings():
    for seed in range(300):
        fuzz.try_seed(seed)
