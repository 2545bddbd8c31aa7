"""Every read and write of a case passes through here, and is checked against the user's role."""

import itertools
import math
import secrets
import threading
import weakref
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import msgspec
import sqlalchemy as sa

from bayesprobe import _settings
from bayesprobe._advisor import STAND_INS
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._cases import backups, files, log, parts, rows
from bayesprobe._cases.access import Role, User, member_name, no_such_case, require
from bayesprobe._cases.case import Case, Tally
from bayesprobe._cases.database import Database
from bayesprobe._cases.parts import Inputs, Parts
from bayesprobe._errors import CaseError, InputError
from bayesprobe._numbers import exact
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._version import __version__
from bayesprobe._work import events

MAX_NAME_LENGTH = 120
CASES_KEPT_OPEN = 4
ROWS_KEPT_OPEN = 2_000_000  # beyond this, only the two latest cases stay in memory
_OWNERS_ONLY = (log.Renamed, log.Archived, log.Shared)
_MUST_SUIT_THE_POLICY = (events.BudgetChanged, events.ModelChanged, events.TransactionsAdded, events.Merged)


class Listing(NamedTuple):
    id: str
    name: str
    archived: bool
    updated_at: str
    tally: Tally
    role: Role


class Store:
    """The stored cases. It is safe to share between threads, and any number of processes may use one database."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._guard = threading.Lock()
        self._turns: defaultdict[str, threading.RLock] = defaultdict(threading.RLock)
        self._open: OrderedDict[str, Case] = OrderedDict()
        self._inputs: weakref.WeakValueDictionary[str, Inputs] = weakref.WeakValueDictionary()

    @classmethod
    def from_settings(cls) -> "Store":
        return cls(Database(_settings.DATABASE_URL.value))

    def listing(self, user: User) -> list[Listing]:
        with self.database.reading() as connection:
            found = rows.visible_cases(connection, user)
        return [Listing(row.id, row.name, row.archived, row.updated_at, _tally(row), _role(row, user)) for row in found]

    def has_members(self) -> bool:
        with self.database.reading() as connection:
            return rows.any_member(connection)

    def find(self, name: str, user: User) -> str:
        listing = self.listing(user)
        for case in listing:
            if case.name == name.strip():
                return case.id
        others = ", ".join(f'"{case.name}"' for case in listing[:10])
        which = f"The cases are {others}." if others else "There are no cases yet."
        raise CaseError(f'There is no case called "{name}". {which}')

    def free_name(self, wanted: str) -> str:
        """`wanted`, or the first of "wanted 2", "wanted 3" and so on that no case has."""
        wanted = wanted[: MAX_NAME_LENGTH - 6].strip()
        with self.database.reading() as connection:
            taken = rows.names_starting(connection, wanted)
        numbered = (f"{wanted} {number}" for number in itertools.count(2))
        return next(name for name in itertools.chain([wanted], numbered) if name not in taken)

    def create(
        self,
        name: str,
        inputs: Inputs,
        budget: float | Decimal,
        user: User,
        policy: str = DEFAULT_POLICY,
        seed: int | None = None,
        model: Model = PAPER,
        cost_unit: str = "",
        first_steps: Sequence[log.AnyEvent] = (),
    ) -> Case:
        name = checked_name(name)
        if not 0 < float(budget) < math.inf:
            raise InputError("The budget must be a number above zero.")
        packed = parts.pack(inputs)
        digest = parts.digest(packed)
        opened = log.Opened(name, exact(budget), policy, seed or 0, __version__, model, cost_unit, seed is not None)
        opening = log.new_entry(digest, 1, user.name, opened)
        case = Case.replay(new_id(), name, digest, self._inputs.setdefault(digest, inputs), [opening])
        case = case.after(first_steps, author=user.name)
        case.check_policy()
        return self.add(case, packed, user)

    def add(self, case: Case, packed: Parts, user: User, stored: Mapping[str, bytes] | None = None) -> Case:
        """Store a whole case in one transaction, with `user` as its owner."""
        try:
            with self.database.writing() as connection:
                rows.insert_case(connection, case, packed, user.name if user.signed_in else None)
                rows.insert_files(connection, case.id, stored or {})
        except sa.exc.IntegrityError as error:
            raise _name_taken(case.name) from error
        return self._keep(case)

    def open(self, case_id: str, user: User) -> tuple[Case, Role]:
        """The case as it now stands. The role is checked every time, even when the case is already in memory."""
        with self._turn(case_id), self.database.reading() as connection:
            row, role = self._admit(connection, case_id, user, Role.VIEWER)
            return self._current(connection, row), role

    def head(self, case_id: str, user: User) -> int:
        with self.database.reading() as connection:
            return self._admit(connection, case_id, user, Role.VIEWER)[0].head

    def append(
        self, case_id: str, user: User, event: log.AnyEvent, check: Callable[[Case], None] | None = None
    ) -> Case:
        return self.append_all(case_id, user, [event], {}, check)

    def append_all(
        self,
        case_id: str,
        user: User,
        steps: Sequence[log.AnyEvent],
        stored: Mapping[str, bytes],
        check: Callable[[Case], None] | None = None,
    ) -> Case:
        """Commit the events and their files, all or none, after checking them against all that anyone has committed.

        `check` sees the case just before them, and may raise to stop them. They are worked out before the database
        is locked, and again under the lock only if a colleague has got in between.
        """
        needed = Role.OWNER if any(isinstance(event, _OWNERS_ONLY) for event in steps) else Role.EDITOR

        def worked_out(before: Case) -> Case:
            if check:
                check(before)
            if before.archived and not all(isinstance(event, _OWNERS_ONLY) for event in steps):
                raise CaseError("This case is archived. Its owner can bring it back from the list of cases.")
            return _checked(before, before.after(steps, stored, user.name), steps)

        try:
            with self._turn(case_id):
                seen, role = self.open(case_id, user)
                require(role, needed)
                steps = seen.with_expectations(steps)
                after = worked_out(seen)
                after.tally  # noqa: B018 (it is stored with the entries, and can be slow after a merge)
                with self.database.writing() as connection:
                    row, _ = self._admit(connection, case_id, user, needed, lock=True)
                    before = self._current(connection, row)
                    if before.last_hash != seen.last_hash:
                        after = worked_out(before)
                    _store_entries(connection, before, after, stored)
                return self._keep(after)
        except sa.exc.IntegrityError as error:
            if isinstance(steps[-1], log.Renamed):
                raise _name_taken(steps[-1].name) from error
            raise log.damaged("its log goes on past its recorded end") from error

    def rename(self, case_id: str, user: User, name: str) -> Case:
        return self.append(case_id, user, log.Renamed(checked_name(name)))

    def share(self, case_id: str, user: User, member: str, role: Role | None) -> Case:
        """Give a colleague a role, or with None take it away."""
        member = member_name(member)
        if user.signed_in and member == user.name:
            raise CaseError("You cannot change your own role. Make a colleague an owner, and ask them.")
        return self.append(case_id, user, log.Shared(member, role and role.value))

    def members(self, case_id: str, user: User) -> dict[str, Role]:
        with self.database.reading() as connection:
            self._admit(connection, case_id, user, Role.VIEWER)
            return rows.members_of(connection, case_id)

    def delete(self, case_id: str, user: User) -> None:
        with self._turn(case_id):
            with self.database.writing() as connection:
                self._admit(connection, case_id, user, Role.OWNER, lock=True)
                if self.database.file:
                    backups.erase_case(self.database.file, case_id)
                rows.delete_case(connection, case_id)
            with self._guard:
                self._open.pop(case_id, None)

    def stored_parts(self, case_id: str, user: User) -> Parts:
        with self.database.reading() as connection:
            row, _ = self._admit(connection, case_id, user, Role.VIEWER)
            return _checked_parts(connection, row)

    def stored_file(self, case_id: str, user: User, name: str, number: int) -> bytes:
        """The file of log entry `number` that has this hash."""
        with self.database.reading() as connection:
            self._admit(connection, case_id, user, Role.VIEWER)
            return files.checked(name, number, partial(rows.file_of, connection, case_id))

    def verify(self, case_id: str, user: User) -> Case:
        """Rebuild the case from its stored bytes alone, checking every hash and the stored totals."""
        with self.database.reading() as connection:
            row, _ = self._admit(connection, case_id, user, Role.VIEWER)
            inputs = parts.unpack(_checked_parts(connection, row))
            entries = _stocked_entries(connection, row, inputs)
            for name, number in files.hashes_in(entries).items():
                files.checked(name, number, partial(rows.file_of, connection, case_id))
        case = _ending_at(row, Case.replay(row.id, row.name, row.digest, inputs, entries))
        if case.tally != _tally(row):
            raise log.damaged("its stored totals are not the ones that its log gives")
        return case

    def _turn(self, case_id: str) -> threading.RLock:
        with self._guard:
            return self._turns[case_id]

    @staticmethod
    def _admit(
        connection: sa.Connection, case_id: str, user: User, needed: Role, lock: bool = False
    ) -> tuple[sa.Row[Any], Role]:
        row = rows.case_row(connection, case_id, user, lock) if case_id.isalnum() and case_id.isascii() else None
        if row is None:
            raise no_such_case()
        return row, require(_role(row, user), needed)

    def _current(self, connection: sa.Connection, row: sa.Row[Any]) -> Case:
        """The case that this row describes: the one in memory, brought up to date, or else its whole log replayed."""
        case = self._open.get(row.id)
        if case is not None and case.head < row.head:
            case = _caught_up(connection, case)
        if case is None or case.last_hash != row.head_hash:
            inputs = self._inputs.get(row.digest) or parts.unpack(_checked_parts(connection, row))
            inputs = self._inputs.setdefault(row.digest, inputs)
            case = Case.replay(row.id, row.name, row.digest, inputs, _stocked_entries(connection, row, inputs))
        return self._keep(_ending_at(row, case if case.name == row.name else replace(case, name=row.name)))

    def _keep(self, case: Case) -> Case:
        with self._guard:
            self._open[case.id] = case
            self._open.move_to_end(case.id)
            while len(self._open) > CASES_KEPT_OPEN or (len(self._open) > 2 and self._rows_open() > ROWS_KEPT_OPEN):
                self._open.popitem(last=False)
        return case

    def _rows_open(self) -> int:
        return sum({case.digest: case.ledger.graph.row_count for case in self._open.values()}.values())


def new_id() -> str:
    return secrets.token_hex(8)


def checked_name(name: str) -> str:
    name = name.strip()
    if not name or len(name) > MAX_NAME_LENGTH or not name.replace("\xa0", " ").replace("\u3000", " ").isprintable():
        raise InputError(f"Give the case a name of 1 to {MAX_NAME_LENGTH} characters, on one line.")
    return name


def _stocked_entries(connection: sa.Connection, row: sa.Row[Any], inputs: Inputs) -> list[log.Entry]:
    """The case's whole log, checked, with the files that replaying it needs put on the shelf."""
    entries = log.checked_entries(rows.records(connection, row.id), row.digest)
    files.stock(inputs.shelf, entries, partial(rows.file_of, connection, row.id))
    return entries


