"""Reading a watch list: each way in which each of its rows names someone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesprobe._ingest import listed_names
from bayesprobe._ingest.listed_names import Name, stands_alone
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.columns import quoted, squeezed
from bayesprobe._ingest.table.roles import FIRM
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import open_sheet
from bayesprobe._network.names import has_legal_form
from bayesprobe._numbers import counted

_SAYS_WHOLE = re.compile(f"{FIRM}|compan|entit|full|whole|legal|unternehmen|sociale?$|empresa|^bus")
_ANOTHER_FIRM = re.compile(f"({FIRM})(name)?")
_PART_OF_A_NAME = re.compile(r"[^\W\d_]+([ .'’-]+[^\W\d_]+){0,2}\.?")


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
    columns = _Columns(sheet)
    if not reading.blockers and not columns.of_names and "entity" not in sheet.roles:
        remedy = "Choose one (--column name=HEADER, or --column entity=HEADER)."
        sheet.block(0, next(iter(sheet.table.columns)), "No column was found that holds names or ids.", remedy)
    reading.stop_at_problems()

    listings = []
    unnamed = []
    id_header = sheet.roles.get("entity")
    for row, line in enumerate(sheet.table.lines.tolist()):
        names = list(columns.names_on(row))
        entity_id = columns.cell(id_header, row)
        if names or entity_id:
            listings.append(Listing(line, names[0].text if names else entity_id, entity_id, names))
        else:
            unnamed.append(row)
    read = []
    if columns.of_names:
        read.append(f"{counted(sum(bool(each.names) for each in listings), 'name')} from {quoted(columns.of_names)}")
    if id_header:
        read.append(f'{counted(sum(bool(each.entity_id) for each in listings), "id")} from "{id_header}"')
    summary = f"Read {' and '.join(read)}."
    if unnamed:
        summary += f" {counted(len(unnamed), 'row has', 'rows have')} none there ({sheet.lines(np.array(unnamed))})."
    return WatchList(listings, reading.options.columns.get("entity") is not None, summary)


class _Columns:
    """The columns of a watch list that can name someone, each by the way in which it does."""

    def __init__(self, sheet: Sheet) -> None:
        self._cells = {header: column.to_pylist() for header, column in sheet.table.columns.items()}
        self._main = sheet.roles.get("name")
        self._first = sheet.reading.repeated.get("first_name", [])
        self._last = sheet.reading.repeated.get("last_name", [])
        self._aliases = sheet.reading.repeated.get("alias", [])
        self.of_names = [*filter(None, [self._main]), *self._first, *self._last, *self._aliases]
        unread = [header for header in sheet.free_headers if header not in self.of_names]
        self._other_firms = [header for header in unread if _ANOTHER_FIRM.fullmatch(squeezed(header))]
        self._remarks = [header for header in unread if listed_names.ALSO_CALLED.search(" ".join(self._cells[header]))]

        self._beside: list[str] = []  # unread columns that may hold the rest of each name
        self._is_mostly_parts = False
        if self._main is None or _SAYS_WHOLE.search(squeezed(self._main)):
            return
        if bool(self._first) != bool(self._last):  # "Nom" beside "Prénom" is the rest of the name
            self._first = self._first or [self._main]
            self._last = self._last or [self._main]
            self._main = None
            return
        sample = Sample(sheet.table)
        headers = list(self._cells)
        at = headers.index(self._main)
        for header in headers[max(0, at - 1) : at + 3]:
            if header in unread and share(map(_PART_OF_A_NAME.fullmatch, sample.values(header))) > 0.5:
                self._beside.append(header)
        self._is_mostly_parts = share(map(stands_alone, sample.values(self._main))) < 0.5

    def cell(self, header: str | None, row: int) -> str:
        text = self._cells[header][row] if header else ""
        return "" if text.lower() in listed_names.NOTHING else text

    def _filled(self, headers: list[str], row: int) -> list[str]:
        return [text for header in headers if (text := self.cell(header, row))]

    def names_on(self, row: int) -> Iterator[Name]:
        """Every name on the row, the main one first."""
        main = self.cell(self._main, row)
        beside = self._filled(self._beside, row)
        looks_partial = self._is_mostly_parts or not stands_alone(main)
        may_be_part = bool(beside) and looks_partial and not has_legal_form(main)
        yield from listed_names.names_in(main, is_whole=not may_be_part)
        if main and may_be_part:
            yield from (Name(f"{main}, {' '.join(beside[:count])}", True) for count in range(1, len(beside) + 1))
        person = listed_names.names_from_parts(self._filled(self._first, row), self._filled(self._last, row))
        # Beside a firm, a person may be only its contact.
        yield from (name._replace(is_whole=name.is_whole and not main) for name in person)
        for cell in self._filled(self._aliases, row):
            yield from listed_names.aliases_in(cell)
        for cell in self._filled(self._other_firms, row):
            yield from listed_names.names_in(cell, is_whole=False)
        for cell in self._filled(self._remarks, row):
            yield from listed_names.aliases_among_remarks(cell)
