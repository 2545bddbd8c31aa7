"""The Report screen's downloads, and its preview of the pages."""

import base64
from functools import partial
from typing import Any

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._errors import BayesProbeError
from bayesprobe._reports.build import OnProgress, quietly
from bayesprobe._reports.export import SHORT_FORMATS, export, file_name, write_report
from bayesprobe._reports.model import Written
from bayesprobe._reports.page_images import page_count, page_image
from bayesprobe._ui import session, text
from bayesprobe._ui.downloads import Look, download_button
from bayesprobe._ui.memo import Memo, moment

DOWNLOADS = {
    "pdf": ("PDF", "report"),
    "xlsx": ("Excel", "report"),
    "html": ("HTML", "report"),
    "json": ("JSON", "report"),
    "csv": ("Audit log (CSV)", "log"),
    "bayesprobe": ("Case file", "case"),
}
_SHORT_HELP = "For the PDF, HTML and Excel. The appendices hold the method, the model's estimates and the log."
_pdfs = Memo(8)
_pages = Memo(24)


def _pdf(case: Case, is_short: bool, on_progress: OnProgress = quietly) -> Written:
    return _pdfs.get((moment(case), is_short), lambda: write_report(case, "pdf", is_short, on_progress))


def _kept(view: session.View) -> dict[str, Any]:
    return session.of_case(view.case.id).setdefault("report", {"is_short": False, "page": 1})


def downloads(view: session.View) -> None:
    store = session.store()
    case = view.case
    kept = _kept(view)
    buttons = st.container(key="report-downloads")
    key = f"short-{case.id}"
    st.session_state.setdefault(key, kept["is_short"])
    is_short = kept["is_short"] = st.toggle("Short version, without the appendices", key=key, help=_SHORT_HELP)

    def make(extension: str) -> Written:
        if extension == "pdf":
            return _pdf(store.open(case.id, view.user)[0], is_short)
        return export(store, case.id, view.user, extension, is_short)

    cells = [cell for _ in range(len(DOWNLOADS) // 2) for cell in buttons.columns(2)]
    for cell, (extension, (label, purpose)) in zip(cells, DOWNLOADS.items(), strict=True):
        name = file_name(case.name, "short-report" if is_short and extension in SHORT_FORMATS else purpose, extension)
        look: Look = "primary" if extension == "pdf" else "secondary"
        with cell:
            download_button(label, partial(make, extension), name, view, look=look, width="stretch")


def preview(view: session.View) -> None:
    kept = _kept(view)
    bar = st.empty()
    try:
        pdf = _pdf(view.case, kept["is_short"], lambda share, doing: bar.progress(share, f"{doing}…"))
    except BayesProbeError as error:
        text.callout(str(error), "error")
        return
    finally:
        bar.empty()
    for warning in pdf.warnings:
        text.callout(warning, "warning")
    count = page_count(pdf.content)
    number = kept["page"] = min(kept["page"], count)
    _pager(kept, number, count)
    page = _pages.get((moment(view.case), kept["is_short"], number), lambda: page_image(pdf.content, number))
    source = f"data:image/png;base64,{base64.b64encode(page.png).decode()}"
    with st.container(height=600, key=f"report-page-{number}"):
        text.show(text.tag("img", css="bp-page", src=source, alt=page.text))


def _turn_to(kept: dict[str, Any], page: int | None = None) -> None:
    """Turns to this page, or else to the one in the box."""
    chosen = page or st.session_state["report-page"]
    if isinstance(chosen, int):  # once the number of pages changes, the box can send back its old label as text
        kept["page"] = chosen


def _pager(kept: dict[str, Any], number: int, count: int) -> None:
    turn_to = partial(_turn_to, kept)

    st.session_state["report-page"] = number
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Previous page", on_click=turn_to, args=(number - 1,), disabled=number == 1)
        st.selectbox(
            "Page",
            range(1, count + 1),
            format_func=lambda page: f"Page {page:,} of {count:,}",
            key="report-page",
            on_change=turn_to,
            label_visibility="collapsed",
            width=170,
        )
        st.button("Next page", on_click=turn_to, args=(number + 1,), disabled=number == count)
