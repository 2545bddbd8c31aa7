"""Bringing back a filled-in work list."""

from functools import partial
from typing import Any

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._changes.returned_work import record_outcomes
from bayesprobe._changes.work_list_columns import roles_of
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ui import session
from bayesprobe._ui.changes import file_reading, preview
from bayesprobe._ui.new_case import checking, value_settings


def _options(answers: dict[str, Any]) -> ReadOptions:
    return ReadOptions(answers["columns"], decimal=answers.get("decimal"))


@session.case_dialog("Bring back a work list", wide=True)
def ask(case: Case) -> None:
    uploaded = file_reading.upload("The work list, with a verdict on each row that was audited", "outcomes")
    if uploaded is None:
        return
    draft, table = uploaded
    record = partial(record_outcomes, case, table, session.user().name, yes_means=draft.answers.get("yes_means"))
    change, reading = file_reading.read(case, draft, _options, record)
    with st.expander("Columns, and file settings", expanded="transaction_id" not in reading.roles.get("outcomes", ())):
        file_reading.columns(draft, table, reading, [role for role in roles_of(case.ledger) if role.name != "rank"], 5)
        file_reading.preview_and_settings(draft, table)
    value_settings.show(draft, reading)
    for number, doubt in enumerate(reading.doubts):
        checking.question(draft, doubt, number, may_stand=False)
    if not reading.doubts:
        preview.show(change, "Record them")
