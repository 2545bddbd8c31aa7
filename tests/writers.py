"""Writers that run in processes of their own."""

import itertools
import multiprocessing
from pathlib import Path

from bayesprobe import read_network
from bayesprobe._cases.access import User
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from bayesprobe._changes import adding, evidence, merging, returned_work, scores
from bayesprobe._errors import AuditError
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._work import events
from tests.support import LOCAL, audit, file, table_of


def processes():
    """A fork server starts each writer in milliseconds, and without the test process's threads or connections."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        [__name__, "psycopg", "sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite"]
    )
    return context


def write_until_killed(url, home, case_id, acknowledge):
    store = Store(Database(url, Path(home)))
    first = len(store.open(case_id, LOCAL)[0].casework.audits)
    for row in itertools.count(first):
        store.append(case_id, LOCAL, audit(row))
        acknowledge.send(row)


def race(url, home, case_id, name, rows, start, results):
    store, won = Store(Database(url, Path(home))), []
    start.wait()
    for row in rows:
        try:
            store.append(case_id, User(name, signed_in=False), audit(row, note=name))
            won.append(row)
        except AuditError:
            pass
    results.put((name, won))


def open_database(url, home, start):
    start.wait()
    Database(url, Path(home)).close()


def change_for(case, turn):
    """Each kind of write that has several rows or a file, in turn. Turn n needs turn n - 1."""
    name = f"new{turn - turn % 5}"
    if turn % 5 == 0:
        rows = f"transaction_id,source,target,amount\n{name},e0,{name},5\n{name}b,e0,{name},6\n"
        return adding.add_transactions(case, read_network(file(rows), default_prior=0.1)._ledger, True)
    if turn % 5 == 1:
        return scores.load_scores(case, table_of(f"entity,risk\n{name},0.3\n", "entities"), Reading(ReadOptions()))
    if turn % 5 == 2:
        outcomes = table_of(f"transaction_id,verdict\n{name},improper\n{name}b,proper\n", "outcomes")
        return returned_work.record_outcomes(case, outcomes, LOCAL.name)
    if turn % 5 == 3:
        return evidence.attach(case, case.ledger.row_of(name), "scan.pdf", name.encode() * 20_000)
    return merging.merge(case, 1, case.ledger.graph.entity_count - 1)


def turns_done(case):
    return sum(not isinstance(entry.event, events.Audited) for entry in case.entries[1:])


def change_until_killed(url, home, case_id, acknowledge):
    store = Store(Database(url, Path(home)))
    case = store.open(case_id, LOCAL)[0]
    for turn in itertools.count(turns_done(case)):
        change = change_for(case, turn)
        acknowledge.send(turn)  # all the turns before this one are saved, and this one is about to be
        case = change.apply(store, LOCAL)


def race_to_change(url, home, case_id, turn, start, results):
    store = Store(Database(url, Path(home)))
    change = change_for(store.open(case_id, LOCAL)[0], turn)
    start.wait()
    try:
        change.apply(store, LOCAL)
        results.put(True)
    except AuditError:
        results.put(False)