def _caught_up(connection: sa.Connection, case: Case) -> Case | None:
    """The case with the entries stored since. None if they do not continue it, as after a restore from backup."""
    records = rows.records(connection, case.id, after=case.head)
    if not records or records[0].hash != log.link(case.last_hash, *records[0][:-1]):
        return None
    entries = log.checked_entries(records, case.last_hash, case.head + 1)
    files.stock(case.inputs.shelf, entries, partial(rows.file_of, connection, case.id))
    return case.extended(entries)


def _checked(before: Case, after: Case, steps: Sequence[log.AnyEvent]) -> Case:
    """`after`, under any new name. Raises PolicyError if the steps would leave its policy unable to work."""
    for event in steps:
        if isinstance(event, events.PolicyChanged):
            after.check_policy()
        elif isinstance(event, _MUST_SUIT_THE_POLICY) and after.casework.policy not in STAND_INS:
            if not before.ranking.fallback:  # a policy that has already given way holds nothing up
                after.check_policy()
        elif isinstance(event, log.Renamed):
            after = replace(after, name=event.name)
    return after


def _store_entries(connection: sa.Connection, before: Case, after: Case, stored: Mapping[str, bytes]) -> None:
    added = after.entries[before.head :]
    for _, event in added:
        if isinstance(event, log.Shared):
            rows.set_member(connection, after.id, event.member, event.role)
    if wanted := files.hashes_in(added):
        have = files.hashes_in(before.entries)
        new = {name: files.checked(name, number, stored.get) for name, number in wanted.items() if name not in have}
        _check_room(connection, after.id, sum(map(len, new.values())))
        rows.insert_files(connection, after.id, new)
    rows.append_entries(connection, after, added)


