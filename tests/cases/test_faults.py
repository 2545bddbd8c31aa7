"""Races, kills, full disks, locks, damage and restarts. No acknowledged outcome is lost, and no event is half made."""

import contextlib
import random
import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

from bayesprobe._cases import database
from bayesprobe._errors import AuditError, StorageError
from bayesprobe._work import events
from tests import writers
from tests.support import LOCAL, audit, chain

KILLS, CHANGE_KILLS = 60, 18


def run_together(target, argument_lists):
    started = [writers.processes().Process(target=target, args=arguments) for arguments in argument_lists]
    for process in started:
        process.start()
    for process in started:
        process.join(120)
    assert [process.exitcode for process in started] == [0] * len(started)


def test_racing_processes_never_overspend_repeat_or_lose_an_audit(store, database_url, home):
    case, context = store.create("Race", chain(60), 40, LOCAL), writers.processes()
    start, results = context.Barrier(4), context.Queue()
    run_together(
        writers.race,
        [(database_url, home, case.id, f"w{n}", range(60)[:: (-1) ** n], start, results) for n in range(4)],
    )
    acknowledged = sorted((row, name) for name, rows in (results.get() for _ in range(4)) for row in rows)
    stored = store.verify(case.id, LOCAL)
    assert sorted((row, made.note) for row, made in stored.casework.audits.items()) == acknowledged
    assert (len(acknowledged), stored.state.spent) == (40, 40)


def test_racing_tabs_cannot_claim_more_than_the_budget(store):
    case = store.create("Race", chain(30), 7, LOCAL)

    def claim(row):
        with contextlib.suppress(AuditError):
            return store.append(case.id, LOCAL, events.Claimed(row % 15)).head

    with ThreadPoolExecutor(10) as pool:
        heads = sorted(filter(None, pool.map(claim, range(30))))
    assert (heads, store.verify(case.id, LOCAL).state.reserved) == (list(range(2, 9)), 7)


def test_servers_starting_at_once_migrate_an_empty_database_once(database_url, home, connect):
    start = writers.processes().Barrier(3)
    run_together(writers.open_database, [(database_url, home, start)] * 3)
    assert connect(database_url).listing(LOCAL) == []


def test_of_racing_changes_just_one_is_made(store, database_url, home):
    case, context = store.create("Race", chain(), 40, LOCAL), writers.processes()
    for turn in range(5):
        if turn == 1:  # loading the same scores twice is harmless, so both may succeed
            writers.change_for(store.open(case.id, LOCAL)[0], turn).apply(store, LOCAL)
            continue
        start, results = context.Barrier(3), context.Queue()
        run_together(writers.race_to_change, [(database_url, home, case.id, turn, start, results)] * 3)
        assert sorted(results.get() for _ in range(3)) == [False, False, True]
    stored = store.verify(case.id, LOCAL)
    assert (stored.ledger.graph.row_count, stored.totals.audits, stored.head) == (8, 2, 8)


def last_word_before_kill(work, arguments, delay):
    context = writers.processes()
    inbox, outbox = context.Pipe(duplex=False)
    writer = context.Process(target=work, args=(*arguments, outbox))
    writer.start()
    outbox.close()
    acknowledged = inbox.recv()
    time.sleep(delay)
    writer.kill()
    writer.join()
    with inbox, contextlib.suppress(EOFError):
        while True:
            acknowledged = inbox.recv()
    return acknowledged


