"""Reaching PostgreSQL, and saying why not."""

import pytest

from bayesprobe._errors import StorageError
from tests.support import LOCAL, audit, chain


def test_cases_work_through_pgbouncer(postgres, connect):
    direct = postgres.new_database()
    with postgres.pooler() as port:
        stores = [connect(direct.replace(f":{postgres.port}/", f":{port}/")) for _ in range(2)]
        case = stores[0].create("Pooled", chain(16), 20, LOCAL)
        for row in range(16):
            stores[row % 2].append(case.id, LOCAL, audit(row))
    assert connect(direct).verify(case.id, LOCAL).totals.audits == 16


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda url: url.replace("tests@", "guarded:hunter2@"), "user name or password"),
        (lambda url: url.replace("tests@", "nobody:hunter2@"), "no such user"),
        (lambda url: url + "_missing", "no such database"),
        (lambda url: url + "?sslmode=require", "does not offer SSL"),
        (lambda url: url + "?sslmode=hunter2", "not valid"),
    ],
)
def test_a_refusal_gives_its_cause_and_never_the_password(postgres, connect, change, cause):
    with pytest.raises(StorageError, match=cause) as refusal:
        connect(change(postgres.new_database()))
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_new_database_must_be_utf8(postgres, connect, encoding):
    with pytest.raises(StorageError, match="not UTF-8"):
        connect(postgres.new_database("-E", encoding, "-T", "template0"))
