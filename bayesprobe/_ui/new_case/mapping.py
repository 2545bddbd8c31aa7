"""Beside the check: which column is what, and how each file is split."""

import re
from dataclasses import asdict
from typing import Any

import pandas as pd
import streamlit as st

from bayesprobe._ingest.file.workbook import SheetNeeded
from bayesprobe._ingest.options import SEPARATORS, FileOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.roles import FURTHER, ROLES, Role
from bayesprobe._ingest.table.table import Table
from bayesprobe._network.graph import MAX_PARTIES
from bayesprobe._ui import text
from bayesprobe._ui.new_case.draft import Draft

PREVIEW_ROWS = 4
MAIN_ROLES = 3  # the payer, the payee and the amount come first
_COMMON_ENCODINGS = ("utf-8", "cp1252", "utf-16", "utf-16-le", "utf-16-be")
_REGIONAL_ENCODINGS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "gbk", "big5", "cp932", "cp949")
ENCODINGS = _COMMON_ENCODINGS + _REGIONAL_ENCODINGS
_NONE = "(none)"
_LIKELY_PARTY = re.compile(
    r"approv(er|ed.?by)|authori[sz](er|ed.?by)|broker|agent|intermediar|requester|signed.?by", re.IGNORECASE
)


def show(draft: Draft, reading: Reading) -> None:
    table = draft.table("transactions")
    if isinstance(table, Table):
        _main_columns(draft, table, reading.roles.get("transactions", {}))
    for kind in draft.files:
        table = draft.table(kind)
        lacks_ids = kind == "entities" and kind in reading.roles and "entity" not in reading.roles[kind]
        title = "Other columns, and file settings" if kind == "transactions" else "The entities file"
        with st.expander(title, expanded=lacks_ids or not isinstance(table, Table)):
            if isinstance(table, Table):
                for role in ROLES[kind][MAIN_ROLES if kind == "transactions" else 0 :]:
                    column(draft, table, role, reading.roles.get(kind, {}))
                preview(table)
            file_settings(draft, kind)
    if draft.is_recalled:
        text.paragraph("Your answers for the last file with these headers were filled in.", "bp-small")
    if draft.is_recalled or draft.accepted or draft.answers != {"columns": {}}:
        st.button("Forget my answers", on_click=draft.start_again, type="tertiary", icon=":material/undo:")


def _main_columns(draft: Draft, table: Table, header_by_role: dict[str, str]) -> None:
    for role in ROLES["transactions"][:MAIN_ROLES]:
        column(draft, table, role, header_by_role)
    if "payer" in draft.answers:
        key = f"payer-{draft.key}"

        def renamed() -> None:
            draft.answer({"payer": st.session_state[key].strip() or draft.answers["payer"]})

        st.text_input("The one payer's name", draft.answers["payer"], 120, key, on_change=renamed)
    _further_parties(draft, table, header_by_role)


def preview(table: Table) -> None:
    rows = pd.DataFrame({header: cells[:PREVIEW_ROWS].to_pylist() for header, cells in table.columns.items()})
    st.dataframe(rows.set_axis(pd.Index(table.lines[:PREVIEW_ROWS], name="Line")))


def column(draft: Draft, table: Table, role: Role, header_by_role: dict[str, str]) -> None:
    may_be_none = not role.required or role.name in ("amount", "prior")
    current = header_by_role.get(role.name, _NONE if may_be_none and role.name != "amount" else None)
    choices = list(dict.fromkeys([_NONE, *table.columns] if may_be_none else table.columns))
    if current and current not in choices:
        choices.append(current)
    index = choices.index(current) if current else None
    key = f"column-{draft.key}-{table.file.role}-{role.name}-{index if current else ''}"

    def chosen() -> None:
        picked = st.session_state.pop(key, None)  # gone already, if the browser sends the same choice twice
        if picked is None:
            return
        # The column leaves any other role that it was given, so that a payer and a payee can be swapped.
        for other in ROLES[table.file.role]:
            if draft.answers["columns"].get(other.name) == picked:
                del draft.answers["columns"][other.name]
        draft.answer({"columns": {role.name: None if picked == _NONE else picked}})

    st.selectbox(
        role.label,
        choices,
        index,
        key=key,
        format_func=lambda header: _with_example(table, header),
        placeholder="Choose a column",
        on_change=chosen,
    )


def several_columns(draft: Draft, table: Table, role: Role, current: list[str]) -> None:
    key = f"columns-{draft.key}-{role.name}-{hash(tuple(current))}"
    st.multiselect(
        role.label,
        list(table.columns),
        current,
        key=key,
        format_func=lambda header: _with_example(table, header),
        placeholder="None",
        on_change=lambda: draft.answer({"columns": {role.name: st.session_state[key]}}),
    )


def _with_example(table: Table, header: str) -> str:
    """Adds a column's first cell to its name if the file has no header, since "column 2" says nothing."""
    is_unnamed = table.detected.header_line == 0 and header in table.columns and len(table)
    return f"{header}: {table.cell(header, 0)[:40]}" if is_unnamed else header


def _further_parties(draft: Draft, table: Table, header_by_role: dict[str, str]) -> None:
    taken = [header for role, header in header_by_role.items() if not role.startswith(FURTHER)]
    chosen = [header for header in draft.answers.get("parties", ()) if header in table.columns]
    free = [header for header in table.columns if header not in taken or header in chosen]
    if not free:
        return
    key = f"parties-{draft.key}-{hash((*chosen, *free))}"
    st.multiselect(
        "Further parties, such as an approver (optional)",
        free,
        chosen,
        key=key,
        max_selections=MAX_PARTIES - 2,
        placeholder="None",
        on_change=lambda: draft.answer({"parties": st.session_state[key]}),
    )
    likely = [header for header in free if _LIKELY_PARTY.search(header) and header not in chosen]
    if likely and len(chosen) < MAX_PARTIES - 2:
        label = text.literal(f'Count "{likely[0]}" as a party')
        st.button(label, icon=":material/person_add:", on_click=draft.answer, args=({"parties": [*chosen, likely[0]]},))


def file_settings(draft: Draft, kind: str) -> None:
    table = draft.table(kind, detected=True)
    given = draft.file_answers.setdefault(kind, {})
    detected = asdict(table.detected if isinstance(table, Table) else FileOptions())
    sheets = table.sheets if isinstance(table, Table | SheetNeeded) else ()

    def kept(field: str) -> dict[str, Any]:
        key = f"file-{draft.key}-{kind}-{field}"
        hint = "" if detected[field] is None else f"Detected: {detected[field]}"
        return {"key": key, "placeholder": hint, "on_change": lambda: given.update({field: st.session_state[key]})}

    choices = {"sheet": sheets} if sheets else {"encoding": ENCODINGS, "separator": tuple(SEPARATORS)}
    for field, options in choices.items():
        start = options.index(given[field]) if given.get(field) in options else None
        st.selectbox(field.capitalize(), options, start, **kept(field))
    st.number_input("Header line (0 for none)", 0, 200, given.get("header_line"), **kept("header_line"))
