"""Reading one file in a dialog, with the same columns, settings and questions as in New case."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._errors import BayesProbeError
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.roles import Role
from bayesprobe._ingest.table.table import Table
from bayesprobe._ui.changes import preview
from bayesprobe._ui.changes.preview import T
from bayesprobe._ui.memo import moment
from bayesprobe._ui.new_case import mapping
from bayesprobe._ui.new_case.draft import Draft


def upload(label: str, kind: str) -> tuple[Draft, Table] | None:
    """Asks for a file. Gives None until there is one that can be split into a table."""
    file = st.file_uploader(label)
    if file is None:
        return None
    draft = preview.kept().get(file.file_id, lambda: Draft({kind: file}))
    table = draft.table(kind)
    if isinstance(table, Table):
        return draft, table
    preview.show_error(table)
    mapping.file_settings(draft, kind)
    return None


def read(
    case: Case, draft: Draft, options: Callable[[dict[str, Any]], ReadOptions], work: Callable[[Reading], T]
) -> tuple[T | BayesProbeError, Reading]:
    """What `work` makes of the file under the analyst's answers so far, and what the reader met on the way."""
    key = moment(case), draft.fingerprint
    reading: Reading = preview.kept().get(("reading", key), lambda: Reading(ReadOptions()))

    def with_options() -> T:
        reading.options = options(draft.answers)
        return work(reading)

    return preview.attempt(key, with_options), reading


def columns(draft: Draft, table: Table, reading: Reading, roles: Sequence[Role], across: int = 2) -> None:
    """Asks which column has each role, in a grid that is `across` wide."""
    for first in range(0, len(roles), across):
        for place, role in zip(st.columns(across), roles[first : first + across], strict=False):
            with place:
                if role.repeats:
                    mapping.several_columns(draft, table, role, reading.repeated.get(role.name, []))
                else:
                    mapping.column(draft, table, role, reading.roles.get(table.file.role, {}))


def preview_and_settings(draft: Draft, table: Table) -> None:
    mapping.preview(table)
    with st.container(horizontal=True):
        mapping.file_settings(draft, table.file.role)
