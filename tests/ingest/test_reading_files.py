"""Containers, layouts, columns and limits."""

import datetime
import gzip
import io
import json

import openpyxl
import pytest

from bayesprobe import InputError, read_network
from bayesprobe._ingest import limits
from tests.support import FIXTURES, file

CLEAN = "source,target,amount\nA,B,10\nB,C,20.5\n"
ROWS = [["A", "B", 10], ["B", "C", 20.5]]


def read(content, **options):
    return read_network(file(content), default_prior=0.1, **options)


def is_said(words, *files, **options):
    """In the refusal, or else in one notice."""
    try:
        messages = read_network(*files, **options).notices
    except InputError as error:
        messages = [str(error)]
    return any(all(word in message for word in words) for message in messages)


def rows_of(net):
    return net.transactions[["source", "target", "amount"]].to_numpy().tolist()


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("folder", sorted((FIXTURES / "exports").iterdir()), ids=lambda folder: folder.name)
def test_samples_shaped_like_real_exports(folder):
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    files = [path for path in (folder / "transactions.csv", folder / "entities.csv") if path.exists()]
    options = expected.get("options", {})
    if "error" in expected:
        with pytest.raises(InputError) as caught:
            read_network(*files, **options)
        assert [word for word in expected["error"] if word not in str(caught.value)] == []
        return
    if "says" in expected:
        assert is_said(expected["says"], *files, **options)
        return
    net = read_network(*files, **expected.get("options", {}))
    assert net.transactions[["source", "target", "amount", "cost"]].to_numpy().tolist() == expected["rows"]
    assert dict(net.entities[["entity", "prior"]].to_numpy().tolist()) == expected["priors"]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CLEAN.encode()),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        'SELECT a, b, c FROM t WHERE x = "y"\n\n' + CLEAN + "\n(2 rows affected)\n",
        '"Payments" report, 5" binder\n' + CLEAN,
        "From,2026-01-01,To,2026-03-31,Total,30.5\n" + CLEAN,
        "source,target,amount\nA,B,10\n\n , ,\nSource,Target,Amount\nB,C,20.5\n",
        "source,target,amount\nA,B,10\nSubtotal,,10\nB,C,20.5\nB Total,,20.5\nGrand Total,,30.5\n",
        CLEAN + ",,30.5\nEnd of report\n",
        CLEAN + "Total March,,30.51\n",
        CLEAN + "Total,-,70\nEnd of report\n",
        "source,target,amount\nA,B,10\nA,Total,10\nB,C,20.5\n*,C,20.5\nTotal,Total,30.5\n",
        "source,target,amount\n------,------,------\nA,Opening balance,5\nA,B,10\nB,C,20.5\n",
        "Payments\nsource,target,amount\nA,B,10\nPayments\nsource,target,amount\nB,C,20.5\n",
        "From,01/01/2024,To,31/01/2024,Amount,All\n" + CLEAN,
        'source,target,amount\n"""A""",="B",10\n"""B""",C,20.5\n',
        'source,target,amount,address\nA,B,10,"1 High St,\nLeeds, LS1"\nB,C,20.5,\n',
        "source,target,amount\nA,B,10\nA,Sub-total,10\nB,C,20.5\n",
        CLEAN + "Total,2 payments,30.5\n",
        CLEAN.replace("\n", ",,\n"),
        "source,target,amount\nA,B,10,\nB,C,20.5,\n",
        "source,target,amount\nA,B,10,\nB,C,20.5\n",
        'source, target, amount\n"A", "B", 10\n"B", "C", 20.5\n',
        '"source" ,"target" ,"amount"\n"A"      ,"B"      ,10\n"B"      ,"C"      ,"20.5" \n',
        "source | target | amount\n-------+--------+-------\nA | B | 10\nB | C | 20.5\n(2 rows)\n",
        CLEAN + "\x1a",
        workbook(Notes=[["Read me"]], Data=[["Title"], [], ["Payer", "Payee", "Amount"], *ROWS, ["Total", None, 30.5]]),
        gzip.compress(workbook(Data=[["from", "to", "value"], *ROWS])),
    ],
    ids=lambda _: "",
)
def test_layouts_that_hold_the_same_network(content):
    assert rows_of(read(content)) == ROWS


@pytest.mark.parametrize(
    "header",
    [
        "Payer Name,PAYEE,Amt",
        "sender_account,receiver_account,transaction_amount",
        "From Account,To Account,Amount (EUR)",
        "Originator,Beneficiary Name,Amount USD",
        "debtorName,creditorName,Value",
        "Department,Supplier,Net Amount",
        "sourceNodeId,targetNodeId,weight",
        "Body,Vendor,Amount in local currency",
        ":START_ID,:END_ID,amount:double",
    ],
)
def test_usual_column_names(header):
    assert rows_of(read(CLEAN.replace("source,target,amount", header))) == ROWS


