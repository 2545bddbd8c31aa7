"""An Excel workbook: a summary sheet, then one sheet for each table that has rows, with typed cells."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter

from bayesprobe._reports.model import In, Kind, Report, Section, Table, Value, Written
from bayesprobe._reports.printed import PRINTED_FACTS, SIGN_OFF
from bayesprobe._wording.estimates import not_below, outwards, rounded

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
CELL_LENGTH = 32_767
_NUMBER_FORMATS = {
    "text": "@",
    "integer": "0",
    "money": "#,##0.00",
    "estimate": "#,##0.00",
    "quantity": "General",
    "chance": "0.0%",
    "time": "yyyy-mm-dd hh:mm:ss",
}
_TEXT_WIDTH = 100


class Book:
    def __init__(self, mark: str, content: io.BytesIO) -> None:
        # In memory: the default writes confidential rows to temporary files.
        self.workbook = xlsxwriter.Workbook(content, {"in_memory": True})
        self.mark = mark
        self.warnings: set[str] = set()
        self.styles = {
            kind: self.workbook.add_format({"num_format": code, "valign": "top", "text_wrap": kind == "text"})
            for kind, code in _NUMBER_FORMATS.items()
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
                self.warnings.add("A text was longer than an Excel cell can hold. The JSON report has it whole.")
            self.write_text(sheet, row, column, value, self.styles["text"])
        elif isinstance(value, datetime.datetime) and value.year < 1900:  # before Excel's calendar starts
            self.write_text(sheet, row, column, str(value), self.styles["text"])
        elif isinstance(value, datetime.datetime):
            sheet.write_datetime(row, column, value, self.styles["time"])
        elif value is not None:
            sheet.write_number(row, column, float(rounded(value) if kind == "estimate" else value), self.styles[kind])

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
    for table in report.tables(In.WORKBOOK):
        sheets = math.ceil(len(table.rows) / SHEET_ROWS)
        for part in range(sheets):
            name = table.title if sheets == 1 else f"{table.title} {part + 1} of {sheets}"
            book.table(name, table, table.rows[part * SHEET_ROWS : (part + 1) * SHEET_ROWS])
    book.workbook.close()
    return Written(content.getvalue(), tuple(book.warnings))


class _Line(NamedTuple):
    label: str
    value: Value
    kind: Kind = "text"


def _summary(book: Book, report: Report) -> None:
    lines = [_Line("Audit report", report.case), _Line("Mark", report.confidentiality)]
    lines += [_Line(*fact) for fact in report.facts if fact.label in (*PRINTED_FACTS, "Currency", "Cost unit")]
    lines += [_Line("Note", warning) for warning in report.warnings]
    lines += [_Line(headline.label, headline.amount, "money") for headline in report.headlines]
    lines += _paragraphs(report.first_page)
    lines += [_Line("The analyst's summary", report.summary)] if report.summary else []
    lines += [*_figures(report), *_paragraphs(report.sections)]
    lines += [_Line("Hash of the inputs", report.first_hash), _Line("Last hash", report.last_hash)]
    lines += [_Line(f"{role} (name, date)", None) for role in SIGN_OFF]
    sheet = book.sheet("Summary")
    for row, (label, value, kind) in enumerate(lines):
        book.write_text(sheet, row, 0, label, book.header)
        book.write(sheet, row, 1, value, kind)
    sheet.set_column(0, 0, 40, book.header)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    sheet.freeze_panes(1, 0)


def _paragraphs(sections: Sequence[Section]) -> list[_Line]:
    return [
        _Line("" if index else section.title, text)
        for section in sections
        if not section.is_empty
        for index, text in enumerate(section.paragraphs)
    ]


def _figures(report: Report) -> list[_Line]:
    totals = report.totals
    low, high = outwards(report.rest_estimate.low, report.rest_estimate.high)
    sums: dict[str, Value] = {
        "Confirmed by audit": totals.fraud_found,
        "Left out by choice": totals.left_out_value,
        "Implied, not audited": totals.fraud_implied,
        "Expected in the unaudited rest": not_below(report.rest_estimate.value, totals.fraud_implied),
        "Its 90% range, from": low,
        "Its 90% range, to": high,
    }
    if total := report.total_estimate:
        sums |= {"In all, by the sample": total.value, "Its lower bound": total.low, "Its upper bound": total.high}
    budget: dict[str, Value] = {
        "Audits": totals.audits,
        "Budget": totals.budget,
        "Spent": totals.spent,
        "Remaining": totals.remaining,
    }
    return [*(_Line(*each, "money") for each in sums.items()), *(_Line(*each, "quantity") for each in budget.items())]
