"""Connecting to PostgreSQL, directly or through a pooler, and saying why that failed."""

import re

import sqlalchemy as sa
from sqlalchemy import exc

from bayesprobe._errors import StorageError

UNREACHABLE = (
    "The database server cannot be reached, or it dropped the connection. Try again in a moment: "
    "the history will show whether your last step was saved. If this goes on, check BAYESPROBE_DATABASE_URL."
)
NOT_UTF8 = (
    "The PostgreSQL database is not UTF-8, so it cannot hold every name and note. Make one with "
    "createdb --encoding=UTF8 --template=template0, and name it in BAYESPROBE_DATABASE_URL."
)
_IN_THE_URL = "in BAYESPROBE_DATABASE_URL."
# A failure to connect has no code, so its text decides. That is never shown: it could hold the password.
_CAUSES = {
    r"authentication failed|no password supplied": f"The user name or password is wrong {_IN_THE_URL}",
    r"role .* does not exist|no such user": f"PostgreSQL has no such user as the one {_IN_THE_URL} Create it.",
    r"database .* does not exist|no such database": f"There is no such database as the one {_IN_THE_URL}",
    r"does not support SSL": f"The PostgreSQL server does not offer SSL, but sslmode requires it {_IN_THE_URL}",
    r"certificate": f"An SSL certificate is missing or was not accepted. Check sslmode and sslrootcert {_IN_THE_URL}",
    r"SSL required|pg_hba.conf.*(no encryption|SSL off)": (
        "PostgreSQL does not let this user in from here without SSL. Check its pg_hba.conf, or set sslmode=require "
        f"{_IN_THE_URL}"
    ),
    r"pg_hba.conf": "PostgreSQL does not let this user in from this computer. Check its pg_hba.conf.",
    r"permission denied for database": "This PostgreSQL user may not connect to that database. Grant it CONNECT.",
    r"too many|connection slots|no more connections": "PostgreSQL has no connection free. Wait, or raise its limit.",
    r"unsupported startup parameter": f"The connection pooler does not accept one of the options {_IN_THE_URL}",
    r"invalid .*(option|value)": f"An option after the question mark is not valid {_IN_THE_URL}",
    r"resolve host|translate host name": f"The database server's name is not known. Correct it {_IN_THE_URL}",
    r"conversion between": NOT_UTF8,
}


def cause_of(error: BaseException) -> str:
    return next((said for pattern, said in _CAUSES.items() if re.search(pattern, str(error))), UNREACHABLE)


def engine_for(url: str, wait_seconds: int) -> sa.Engine:
    try:
        parsed = sa.make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgresql", "postgres"):
        raise StorageError("BAYESPROBE_DATABASE_URL must look like postgresql://user:password@host/database.")
    # PgBouncer refuses start-up options, and may give each transaction to a server that has no prepared statements.
    arguments = {"connect_timeout": wait_seconds, "client_encoding": "utf8", "prepare_threshold": None}
    try:
        return sa.create_engine(parsed.set(drivername="postgresql+psycopg"), connect_args=arguments, pool_pre_ping=True)
    except ImportError as error:
        raise StorageError(
            'PostgreSQL needs an extra. In the project folder, run: pip install ".[postgres]"'
        ) from error
