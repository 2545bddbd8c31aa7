"""Every format that a case can be written in, by file extension."""

import re
from collections.abc import Callable

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.case_file import export_case, export_warnings
from bayesprobe._cases.store import Store
from bayesprobe._reports.build import OnProgress, build_report, quietly
from bayesprobe._reports.csv_writer import table_csv
from bayesprobe._reports.excel_writer import write_excel
from bayesprobe._reports.graphml_writer import write_graphml
from bayesprobe._reports.html_writer import write_html
from bayesprobe._reports.json_writer import write_json
from bayesprobe._reports.log_table import log_table
from bayesprobe._reports.model import Report, Written
from bayesprobe._reports.pdf_writer import write_pdf

_WRITERS: dict[str, Callable[[Report], Written]] = {
    "pdf": write_pdf,
    "html": write_html,
    "xlsx": write_excel,
    "json": write_json,
}
SHORT_FORMATS = ("pdf", "html", "xlsx")
FORMATS = (*_WRITERS, "csv", "graphml", "bayesprobe")


def export(
    store: Store, case_id: str, user: User, extension: str, is_short: bool = False, on_progress: OnProgress = quietly
) -> Written:
    """Writes a stored case in any format. `is_short` leaves the appendices out of those that people read."""
    if extension == "bayesprobe":
        content = export_case(store, case_id, user)
        return Written(content, export_warnings(content))
    case, _ = store.open(case_id, user)
    if extension == "graphml":
        return Written(write_graphml(case))
    if extension == "csv":
        return Written(table_csv(log_table(case)))
    return write_report(case, extension, is_short, on_progress)


def write_report(case: Case, extension: str, is_short: bool = False, on_progress: OnProgress = quietly) -> Written:
    report = build_report(case, not (is_short and extension in SHORT_FORMATS), on_progress)
    on_progress(0.75, "Laying it out")
    return _WRITERS[extension](report)


def file_name(case_name: str, purpose: str, extension: str) -> str:
    """A name for a download. It keeps only the letters and digits of the case's name, so it can never be a path."""
    stem = re.sub(r"[\W_]+", "-", case_name).strip("-")[:60] or "case"
    return f"{stem}-{purpose}.{extension}"
