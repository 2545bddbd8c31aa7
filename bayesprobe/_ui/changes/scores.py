"""Loading new risk scores."""

from functools import partial

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._changes import scores
from bayesprobe._ingest.table.roles import ROLES
from bayesprobe._ui import session
from bayesprobe._ui.changes import file_reading, preview
from bayesprobe._ui.new_case import checking, value_settings


@session.case_dialog("Load new risk scores")
def ask(case: Case) -> None:
    uploaded = file_reading.upload("A table of entity ids and risk scores", "entities")
    if uploaded is None:
        return
    draft, table = uploaded
    options = partial(scores.score_options, case, table)
    change, reading = file_reading.read(case, draft, options, partial(scores.load_scores, case, table))
    file_reading.columns(draft, table, reading, [role for role in ROLES["entities"] if role.required])
    with st.expander("The file, and its settings"):
        file_reading.preview_and_settings(draft, table)
    value_settings.show(draft, reading)
    doubts = draft.open_doubts(reading)
    for number, doubt in enumerate(doubts):
        checking.question(draft, doubt, number, may_stand=not reading.blockers)
    if not doubts:
        preview.show(change, "Load the scores")
