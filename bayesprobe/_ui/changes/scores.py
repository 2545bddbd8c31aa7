"""Loading new risk scores."""

import streamlit as st

from bayesprobe._changes import scores
from bayesprobe._errors import InputError
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.guessing import guess_columns
from bayesprobe._ui import session
from bayesprobe._ui.changes import preview
from bayesprobe._ui.new_case import value_settings
from bayesprobe._ui.new_case.draft import Draft


def ask(case_id: str) -> None:
    session.open_dialog("Load new risk scores", _load, case_id)


def _load(case_id: str) -> None:
    case, file = session.view_of(case_id).case, st.file_uploader("A table of entity ids and risk scores")
    table = preview.table_of(file, "entities")
    if file is None or table is None:
        return
    draft = preview.kept().get(("draft", file.file_id), lambda: Draft({"entities": file}))
    guessed, headers = guess_columns(table, scores.score_options(case, table, {})).found, list(table.columns)
    for column, (role, label) in zip(
        st.columns(2), {"entity": "Entity id", "prior": "Risk score"}.items(), strict=True
    ):
        start = headers.index(guessed[role]) if role in guessed else None
        draft.answers["columns"][role] = column.selectbox(label, headers, start, key=f"{role}-{file.file_id}")
    if None in draft.answers["columns"].values():
        return
    questions = st.container()
    try:
        reading = Reading(scores.score_options(case, table, draft.answers))
    except InputError as error:
        preview.show_error(error)
        return
    preview.offer(
        case, (file.file_id, repr(draft.answers)), lambda: scores.load_scores(case, table, reading), "Load the scores"
    )
    with questions:
        value_settings.show(draft, reading)
