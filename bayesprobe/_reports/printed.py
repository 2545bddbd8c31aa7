"""The report as finished text, for the two formats that are read as pages."""

from typing import Any

from bayesprobe._numbers import money
from bayesprobe._reports.model import PRINTED_ROWS, Headline, Report, Table
from bayesprobe._wording.estimates import written

SIGN_OFF = ("Prepared by", "Reviewed by", "Approved by")


def printed(report: Report) -> dict[str, Any]:
    return {
        "case": report.case,
        "confidentiality": report.confidentiality,
        "facts": report.facts,
        "summary": report.summary,
        "results": report.results,
        "sample": report.sample,
        "headlines": [
            {"label": headline.label, "amount": _amount(headline, report.currency), "meaning": headline.meaning}
            for headline in report.headlines
        ],
        "pictures": [picture._asdict() for picture in report.pictures],
        "sections": [
            {"title": s.title, "paragraphs": s.paragraphs, "wide": s.wide, "tables": list(map(_table, s.tables))}
            for s in report.sections
        ],
        "first_hash": report.first_hash,
        "last_hash": report.last_hash,
        "sign_off": SIGN_OFF,
        "warnings": [],
    }


def _amount(headline: Headline, currency: str) -> str:
    if not headline.is_estimate:
        return money(headline.amount, currency)
    return f"about {written(headline.amount, currency)}" if headline.amount else "none"


def _table(table: Table) -> dict[str, Any]:
    columns = [(position, column) for position, column in enumerate(table.columns) if column.width]
    rows = table.rows if table.print_whole else table.rows[: table.printed_rows or PRINTED_ROWS]
    # A column that is blank all the way down gives its room to the others.
    columns = [(at, column) for at, column in columns if any(row[at] not in (None, "") for row in rows)]
    cut = f"These are the first {len(rows):,} of {len(table.rows):,} rows. The Excel and JSON reports hold them all."
    return {
        "title": table.title,
        "columns": [
            {
                "label": column.label[:1].upper() + column.label[1:],
                "width": column.width,
                "numeric": column.kind not in ("text", "time"),
            }
            for _, column in columns
        ],
        "rows": [[column.show(row[at]) for at, column in columns] for row in rows],
        "remark": "None." if not rows else cut if len(rows) < len(table.rows) else "",
    }
