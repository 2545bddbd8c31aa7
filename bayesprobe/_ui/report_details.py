"""The author, units and summary that the analyst gives the report."""

from typing import Any, NamedTuple

import msgspec
import streamlit as st

from bayesprobe._cases.log import Described
from bayesprobe._ui import session, text, widgets


class _Edit(NamedTuple):
    was: str
    now: str


def _key(case_id: str, field: str) -> str:
    return f"{field}-{case_id}"


def _edits(case_id: str) -> dict[str, _Edit]:
    """The fields that are typed but not saved. Only these are written, so a stale tab cannot blank another's work."""
    return session.of_case(case_id).setdefault("edits", {})


def _note_edits(case_id: str, shown: Described) -> None:
    edits = _edits(case_id)
    for field in shown.__struct_fields__:
        was = edits[field].was if field in edits else getattr(shown, field)
        edit = _Edit(was, st.session_state[_key(case_id, field)])
        if edit.now.strip() == edit.was:
            edits.pop(field, None)
        else:
            edits[field] = edit


def _save(case_id: str, shown: Described) -> None:
    _note_edits(case_id, shown)
    edits = _edits(case_id)
    latest = session.view_of(case_id).case.details
    clashes = [field for field, edit in edits.items() if getattr(latest, field) not in (edit.was, edit.now.strip())]
    if clashes:
        edits.update({field: edits[field]._replace(was=getattr(latest, field)) for field in clashes})
        changed = " and ".join(clashes).replace("_", " ")
        session.say(
            f"Not saved: the {changed} changed elsewhere, as the preview shows. Save again to use yours.", "warning"
        )
        return
    merged = msgspec.structs.replace(latest, **{field: edit.now.strip() for field, edit in edits.items()})
    if merged == latest or session.commit(case_id, merged, "Saved."):
        edits.clear()


def show(view: session.View) -> None:
    case_id = view.case.id
    details = view.case.details
    edits = _edits(case_id)

    def box(field: str) -> dict[str, Any]:
        key = _key(case_id, field)
        value = edits[field].now if field in edits else getattr(details, field)
        if st.session_state.get(key) != value:  # setting it anyway would wipe what is being typed
            st.session_state[key] = value
        return {"key": key, "on_change": _note_edits, "args": (case_id, details), "disabled": not view.can_edit}

    with st.container(border=True):
        st.text_input("Author", max_chars=120, **box("author"))
        left, right = st.columns(2)
        left.text_input("Currency", max_chars=8, placeholder="£ or EUR", **box("currency"))
        right.text_input("Cost unit", max_chars=30, placeholder="hours", **box("cost_unit"))
        st.text_input("Confidentiality mark", max_chars=60, **box("confidentiality"))
        st.text_area("Your summary", max_chars=6_000, height=110, **box("summary"))
        with st.container(horizontal=True, vertical_alignment="center"):
            style: dict[str, Any] = {"type": "primary" if edits else "secondary", "disabled": not view.can_edit}
            st.button("Save to the report", "save-details", on_click=_save, args=(case_id, details), **style)
            text.paragraph("Not saved yet. A download saves it first." if edits else "", "bp-small")
    saved = {_key(case_id, field): getattr(details, field) for field in details.__struct_fields__}
    with st.container(key="hotkeys"):
        widgets.script("unsaved")(key="unsaved", data={"saved": saved})
