"""Loading new risk scores."""

from functools import partial

import streamlit as st

from bayesprobe._changes import scores
from bayesprobe._ingest.table.roles import ROLES
from bayesprobe._ui import session
from bayesprobe._ui.changes import file_reading, preview
from bayesprobe._ui.new_case import checking, value_settings


def ask(case_id: str) -> None:
    session.open_dialog("Load new risk scores", _load, case_id)


def _load(case_id: str) -> None:
    case = session.view_of(case_id).case
    uploaded = file_reading.upload("A table of entity ids and risk scores", "entities")
    if uploaded is None:
        return
    draft, table = uploaded
    options, load = partial(scores.score_options, case, table), partial(scores.load_scores, case, table)
    change, reading = file_reading.read(case, draft, options, load)
    file_reading.columns(draft, table, reading, [role for role in ROLES["entities"] if role.required], 2)
    with st.expander("The file, and its settings"):
        file_reading.the_file(draft, table)
    value_settings.show(draft, reading)
    doubts = draft.open_doubts(reading)
    for number, doubt in enumerate(doubts):
        checking.question(draft, doubt, number, may_stand=not reading.blockers)
    if not doubts:
        preview.show(change, "Load the scores")
