import datetime
import io
import re
import zipfile
from decimal import Decimal

import pandas as pd
import pytest

from bayesprobe import InputError
from tests.ingest.test_reading_files import CLEAN, ROWS, read, rows_of, workbook
from tests.support import FIXTURES

ODS = (FIXTURES / "exports" / "ods-workbook" / "transactions.csv").read_bytes()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def edited(book, member, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {member: change(members[member])})


@pytest.mark.parametrize(
    "content",
    [
        (FIXTURES / "ledger.xls").read_bytes(),
        pd.read_csv(io.StringIO(CLEAN)).to_parquet(),
        zipped({"export/ledger.csv": CLEAN, "README.txt": "About", "__MACOSX/export/._ledger.csv": "x"}),
        zipped({"ledger.xlsx": workbook(Sheet=[["source", "target", "amount"], *ROWS])}),
    ],
    ids=["xls", "parquet", "zip", "zipped workbook"],
)
def test_a_container_is_known_by_what_it_holds(content):
    assert rows_of(read(content)) == ROWS


def test_parquet_keeps_its_types():
    columns = {"source": [123456789012345661], "target": [4e10], "amount": [Decimal("1.200")], "tags": [["x"]]}
    net = read(pd.DataFrame(columns | {"date": [datetime.datetime(2026, 3, 4, 5, 6, 7, 8)]}).to_parquet())
    assert (rows_of(net), net.transactions["date"][0].second) == ([["123456789012345661", "40000000000", 1.2]], 7)


def without_references(sheet):
    return re.sub(rb' r="\w+"', b"", sheet)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "a.csv, b.csv"),
        (b"PAR1\0\0broken", "damaged"),
        ('[\n  {"payer": "A", "amount": 1}\n]', "JSON"),
        ("<html><body><table><tr><td>1</td></tr></table></body></html>", "HTML"),
        ("<table border=1><tr><td>1</td></tr></table>".encode("utf-16"), "HTML"),
        ('<?xml version="1.0"?>\n<Workbook><Worksheet><Table><Row/></Table></Worksheet></Workbook>', "XML"),
        ('<?xml version="1.0"?>\n<?OFX OFXHEADER="200"?>\n<OFX></OFX>', "OFX"),
        ("{1:F01BANK}{4:\n:20:REF\n:25:123\n:61:2603100310D12,50NTRF\n-}", "MT940"),
        (CLEAN + "A," * 600_000, "line 4: This line is longer|line 4: There are"),
        ("source,target,amount,cost\nA,B,1,1e-12\n", "below the smallest allowed"),
        (
            edited(
                workbook(S=[["source", "target", "amount"], ["A", "#N/A", 1]]),
                "xl/worksheets/sheet1.xml",
                without_references,
            ),
            "spreadsheet error",
        ),
        (
            edited(
                workbook(S=[["x"]]),
                "xl/worksheets/sheet1.xml",
                lambda s: s.replace(
                    b"</sheetData>", b'<row r="900000">' + b"<c><v>1</v></c>" * 400 + b"</row></sheetData>"
                ),
            ),
            "spans more than the limit",
        ),
        (
            edited(
                ODS,
                "content.xml",
                lambda s: s.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="9000000"'),
            ),
            "marked as repeated",
        ),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
