"""Reading a watch list: each way in which each of its rows names someone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.columns import quoted, squeezed
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import open_sheet
from bayesprobe._numbers import counted

_ALSO_CALLED = re.compile(
    r"[\s(,;]+(?:a[./]?k[./]?a|f[./]?k[./]?a|d[./]?b[./]?a|t/a|trading as|doing business as|also known as"
    r"|formerly(?: known as)?)\b\.?:?\s+",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*[(\[,;].*", re.DOTALL)
_NO_NAME = {"", "-", "-0-", "n/a", "na", "none", "null"}


class Name(NamedTuple):
    text: str
    is_whole: bool  # a part of a name, or an alias of one word, is never enough for a sure match


class Listing(NamedTuple):
    line: int
    written: str  # its main name, or else its id
    entity_id: str
    names: list[Name]


@dataclass(frozen=True)
class WatchList:
    listings: list[Listing]
    has_ledgers_ids: bool  # because the analyst said so
    summary: str


def read_watch_list(table: Table, reading: Reading) -> WatchList:
    sheet = open_sheet(table, reading)
    if not reading.blockers and not {"name", "last_name", "entity"} & sheet.roles.keys():
        remedy = "Choose one (--column name=HEADER, or --column entity=HEADER)."
        sheet.block(0, next(iter(sheet.table.columns)), "No column was found that holds names or ids.", remedy)
    reading.stop_at_problems()

    def cells(header: str | None) -> list[str]:
        return sheet.table.columns[header].to_pylist() if header else [""] * len(sheet.table)

    ids, firms, firsts, lasts = (cells(sheet.roles.get(role)) for role in ("entity", "name", "first_name", "last_name"))
    aliases = [cells(header) for header in reading.repeated.get("alias", ())]
    beside = cells(_first_names_beside(sheet))
    listings = []
    for row, line in enumerate(sheet.table.lines.tolist()):
        if firsts[row] and not lasts[row]:  # "Name" beside "First name" is the rest of it
            firms[row] = f"{firsts[row]} {firms[row]}".strip()
        elif lasts[row] and not firsts[row] and len(firms[row].split()) == 1:  # and likewise beside "Surname"
            firsts[row], firms[row] = firms[row], ""
        person = f"{firsts[row]} {lasts[row]}".strip() if lasts[row] else ""
        names = [*_names_in(firms[row], is_whole=not beside[row]), *_names_in(person, is_whole=bool(firsts[row]))]
        if beside[row]:
            names.insert(0, Name(f"{firms[row]}, {beside[row]}", is_whole=True))
        names += (name for column in aliases for name in _aliases_in(column[row]))
        if names or ids[row]:
            listings.append(Listing(line, names[0].text if names else ids[row], ids[row], names))
    return WatchList(listings, reading.options.columns.get("entity") is not None, _summary(sheet, listings))


def _first_names_beside(sheet: Sheet) -> str | None:
    """With no header, two columns of single words may be "Smith,John" cut at its comma."""
    headers = list(sheet.table.columns)
    if sheet.table.detected.header_line or sheet.roles.get("name") != headers[0] or len(headers) != 2:
        return None
    are_words = all(cell.isalpha() for column in sheet.table.columns.values() for cell in column[:200].to_pylist())
    return headers[1] if are_words else None


def _names_in(cell: str, is_whole: bool) -> Iterator[Name]:
    if cell.lower() in _NO_NAME:
        return
    yield Name(cell, is_whole)
    main, *others = _ALSO_CALLED.split(cell)
    if others:
        yield Name(main, is_whole)
        yield from (name for other in others for name in _aliases_in(other.rstrip(") ")))
    if (start := _REMARK.sub("", main)) and start != main:
        yield Name(start, is_whole=False)


def _aliases_in(cell: str) -> Iterator[Name]:
    for alias in re.split(r"\s*[;|\n]\s*", cell):
        for text in dict.fromkeys([alias, *re.split(r"\s*,\s*|\s+/\s+", alias)]):
            if text.lower() not in _NO_NAME:
                yield Name(text, is_whole=len(text.split()) > 1)


def _summary(sheet: Sheet, listings: list[Listing]) -> str:
    roles, parts = sheet.roles, []
    if headers := [roles[role] for role in ("name", "first_name", "last_name") if role in roles]:
        headers += sheet.reading.repeated.get("alias", ())
        repeated_headers = {squeezed(header) for header in headers}
        named = sum(bool(each.names) and squeezed(each.written) not in repeated_headers for each in listings)
        parts.append(f"{counted(named, 'name')} from {quoted(headers)}")
    if "entity" in roles:
        parts.append(f'{counted(sum(bool(each.entity_id) for each in listings), "id")} from "{roles["entity"]}"')
    return f"Read {' and '.join(parts)}."
