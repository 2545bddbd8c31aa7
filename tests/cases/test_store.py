"""The case layer, on SQLite and on PostgreSQL."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from bayesprobe import Model
from bayesprobe._cases import database, import_memory, log, rows, schema
from bayesprobe._cases.access import Role, User
from bayesprobe._cases.case_file import export_case
from bayesprobe._errors import AuditError, CaseError, InputError, StorageError
from bayesprobe._reports.export import FORMATS, export
from bayesprobe._work import events, footing
from tests.support import LEGITIMATE, LOCAL, audit, chain

OWNER, EDITOR, VIEWER, STRANGER = (User(f"{name}@example.org") for name in ("owner", "editor", "viewer", "stranger"))


def test_a_case_reopens_whole_elsewhere(store, connect, database_url, monkeypatch):
    monkeypatch.setattr(rows, "PIECE_BYTES", 500)
    case = store.create("'; DROP TABLE cases; --", chain(), 0.3, LOCAL, "greedy", seed=4)
    for event in (audit(0, cost=0.1, note="a\x00b\n✓"), audit(2, cost=0.1), events.Undone(3), events.Deferred(1)):
        case = store.append(case.id, LOCAL, event)
    other = connect(database_url)
    again = other.verify(other.find(case.name, LOCAL), LOCAL)
    assert (again.entries, again.totals, again.advice) == (case.entries, case.totals, case.advice)
    assert again.ledger.transactions.equals(case.ledger.transactions)
    assert (again.state.remaining, again.casework.audits[0].note) == (Decimal("0.2"), "a\x00b\n✓")
    assert other.listing(LOCAL)[0].tally.fraud_found == 100


def test_a_stale_writer_is_checked_against_the_latest_state(store, connect, database_url):
    case, other = store.create("Case", chain(), 2, LOCAL), connect(database_url)
    other.append(case.id, User("colleague", False), audit(0))
    for event, message in (
        (audit(0), "already audited by colleague"),
        (audit(1, LEGITIMATE), "recorded as corrupt"),
        (audit(3, cost=2), "only 1"),
    ):
        with pytest.raises(AuditError, match=message):
            store.append(case.id, LOCAL, event)
    assert store.verify(case.id, LOCAL).head == 2


def test_every_tab_and_case_shares_one_copy_of_a_network(store):
    first, second = (store.create(name, chain(), 2, LOCAL) for name in ("One", "Two"))
    assert store.open(first.id, LOCAL)[0].ledger.graph is store.open(second.id, LOCAL)[0].ledger.graph


def test_names_archiving_and_deleting(store):
    case, other = store.create("100%", chain(), 2, LOCAL), store.create("Other", chain(), 2, LOCAL)
    assert (store.free_name("100%"), store.free_name("1%")) == ("100% 2", "1%")
    for refused in (lambda: store.create("100%", chain(), 1, LOCAL), lambda: store.rename(other.id, LOCAL, "100%")):
        with pytest.raises(CaseError, match="already a case"):
            refused()
    store.rename(case.id, LOCAL, " New ")
    store.append(case.id, LOCAL, log.Archived(True))
    with pytest.raises(CaseError, match="archived"):
        store.append(case.id, LOCAL, audit(0))
    assert {(c.name, c.archived) for c in store.listing(LOCAL)} == {("New", True), ("Other", False)}
    store.delete(case.id, LOCAL)
    with store.database.reading() as connection:
        assert [set(connection.scalars(sa.select(t.c.case_id))) for t in (schema.events, schema.parts)] == [
            {other.id}
        ] * 2


@pytest.mark.parametrize(
    ("name", "budget", "policy"), [("", 1, "greedy"), ("a\nb", 1, "greedy"), ("a", 0, "greedy"), ("a", 1, "ee-star")]
)
def test_a_case_that_cannot_start_leaves_nothing(store, name, budget, policy):
    with pytest.raises(InputError):
        store.create(name, chain(), budget, LOCAL, policy)
    assert store.listing(LOCAL) == []


def test_a_policy_can_change_mid_case_but_not_to_one_that_cannot_work(store):
    case = store.create("Case", chain(), 3, LOCAL)
    with pytest.raises(InputError, match="adapt-general"):
        store.append(case.id, LOCAL, events.PolicyChanged("ee-star"))
    assert store.append(case.id, LOCAL, events.PolicyChanged("non-adaptive")).advice.policy == "non-adaptive"


def test_roles_are_enforced_even_on_a_case_that_is_in_memory(store):
    case_id = store.create("Case", chain(), 5, OWNER).id
    store.share(case_id, OWNER, " Editor@Example.org", Role.EDITOR)
    store.share(case_id, OWNER, VIEWER.name, Role.VIEWER)
    reads = [store.open, store.head, store.verify, store.members, lambda c, u: export_case(store, c, u)]
    reads += [lambda c, u, kind=kind: export(store, c, u, kind) for kind in FORMATS]
    edits = [lambda c, u: store.append(c, u, audit(0)), lambda c, u: store.append(c, u, log.Described())]
    owning = [
        store.delete,
        lambda c, u: store.rename(c, u, "Mine"),
        lambda c, u: store.share(c, u, "x@example.org", Role.OWNER),
    ]
    for user, refused, message in (
        (STRANGER, reads + edits + owning, "not been shared"),
        (VIEWER, edits + owning, "view|owner"),
        (EDITOR, owning, "owner"),
    ):
        for action in refused:
            with pytest.raises(CaseError, match=message):
                action(case_id, user)
    assert store.append(case_id, EDITOR, audit(0)).entries[-1].record.author == EDITOR.name
    assert (store.open(case_id, VIEWER)[1], store.listing(STRANGER)) == (Role.VIEWER, [])
    store.share(case_id, OWNER, VIEWER.name, None)
    for unreachable in (case_id, "no\x00such"):
        with pytest.raises(CaseError, match="not been shared"):
            store.open(unreachable, VIEWER)


@pytest.mark.parametrize(
    ("tampering", "message"),
    [
        ("UPDATE events SET body = replace(body, 'corrupt', 'legitimate') WHERE number = 2", "entry 2 does not match"),
        ("UPDATE events SET author = 'someone' WHERE number = 3", "entry 3 does not match"),
        ("DELETE FROM events WHERE number = 2", "entry 2 is missing"),
        ("DELETE FROM events WHERE number = 3", "should end at entry 3"),
        ("DELETE FROM parts WHERE name = 'inputs.json'", "network does not match"),
        ("UPDATE cases SET tally = replace(tally, '400.00', '900.00')", "stored totals"),
    ],
)
def test_verify_finds_tampering(store, tampering, message):
    case = store.create("Case", chain(), 5, LOCAL)
    store.append(case.id, LOCAL, audit(0))
    store.append(case.id, LOCAL, audit(2))
    with store.database.writing() as connection:
        connection.execute(sa.text(tampering))
    with pytest.raises(CaseError, match=message):
        store.verify(case.id, LOCAL)


def test_the_migrations_build_the_schema_that_the_code_expects(store):
    with store.database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    assert ScriptDirectory(str(database.MIGRATIONS)).get_current_head() == database.NEWEST_REVISION


def test_a_newer_database_is_refused_untouched(store, connect, database_url):
    with store.database.writing() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    file = store.database.file
    before = file and file.read_bytes()
    with pytest.raises(StorageError, match="newer version"):
        connect(database_url)
    assert (file and file.read_bytes()) == before
    with store.database.reading() as connection:
        assert connection.scalar(sa.text("SELECT version_num FROM alembic_version")) == "9999"


def test_import_settings_are_remembered_for_each_user_and_set_of_headers(store):
    for amount in ("a", "b"):
        import_memory.remember(store.database, OWNER, ["a", "b"], {"amount": amount})
    assert import_memory.recall(store.database, OWNER, ["b", "a"]) == {"amount": "b"}
    assert (
        import_memory.recall(store.database, VIEWER, ["a", "b"])
        == import_memory.recall(store.database, OWNER, ["a"])
        == {}
    )


@pytest.mark.skipif(os.name != "posix", reason="Windows has no permission bits")
def test_the_data_directory_is_private(connect, home):
    home.mkdir(0o755)
    file = connect().database.file
    assert (home.stat().st_mode & 0o777, file.stat().st_mode & 0o777) == (0o700, 0o600)


def test_sqlite_commits_reach_the_disk_on_macos_too(connect):
    with connect().database.reading() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1


def test_a_slow_step_holds_up_no_other_case(connect, monkeypatch):
    store, entered, go_on = connect(), threading.Event(), threading.Event()
    slow, other = (store.create(name, chain(), 5, LOCAL) for name in ("Slow", "Other"))

    def signals_for(ledger, model):
        if model.learn:
            entered.set()
            assert go_on.wait(120)

    monkeypatch.setattr(footing, "signals_for", signals_for)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(store.append, slow.id, LOCAL, events.ModelChanged(Model(learn=True)))
        assert entered.wait(120)
        assert store.append(other.id, LOCAL, events.Merged(0, 2)).advice
        go_on.set()
        assert waiting.result().head == 2
