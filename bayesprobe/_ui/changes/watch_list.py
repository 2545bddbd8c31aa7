"""Loading a watch list, with the analyst's word on its columns and on each match."""

import math
from dataclasses import replace

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_EVIDENCE
from bayesprobe._changes.watch_list import load_watch_list
from bayesprobe._changes.watch_list_matching import Match, Matches, find_matches
from bayesprobe._errors import BayesProbeError
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.roles import ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.watch_list import read_watch_list
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import file_reading, preview
from bayesprobe._ui.new_case.draft import Draft
from bayesprobe._wording.messages import without_flags

MATCHES_TO_A_PAGE = 100
_RAISE = "Raise its risk score"
_MAIN_ROLES = ("name", "entity")


@session.case_dialog("Load a watch list", wide=True)
def ask(case: Case) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        uploaded = file_reading.upload("A list of names or ids, one on each row", "watch list")
    if uploaded is None:
        with right:
            text.paragraph(
                "Such as debarred suppliers, or a sanctions list. You will see which of this case's entities it names "
                "before anything changes."
            )
        return
    draft, table = uploaded

    def match(reading: Reading) -> Matches:
        listed = read_watch_list(table, reading)
        is_vouched_for = reading.roles["watch list"].get("entity", "") == draft.answers.get("ledgers_ids_in")
        return find_matches(case, replace(listed, has_ledgers_ids=is_vouched_for))

    matches, reading = file_reading.read(case, draft, lambda answers: ReadOptions(answers["columns"]), match)
    with left:
        _columns(draft, table, reading)
    with right:
        if isinstance(matches, BayesProbeError):
            preview.show_error(matches)
            return
        text.paragraph(matches.summary, "bp-strong")
        for notice in matches.notices:
            text.callout(without_flags(notice), "warning")
        if matches.found:
            _apply(case, table, _ticked(case, draft, matches.found))


def _columns(draft: Draft, table: Table, reading: Reading) -> None:
    roles = ROLES["watch list"]
    file_reading.columns(draft, table, reading, [role for role in roles if role.name in _MAIN_ROLES])
    if header := reading.roles.get("watch list", {}).get("entity"):
        key = f"ledgers-ids-{draft.key}-{header}"
        st.checkbox(
            "These are this ledger's own ids, so an id alone is a match",
            draft.answers.get("ledgers_ids_in") == header,
            key,
            on_change=lambda: draft.answer({"ledgers_ids_in": header if st.session_state[key] else None}),
        )
    with st.expander("Other names, and file settings"):
        file_reading.columns(draft, table, reading, [role for role in roles if role.name not in _MAIN_ROLES])
        file_reading.preview_and_settings(draft, table)
    for notice in table.notices:
        text.paragraph(notice, "bp-small")


def _ticked(case: Case, draft: Draft, matches: list[Match]) -> list[int]:
    """The entities whose matches count. A sure one starts ticked."""
    changed: dict[Match, bool] = preview.kept().get(("ticks", draft.key), dict)
    pages = math.ceil(len(matches) / MATCHES_TO_A_PAGE)
    page = st.number_input(f"Page, of {pages:,}", 1, pages, width=140) if pages > 1 else 1
    shown = matches[(page - 1) * MATCHES_TO_A_PAGE :][:MATCHES_TO_A_PAGE]
    with st.container(height=250 if len(shown) > 6 else "content", border=True, gap="xxsmall"):
        for match in shown:
            label = text.literal(match.in_words(case.ledger))
            changed[match] = st.checkbox(label, changed.get(match, not match.doubt), f"match-{draft.key}-{hash(match)}")
    ticked = [match.entity for match in matches if changed.get(match, not match.doubt)]
    text.paragraph(f"{len(ticked):,} of {len(matches):,} are ticked, and only those count. Check each one.", "bp-small")
    return ticked


def _apply(case: Case, table: Table, entities: list[int]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        raises = st.radio("For a listed entity", (_RAISE, "Enter it as corrupt"), horizontal=True) == _RAISE
        risk = st.number_input("To, in percent", 1.0, 100.0, 50.0, 5.0, "%g", width=130) / 100 if raises else None
        source = st.text_input("Where is the list from?", table.file.name, MAX_EVIDENCE)
    key = table.file.sha256, tuple(entities), source, risk
    preview.offer(case, key, lambda: load_watch_list(case, table.file, entities, source, risk), "Apply the list")
