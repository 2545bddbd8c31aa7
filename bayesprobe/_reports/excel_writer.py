"""An Excel workbook: a summary sheet, then one sheet for each table, with typed cells."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from bayesprobe._reports.model import Kind, Report, Table, Value, Written
from bayesprobe._reports.printed import SIGN_OFF
from bayesprobe._wording.estimates import not_below

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
CELL_LENGTH = 32_767
_NUMBER_FORMATS = {
    "text": "@",
    "integer": "0",
    "money": "#,##0.00",
    "estimate": "#,##0.00",
    "quantity": "General",
    "chance": "0.0%",
}
_TEXT_WIDTH = 100


class Book:
    def __init__(self, mark: str, content: io.BytesIO) -> None:
        # In memory: the default writes confidential rows to temporary files.
        self.workbook = xlsxwriter.Workbook(content, {"in_memory": True})
        self.mark = mark
        self.warnings: dict[str, None] = {}
        formats = {**_NUMBER_FORMATS, "time": "yyyy-mm-dd hh:mm:ss"}
        self.styles = {
            kind: self.workbook.add_format({"num_format": code, "valign": "top", "text_wrap": kind == "text"})
            for kind, code in formats.items()
        }
        self.header = self.workbook.add_format(
            {"bold": True, "bg_color": "#EEF1F5", "valign": "top", "num_format": "@"}
        )

    def sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_header("&C " + self.mark[:100].replace("&", "&&"))
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, kind: Kind = "text") -> None:
        if isinstance(value, str):
            if len(value) > CELL_LENGTH:
                self.warnings["A text was longer than an Excel cell can hold. The JSON report has it whole."] = None
            self.write_text(sheet, row, column, value, self.styles["text"])
        elif isinstance(value, datetime.datetime) and value.year < 1900:  # before Excel's calendar starts
            self.write_text(sheet, row, column, str(value), self.styles["text"])
        elif isinstance(value, datetime.datetime):
            sheet.write_datetime(row, column, value, self.styles["time"])
        elif value is not None:
            sheet.write_number(row, column, float(value), self.styles[kind])

    def table(self, name: str, table: Table, rows: Sequence[Sequence[Value]]) -> Any:
        sheet = self.sheet(name)
        for position, column in enumerate(table.columns):
            self.write_text(sheet, 0, position, column.label, self.header)
            longest = max((len(column.show(row[position])) for row in rows[:1000]), default=0)
            longest = 19 if column.kind == "time" else longest
            sheet.set_column(position, position, min(70, max(longest, len(column.label) + 2) + 3))
            for number, row in enumerate(rows, 1):
                self.write(sheet, number, position, row[position], column.kind)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(table.columns) - 1)
        return sheet

    @staticmethod
    def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take this for its own raw XML
            sheet.write_rich_string(row, column, text[0], text[1:-1], text[-1], style)
        elif text:
            sheet.write_string(row, column, text, style)


def write_excel(report: Report) -> Written:
    content = io.BytesIO()
    book = Book(report.confidentiality, content)
    _summary(book, report)
    for table in report.tables:
        sheets = max(1, math.ceil(len(table.rows) / SHEET_ROWS))
        for part in range(sheets):
            name = table.title if sheets == 1 else f"{table.title} {part + 1} of {sheets}"
            book.table(name, table, table.rows[part * SHEET_ROWS : (part + 1) * SHEET_ROWS])
    book.workbook.close()
    return Written(content.getvalue(), tuple(book.warnings))


def _summary(book: Book, report: Report) -> None:
    totals, sheet = report.totals, book.sheet("Summary")
    lines: list[tuple[str, Value, Kind]] = [
        ("Audit report", report.case, "text"),
        ("Mark", report.confidentiality, "text"),
    ]
    lines += [(label, value, "text") for label, value in report.facts]
    lines += [(headline.label, headline.amount, "money") for headline in report.headlines]
    lines += [
        ("Expected in the unaudited rest", not_below(report.rest_estimate.value, totals.fraud_implied), "money"),
        ("Audits", totals.audits, "integer"),
        ("Budget", totals.budget, "quantity"),
        ("Spent", totals.spent, "quantity"),
        ("Remaining", totals.remaining, "quantity"),
        ("Fraud, of what was confirmed", totals.fraud_found - totals.errors_found, "money"),
        ("Errors, of what was confirmed", totals.errors_found, "money"),
        ("Left out by choice", totals.left_out_value, "money"),
        ("The analyst's summary", report.summary, "text"),
    ]
    if total := report.total_estimate:
        figures = {"In all, by the sample": total.value, "Its lower bound": total.low, "Its upper bound": total.high}
        lines += [(label, amount, "money") for label, amount in figures.items()]
    for title, paragraphs in [
        ("Results", report.results),
        ("Random sample", report.sample),
        *((s.title, s.paragraphs) for s in report.sections),
    ]:
        lines += [("" if index else title, text, "text") for index, text in enumerate(paragraphs)]
    lines += [("Hash of the inputs", report.first_hash, "text"), ("Last hash", report.last_hash, "text")]
    lines += [(f"{role} (name, date)", None, "text") for role in SIGN_OFF]
    for row, (label, value, kind) in enumerate(lines):
        book.write_text(sheet, row, 0, label, book.header)
        book.write(sheet, row, 1, value, kind)
    sheet.set_column(0, 0, 34, book.header)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    sheet.freeze_panes(1, 0)