def test_two_plausible_columns_are_a_question():
    content = "payer,payee,Net Amount,Gross Amount\nA,B,10,12\n"
    with pytest.raises(
        InputError, match='line 1: More than one column could be the amount: "Net Amount", "Gross Amount"'
    ):
        read(content)
    net = read(content, columns={"amount": "gross amount"})
    assert net.transactions.loc[0, ["amount", "Net Amount"]].tolist() == [12, "10"]


def test_a_file_with_no_header_is_mapped_by_position():
    with pytest.raises(InputError, match="position counted from 1"):
        read("10,B,A\n20.5,C,B\n")
    assert rows_of(read("10.00 CR,B,A\n20.5,C,B\n", columns={"source": 3, "target": 2, "amount": 1})) == ROWS


def test_what_a_workbook_shows_counts_as_well_as_what_it_stores():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["from", "to", "value"], ["Parks", 7, 5], [None, 12, 6]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    for cell, code in {"B2": "000", "B3": "000", "C2": '"$"#,##0.00', "C3": "[$€-2] #,##0.00"}.items():
        book.active[cell].number_format = code
    book.save(content)
    with pytest.raises(InputError, match="mixed currencies"):
        read(content.getvalue())
    assert rows_of(read(content.getvalue(), currency="EUR")) == [["Parks", "012", 6]]


def test_an_empty_margin_is_no_column():
    net = read(workbook(Data=[[None, "source", "target", "amount"], [None, "A", "B", 1]]))
    assert list(net.transactions) == ["transaction_id", "source", "target", "amount", "cost"]


@pytest.mark.parametrize("mark", ",;\t|")
def test_a_name_that_starts_with_a_quoted_word_is_read_as_written(mark):
    content = 'source,target,amount\n"Big" Co,"A ""B""" ,1\nC,"Top" and "Tail" Ltd,2\nC,D,3\n'.replace(",", mark)
    assert rows_of(read(content)) == [['"Big" Co', 'A "B"', 1], ["C", '"Top" and "Tail" Ltd', 2], ["C", "D", 3]]
    with pytest.raises(InputError, match='line 5, column "amount"'):
        read(content + mark.join("CDx"))


def test_a_company_called_total_is_kept():
    assert rows_of(read(CLEAN + "Total,B,7\nA,Total,8\n"))[2:] == [["Total", "B", 7], ["A", "Total", 8]]
    assert len(read("source,target,amount,date\nA,B,50,\nA,B,50,\nFleet,Total,100,2024-01-03\n").transactions) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("source,target,amount\n", "no rows"),
        (CLEAN + "A,B,1,200.50\n", "line 4: The row has more cells"),
        ("source,target,amount,note\nA,B,5,x\nA,B,6,\nA,B,1,200.50,\n", "line 4: The row has more cells"),
        ("source,target,amount,\nA,B,5,\nA,B,6,\nA,B,1,200\n", "line 4: The row has more cells"),
        ("source,target,amount,\nA,B,1,200.50\nB,C,2,300.00\nC,D,40,\n", "line 2: The row has more cells"),
        ("source,target,amount,memo\nA,B,1,200.50,\nB,C,2,300.00,\nC,D,40,\n", "line 2: The row has more cells"),
        (CLEAN + "\nsource,target,amount,memo\nX,Y,5,hi\n", "line 5: The row has more cells"),
        ('source,target,amount,memo\nA,B,5,rent\nC,D,6,"\nE,F,7,"\nG,H,8,x\n', 'line 3, column "memo": A quote'),
        (CLEAN + "A,#N/A,5\n", 'line 4, column "target".*spreadsheet error'),
        (workbook(Data=[["from", "to", "value"], *ROWS, ["#N/A"] * 3]), 'line 4, column "value"'),
        (workbook(Data=[["from", "to", "value"], *ROWS, ["=A2", "=B2", "=C2*2"]]), "line 4.*UNCALCULATED"),
        ("source,target,amount,WAERS\nA,B,10,USD\nB,C,2000,JPY\n", "mixed currencies"),
        (
            "from,to,Amount Received,Receiving Currency,Payment Currency\nA,B,1,USD,EUR\nB,C,2,JPY,EUR\n",
            "USD and JPY",
        ),
        ("Source,Department,Supplier,Amount\nAP,Parks,B,5\n", "More than one column could be the payer"),
        ("Sender,Receiver,Weight (kg),Total\nA,B,5,90\n", "More than one column could be the amount"),
        ("Department,Counterparty,From,To,Amount\nA,B,2026-01-01,2026-02-01,5\n", "holds dates"),
        ("source;target;amount\nA;B;1.200 USD\nB;C;950 USD\n", "ambiguous"),
        (workbook(Data=[["from", "to", "value"], ["A", "B", "1.200"], ["A", "B", 12.5]]), "ambiguous"),
        (CLEAN + "A,,5\n", 'line 4, column "target"'),
        ('source,target,amount,note\nA,B,5,"two\nlines"\nA,B,oops,\n', 'line 4, column "amount"'),
        (CLEAN + 'A,"B,5\nA,"C",6\n', "line 4: A quote opens"),
        (CLEAN + 'A,"B, "the" firm",5\n', "line 4: A quote opens"),
        (CLEAN + 'A,"B "the" firm",5\n', "line 4: A quote opens"),
        ("source,target,amount\nКедр,Берёза,5\n".encode("cp1251"), "line 2: .*--encoding"),
        (b"\xd0\xcf\x11\xe0 old workbook", r"\.xlsx"),
        (b"PK\x03\x04 not a workbook", "workbook is damaged"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (bytes(range(256)) * 9, "not a text file"),
    ],
    ids=lambda _: "",
)
def test_faults_are_named_with_their_place(content, message):
    with pytest.raises(InputError, match=f"transactions.csv.*{message}"):
        read(content)


