"""One uploaded file: how it is being read, a preview, and which column plays which role."""

from dataclasses import asdict
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._cases import import_memory
from bayesprobe._errors import InputError
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.file.workbook import SheetNeeded
from bayesprobe._ingest.options import SEPARATORS, FileOptions, ReadOptions
from bayesprobe._ingest.table.columns import ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import guess_columns, read_table
from bayesprobe._ui import session, text
from bayesprobe._ui.memo import Memo

PREVIEW_ROWS = 5
ENCODINGS = (
    "utf-8",
    "cp1252",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "gbk",
    "big5",
    "cp932",
    "cp949",
)
_NONE = "(none)"


class Prepared(NamedTuple):
    table: Table
    columns: dict[str, str | None]  # only the roles that the analyst changed or had to choose
    options: FileOptions
    headers: list[str]  # as first detected: what this file's settings are remembered by
    recalled: dict[str, Any]


def scratch(name: str, size: int) -> Memo:
    """Kept for as long as this tab stays on the upload screen."""
    return st.session_state.setdefault("upload", {}).setdefault(name, Memo(size))


def _read(file: UploadedFile, role: str, options: FileOptions) -> Table | InputError:
    def attempt() -> Table | InputError:
        try:
            with st.spinner("Reading the file…", show_time=True):
                return read_table(load(file, role), options, {})
        except InputError as error:
            return error.with_traceback(None)

    return scratch(role, 2).get((file.file_id, options), attempt)


def prepare(file: UploadedFile, role: str) -> Prepared | None:
    detected = _read(file, role, FileOptions())
    headers = list(detected.columns) if isinstance(detected, Table) else []
    recalled = import_memory.recall(session.store().database, session.user(), headers) if headers else {}
    key = f"{role}-{file.file_id}"
    options = _file_settings(detected, recalled.get("file", {}), key)
    table = _read(file, role, options)
    if isinstance(table, InputError):
        text.callout(text.without_flags(str(table)), "error")
        return None
    columns = _mapping(table, recalled.get("columns", {}), f"{key}-{hash(tuple(table.columns))}")
    preview = pd.DataFrame({header: column[:PREVIEW_ROWS].to_pylist() for header, column in table.columns.items()})
    st.dataframe(preview.set_axis(pd.Index(table.lines[:PREVIEW_ROWS], name="Line")))
    if recalled.get("columns") or recalled.get("values") or recalled.get("file"):
        text.paragraph("Your settings from the last file with these headers were filled in.", "bp-small")
    return Prepared(table, columns, options, headers or list(table.columns), recalled)


def _file_settings(detected: Table | InputError, recalled: dict[str, Any], key: str) -> FileOptions:
    found = asdict(detected.detected if isinstance(detected, Table) else FileOptions())
    sheets = detected.sheets if isinstance(detected, Table | SheetNeeded) else ()

    def choice(label: str, field: str, choices: tuple[str, ...]) -> str | None:
        index = choices.index(recalled[field]) if recalled.get(field) in choices else None
        hint = f"Detected: {found[field]}" if found[field] else "Choose"
        return st.selectbox(label, choices, index, placeholder=hint, key=f"{key}-{field}", width=230)

    with st.container(horizontal=True):
        sheet = choice("Sheet", "sheet", sheets) if sheets else None
        encoding = None if sheets else choice("Encoding", "encoding", ENCODINGS)
        separator = None if sheets else choice("Separator", "separator", tuple(SEPARATORS))
        hint = "" if found["header_line"] is None else f"Detected: {found['header_line']}"
        line = st.number_input(
            "Header line (0 for none)",
            0,
            200,
            recalled.get("header_line"),
            placeholder=hint,
            key=f"{key}-line",
            width=230,
        )
    return FileOptions(encoding, separator, sheet, line)


def _mapping(table: Table, recalled: dict[str, str | None], key: str) -> dict[str, str | None]:
    guess, headers, chosen = guess_columns(table, ReadOptions()), list(table.columns), {}
    roles = ROLES[table.file.role]
    cells = st.columns(5) + st.columns(5) if len(roles) > 5 else st.columns(5)
    for cell, role in zip(cells, roles, strict=False):
        choices = headers if role.required else [_NONE, *headers]
        guessed = guess.found.get(role.name, None if role.required or role.name in guess.undecided else _NONE)
        start = (recalled[role.name] or _NONE) if role.name in recalled else guessed
        index = choices.index(start) if start in choices else None
        picked = cell.selectbox(role.label, choices, index, placeholder="Choose a column", key=f"{key}-{role.name}")
        if picked is not None and picked != guessed:
            chosen[role.name] = None if picked == _NONE else picked
    return chosen
