"""Merging two ids, and taking them apart again."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._changes import merging
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import preview
from bayesprobe._wording.results import risk_or_finding
from bayesprobe._work import search

LISTED = 50
_TITLE = "Merge two ids that are one firm"


@session.case_dialog(_TITLE)
def ask(case: Case) -> None:
    ways: dict[str, Callable[[Case], None]] = {}
    if pairs := merging.likely_pairs(case)[:LISTED]:
        ways["A likely pair"] = partial(_likely_pair, pairs=pairs)
    ways["Any two"] = _any_two
    if case.casework.footing.merges.by_id:
        ways["Undo a merge"] = _unmerge
    way = st.radio("Choose", list(ways), horizontal=True, label_visibility="collapsed") if len(ways) > 1 else "Any two"
    ways[way](case)


@session.case_dialog(_TITLE)
def ask_about(case: Case, one: int, other: int) -> None:
    kept = st.selectbox("The one to keep", [one, other], format_func=case.ledger.label_with_id)
    _merge(case, kept, other if kept == one else one)


def _likely_pair(case: Case, pairs: list[merging.LikelyPair]) -> None:
    label = case.ledger.label_with_id
    pair = st.selectbox("Likely pairs", pairs, format_func=lambda pair: f"{label(pair.kept)} and {label(pair.other)}")
    text.paragraph(f"They have {pair.because}.", "bp-small")
    _merge(case, pair.kept, pair.other)


def _any_two(case: Case) -> None:
    left, right = st.columns(2)
    with left:
        kept = _find(case, "The one to keep")
    with right:
        other = _find(case, "The other")
    if kept is not None and other is not None:
        _merge(case, kept, other)


def _unmerge(case: Case) -> None:
    names = {
        other: f"{case.ledger.label_with_id(other)}, merged in entry {merge.number}"
        for other, merge in case.casework.footing.merges.by_id.items()
    }
    other = st.selectbox("Merged id", list(names), format_func=names.__getitem__)
    preview.offer(case, ("unmerge", other), lambda: merging.unmerge(case, other), "Take them apart")


def _find(case: Case, label: str) -> int | None:
    query = st.text_input(label, placeholder="Part of a name or an id").strip()
    if not query:
        return None
    entities, count = search.find_entities(case.ledger, query, LISTED)
    if not count:
        text.paragraph("No entity matches.", "bp-small")
        return None
    return st.selectbox(
        f"{label}: matches", entities.tolist(), format_func=case.ledger.label_with_id, label_visibility="collapsed"
    )


def _merge(case: Case, kept: int, other: int) -> None:
    corrupt = None
    if {case.state.status(kept), case.state.status(other)} == {True, False}:
        sides = (
            f"{case.ledger.label(entity)} was {risk_or_finding(case.casework, entity)} in log entry "
            f"{case.casework.settled_by[entity]}"
            for entity in (kept, other)
        )
        text.callout(f"Their findings conflict: {', but '.join(sides)}.", "warning")
        stands = st.radio("Which stands for the one firm?", ("Corrupt", "Legitimate"), None, horizontal=True)
        if stands is None:
            return
        corrupt = stands == "Corrupt"
    reason = st.text_input("How do you know? (optional)", max_chars=MAX_NOTE)
    choices = kept, other, corrupt, reason
    preview.offer(case, choices, lambda: merging.merge(case, *choices), "Merge them")
