"""The fixture holds every kind of event that format 2 brought. Never regenerate it."""

import shutil

import pytest

from bayesprobe._cases.case_file import import_case
from bayesprobe._changes import adding, merging
from bayesprobe._errors import StorageError
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._reports.export import FORMATS, export
from bayesprobe._work import sample
from tests.cases.test_case_files import SINCE_VERSION_2
from tests.support import FIXTURES, LOCAL, file

VERSION_2 = FIXTURES / "format-2"


def check_version_2(store, case_id):
    case = store.verify(case_id, LOCAL)
    totals, ledger, model = case.totals, case.ledger, case.state.model
    assert case.last_hash == (VERSION_2 / "last-hash.txt").read_text().strip()
    assert {type(entry.event) for entry in case.entries} >= SINCE_VERSION_2
    assert (totals.audits, totals.spent, totals.fraud_found, totals.corrupt_entities) == (4, 4, 250 + 4000, 1)
    assert (model.rule, model.hit_rate, model.learn, model.ignore) == ("target", 0.7, True, ("sector",))
    assert [ledger.label(payee) for payee in ledger.graph.target[[0, 3, 4, 6]]] == [
        *("Birch Ltd", "Birch Ltd", "Damson plc", "Birch Ltd")
    ]
    assert [case.casework.prior(ledger.graph.target[row]) for row in (1, 4, 7)] == [0.25, 0.5, 0.05]
    # All three draws fell on one improper payment, in a population worth 300 + 100 + 4,000.
    estimate = sample.estimate(case.casework)
    assert (estimate.low, estimate.high) == pytest.approx((4400 * 0.05 ** (1 / 3), 4400))
    ((number, attached),) = case.casework.attachments.items()
    assert store.stored_file(case_id, LOCAL, attached.file.sha256, number) == b"Invoice 17, padded by 250.\n"
    assert all(export(store, case_id, LOCAL, kind).content for kind in FORMATS)


def test_a_version_2_database_opens_whole(connect, tmp_path):
    shutil.copy(VERSION_2 / "cases.sqlite3", tmp_path)
    store = connect("", tmp_path)
    check_version_2(store, store.find("Format two", LOCAL))


def test_a_version_2_case_file_opens_whole(store):
    with (VERSION_2 / "case.bayesprobe").open("rb") as stream:
        check_version_2(store, import_case(store, stream, LOCAL).id)


def test_deleting_a_case_erases_it_from_the_migrations_backup_too(connect, tmp_path):
    shutil.copy(VERSION_2 / "cases.sqlite3", tmp_path)
    store, backup = connect("", tmp_path), tmp_path / "cases.sqlite3.format-0002.backup"
    assert b"padded by 250" in backup.read_bytes()
    damaged = tmp_path / "cases.sqlite3.format-0001.backup"
    damaged.write_bytes(b"not a database" * 100)
    with pytest.raises(StorageError, match="was not deleted"):
        store.delete(store.find("Format two", LOCAL), LOCAL)
    damaged.unlink()
    store.delete(store.find("Format two", LOCAL), LOCAL)
    left = b"".join(path.read_bytes() for path in tmp_path.glob("cases.*"))
    assert [words for words in (b"Format two", b"padded by 250", b"PAR1", b'"audited"') if words in left] == []


def test_merges_from_version_2_keep_their_totals_and_a_standing_one_gives_its_findings_back(connect):
    """In this file, one merge overruled a fraud of 5,000 and was taken apart. Another still overrules one of 700."""
    store = connect()
    with (VERSION_2 / "merges.bayesprobe").open("rb") as stream:
        case = import_case(store, stream, LOCAL)
    assert (case.last_hash[:16], case.totals.fraud_found) == ("9707241450547354", 0)
    case = merging.unmerge(case, 3).apply(store, LOCAL)
    assert store.verify(case.id, LOCAL).totals.fraud_found == 700

    # It kept no key for the reversal of 90 that it left out, so an equal one must not cancel a second payment.
    later = "Invoice No,date,payer,payee,amount\n9,2026-01-10,Roads,S3,90\n"
    for rows in (later, later + "5,2026-01-16,Roads,S3,-90\n"):
        incoming = read_ledger(file(rows), None, ReadOptions(default_prior=0, negatives="cancel"), earlier=case.ledger)
        change = adding.add_transactions(case, incoming, True)
        case = change.apply(store, LOCAL) if change.events else case
    assert ("That payment stays" in change.warnings[0], case.ledger.graph.amount[-1]) == (True, 90)
