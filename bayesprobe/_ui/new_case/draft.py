"""A case in the making: the uploaded files, the analyst's answers so far, and how the files read with those."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._beliefs.model import Model
from bayesprobe._cases import import_memory
from bayesprobe._errors import InputError
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.network.ledger import build_ledger
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Doubt, Reading
from bayesprobe._ingest.table.roles import PAIR_ROLES, ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import session
from bayesprobe._ui.memo import Memo

USUAL_SHARE_BAD = 0.03
_ASKED_AFRESH = ("columns", "currency", "skip_bad_rows", "drop_totals")  # leaving rows out is chosen for each file


class Checked(NamedTuple):
    result: Ledger | InputError
    reading: Reading


@dataclass
class Draft:
    files: dict[str, UploadedFile]
    step: int = 0
    furthest: int = 0  # the last step that may be opened
    answers: dict[str, Any] = field(default_factory=lambda: {"columns": {}})  # fields of ReadOptions
    file_answers: dict[str, dict[str, Any]] = field(default_factory=dict)  # fields of FileOptions, for each file
    accepted: set[str] = field(default_factory=set)  # doubts to which the answer was "as it is"
    asked: dict[str, tuple[str, ...]] = field(default_factory=dict)  # each setting that was needed, with its choices
    is_recalled: bool = False
    resets: int = 0
    model: Model | None = None
    earlier: Ledger | None = None  # that of the case which the files are added to
    kept: Memo = field(default_factory=lambda: Memo(1))  # for a step's own slow work
    _tables: Memo = field(default_factory=lambda: Memo(4))
    _checked: Memo = field(default_factory=lambda: Memo(1))

    @property
    def key(self) -> str:
        """A part of each widget's key, so that other files, or starting again, get fresh widgets."""
        return "-".join([*(file.file_id for file in self.files.values()), str(self.resets)])

    @property
    def fingerprint(self) -> str:
        """A key for caches, which changes with the files and with every answer."""
        return repr((self.key, self.answers, self.file_answers))

    def table(self, role: str, detected: bool = False) -> Table | InputError:
        """One file, split into columns. With `detected`, the analyst's settings for the file are passed over."""
        options = FileOptions(**({} if detected else self.file_answers.get(role, {})))

        def attempt() -> Table | InputError:
            try:
                with st.spinner("Reading the file…", show_time=True):
                    return read_table(load(self.files[role], role), options, {})
            except InputError as error:
                return error.with_traceback(None)

        return self._tables.get((role, options), attempt)

    def answer(self, settings: dict[str, Any]) -> None:
        """Adds to the answers. A new answer on a role replaces any other way of filling it."""
        columns = self.answers["columns"]
        chosen = settings.get("columns", {})
        if "amount" in chosen or "debit" in chosen:
            for role in ("amount", *PAIR_ROLES):
                columns.pop(role, None)
        if "payer" in settings:
            columns.pop("source", None)
        if "source" in chosen:
            self.answers.pop("payer", None)
        self.answers |= {**settings, "columns": columns | chosen}

    def start_again(self) -> None:
        self.answers = {"columns": {}}
        self.file_answers = {}
        self.accepted = set()
        self.asked = {}
        self.is_recalled = False
        self.resets += 1

    def check(self, final: bool = False) -> Checked:
        """Reads the files as answered. Unless `final`, a stand-in fills missing scores and red flags are skipped."""
        given = {option: value for option, value in self.answers.items() if value is not None}
        if not given["columns"].get("sign"):
            given.pop("money_in", None)
        given.setdefault("default_prior", USUAL_SHARE_BAD)
        if not final:
            given |= {"default_prior": USUAL_SHARE_BAD, "red_flags": False, "approval_limit": None}

        def build() -> Checked:
            reading = Reading(ReadOptions())
            try:
                reading = Reading(ReadOptions(**given), self.earlier)
                tables = []
                for table in [self.table(role) for role in self.files]:
                    if isinstance(table, InputError):
                        raise table
                    tables.append(table)
                return Checked(build_ledger(tables[0], tables[1] if len(tables) > 1 else None, reading), reading)
            except InputError as error:
                return Checked(error.with_traceback(None), reading)

        with st.spinner("Checking every row…", show_time=True):
            return self._checked.get((repr(sorted(given.items())), repr(self.file_answers)), build)

    def open_doubts(self, reading: Reading) -> list[Doubt]:
        return [doubt for doubt in reading.doubts if doubt.text not in self.accepted]

    def recall(self) -> None:
        """Fills in the answers that were given for the last files with these headers."""
        for role in self.files:
            if headers := self.headers(role, detected=True):
                kept = import_memory.recall(session.store().database, session.user(), headers)
                self.answers |= {**kept.get("values", {}), "columns": self.answers["columns"] | kept.get("columns", {})}
                self.file_answers[role] = kept.get("file", {})
                unusual_values = set(kept.get("values", ())) - {"default_prior", "red_flags"}
                self.is_recalled |= bool(kept.get("columns") or kept.get("file") or unusual_values)

    def remember(self) -> None:
        values = {
            option: value
            for option, value in self.answers.items()
            if option not in _ASKED_AFRESH and value not in (None, {}, [])
        }
        for role in self.files:
            own_roles = [*(each.name for each in ROLES[role]), *(PAIR_ROLES if role == "transactions" else ())]
            file_options = asdict(FileOptions(**self.file_answers.get(role, {})))
            settings = {
                "file": {option: value for option, value in file_options.items() if value is not None},
                "columns": {name: choice for name, choice in self.answers["columns"].items() if name in own_roles},
                "values": values if role == "transactions" else {},
            }
            headers = self.headers(role, detected=True) or self.headers(role)
            import_memory.remember(session.store().database, session.user(), headers, settings)

    def headers(self, role: str, detected: bool = False) -> list[str]:
        table = self.table(role, detected)
        return list(table.columns) if isinstance(table, Table) else []
