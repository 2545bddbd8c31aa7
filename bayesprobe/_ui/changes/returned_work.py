"""Bringing back a filled-in work list."""

import streamlit as st

from bayesprobe._changes.returned_work import record_outcomes
from bayesprobe._ui import session
from bayesprobe._ui.changes import preview


def ask(case_id: str) -> None:
    session.open_dialog("Bring back a work list", _record, case_id, wide=True)


def _record(case_id: str) -> None:
    case, user, _ = session.view_of(case_id)
    file = st.file_uploader("The work list, with a verdict on each row that was audited")
    if (table := preview.table_of(file, "outcomes")) is not None:
        preview.offer(case, table.file.sha256, lambda: record_outcomes(case, table, user.name), "Record them")
