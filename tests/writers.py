"""Writers that run in processes of their own."""

import itertools
import multiprocessing
from pathlib import Path

from bayesprobe._cases.access import User
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from bayesprobe._errors import AuditError
from tests.support import LOCAL, audit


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
