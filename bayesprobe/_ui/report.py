"""The Report screen's downloads and preview."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._reports.build import build_report
from bayesprobe._reports.export import export, file_name
from bayesprobe._reports.html_writer import write_html
from bayesprobe._reports.model import Report, Written
from bayesprobe._reports.pdf_writer import font_warnings
from bayesprobe._ui import session, text
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.memo import Memo, moment

DOWNLOADS = {
    "pdf": ("PDF", "report"),
    "xlsx": ("Excel", "report"),
    "html": ("HTML", "report"),
    "json": ("JSON", "report"),
    "csv": ("Audit log (CSV)", "log"),
    "bayesprobe": ("Case file", "case"),
}
_reports = Memo(8)


def _report(case: Case) -> Report:
    return _reports.get(moment(case), lambda: build_report(case))


def downloads(view: session.View) -> None:
    store, case = session.store(), view.case
    cells = [cell for _ in range(len(DOWNLOADS) // 2) for cell in st.columns(2)]
    for cell, (extension, (label, purpose)) in zip(cells, DOWNLOADS.items(), strict=True):

        def make(extension: str = extension) -> Written:
            return export(store, case.id, view.user, extension, _report)

        with cell:
            name = file_name(case.name, purpose, extension)
            download_button(
                label, make, name, view, look="primary" if extension == "pdf" else "secondary", width="stretch"
            )


def preview(view: session.View) -> None:
    with st.spinner("Writing the report…", show_time=True):
        report = _report(view.case)
    for warning in _reports.get((moment(view.case), "fonts"), lambda: font_warnings(report)):
        text.callout(warning, "warning")
    st.iframe(write_html(report).content.decode(), height=640)
