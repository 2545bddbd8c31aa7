"""The report as plain data. Writers lay it out and never work out a figure."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from bayesprobe._beliefs.model import Model
from bayesprobe._network.ledger import InputFile
from bayesprobe._numbers import exact, money, percent, quantity
from bayesprobe._wording.estimates import written
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.figures import Totals

Kind = Literal["text", "integer", "money", "estimate", "quantity", "chance", "time"]
Value = str | int | float | Decimal | datetime.datetime | None
PRINTED_ROWS = 1_000


class Column(NamedTuple):
    key: str
    label: str
    kind: Kind = "text"
    width: float = 0  # its share of a printed page; 0 leaves it to the formats that hold data

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime.datetime):
            return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
        if self.kind == "estimate":
            return written(exact(value), "")
        if self.kind == "money":
            return money(value)
        return percent(float(value)) if self.kind == "chance" else quantity(value)


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    print_whole: bool = False
    printed_rows: int | None = None  # in place of PRINTED_ROWS


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    wide: bool = False
    appendices: Sequence[Callable[[], Table]] = ()  # never printed, so made only for the formats that hold data


class Headline(NamedTuple):
    label: str
    amount: Decimal
    meaning: str
    is_estimate: bool = False


class Picture(NamedTuple):
    svg: str
    caption: str


@dataclass(frozen=True)
class Report:
    case: str
    confidentiality: str
    currency: str
    facts: Sequence[tuple[str, str]]
    summary: str
    results: Sequence[str]
    sample: Sequence[str]  # what the random sample shows, kept apart from all that rests on the model
    headlines: Sequence[Headline]
    totals: Totals
    model: Model
    sample_estimate: Estimate | None
    total_estimate: Estimate | None
    rest_estimate: Estimate
    pictures: Sequence[Picture]
    sections: Sequence[Section]
    inputs: Sequence[InputFile]
    first_hash: str
    last_hash: str

    @property
    def tables(self) -> list[Table]:
        return [table for each in self.sections for table in (*each.tables, *(make() for make in each.appendices))]


class Written(NamedTuple):
    content: bytes
    warnings: tuple[str, ...] = ()
