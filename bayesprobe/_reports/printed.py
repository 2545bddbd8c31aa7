"""The report as finished text, for the two formats that are read as pages."""

from collections.abc import Iterable, Sequence
from itertools import count
from string import ascii_uppercase
from typing import Any

from bayesprobe._numbers import money
from bayesprobe._reports.model import Block, In, Labelled, Picture, Points, Report, Section, Table
from bayesprobe._reports.widths import fitted

SIGN_OFF = ("Prepared by", "Reviewed by", "Approved by")
PRINTED_FACTS = ("Author", "Work done", "Report made")
ROOM, WIDE_ROOM = 58.0, 87.0  # across a page, in ems of a table's text
_FITS_A_PAGE = 1_500  # characters across the page, or a third as many in narrow columns
_LONGEST_CELL = 400  # a longer text goes under its row, across the page
Printed = dict[str, Any]


def printed(report: Report) -> Printed:
    body = _with_content(report.body)
    appendices = _with_content(report.appendices)
    return {
        "case": report.case,
        "confidentiality": report.confidentiality,
        "facts": [(label, _once(text)) for label, text in report.facts if label in PRINTED_FACTS],
        "warnings": list(report.warnings),
        "headlines": [
            {**each._asdict(), "amount": money(each.amount, report.currency) if each.meaning else "None"}
            for each in report.headlines
        ],
        "first_page": [_section(each, "") for each in _with_content(report.first_page)],
        "summary": report.summary,
        "body": [_section(each, f"{number}.") for number, each in enumerate(body, 1)],
        "appendices": [_section(each, f"Appendix {ascii_uppercase[at]}.") for at, each in enumerate(appendices)],
        "first_hash": report.first_hash,
        "last_hash": report.last_hash,
        "sign_off": SIGN_OFF,
    }


def _once(fact: str) -> str:
    """Writes a span of one day as just that day."""
    first, _, last = fact.partition(" to ")
    return first if first == last else fact


def _with_content(sections: Iterable[Section]) -> list[Section]:
    return [section for section in sections if not section.is_empty]


def _section(section: Section, number: str) -> Printed:
    numbers = (f"{number}{part}" for part in count(1))
    blocks = [
        _section(block, next(numbers)) if isinstance(block, Section) else _block(block, section)
        for block in filter(_is_printed, section.blocks)
    ]
    return {"kind": "section", "title": f"{number} {section.title}".strip(), "wide": section.is_wide, "blocks": blocks}


def _is_printed(block: Block) -> bool:
    if isinstance(block, Table):
        return In.PAGES in block.formats and bool(block.rows)
    if isinstance(block, Points):
        return bool(block.items)
    return bool(block.text if isinstance(block, Labelled) else block)


def _block(block: str | Labelled | Points | Picture | Table, section: Section) -> Printed:
    match block:
        case str():
            return {"kind": "paragraph", "text": block}
        case Labelled():
            return {"kind": "labelled", **block._asdict()}
        case Points():
            return {"kind": "points", "points": block.items}
        case Picture():
            return {"kind": "picture", **block._asdict()}
        case Table():
            return _table(block, section)


def _table(table: Table, section: Section) -> Printed:
    rows = table.rows[: table.printed_rows]
    shown = [
        (column, [column.show(row[at]) for row in rows]) for at, column in enumerate(table.columns) if column.is_printed
    ]
    shown = [(column, cells) for column, cells in shown if any(cells)]  # a blank column gives its room to the others
    columns, texts = zip(*shown, strict=True)
    details = [list(each) for each in table.details or [()] * len(rows)]
    for column, cells in shown:
        for at, cell in enumerate(cells):
            if len(shown) > 2 and len(cell) > _LONGEST_CELL:
                details[at].append(Labelled(column.label, cell))
                cells[at] = "See below."
    widths = fitted([column.label for column in columns], texts, WIDE_ROOM if section.is_wide else ROOM)
    cut = f"These are the first {len(rows):,} of {len(table.rows):,} rows. The Excel and JSON reports hold them all."
    return {
        "kind": "table",
        "title": "" if section.title.lower().endswith(table.title.lower()) else table.title,
        "columns": [
            {"label": column.label, "numeric": column.kind not in ("text", "time"), **width._asdict()}
            for column, width in zip(columns, widths, strict=True)
        ],
        "rows": [_row(*each) for each in zip(zip(*texts, strict=True), details, strict=False)],
        "ends_in_total": table.ends_in_total,
        "remark": cut if len(rows) < len(table.rows) else "",
    }


def _row(cells: Sequence[str], details: Sequence[Labelled]) -> Printed:
    filled = [each for each in details if each.text]
    text = "".join([*cells, *(each.text for each in filled)])
    is_long = len(text) + 60 * text.count("\n") > (_FITS_A_PAGE if filled else _FITS_A_PAGE // 3)
    return {"cells": cells, "details": filled, "is_long": is_long}
