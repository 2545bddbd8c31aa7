"""The Report screen."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import Described
from bayesprobe._reports.build import build_report
from bayesprobe._reports.export import export, file_name
from bayesprobe._reports.html_writer import write_html
from bayesprobe._reports.model import Report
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

        def make(extension: str = extension) -> bytes:
            return export(store, case.id, view.user, extension, _report).content

        with cell:
            kind = "primary" if extension == "pdf" else "secondary"
            download_button(label, make, file_name(case.name, purpose, extension), view, type=kind, width="stretch")


def details_form(view: session.View) -> None:
    details = view.case.details

    def save() -> None:
        event = Described(*(st.session_state[f"{field}-{view.case.id}"].strip() for field in details.__struct_fields__))
        if event != details:
            session.commit(view.case.id, event, "Saved.")

    def field(name: str) -> dict:
        return {"value": getattr(details, name), "key": f"{name}-{view.case.id}", "disabled": not view.can_edit}

    with st.form("details"):
        st.text_input("Author", max_chars=120, **field("author"))
        left, right = st.columns(2)
        left.text_input("Currency", max_chars=8, placeholder="£ or EUR", **field("currency"))
        right.text_input("Cost unit", max_chars=30, placeholder="hours", **field("cost_unit"))
        st.text_input("Confidentiality mark", max_chars=60, **field("confidentiality"))
        st.text_area("Your summary", max_chars=6_000, height=110, **field("summary"))
        text.paragraph("Save before you download, or your changes will not be in the file.", "bp-small")
        st.form_submit_button("Save to the report", on_click=save, disabled=not view.can_edit)
    session.show_message()


def preview(view: session.View) -> None:
    with st.spinner("Writing the report…", show_time=True):
        report = _report(view.case)
    for warning in _reports.get((moment(view.case), "fonts"), lambda: font_warnings(report)):
        text.callout(warning, "warning")
    st.iframe(write_html(report).content.decode(), height=640)
