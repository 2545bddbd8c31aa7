"""Step 1: the files."""

from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._reports.csv_writer import csv_bytes
from bayesprobe._ui import text
from bayesprobe._ui.downloads import download_button

TEMPLATES: dict[str, tuple[tuple[str, ...], list[tuple]]] = {
    "transactions": (
        ("transaction_id", "date", "payer", "payee", "amount", "cost"),
        [("T1", "2026-03-04", "A-001", "B-002", "1200.50", 2), ("T2", "2026-03-11", "B-002", "C-003", "800.00", 1)],
    ),
    "entities": (
        ("entity", "name", "risk score"),
        [
            ("A-001", "First Example Ltd", 0.3),
            ("B-002", "Second Example Ltd", 0.12),
            ("C-003", "Third Example Ltd", 0.05),
        ],
    ),
}
_ASKS = {
    "transactions": (
        "Transactions",
        "One row for each payment, as your system exports it: CSV, a workbook, Parquet or a zip.",
    ),
    "entities": (
        "Entities (optional)",
        "One row for each party, with its name, its risk score or other facts about it.",
    ),
}


def show() -> dict[str, UploadedFile]:
    files = {}
    for column, (role, (label, about)) in zip(st.columns(2), _ASKS.items(), strict=True):
        with column:
            files[role] = st.file_uploader(label, key=f"file-{role}")
            with st.container(horizontal=True, vertical_alignment="center"):
                text.paragraph(about, "bp-small")
                template = partial(csv_bytes, *TEMPLATES[role])
                download_button("Template", template, f"{role}.csv", key=f"template-{role}", type="tertiary")
    return {role: file for role, file in files.items() if file}
