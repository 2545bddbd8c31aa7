"""Loading a watch list, with the analyst's word on each doubtful match."""

import streamlit as st

from bayesprobe._cases.log import MAX_EVIDENCE
from bayesprobe._changes import watch_list
from bayesprobe._errors import InputError
from bayesprobe._numbers import counted
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import preview
from bayesprobe._ui.memo import moment

MOST_ASKED = 200
_RAISE, _ENTER = "Raise its risk", "Enter it as corrupt"


def ask(case_id: str) -> None:
    session.open_dialog("Load a watch list", _load, case_id)


def _load(case_id: str) -> None:
    case, file = session.view_of(case_id).case, st.file_uploader("A list of names or ids, one on each row")
    table = preview.table_of(file, "entities")
    if file is None or table is None:
        return
    try:
        with st.spinner("Matching names…", show_time=True):
            matches = preview.kept().get(
                ("matches", file.file_id, moment(case)), lambda: watch_list.find_matches(case, table)
            )
    except InputError as error:
        preview.show_error(error)
        return
    standing, doubtful = (
        [match for match in matches if match.is_sure],
        [match for match in matches if not match.is_sure],
    )
    text.paragraph(
        f"{counted(len(standing), 'entity matches', 'entities match')} by id or by name, and {len(doubtful):,} may."
    )
    if doubtful:
        with st.container(height=min(180, 30 + 36 * len(doubtful)), gap="xxsmall"):
            for match in doubtful[:MOST_ASKED]:
                question = f'"{match.listed_as}" (line {match.line}) is {case.ledger.label(match.entity)}'
                if st.checkbox(text.literal(question), key=f"match-{file.file_id}-{match.entity}"):
                    standing.append(match)
        unasked = f" Only the first {MOST_ASKED} are shown." if len(doubtful) > MOST_ASKED else ""
        text.paragraph(f"Tick each one that is right. The others do not count.{unasked}", "bp-small")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        raises = st.radio("For a listed entity", (_RAISE, _ENTER), horizontal=True) == _RAISE
        risk = st.number_input("To, in percent", 1.0, 100.0, 50.0, 5.0, "%g", width=150) / 100 if raises else None
    source = st.text_input("Where is the list from?", file.name, MAX_EVIDENCE)
    key = file.file_id, tuple(standing), source, risk
    preview.offer(case, key, lambda: watch_list.load_watch_list(case, table, standing, source, risk), "Apply the list")
