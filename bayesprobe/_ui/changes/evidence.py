"""Attaching evidence to an audit, and getting it back. It is only ever a download, and is never shown."""

from functools import partial

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.files import MAX_EVIDENCE_BYTES
from bayesprobe._changes.evidence import attach, safe_name
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import preview
from bayesprobe._ui.downloads import download_button


@session.case_dialog("Attach evidence")
def ask(case: Case, row: int) -> None:
    text.paragraph(f"To the audit of {case.ledger.transaction_id(row)}. Anyone who may view the case can download it.")
    if file := st.file_uploader("The file", max_upload_size=MAX_EVIDENCE_BYTES // 10**6):
        preview.offer(case, (row, file.file_id), lambda: attach(case, row, file.name, file.getvalue()), "Attach it")


def downloads(view: session.View) -> None:
    names = {
        number: f"{view.case.ledger.transaction_id(attached.row)}: {attached.file.name}"
        for number, attached in reversed(list(view.case.casework.attachments.items()))
    }
    if names:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            number = st.selectbox("Evidence files", list(names), format_func=names.__getitem__, width=360)
            _download(view, number, "Download")


def of_audit(view: session.View, row: int) -> None:
    for number, attached in view.case.casework.attachments.items():
        if attached.row == row:
            _download(view, number, attached.file.name)
    if view.can_edit and row in view.case.casework.audits:
        st.button("Attach evidence", icon=":material/attach_file:", on_click=ask, args=(view.case.id, row))


def _download(view: session.View, number: int, label: str) -> None:
    file = view.case.casework.attachments[number].file
    content = partial(session.store().stored_file, view.case.id, view.user, file.sha256, number)
    download_button(label, content, safe_name(file.name), view, key=f"{label} {number}")
