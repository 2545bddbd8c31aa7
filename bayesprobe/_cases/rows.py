"""The SQL behind the store. Nothing here checks a role."""

from collections.abc import Sequence
from typing import Any

import msgspec
import sqlalchemy as sa

from bayesprobe._cases.access import Role, User
from bayesprobe._cases.case import Case
from bayesprobe._cases.log import Entry, Record
from bayesprobe._cases.parts import Parts
from bayesprobe._cases.schema import cases, events, files, members, parts

PIECE_BYTES = 16_000_000  # both databases limit the size of one value


def _with_role(user: User) -> sa.Select[Any]:
    joined = cases.outerjoin(members, (members.c.case_id == cases.c.id) & (members.c.member == user.name))
    return sa.select(cases, members.c.role).select_from(joined)


def visible_cases(connection: sa.Connection, user: User) -> Sequence[sa.Row[Any]]:
    query = _with_role(user).order_by(cases.c.updated_at.desc(), cases.c.name)
    return connection.execute(query.where(members.c.role.is_not(None)) if user.signed_in else query).all()


def case_row(connection: sa.Connection, case_id: str, user: User, lock: bool) -> sa.Row[Any] | None:
    if lock:  # a statement of its own, so that the role read below is the one in force once the lock is held
        connection.execute(sa.select(cases.c.id).where(cases.c.id == case_id).with_for_update())
    return connection.execute(_with_role(user).where(cases.c.id == case_id)).first()


def names_starting(connection: sa.Connection, start: str) -> set[str]:
    return set(connection.scalars(sa.select(cases.c.name).where(cases.c.name.startswith(start, autoescape=True))))


def records(connection: sa.Connection, case_id: str, after: int = 0) -> list[Record]:
    columns = [events.c[field] for field in Record._fields]
    query = sa.select(*columns).where(events.c.case_id == case_id, events.c.number > after).order_by(events.c.number)
    return [Record(*row) for row in connection.execute(query)]


def parts_of(connection: sa.Connection, case_id: str) -> Parts:
    pieces: dict[str, list[bytes]] = {}
    query = sa.select(parts.c.name, parts.c.content).where(parts.c.case_id == case_id).order_by(parts.c.piece)
    for name, content in connection.execute(query):
        pieces.setdefault(name, []).append(content)
    return {name: b"".join(contents) for name, contents in pieces.items()}


def any_member(connection: sa.Connection) -> bool:
    return connection.scalar(sa.select(members.c.member).limit(1)) is not None


def members_of(connection: sa.Connection, case_id: str) -> dict[str, Role]:
    query = sa.select(members.c.member, members.c.role).where(members.c.case_id == case_id)
    return {member: Role(role) for member, role in connection.execute(query.order_by(members.c.member))}


def _summary(case: Case) -> dict[str, Any]:
    return {
        "name": case.name,
        "archived": case.archived,
        "head": case.head,
        "head_hash": case.last_hash,
        "updated_at": case.entries[-1].record.at,
        "tally": msgspec.json.encode(case.tally).decode(),
    }


def insert_case(connection: sa.Connection, case: Case, packed: Parts, owner: str | None) -> None:
    connection.execute(cases.insert().values(id=case.id, digest=case.digest, **_summary(case)))
    _insert_in_pieces(connection, parts, case.id, packed)
    connection.execute(events.insert(), [{"case_id": case.id, **entry.record._asdict()} for entry in case.entries])
    if owner:
        set_member(connection, case.id, owner, Role.OWNER.value)


def insert_files(connection: sa.Connection, case_id: str, stored: Parts) -> None:
    _insert_in_pieces(connection, files, case_id, stored)


def _insert_in_pieces(connection: sa.Connection, table: sa.Table, case_id: str, contents: Parts) -> None:
    for name, content in contents.items():
        for piece, start in enumerate(range(0, len(content), PIECE_BYTES)):
            row = {"case_id": case_id, "name": name, "piece": piece, "content": content[start : start + PIECE_BYTES]}
            connection.execute(table.insert(), row)


def file_of(connection: sa.Connection, case_id: str, name: str) -> bytes | None:
    query = sa.select(files.c.content).where(files.c.case_id == case_id, files.c.name == name).order_by(files.c.piece)
    return b"".join(connection.scalars(query)) or None


def stored_bytes(connection: sa.Connection, case_id: str) -> int:
    sizes = (sa.select(sa.func.sum(sa.func.length(t.c.content))).where(t.c.case_id == case_id) for t in (parts, files))
    return sum(connection.scalar(query) or 0 for query in sizes)


def append_entries(connection: sa.Connection, case: Case, entries: Sequence[Entry]) -> None:
    """Store the entries with which the case now ends."""
    connection.execute(events.insert(), [{"case_id": case.id, **entry.record._asdict()} for entry in entries])
    connection.execute(cases.update().where(cases.c.id == case.id).values(_summary(case)))


def set_member(connection: sa.Connection, case_id: str, member: str, role: str | None) -> None:
    connection.execute(members.delete().where(members.c.case_id == case_id, members.c.member == member))
    if role:
        connection.execute(members.insert().values(case_id=case_id, member=member, role=role))


def delete_case(connection: sa.Connection, case_id: str) -> None:
    connection.execute(cases.delete().where(cases.c.id == case_id))
