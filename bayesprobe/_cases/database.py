"""The connection to SQLite or PostgreSQL: transactions, migrations, and failures put into plain words."""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc

from bayesprobe import _settings
from bayesprobe._cases import backups, postgres
from bayesprobe._errors import StorageError

MIGRATIONS = Path(__file__).parent / "migrations"
NEWEST_REVISION = "0003"  # named here so that an ordinary start need not load Alembic
SQLITE_FILE = "cases.sqlite3"
LOCK_WAIT_SECONDS = 10
_MIGRATION_LOCK = 0x42617965

_FULL = (
    "The disk that holds the cases is full or cannot be written to, so nothing was saved. Free some "
    "space and try again."
)
_LOCKED = "Another program has locked the case database, so nothing was saved. Close it and try again."
_DAMAGED = "The case database is damaged. Nothing was changed. Keep a copy of it, then restore your latest backup."
_READ_ONLY = "The case database cannot be opened for writing. Check the permissions of {place}."
# By how SQLite's error names, and PostgreSQL's codes, begin.
_FAULTS = {
    ("SQLITE_FULL", "SQLITE_IOERR", "53100"): _FULL,
    ("SQLITE_BUSY", "SQLITE_LOCKED", "55P03", "40P01"): _LOCKED,
    ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR", "XX"): _DAMAGED,
    ("SQLITE_READONLY", "SQLITE_CANTOPEN", "42501", "25006"): _READ_ONLY,
    ("22P05",): postgres.NOT_UTF8,
}


class Database:
    def __init__(self, url: str = "", directory: Path | None = None) -> None:
        """PostgreSQL at `url` if there is one; otherwise SQLite in `directory`."""
        self.file = None if url else _private_file(directory or _settings.data_directory())
        self._engine = _sqlite(self.file) if self.file else postgres.engine_for(url, LOCK_WAIT_SECONDS)
        with self.reading() as connection:
            revision = _revision(connection)
        if revision != NEWEST_REVISION:
            self._migrate()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction in which every statement sees the database as of one moment."""
        with self._plain_errors(), self._engine.connect() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
                _limit_waiting(connection)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that is saved whole or not at all, and is on disk when the block ends."""
        with self._plain_errors(), self._engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _limit_waiting(connection)
            yield connection

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except exc.IntegrityError:
            raise
        except (exc.DBAPIError, sqlite3.Error) as error:
            cause = getattr(error, "orig", error)
            code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
            otherwise = _DAMAGED if self.file else postgres.cause_of(cause)
            message = next((text for starts, text in _FAULTS.items() if code.startswith(starts)), otherwise)
            raise StorageError(message.format(place=self.file or "the PostgreSQL user")) from error
        except exc.TimeoutError as error:
            raise StorageError(_LOCKED) from error

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.script import ScriptDirectory

        config = Config()
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        with self.writing() as connection:
            if not self.file:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            revision = _revision(connection)  # again, now that no other process can be migrating
            if revision is not None and revision not in known:
                raise StorageError(
                    "A newer version of BayesProbe wrote this database, so it was left untouched. Upgrade."
                )
            if not self.file and revision is None and connection.scalar(sa.text("SHOW server_encoding")) != "UTF8":
                raise StorageError(postgres.NOT_UTF8)
            if self.file and revision and revision != NEWEST_REVISION:
                backups.back_up(self.file, revision)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def _limit_waiting(connection: sa.Connection) -> None:
    """Limits the wait for a lock, for this transaction only, which is all that a pooler lets a client rely on."""
    connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s'")


def _revision(connection: sa.Connection) -> str | None:
    # A plain query, since on PostgreSQL it must see a table that another process has only just made.
    if "alembic_version" not in sa.inspect(connection).get_table_names():
        return None
    return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))


def _private_file(directory: Path) -> Path:
    file = directory / SQLITE_FILE
    try:
        directory.mkdir(0o700, parents=True, exist_ok=True)
        about = directory.stat()
        is_ours = os.name == "posix" and about.st_uid == os.getuid() and not about.st_mode & stat.S_ISVTX
        # A shared folder such as /tmp is not ours to close; the file inside is private either way.
        if is_ours and about.st_mode & 0o077:
            directory.chmod(0o700)
        if not file.exists():
            file.touch(0o600)
    except OSError as error:
        raise StorageError(
            f"The data directory {directory} cannot be used: {error.strerror}. Set BAYESPROBE_HOME to another folder."
        ) from error
    return file


def _sqlite(file: Path) -> sa.Engine:
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(file)),
        connect_args={"timeout": LOCK_WAIT_SECONDS, "isolation_level": None},  # `Database` begins each transaction
        max_overflow=-1,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # The rollback journal, not WAL: the database stays one file that is safe to copy, and is never
        # written merely by being opened. EXTRA also syncs the journal's removal, which is the commit.
        # On macOS, only fullfsync gets past the drive's own cache.
        for pragma in ("synchronous = EXTRA", "fullfsync = ON", "foreign_keys = ON", "secure_delete = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine
