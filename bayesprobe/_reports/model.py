"""The report as plain data. Writers lay it out and never work out a figure."""

import datetime
import enum
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from bayesprobe._beliefs.model import Model
from bayesprobe._numbers import money, percent, quantity
from bayesprobe._wording.estimates import about
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.figures import Totals

Kind = Literal["text", "integer", "money", "estimate", "quantity", "chance", "time"]
Value = str | int | float | Decimal | datetime.datetime | None
Rows = list[list[Value]]
PRINTED_ROWS = 1_000


class In(enum.Flag):
    """The formats that hold a table."""

    PAGES = enum.auto()  # PDF and HTML
    WORKBOOK = enum.auto()
    JSON = enum.auto()
    DATA = WORKBOOK | JSON
    ALL = PAGES | DATA


class Column(NamedTuple):
    key: str
    label: str
    kind: Kind = "text"
    is_printed: bool = True

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime.datetime):
            return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
        if self.kind == "estimate":
            return about(value)
        if self.kind == "money":
            return money(value)
        return percent(float(value)) if self.kind == "chance" else quantity(value)


def unprinted(key: str, label: str, kind: Kind = "text") -> Column:
    return Column(key, label, kind, is_printed=False)


class Labelled(NamedTuple):
    """A text with a few words before it that say what it is."""

    label: str
    text: str


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    formats: In = In.ALL
    printed_rows: int | None = None  # None prints them all
    details: Sequence[Sequence[Labelled]] = ()  # for each row, what is printed under it
    ends_in_total: bool = False

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip((column.key for column in self.columns), row, strict=True)) for row in self.rows]


class Picture(NamedTuple):
    svg: str
    caption: str


class Points(NamedTuple):
    items: Sequence[str]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]  # a plain string is a paragraph
    key: str = ""  # the name of its paragraphs in JSON, where that is not its title
    is_empty: bool = False  # it has nothing to tell a reader, though programs still find its keys
    is_wide: bool = False
    slow_tables: Sequence[Callable[[], Table]] = ()  # never printed, so made only for the formats that hold data

    @property
    def paragraphs(self) -> list[str]:
        blocks = (block.items if isinstance(block, Points) else [block] for block in self.blocks)
        return [text for texts in blocks for text in texts if isinstance(text, str) and text]

    def tables(self) -> Iterator[Table]:
        yield from (block for block in self.blocks if isinstance(block, Table))
        yield from (make() for make in self.slow_tables)


Block = str | Labelled | Points | Table | Picture | Section


class Headline(NamedTuple):
    label: str
    amount: Decimal
    meaning: str  # empty where there is nothing to add up
    is_finding: bool = False


@dataclass(frozen=True)
class Report:
    case: str
    confidentiality: str
    currency: str
    facts: Sequence[Labelled]
    warnings: Sequence[str]
    headlines: Sequence[Headline]
    first_page: Sequence[Section]
    summary: str
    body: Sequence[Section]
    appendices: Sequence[Section]
    results: Sequence[str]  # the first page's sentences, for programs
    totals: Totals
    model: Model
    sample_estimate: Estimate | None
    total_estimate: Estimate | None
    rest_estimate: Estimate
    first_hash: str
    last_hash: str

    @property
    def sections(self) -> list[Section]:
        return [*self.body, *self.appendices]

    def tables(self, format: In) -> list[Table]:
        return [table for section in self.sections for table in section.tables() if format in table.formats]


class Written(NamedTuple):
    content: bytes
    warnings: tuple[str, ...] = ()
