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
_HIDDEN_WIDTHS = {"source": 14, "target": 14, "reason": 60}  # hidden so that the columns to fill in are in view
_VERDICT = Column("verdict", "")
_AMOUNT = Column("improper_amount", "", "money")
_AMOUNT_HINT = "A sum of money, not a share. Leave it blank if the whole amount was improper."


def work_list(case: Case, count: int, extension: str) -> bytes:
    table = _table(case, count)
    return table_csv(table) if extension == "csv" else _workbook(case, table)


def _findings(case: Case) -> list[Column]:
    return [Column(f"{role_in_words(role)}_finding", "") for role in case.ledger.graph.roles]


def _to_fill_in(case: Case) -> list[Column]:
    return [_VERDICT, _AMOUNT, *_findings(case), Column("note", ""), Column("evidence", "")]


def _kind(case: Case) -> Column:
    return Column("improper_kind" if "kind" in map(str.lower, case.ledger.transactions) else "kind", "")


def _flags_on(case: Case, row: int) -> str:
    leads = leads_at(case.ledger, row)
    return " ".join(
        f"{lead.headline}. {flag_detail(case.casework, lead.flag, lead.hit)} {lead.check}" for lead in leads
    )


def _table(case: Case, count: int) -> Table:
    choices = case.ranked(count)
    blanks = _to_fill_in(case)
    columns = [
        Column("chance", "", "chance"),
        Column("cost", "", "quantity"),
        Column("reason", ""),
        Column("rank", "", "integer"),
    ]
    cells: Rows = []
    for rank, choice in enumerate(choices, 1):
        cost = exact(case.ledger.graph.cost[choice.row])
        why = reason(case.casework, choice)
        cells.append([case.state.chance_of(choice.row), cost, why, rank, *[None] * len(blanks)])
    rows = np.array([choice.row for choice in choices], np.intp)
    table = tables.transactions(case, "work_list", "Work list", rows, [*columns, *blanks], cells, date_first=False)
    # The auditor will look for the payment under the party that it was made to, not the firm that it is merged into.
    as_written = tables.transaction_cells(case.casework.footing.as_written, rows)
    listed = [
        [*first, *line[len(first) :], None, _flags_on(case, row)]
        for row, first, line in zip(rows.tolist(), as_written, table.rows, strict=True)
    ]
    # The kind and the flags come last, so that programs find the other columns in place.
    flags = Column("red_flags (case)" if "red_flags" in case.ledger.transactions else "red_flags", "")
    headed = [column._replace(label=column.key) for column in [*table.columns, _kind(case), flags]]
    return Table(table.key, table.title, headed, listed)


def _one_of(choices: Iterable[StrEnum]) -> dict[str, object]:
    return {"validate": "list", "source": [choice.value for choice in choices]}


def _workbook(case: Case, table: Table) -> bytes:
    content = io.BytesIO()
    book = Book(case.details.confidentiality, content)
    sheet = book.table(table.title, table, table.rows)
    keys = [column.key for column in table.columns]
    rules = {
        _VERDICT: _one_of([*Verdict, Kind.ERROR]),
        _AMOUNT: {"validate": "decimal", "criteria": ">=", "value": 0, "input_message": _AMOUNT_HINT},
        _kind(case): _one_of(Kind),
        **dict.fromkeys(_findings(case), _one_of([Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE])),
    }
    # As text, or the spreadsheet would take the zeros off an id that is typed in.
    sheet.set_column(0, 0, max([18, *(len(str(row[0])) + 3 for row in table.rows)]), book.styles["text"])
    for column in [*_to_fill_in(case), _kind(case)]:
        at = keys.index(column.key)
        sheet.set_column(at, at, 18, book.styles[column.kind])
        to_fill = book.workbook.add_format({**_TO_FILL, "num_format": "#,##0.00" if column.kind == "money" else "@"})
        for row in range(1, len(table.rows) + 1):
            sheet.write_blank(row, at, None, to_fill)
        if column in rules:
            sheet.data_validation(1, at, len(table.rows) + SPARE_ROWS, at, rules[column])
    for key, width in _HIDDEN_WIDTHS.items():
        at = keys.index(key)
        sheet.set_column(at, at, width, book.styles["text"], {"level": 1, "hidden": True})
    sheet.set_column(len(keys) - 1, len(keys) - 1, 160, book.styles["text"])  # the flags, on one line
    sheet.freeze_panes(1, 1)
    for row in range(1, len(table.rows) + 1):
        sheet.set_row(row, 18)
    book.workbook.close()
    return content.getvalue()
