"""A column of dates. Whether the day or the month comes first is decided once, from all of its values."""

import datetime
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.options import DATE_ORDERS
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.text_columns import byte_lengths, content_of, flags, holds_only, is_blank
from bayesprobe._ingest.values import date_text
from bayesprobe._numbers import counted

Dates = NDArray[np.datetime64]

_NUMERIC = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_SHORT = r"\d\d[-/.]\d\d[-/.]\d\d"
_BAR = pa.scalar("|", pa.large_string())
_NO_DATE_GIVEN = r"(?i)^(null|none|n/?a|nat|\\N|[-0./: ]+)$"
_NO_DATE = np.datetime64("NaT", "s")


class _OrderUnknown(Exception):
    def __init__(self, row: int) -> None:
        self.row = row


def read_dates(sheet: Sheet) -> Dates | None:
    """Each row's date. None, with a notice, if no column gives dates."""
    dates = _dates_in(sheet, sheet.roles["date"]) if "date" in sheet.roles else None
    if dates is None or np.isnat(dates).all():
        sheet.notice("no dates were read, so there are no timelines, and the red flags that need dates are off.")
    return dates


def _dates_in(sheet: Sheet, header: str) -> Dates | None:
    """Reads the column. One that only its values point to never stops the reading, since the file can do without."""
    text = sheet.table.columns[header]
    is_guess = sheet.options.columns.get("date") is None
    if is_guess and not sheet.reading.habits.date_header and _counts_steps(header, text):
        return _kept_as_text(sheet, header)
    try:
        dates = _parsed(sheet, header)
    except _OrderUnknown as unknown:
        return _ask_order(sheet, header, unknown.row)
    if is_guess and np.isnat(dates).all():
        return _kept_as_text(sheet, header)
    unreadable = np.isnat(dates) & ~is_blank(text)
    if unreadable.any():
        unreadable &= ~flags(pc.match_substring_regex(text, _NO_DATE_GIVEN))
    if not sheet.reading.habits.date_header:
        sheet.reject(unreadable, header, "{value} is not a date.", "Write it like 2026-03-04, or leave it blank.")
    elif len(rows := np.flatnonzero(unreadable)):
        count = counted(len(rows), "row has", "rows have")
        sheet.notice(f'{count} no date that can be read in "{header}" ({sheet.lines(rows)}).')
    return dates


def _counts_steps(header: str, text: pa.Array) -> bool:
    """Whether it counts steps or seconds, and not Excel's days, as a "time" of 25000 does."""
    is_number = holds_only(text, ".", "9") and ord("/") not in content_of(text)
    return is_number and byte_lengths(text).max(initial=0) < 8 and "dat" not in header.lower()


def _parsed(sheet: Sheet, header: str) -> Dates:
    text = sheet.table.columns[header]
    dates = None if _iso_dates(text[:100]) is None else _iso_dates(text)
    if dates is None:
        values, value_of = distinct(text)
        dates = _any_dates(sheet, header, values, value_of)[value_of]
    first, last = np.datetime64(datetime.datetime.min, "s"), np.datetime64(datetime.datetime.max, "s")
    impossible = (dates < first) | (dates > last)
    return np.where(impossible, _NO_DATE, dates) if impossible.any() else dates


def _ask_order(sheet: Sheet, header: str, row: int) -> Dates | None:
    remedy = "Choose the order (--date-order day-first or --date-order month-first)."
    if not sheet.reading.habits.date_header or sheet.reading.earlier:
        sheet.block(row, header, "The date {value} is ambiguous: the day or the month could come first.", remedy)
        return np.zeros(len(sheet.table), "datetime64[s]")  # never used, since the reading stops
    example = sheet.table.cell(header, row)
    text = f'"{header}" holds dates, but was not read: in {example}, the day or the month could come first.'
    fixes = [Fix(f"The {first} comes first", {"date_order": f"{first}-first"}) for first in ("day", "month")]
    sheet.doubt("date order", text, remedy, *fixes)
    del sheet.roles["date"]
    return None


def _kept_as_text(sheet: Sheet, header: str) -> Dates | None:
    sheet.notice(f'"{header}" holds no calendar dates, so it was kept as text.')
    del sheet.roles["date"]
    return None


def _iso_dates(values: pa.Array) -> Dates | None:
    try:
        return pc.cast(values, pa.timestamp("s")).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None


def _any_dates(sheet: Sheet, header: str, values: pa.Array, value_of: NDArray[np.intp]) -> Dates:
    parts = pc.extract_regex(values, date_text.WITH_CLOCK)
    days, day_of = distinct(parts.field("day"))
    days = _with_marks(sheet, days.to_pylist())
    if short := next((day for day in days if re.fullmatch(_SHORT, day)), None):
        sheet.offer("date_order", DATE_ORDERS)
        if sheet.options.date_order == "year-first":
            days = ["20" + day if re.fullmatch(_SHORT, day) else day for day in days]
        elif sheet.options.date_order is None:
            sheet.notice(f'dates like {short} in "{header}" were read with the year last.')
    day_first = _day_first(sheet, header, days, day_of[value_of])
    dates = np.array([date_text.day_of(day, day_first) or _NO_DATE for day in days], "datetime64[s]")[day_of]

    clocks, clock_of = distinct(pc.binary_join_element_wise(parts.field("clock"), parts.field("zone"), _BAR))
    clocks = [clock.split("|", 1) for clock in clocks.to_pylist()]
    if any(re.search(r"[-+]0?[1-9]", zone) for _, zone in clocks):
        sheet.notice(f'times in "{header}" that have an offset were converted to UTC.')
    return dates + np.array([date_text.seconds_of(*clock) for clock in clocks], "timedelta64[s]")[clock_of]


def _with_marks(sheet: Sheet, days: list[str]) -> list[str]:
    """Turns 05012026 into 05/01/2026, once an order is given. A column like 20260105 needs no marks."""
    numbers = [date_text.day_of(day, True) for day in days if day.isdecimal()] if sheet.options.date_order else []
    if 2 * numbers.count(None) <= len(numbers):
        return days
    return ["/".join(parts.groups()) if (parts := date_text.UNBROKEN.fullmatch(day)) else day for day in days]


def _day_first(sheet: Sheet, header: str, days: list[str], day_of: NDArray[np.intp]) -> bool:
    """Whether the day comes first: as the analyst chose, or else as most of the dates that can tell have it."""
    votes = []  # whether it does, in each date that allows only one order
    doubtful = {}  # the mark of each date that allows both, by its place in `days`
    for index, day in enumerate(days):
        if match := _NUMERIC.fullmatch(day):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second):
                votes.append(first > 12)
            elif first != second and max(first, second) <= 12:
                doubtful[index] = match[2]
    order = sheet.options.date_order
    is_open = doubtful and not votes
    if is_open or (order and votes):
        sheet.offer("date_order", DATE_ORDERS)
    if order in ("day-first", "month-first"):
        return order == "day-first"
    if is_open:
        if set(doubtful.values()) != {"."}:
            raise _OrderUnknown(int(np.argmax(day_of == min(doubtful))))
        sheet.notice(f'the dotted dates in "{header}" were read with the day first.')
        return True
    day_first = votes.count(True) >= votes.count(False)
    if votes and not order:
        sheet.reading.decided["date_order"] = "day-first" if day_first else "month-first"
    return day_first