def test_a_change_killed_at_a_random_moment_is_whole_or_absent(store, database_url, home):
    case, luck = store.create("Kills", chain(), 5000, LOCAL), random.Random(2)
    for kill in range(CHANGE_KILLS):
        saved = last_word_before_kill(writers.change_until_killed, (database_url, home, case.id), luck.uniform(0, 0.04))
        now = store.open(case.id, LOCAL)[0]
        turns = writers.turns_done(now)
        assert turns in (saved, saved + 1)
        assert (now.ledger.graph.row_count, now.totals.audits) == (6 + 2 * ((turns + 4) // 5), 2 * ((turns + 2) // 5))
        if kill % 3 == 2:  # so that every kind of change is killed, however few the writer gets through
            writers.change_for(now, turns).apply(store, LOCAL)
    assert writers.turns_done(store.verify(case.id, LOCAL)) >= CHANGE_KILLS // 3


def test_a_writer_killed_at_random_moments_loses_nothing(store, database_url, home):
    case, luck = store.create("Kills", chain(5000), 5000, LOCAL), random.Random(1)
    for _ in range(KILLS):
        acknowledged = last_word_before_kill(
            writers.write_until_killed, (database_url, home, case.id), luck.uniform(0, 0.01)
        )
        audited = list(store.open(case.id, LOCAL)[0].casework.audits)
        assert audited in (
            list(range(acknowledged + 1)),
            list(range(acknowledged + 2)),
        )  # the last may be unacknowledged
    assert store.verify(case.id, LOCAL).totals.audits >= KILLS


def test_a_full_disk_saves_nothing_and_says_so(connect):
    store = connect()
    case = store.create("Case", chain(), 5, LOCAL)
    with store.database.reading() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")  # SQLite then fails just as it does on a full disk
    for too_much in (
        lambda: store.append(case.id, LOCAL, audit(0, note="x" * 20_000)),
        lambda: store.create("Big", chain(500), 1, LOCAL),
    ):
        with pytest.raises(StorageError, match=r"disk .* is full"):
            too_much()
    assert (store.open(case.id, LOCAL)[0].head, connect().verify(case.id, LOCAL).head, len(store.listing(LOCAL))) == (
        1,
        1,
        1,
    )


def test_a_locked_database_saves_nothing_and_says_so(connect, database_url, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 1)
    store, other = connect(database_url), connect(database_url)
    case = store.create("Case", chain(), 5, LOCAL)
    with other.database.writing() as connection:
        connection.execute(sa.text("UPDATE cases SET head = head"))
        with pytest.raises(StorageError, match="locked"):
            store.append(case.id, LOCAL, audit(0))
    assert store.append(case.id, LOCAL, audit(0)).head == 2


@pytest.mark.parametrize(
    "damage", [lambda b: b"junk" + b[4:], lambda b: b[:5000], lambda b: b[:4096] + b"\xff" * (len(b) - 4096)]
)
def test_a_damaged_database_is_named_and_left_as_it_is(connect, damage):
    store = connect()
    case, file = store.create("Case", chain(), 5, LOCAL), store.database.file
    store.database.close()
    file.write_bytes(damaged := damage(file.read_bytes()))
    with pytest.raises(StorageError, match="damaged"):
        connect().append(case.id, LOCAL, audit(0))
    assert file.read_bytes() == damaged


def test_a_postgres_restart_in_the_middle_of_a_write(postgres, connect):
    store = connect(postgres.new_database())
    case = store.append(store.create("Case", chain(), 5, LOCAL).id, LOCAL, audit(0))
    try:
        with pytest.raises(StorageError, match="cannot be reached"):
            store.append(case.id, LOCAL, audit(1), check=lambda _: postgres.stop())
        with pytest.raises(StorageError, match="cannot be reached"):
            store.listing(LOCAL)
    finally:
        postgres.start()
    assert (
        list(store.append(case.id, LOCAL, audit(2)).casework.audits)
        == list(store.verify(case.id, LOCAL).casework.audits)
        == [0, 2]
    )


@pytest.mark.parametrize("url", ["nonsense", "mysql://user:secret@127.0.0.1/db"])
def test_a_wrong_database_url_is_explained_without_being_repeated(connect, url):
    with pytest.raises(StorageError, match="must look like") as caught:
        connect(url)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("fails", [False, True])
def test_a_migration_backs_sqlite_up_first_and_is_all_or_nothing(connect, monkeypatch, tmp_path, home, fails):
    store = connect()
    case, old = store.create("Case", chain(), 5, LOCAL), database.NEWEST_REVISION
    scripts = shutil.copytree(database.MIGRATIONS, tmp_path / "migrations")
    (scripts / "versions" / "next.py").write_text(
        f"from alembic import op\nrevision, down_revision = 'next', {old!r}\ndef upgrade():\n"
        f"    op.execute('CREATE TABLE later (x INTEGER)')\n    op.execute({'BROKEN' if fails else 'SELECT 1'!r})\n"
    )
    monkeypatch.setattr(database, "MIGRATIONS", scripts)
    monkeypatch.setattr(database, "NEWEST_REVISION", "next")
    with pytest.raises(StorageError) if fails else contextlib.nullcontext():
        connect()

    def state_of(file):
        with contextlib.closing(sqlite3.connect(file)) as db:
            queries = (
                "SELECT version_num FROM alembic_version",
                "SELECT count(*) FROM sqlite_master WHERE name = 'later'",
                "SELECT id FROM cases",
            )
            return [db.execute(query).fetchone()[0] for query in queries]

    assert state_of(home / f"cases.sqlite3.format-{old}.backup") == [old, 0, case.id]
    assert state_of(store.database.file) == ([old, 0, case.id] if fails else ["next", 1, case.id])
