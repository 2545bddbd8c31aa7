"""The portable case file, and the fixtures of every released format."""

import hashlib
import io
import json
import random
import shutil
import tomllib
import zipfile
from decimal import Decimal
from typing import get_args

import pytest

from bayesprobe._cases import case_file, files, log
from bayesprobe._cases.access import Role, User
from bayesprobe._cases.case_file import export_case, import_case
from bayesprobe._changes import evidence
from bayesprobe._errors import CaseError
from bayesprobe._reports.export import FORMATS, export
from bayesprobe._work import events
from tests.support import FIXTURES, LOCAL, ROOT, audit, chain

VERSION_1 = FIXTURES / "format-1"
SINCE_VERSION_2 = {
    *(events.ModelChanged, events.SampleDrawn, events.TransactionsAdded, events.ScoresLoaded, events.WatchListed),
    *(events.Merged, events.Unmerged, events.OutcomesReceived, events.Attached),
}
SINCE_VERSION_3 = {events.LeftOut, events.BroughtBack, events.FlagDismissed, events.FlagRestored, log.Commented}


def rezipped(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, member in {**members, **change(members)}.items():
            archive.writestr(name, member)
    return result


def check_version_1(store, case):
    """The fixture holds every kind of event. Never regenerate it: add a folder for each new format."""
    totals = case.totals
    assert (totals.audits, totals.budget, totals.spent, totals.reserved) == (2, 12, Decimal("3.5"), 1)
    assert (totals.fraud_found, totals.fraud_implied, totals.expected_fraud_unaudited) == (
        Decimal("1200.50"),
        300,
        3990,
    )
    assert case.last_hash == (VERSION_1 / "last-hash.txt").read_text().strip()
    assert (case.name, case.casework.policy, case.details.summary, case.is_practice) == (
        "Format one",
        "greedy",
        "Zwölf ✓",
        True,
    )
    assert (
        case.ledger.transactions["memo"][0],
        case.ledger.transactions["date"][0].day,
        case.ledger.left_out[0].line,
    ) == ("first", 4, 8)
    assert all(export(store, case.id, LOCAL, kind).content for kind in FORMATS)


def test_a_version_1_database_opens_whole(connect, home):
    home.mkdir()
    shutil.copy(VERSION_1 / "cases.sqlite3", home)
    store = connect()
    case = store.verify(store.find("Format one", LOCAL), LOCAL)
    check_version_1(store, case)
    assert store.members(case.id, LOCAL) == {"viewer@example.org": Role.VIEWER}
    assert store.append(case.id, LOCAL, audit(1)).totals.fraud_found == Decimal("1500.50")


def test_a_version_1_case_file_opens_whole(store):
    with (VERSION_1 / "case.bayesprobe").open("rb") as file:
        case = import_case(store, file, LOCAL)
    check_version_1(store, store.verify(case.id, LOCAL))
    assert {type(entry.event) for entry in case.entries} == set(
        get_args(log.AnyEvent)
    ) - SINCE_VERSION_2 - SINCE_VERSION_3


def test_a_case_travels_with_its_hashes_and_the_importer_owns_it(store, connect, tmp_path):
    case = store.append(store.create("Case", chain(), 5, LOCAL).id, LOCAL, audit(0, note="kept"))
    content, elsewhere, user = (
        export_case(store, case.id, LOCAL),
        connect("", tmp_path / "other"),
        User("a@example.org"),
    )
    copy = elsewhere.verify(import_case(elsewhere, io.BytesIO(content), user, "Copy").id, user)
    assert (copy.name, copy.entries, copy.advice) == ("Copy", case.entries, case.advice)
    assert elsewhere.members(copy.id, user) == {user.name: Role.OWNER}
    with pytest.raises(CaseError, match="already a case"):
        import_case(store, io.BytesIO(content), LOCAL)


def test_the_chain_can_be_checked_as_the_docs_describe():
    with zipfile.ZipFile(VERSION_1 / "case.bayesprobe") as archive:
        parts = sorted(set(archive.namelist()) - {"manifest.json", "log.jsonl"})
        link = hashlib.sha256(
            "".join(f"{hashlib.sha256(archive.read(p)).hexdigest()}  {p}\n" for p in parts).encode()
        ).hexdigest()
        for entry in map(json.loads, archive.read("log.jsonl").splitlines()):
            link = hashlib.sha256("{}\n{number}\n{at}\n{author}\n{body}".format(link, **entry).encode()).hexdigest()
    assert link == (VERSION_1 / "last-hash.txt").read_text().strip()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: {"manifest.json": b'{"format": "bayesprobe-case", "version": 4}'}, "newer version"),
        (lambda m: {"manifest.json": b"[]"}, "not a BayesProbe case file"),
        (lambda m: {"log.jsonl": m["log.jsonl"].replace(b"corrupt", b"legitimate")}, "does not match its hash"),
        (lambda m: {"log.jsonl": m["log.jsonl"].splitlines()[0]}, "does not end where"),
        (lambda m: {"entities.parquet": m["transactions.parquet"]}, "network does not match"),
        (lambda m: {"manifest.json": b" " * (case_file.MAX_MEMBER_BYTES["manifest.json"] + 1)}, "too large"),
    ],
)
def test_a_bad_case_file_is_refused_and_leaves_nothing(connect, change, message):
    store = connect()
    with pytest.raises(CaseError, match=message):
        import_case(store, rezipped((VERSION_1 / "case.bayesprobe").read_bytes(), change), LOCAL)
    assert store.listing(LOCAL) == []


def test_random_damage_is_refused_or_harmless(connect):
    store, luck, content = connect(), random.Random(0), (VERSION_1 / "case.bayesprobe").read_bytes()
    hashes = set()
    for attempt in range(300):
        at = luck.randrange(len(content))
        damaged = content[:at] if attempt % 5 == 0 else content[:at] + luck.randbytes(2) + content[at + 2 :]
        try:
            hashes.add(import_case(store, io.BytesIO(damaged), LOCAL, f"Case {attempt}").last_hash)
        except CaseError:
            hashes.add("refused")
    assert hashes == {"refused", (VERSION_1 / "last-hash.txt").read_text().strip()}


def test_a_case_cannot_outgrow_its_file_and_no_file_is_written_that_would_not_open(store, monkeypatch):
    case = store.append(store.create("Case", chain(), 5, LOCAL).id, LOCAL, audit(0))
    monkeypatch.setattr(files, "MAX_CASE_BYTES", 150_000)
    case = evidence.attach(case, 0, "first.pdf", random.Random(0).randbytes(100_000)).apply(store, LOCAL)
    with pytest.raises(CaseError, match="could not be opened in the app"):
        evidence.attach(case, 0, "second.pdf", b"2" * 100_000).apply(store, LOCAL)
    assert export(store, case.id, LOCAL, "bayesprobe").warnings == ()
    monkeypatch.setattr(case_file, "MAX_BYTES", 100_000)
    assert "bayesprobe import" in export(store, case.id, LOCAL, "bayesprobe").warnings[0]
    monkeypatch.setattr(case_file, "MAX_FILES_BYTES", 50_000)
    with pytest.raises(CaseError, match="too large for a case file"):
        export_case(store, case.id, LOCAL)


def test_the_largest_case_fits_the_apps_upload_limit():
    upload_limit = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())["server"]["maxUploadSize"] * 10**6
    assert files.MAX_CASE_BYTES + case_file.MAX_MEMBER_BYTES[case_file.LOG] < case_file.MAX_BYTES <= upload_limit