def test_other_encodings():
    assert rows_of(read("source,target,amount\nКедр,Берёза,5\n".encode("cp1251"), encoding="cp1251")) == [
        ["Кедр", "Берёза", 5]
    ]
    assert rows_of(read("source,target,amount\nNoël Açaí,".encode() + "Café,5\n".encode("cp1252"))) == [
        ["Noël Açaí", "Café", 5]
    ]


def test_workbook_cells_keep_their_type_and_sheets_can_be_chosen():
    header = ["source", "target", "amount", "date"]
    content = workbook(
        March=[header, [1001, "007", 1.234, datetime.date(2026, 3, 4)], [1001, "007", "2.000,50", None]],
        April=[header, ["A", "B", 1, None]],
        Risks=[["Account", "Risk %"], [1001, 0.2], ["007", 0.05]],
    )
    with pytest.raises(InputError, match=r"Choose the sheet .*March, April"):
        read(content)
    net = read_network(file(content), file(content), sheet="March")
    assert rows_of(net) == [["1001", "007", 1.234], ["1001", "007", 2000.5]]
    assert (str(net.transactions["date"][0].date()), net.entities["prior"].tolist()) == ("2026-03-04", [0.2, 0.05])


def test_problems_come_together_and_rows_can_be_left_out():
    content, entities = CLEAN + "A,B,x\n,B,5\nA,Z,5\n", "entity,prior\nA,.1\nB,.2\nC,.3\n"
    with pytest.raises(InputError) as caught:
        read_network(file(content), file(entities))
    places = [(4, "amount", "x"), (5, "source", ""), (6, "target", "Z")]
    assert [(p.line, p.column, p.value) for p in caught.value.problems] == places
    net = read_network(file(content), file(entities), skip_bad_rows=True)
    assert (rows_of(net), net.entities["entity"].tolist()) == (ROWS, ["A", "B", "C"])
    assert [(p.line, p.column, p.value) for p in net._ledger.left_out] == places
    assert any("3 rows left out" in notice for notice in net.notices)


@pytest.mark.parametrize(
    ("limit", "value", "content", "message"),
    [
        ("MAX_BYTES", 1000, gzip.compress(CLEAN.encode() * 100), "limit of"),
        ("MAX_BYTES", 9000, workbook(Data=ROWS * 400), "limit of"),
        ("MAX_ROWS", 50, gzip.compress(b"\n" * 10_000), "50 rows"),
        ("MAX_ROWS", 50, CLEAN * 30, "50 rows"),
        ("MAX_COLUMNS", 500, CLEAN.replace("amount", "amount" + ",x" * 600), "603 columns"),
        ("MAX_CELL_LENGTH", 32_767, CLEAN + "A," + "B" * 40_000 + ",1\n", 'line 4, column "target"'),
        ("MAX_LINE_BYTES", 1_000_000, gzip.compress(b"a" * 30_000_000), "line 1: This line is longer"),
        ("MAX_SHEET_CELLS", 500, workbook(Data=[*ROWS, *[[]] * 99, [None] * 9 + [1]]), "far-off cell"),
    ],
    ids=lambda _: "",
)
def test_limits(monkeypatch, limit, value, content, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        read(content)
