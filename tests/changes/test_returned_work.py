"""Work lists, evidence, and finding them again."""

import csv
import hashlib
import io
import sqlite3
import zipfile
from contextlib import closing

import openpyxl
import pytest

from bayesprobe._cases import files
from bayesprobe._cases.access import Role, User
from bayesprobe._changes import evidence
from bayesprobe._errors import CaseError
from tests.changes.conftest import JANUARY
from tests.cli.test_cli import attempt, run
from tests.support import LOCAL, audit, chain


def test_a_workbook_goes_out_comes_back_and_is_recorded_once(desk):
    desk.start(JANUARY.replace("description", "note"))("worklist", desk.folder / "list.xlsx", "--count", 3)
    book = openpyxl.load_workbook(desk.folder / "list.xlsx")
    sheet = book.active
    place = {cell.value: cell.column for cell in sheet[1]}
    assert '"improper,proper,inconclusive,error"' in [rule.formula1 for rule in sheet.data_validations.dataValidation]
    assert sheet.cell(2, 1).value == "T2"
    for header, value in {
        "verdict": "Improper",
        "improper_amount": 200.5,
        "payee_finding": "corrupt",
        "cost": 2,
    }.items():
        sheet.cell(2, place[header], value)
    sheet.cell(5, 1, "T4")
    sheet.cell(5, place["verdict"], "proper")
    book.save(desk.folder / "list.xlsx")
    assert "records 2 audits" in desk("outcomes", desk.folder / "list.xlsx")
    assert "recorded already" in desk("outcomes", desk.folder / "list.xlsx")
    sheet.cell(3, place["verdict"], "inconclusive")
    book.save(desk.folder / "list.xlsx")
    assert "records 1 audit" in desk("outcomes", desk.folder / "list.xlsx")
    audits = [line for line in desk.report()["log"] if line["action"] == "audit"]
    assert [(line["choice"], line["cost"], line["fraud_found"], line["note"]) for line in audits[:2]] == [
        ("suggested", 2, 200.5, ""),
        ("own choice", 1, 0, ""),
    ]
    assert "Suggested by the work list" in audits[0]["details"]


def test_a_csv_list_comes_back_too(desk):
    desk.start(JANUARY.replace("T2", "=T2"))("worklist", desk.folder / "list.csv")
    rows = list(csv.DictReader(io.StringIO((desk.folder / "list.csv").read_text("utf-8-sig"))))
    filled = io.StringIO()
    writer = csv.DictWriter(filled, list(rows[0]))
    writer.writeheader()
    writer.writerows({**row, "verdict": "improper"} for row in rows)
    desk("outcomes", desk.file(filled.getvalue()))
    assert desk.case.totals.fraud_found == pytest.approx(1640.5)


def test_every_bad_row_is_listed_by_line_and_nothing_is_recorded(desk):
    rows = (
        "T1,improper,,target=corrupt,",
        "T9,proper,,,",
        "T2,dodgy,,,",
        "T3,improper,301,,",
        "T4,proper,,payee: legitimate,",
        "T1,proper,,,",
        "T2,proper,,,99",
    )
    said = desk.start().refused(
        "outcomes", desk.file("\n".join(["transaction_id,verdict,improper_amount,findings,cost", *rows]))
    )
    assert [f"new.csv, line {line}" in said for line in range(2, 9)] == [False] + [True] * 6
    assert "transaction_id and verdict" in desk.refused("outcomes", desk.file("a,b\n1,2\n"))


def test_evidence_is_stored_listed_carried_and_verified(desk, home, monkeypatch):
    content = b"<script>invoice</script>"
    sha256, scan = hashlib.sha256(content).hexdigest(), desk.start().file(content, "scan.html")
    assert "no outcome yet" in desk.refused("attach", "T1", scan)
    desk("record", "T1", "--verdict", "improper")
    desk("attach", "T1", scan)
    assert "already attached" in desk.refused("attach", "T1", scan)
    assert [(row["file"], row["sha256"]) for row in desk.report()["evidence_files"]] == [("scan.html", sha256)]

    desk("export", desk.folder / "case.bayesprobe")
    with (
        zipfile.ZipFile(desk.folder / "case.bayesprobe") as archive,
        zipfile.ZipFile(desk.folder / "bad.bayesprobe", "w") as bad,
    ):
        assert archive.read(f"files/{sha256}") == content
        for name in archive.namelist():
            bad.writestr(name, archive.read(name).replace(b"invoice", b"receipt"))
    assert "does not match its hash" in attempt("import", desk.folder / "bad.bayesprobe", "--name", "Bad").stderr
    run("import", desk.folder / "case.bayesprobe", "--name", "Copy")

    monkeypatch.setattr(files, "MAX_EVIDENCE_BYTES", 10)
    assert "over the limit" in desk.refused("attach", "T1", desk.file("x" * 11))
    with closing(sqlite3.connect(home / "cases.sqlite3")) as database, database:
        database.execute("UPDATE files SET content = x'00'")
    assert "log entry 3 is missing, or does not match" in attempt("verify", "Copy").stderr


def test_evidence_obeys_the_cases_roles(store):
    owner, viewer, stranger = (User(f"{name}@example.org") for name in ("owner", "viewer", "stranger"))
    case = store.append(store.create("Case", chain(), 5, owner).id, owner, audit(0))
    change = evidence.attach(store.share(case.id, owner, viewer.name, Role.VIEWER), 0, "..\\..\\a\r\nb.pdf", b"scan")
    with pytest.raises(CaseError, match="not change it"):
        change.apply(store, viewer)
    file = change.apply(store, owner).casework.attachments[4].file
    assert (file.name, store.stored_file(case.id, viewer, file.sha256, 4)) == ("a__b.pdf", b"scan")
    with pytest.raises(CaseError, match="not been shared"):
        store.stored_file(case.id, stranger, file.sha256, 4)
    store.delete(case.id, LOCAL)
    with store.database.reading() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM files").scalar() == 0


def test_search_finds_amounts_dates_descriptions_notes_and_evidence(desk):
    desk.start()("record", "T3", "--verdict", "proper", "--note", "Spoke to the gardener", "--evidence", "Box 77")
    desk("attach", "T3", desk.file("x", "receipt.pdf"))
    found = {
        "T2": [
            "1,200.50",
            "£1200.5",
            "1.200,50",
            "1200",
            "2026-01-13",
            "13/01/2026",
            "Jan 13, 2026",
            "tarmac",
            "harbor",
        ],
        "T3": ["GARDENER", "box 77", "receipt"],
        "T1 T2 T3 T4": ["January 2026"],
        "": ["120", "2026-02"],
    }
    for ids, queries in found.items():
        for query in queries:
            assert sorted(line[:2] for line in desk("search", query).splitlines()[:-1]) == ids.split(), query
