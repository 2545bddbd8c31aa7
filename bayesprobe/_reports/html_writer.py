"""One self-contained HTML page with no script."""

from pathlib import Path

import jinja2

from bayesprobe._reports.model import Report, Written
from bayesprobe._reports.printed import printed

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def write_html(report: Report) -> Written:
    return Written(_TEMPLATES.get_template("report.html").render(printed(report)).encode())
