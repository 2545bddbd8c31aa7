"""Merging two ids, and taking them apart again."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._changes import merging
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import preview
from bayesprobe._wording.results import risk_or_finding
from bayesprobe._work import search

LISTED = 50


def ask(case_id: str) -> None:
    session.open_dialog("Merge two ids that are one firm", _choose, case_id)


def ask_about(case_id: str, one: int, other: int) -> None:
    session.open_dialog("Merge two ids that are one firm", _these, case_id, one, other)


def _these(case_id: str, one: int, other: int) -> None:
    case = session.view_of(case_id).case
    kept = st.selectbox("The one to keep", [one, other], format_func=case.ledger.label_with_id)
    _merge(case, kept, one + other - kept)


def _choose(case_id: str) -> None:
    case = session.view_of(case_id).case
    pairs = merging.likely_pairs(case)[:LISTED]
    ways = ["A likely pair"] * bool(pairs) + ["Any two"] + ["Undo a merge"] * bool(case.casework.footing.merges.by_id)
    way = st.radio("Choose", ways, horizontal=True, label_visibility="collapsed") if len(ways) > 1 else ways[0]
    if way == "Undo a merge":
        names = {
            other: f"{case.ledger.label_with_id(other)}, merged in entry {merge.number}"
            for other, merge in case.casework.footing.merges.by_id.items()
        }
        other = st.selectbox("Merged id", list(names), format_func=names.__getitem__)
        preview.offer(case, ("unmerge", other), lambda: merging.unmerge(case, other), "Take them apart")
    elif way == "A likely pair":
        pair = st.selectbox(
            "Likely pairs",
            pairs,
            format_func=lambda each: (
                f"{case.ledger.label_with_id(each.kept)} and {case.ledger.label_with_id(each.other)}"
            ),
        )
        text.paragraph(f"They have {pair.because}.", "bp-small")
        _merge(case, pair.kept, pair.other)
    else:
        with (columns := st.columns(2))[0]:
            kept = _find(case, "The one to keep")
        with columns[1]:
            merged = _find(case, "The other")
        if kept is not None and merged is not None:
            _merge(case, kept, merged)


def _find(case: Case, label: str) -> int | None:
    query = st.text_input(label, placeholder="Part of a name or an id").strip()
    found = search.find_entities(case.ledger, query, LISTED)[0].tolist() if query else []
    if query and not found:
        text.paragraph("No entity matches.", "bp-small")
    if not found:
        return None
    return st.selectbox(f"{label}: matches", found, format_func=case.ledger.label_with_id, label_visibility="collapsed")


def _merge(case: Case, kept: int, other: int) -> None:
    corrupt = None
    if {case.state.status(kept), case.state.status(other)} == {True, False}:
        sides = (
            f"{case.ledger.label(each)} was {risk_or_finding(case.casework, each)} in log entry "
            f"{case.casework.settled_by[each]}"
            for each in (kept, other)
        )
        text.callout(f"Their findings conflict: {', but '.join(sides)}.", "warning")
        stands = st.radio("Which stands for the one firm?", ("Corrupt", "Legitimate"), None, horizontal=True)
        if stands is None:
            return
        corrupt = stands == "Corrupt"
    reason = st.text_input("How do you know? (optional)", max_chars=MAX_NOTE)
    preview.offer(
        case, (kept, other, corrupt, reason), lambda: merging.merge(case, kept, other, corrupt, reason), "Merge them"
    )
