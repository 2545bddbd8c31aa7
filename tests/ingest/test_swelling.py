"""OpenDocument cells, and small files that would swell or crash their reader."""

import gzip
import io
import re
import sys

import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

from bayesprobe import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file import archives, isolation
from tests.ingest.test_containers import ODS, edited
from tests.ingest.test_reading_files import CLEAN, ROWS, read, rows_of, workbook


def word(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def number(value, shown, more=""):
    start = f'<table:table-cell office:value-type="float" office:value="{value}" {more}>'
    return f"{start}<text:p>{shown}</text:p></table:table-cell>"


def row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def ods(*rows, sheets=1):
    header = row(*map(word, ("payer", "payee", "amount")))
    tables = "".join(f'<table:table table:name="S{at}">{header}{"".join(rows)}</table:table>' for at in range(sheets))
    return edited(ODS, "content.xml", lambda xml: re.sub(rb"(?s)<table:table .*</table:table>", tables.encode(), xml))


def test_ods_is_read_as_it_is_shown():
    rows = (
        row(word("Roads", 'table:number-rows-spanned="2"'), number(41, "00041"), number(12.5, "12.50")),
        row("<table:covered-table-cell/>", number(41, "41"), number(7, "7")),
        row("<table:table-cell/>", times=1_000_000),
    )
    assert rows_of(read(ods(*rows))) == [["Roads", "00041", 12.5], ["Roads", "41", 7]]


def test_an_ods_formula_that_was_never_calculated_is_no_blank():
    with pytest.raises(InputError, match="UNCALCULATED"):
        read(ods(row(word("A"), '<table:table-cell table:formula="of:=A1"/>', number(1, "1"))))


def parquet_of(columns):
    content = io.BytesIO()
    parquet.write_table(pa.table(columns), content, compression="zstd", store_schema=False)
    return content.getvalue()


def repeated(text, times):
    return pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int8()), times), [text])


def shared_text_bomb():
    rows = "".join(f'<row r="{at}"><c r="A{at}" t="s"><v>0</v></c></row>' for at in range(1, 70_000)).encode()
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_worksheet().write(0, 0, "x" * 32_000)
    return edited(content.getvalue(), "xl/worksheets/sheet1.xml", lambda xml: re.sub(rb"<row.*</row>", rows, xml))


def far_off(rows, columns):
    return row("<table:table-cell/>", times=rows), row(word("x", f'table:number-columns-repeated="{columns}"'))


SPANNING = 'table:number-rows-spanned="9000"'
SWELLING = {
    "ods long cell": (lambda: ods(row(word("x" * 30_000), times=1_000_000)), "2,000 MB"),
    "ods swelling": (lambda: ods(row(word("x" * 30_000), times=8_000)), "2,000 times its size"),
    "ods merged": (lambda: ods(row(word("x" * 30_000, SPANNING)), *far_off(9_000, 1)), "times its size"),
    "ods stray cell": (lambda: ods(*far_off(99_000, 490)), "stray far-off cell"),
    "ods spaces": (lambda: ods(row(word('<text:s text:c="3000000000"/>'))), "line 2: A cell is longer"),
    "ods copies": (lambda: ods(row(number(1, "1", 'table:number-columns-repeated="40"'), times=900_000)), "repeated"),
    "ods untyped": (lambda: ods(row('<table:table-cell office:value="1"/>', times=2_000_000)), "repeated"),
    "ods many sheets": (lambda: ods(*far_off(900_000, 40), sheets=30), "spans more than"),
    "xlsx shared text": (shared_text_bomb, "2,000 MB"),
    "parquet long cell": (lambda: parquet_of({"payer": repeated("x" * 40_000, 5_000)}), "A cell is longer"),
    "parquet many cells": (lambda: parquet_of({str(at): pa.nulls(3_000_000) for at in range(90)}), "2,000 MB"),
    "csv short rows": (lambda: "source,target,amount" + ",x" * 490 + "\na" * 600_000, "2,000 MB"),
}


@pytest.mark.parametrize("name", SWELLING)
def test_what_would_swell_past_a_limit_is_refused_by_name(name):
    make, message = SWELLING[name]
    with pytest.raises(InputError, match=message):
        read(make())


def test_parquet_text_is_measured_as_it_would_be_unpacked(monkeypatch):
    content = parquet_of({"payer": repeated("x" * 1_000, 5_000)})
    monkeypatch.setattr(limits, "MAX_BYTES", 4_000_000)
    with pytest.raises(InputError, match="limit of 4 MB"):
        read(content)


def test_a_large_compressed_file_is_read_whole_once_it_is_known_to_fit(monkeypatch):
    monkeypatch.setattr(archives, "_KEPT_UNCHECKED", 1_500_000)
    assert len(read(gzip.compress((CLEAN + "A,B,10\n" * 400_000).encode())).transactions) == 400_002


def test_a_reader_that_crashes_takes_nothing_with_it(monkeypatch, tmp_path):
    content, crashing = workbook(S=[["source", "target", "amount"], *ROWS]), tmp_path / "crash.py"
    crashing.write_text("import os\nos.abort()\n")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="damaged"):
        patch.setattr(isolation, "READER", crashing)
        read(content)
    assert rows_of(read(content)) == ROWS


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_reader_is_stopped_at_its_memory_limit_whatever_the_checks_missed():
    content = ods(row(word("x" * 30_000), times=1_000_000))
    with pytest.raises(InputError, match="far more memory"):
        isolation.read_apart("a.ods", InputError("damaged"), "workbook", content, 200_000_000, None, 1)
