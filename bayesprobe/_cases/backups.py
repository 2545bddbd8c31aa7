"""The copy of the SQLite file that is made before a migration."""

import sqlite3
from contextlib import closing
from pathlib import Path

from bayesprobe._errors import StorageError


def back_up(file: Path, revision: str) -> None:
    backup = file.with_name(f"{file.name}.format-{revision}.backup")
    backup.touch(0o600)
    with closing(sqlite3.connect(file)) as original, closing(sqlite3.connect(backup)) as copy:
        original.backup(copy)


def erase_case(file: Path, case_id: str) -> None:
    """Deletes a case from every such copy, leaving none of its bytes. Their other cases stay."""
    for backup in sorted(file.parent.glob(f"{file.name}.format-*.backup")):
        try:
            with closing(sqlite3.connect(backup, isolation_level=None)) as connection:
                connection.execute("PRAGMA foreign_keys = ON")
                connection.execute("PRAGMA secure_delete = ON")
                connection.execute("DELETE FROM cases WHERE id = ?", [case_id])
        except sqlite3.Error as error:
            raise StorageError(
                f"The case was not deleted, because the backup {backup} may hold it and cannot be changed ({error}). "
                "Remove that file or make it writable, and try again."
            ) from error
