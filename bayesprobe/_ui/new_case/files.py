"""Step 1: the files."""

from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._reports.csv_writer import csv_bytes
from bayesprobe._ui import text
from bayesprobe._ui.downloads import download_button

_LABELS = {"transactions": "Transactions", "entities": "Entities (optional)"}
_ABOUT = {
    "transactions": "One row for each payment, as your system exports it: CSV, a workbook, Parquet or a zip.",
    "entities": "One row for each party, with its name, its risk score or other facts about it.",
}
_TEMPLATES: dict[str, list[tuple]] = {
    "transactions": [
        ("transaction_id", "date", "payer", "payee", "amount", "cost"),
        ("T1", "2026-03-04", "A-001", "B-002", "1200.50", 2),
        ("T2", "2026-03-11", "B-002", "C-003", "800.00", 1),
    ],
    "entities": [
        ("entity", "name", "risk score"),
        ("A-001", "First Example Ltd", 0.3),
        ("B-002", "Second Example Ltd", 0.12),
        ("C-003", "Third Example Ltd", 0.05),
    ],
}


def show(kept: dict[str, UploadedFile]) -> dict[str, UploadedFile]:
    """Asks for the files. Those `kept` so far stay until they are replaced or removed, even if the boxes have been
    emptied by a visit to another screen."""
    files: dict[str, UploadedFile | None] = kept | st.session_state.get("changed_files", {})
    for column, (role, label) in zip(st.columns(2), _LABELS.items(), strict=True):
        with column:
            in_box = st.file_uploader(label, key=f"file-{role}", on_change=_take_from_box, args=(role,))
            file = files[role] = in_box or files.get(role)
            with st.container(horizontal=True, vertical_alignment="center"):
                if file and not in_box:
                    text.paragraph(f"Still using {file.name}.", "bp-label")
                    st.button("Remove it", f"remove-{role}", on_click=_take_from_box, args=(role,), type="tertiary")
                else:
                    text.paragraph(_ABOUT[role], "bp-small")
                    header, *rows = _TEMPLATES[role]
                    download_button("Template", partial(csv_bytes, header, rows), f"{role}.csv", look="tertiary")
    return {role: file for role in _LABELS if (file := files[role])}


def _take_from_box(role: str) -> None:
    st.session_state.setdefault("changed_files", {})[role] = st.session_state.get(f"file-{role}")
