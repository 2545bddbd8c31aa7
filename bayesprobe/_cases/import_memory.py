"""Remembers how a user read a file, for the next file with the same headers."""

import hashlib
from collections.abc import Iterable
from typing import Any

import msgspec

from bayesprobe._cases.access import User
from bayesprobe._cases.database import Database
from bayesprobe._cases.schema import import_settings


def _key(user: User, headers: Iterable[str]) -> dict[str, str]:
    return {"member": user.name, "headers": hashlib.sha256(msgspec.json.encode(sorted(headers))).hexdigest()}


def recall(database: Database, user: User, headers: Iterable[str]) -> dict[str, Any]:
    with database.reading() as connection:
        row = connection.execute(import_settings.select().filter_by(**_key(user, headers))).first()
    return msgspec.json.decode(row.settings) if row else {}


def remember(database: Database, user: User, headers: Iterable[str], settings: dict[str, Any]) -> None:
    key = _key(user, headers)
    with database.writing() as connection:
        connection.execute(import_settings.delete().filter_by(**key))
        connection.execute(import_settings.insert().values(**key, settings=msgspec.json.encode(settings).decode()))