def _check_room(connection: sa.Connection, case_id: str, more_bytes: int) -> None:
    if more_bytes and rows.stored_bytes(connection, case_id) + more_bytes > files.MAX_CASE_BYTES:
        raise CaseError(
            f"With this, the case would hold over {files.MAX_CASE_BYTES / 1e6:,g} MB, and its case file could not be "
            "opened in the app. Nothing was saved. Keep evidence elsewhere and give a reference, or start another case."
        )


def _role(row: sa.Row[Any], user: User) -> Any:
    return (row.role and Role(row.role)) if user.signed_in else Role.OWNER


def _tally(row: sa.Row[Any]) -> Tally:
    try:
        return msgspec.json.decode(row.tally, type=Tally)
    except msgspec.DecodeError as error:
        raise log.damaged(f'the stored totals of "{row.name}" cannot be read') from error


def _checked_parts(connection: sa.Connection, row: sa.Row[Any]) -> Parts:
    packed = rows.parts_of(connection, row.id)
    if parts.digest(packed) != row.digest:
        raise log.damaged("its network does not match its hash")
    return packed


def _ending_at(row: sa.Row[Any], case: Case) -> Case:
    if (case.head, case.last_hash) != (row.head, row.head_hash):
        raise log.damaged(f"its log should end at entry {row.head} with another hash")
    return case


def _name_taken(name: str) -> CaseError:
    return CaseError(f'There is already a case called "{name}". Choose another name.')
