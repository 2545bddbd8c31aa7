"""The next audits, as a file to fill in and send back."""

import io
from collections.abc import Iterable
from enum import StrEnum

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at
from bayesprobe._numbers import exact
from bayesprobe._reports import tables
from bayesprobe._reports.csv_writer import table_csv
from bayesprobe._reports.excel_writer import Book
from bayesprobe._reports.model import Column, Rows, Table
from bayesprobe._wording.models import role_in_words
from bayesprobe._wording.why import flag_detail, reason
from bayesprobe._work.events import Finding, Kind, Verdict

FORMATS = ("xlsx", "csv")
SPARE_ROWS = 100  # for audits of the analyst's own choice
_TO_FILL = {"bg_color": "#FFF9E0", "border": 1, "border_color": "#D9D9D9"}
_HIDDEN = ("source", "target", "reason")  # on the sheet, so that the columns to fill in are in view
_CHOICES: dict[str, Iterable[StrEnum]] = {
    "verdict": (*Verdict, Kind.ERROR),
    "kind": Kind,
    "finding": (Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE),
}


def work_list(case: Case, count: int, extension: str) -> bytes:
    table = _table(case, count)
    return table_csv(table) if extension == "csv" else _workbook(case, table)


def _to_fill_in(case: Case) -> list[Column]:
    findings = [Column(f"{role_in_words(role)}_finding", "") for role in case.ledger.graph.roles]
    return [
        Column("verdict", ""),
        Column("improper_amount", "", "money"),
        *findings,
        Column("note", ""),
        Column("evidence", ""),
    ]


def _kind(case: Case) -> Column:
    """It and the flags come last, so that programs find the other columns where they always were."""
    return Column("improper_kind" if "kind" in map(str.lower, case.ledger.transactions) else "kind", "")


def _flags(case: Case) -> Column:
    return Column("red_flags (case)" if "red_flags" in case.ledger.transactions else "red_flags", "")


def _flags_on(case: Case, row: int) -> str:
    leads = leads_at(case.ledger, row)
    return " ".join(
        f"{lead.headline}. {flag_detail(case.casework, lead.flag, lead.hit)} {lead.check}" for lead in leads
    )


def _table(case: Case, count: int) -> Table:
    choices, blanks = case.ranked(count), _to_fill_in(case)
    columns = [
        Column("chance", "", "chance"),
        Column("cost", "", "quantity"),
        Column("reason", ""),
        Column("rank", "", "integer"),
    ]
    cells: Rows = []
    for rank, choice in enumerate(choices, 1):
        row, why = choice.row, reason(case.casework, choice)
        cells.append([case.state.chance_of(row), exact(case.ledger.graph.cost[row]), why, rank, *[None] * len(blanks)])
    rows = np.array([choice.row for choice in choices], np.intp)
    table = tables.transactions(case, "work_list", "Work list", rows, [*columns, *blanks], cells, date_first=False)
    # The auditor will look for the payment under the party that it was made to, not the firm that it is merged into.
    as_written = tables.transaction_cells(case.casework.footing.as_written, rows)
    listed = [
        [*first, *line[len(first) :], None, _flags_on(case, row)]
        for row, first, line in zip(rows.tolist(), as_written, table.rows, strict=True)
    ]
    headed = [column._replace(label=column.key) for column in [*table.columns, _kind(case), _flags(case)]]
    return Table(table.key, table.title, headed, listed)


def _workbook(case: Case, table: Table) -> bytes:
    content = io.BytesIO()
    book = Book(case.details.confidentiality, content)
    sheet, keys = book.table(table.title, table, table.rows), [column.key for column in table.columns]
    last = len(table.rows) + SPARE_ROWS
    # As text, or the spreadsheet would take the zeros off an id that is typed in.
    sheet.set_column(0, 0, max([18, *(len(str(row[0])) + 3 for row in table.rows)]), book.styles["text"])
    for column in [*_to_fill_in(case), _kind(case)]:
        at = keys.index(column.key)
        sheet.set_column(at, at, 18, book.styles[column.kind])
        to_fill = book.workbook.add_format({**_TO_FILL, "num_format": "#,##0.00" if column.kind == "money" else "@"})
        for row in range(1, len(table.rows) + 1):
            sheet.write_blank(row, at, None, to_fill)
        if choices := _CHOICES.get(column.key.rpartition("_")[2]):
            sheet.data_validation(1, at, last, at, {"validate": "list", "source": [each.value for each in choices]})
        elif column.key == "improper_amount":
            hint = "A sum of money, not a share. Leave it blank if the whole amount was improper."
            sheet.data_validation(
                1, at, last, at, {"validate": "decimal", "criteria": ">=", "value": 0, "input_message": hint}
            )
    for key in _HIDDEN:
        at, width = keys.index(key), 60 if key == "reason" else 14
        sheet.set_column(at, at, width, book.styles["text"], {"level": 1, "hidden": True})
    sheet.set_column(len(keys) - 1, len(keys) - 1, 160, book.styles["text"])  # the flags, on one line
    sheet.freeze_panes(1, 1)
    for row in range(1, len(table.rows) + 1):
        sheet.set_row(row, 18)
    book.workbook.close()
    return content.getvalue()
