"""A column of dates. Whether the day or the month comes first is decided once, from all of its values."""

import datetime
import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.options import DATE_ORDERS
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import byte_lengths, content_of, flags, holds_only, is_blank

Dates = NDArray[np.datetime64]

_MONTH_NAMES = (
    "january januar janvier janv enero ene janeiro",
    "february februar fevrier fevr febrero fevereiro fev",
    "march marz mrz mars marzo marco",
    "april avril avr abril abr",
    "may mai mayo maio",
    "june juni juin junio junho",
    "july juli juillet juil julio julho",
    "august aout agosto ago",
    "september sept septembre septiembre setembro set",
    "october oktober okt octobre octubre outubro out",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dezembro",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in [*names.split(), names[:3]]}
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|of|de|[年月日]")
_WITH_CLOCK = (
    r"(?s)^(?P<day>.*?)(?:(?:T|,? +|:)(?P<clock>\d{1,2}:\d\d(?::\d\d)?)(?:[.,]\d+)? *(?P<zone>[^:]*(?::\d\d)?))?$"
)
_ZONE = re.compile(r"(?:([ap])\.?m\.?)? *(?:z|utc|gmt|[a-z]{1,3}[sd]?t)? *(?:([-+])(\d\d?):?(\d\d)?)?")
_NUMERIC = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_SHORT = r"\d\d[-/.]\d\d[-/.]\d\d"
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
_BAR = pa.scalar("|", pa.large_string())
_NO_DATE_GIVEN = r"(?i)^(null|none|n/?a|nat|\\N|[-0./: ]+)$"
_NO_DATE = np.datetime64("NaT", "s")


def read_dates(sheet: Sheet) -> Dates | None:
    """None if there is no date column, or if one that was only guessed turns out to hold something else."""
    if (header := sheet.roles.get("date")) is None:
        return None
    text = sheet.table.columns[header]
    guessed = sheet.options.columns.get("date") is None and "dat" not in header.lower()
    if guessed and holds_only(text, ".", "9") and ord("/") not in content_of(text) and byte_lengths(text).max() < 8:
        return _kept_as_text(sheet, header)  # a "time" of 25000 counts steps or seconds, not Excel's days
    dates = None if _iso_dates(text[:100]) is None else _iso_dates(text)
    if dates is None:
        values, value_of = distinct(text)
        dates = _any_dates(sheet, header, values, value_of)[value_of]
    impossible = (dates < np.datetime64(datetime.datetime.min, "s")) | (
        dates > np.datetime64(datetime.datetime.max, "s")
    )
    dates = np.where(impossible, _NO_DATE, dates) if impossible.any() else dates
    unreadable = np.isnat(dates) & ~is_blank(text)
    if np.isnat(dates).all() and sheet.options.columns.get("date") is None:
        return _kept_as_text(sheet, header)
    if unreadable.any():
        unreadable &= ~flags(pc.match_substring_regex(text, _NO_DATE_GIVEN))
    sheet.reject(unreadable, header, "{value} is not a date.", "Write it like 2026-03-04, or leave it blank.")
    return dates


def could_be(text: str, moment: datetime.datetime) -> bool:
    """Whether `text` may be that day, read either way round. What is no date could be any."""
    parts = re.match(_WITH_CLOCK, text)
    assert parts  # every part of the pattern is optional
    days = filter(None, (_day(parts["day"], day_first) for day_first in (True, False)))
    gaps = [abs((day.date() - moment.date()).days) for day in days]
    return not gaps or min(gaps) <= bool(parts["zone"])  # a time zone can move it by a day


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
    parts = pc.extract_regex(values, _WITH_CLOCK)
    days, day_of = distinct(parts.field("day"))
    days = days.to_pylist()
    if short := next((day for day in days if re.fullmatch(_SHORT, day)), None):
        sheet.offer("date_order", DATE_ORDERS)
        if sheet.options.date_order == "year-first":
            days = ["20" + day if re.fullmatch(_SHORT, day) else day for day in days]
        elif sheet.options.date_order is None:
            sheet.notice(f'dates like {short} in "{header}" were read with the year last.')
    day_first = _day_first(sheet, header, days, day_of[value_of])
    dates = np.array([_day(day, day_first) or _NO_DATE for day in days], "datetime64[s]")[day_of]

    clocks, clock_of = distinct(pc.binary_join_element_wise(parts.field("clock"), parts.field("zone"), _BAR))
    clocks = [clock.split("|", 1) for clock in clocks.to_pylist()]
    if any(re.search(r"[-+]0?[1-9]", zone) for _, zone in clocks):
        sheet.notice(f'times in "{header}" that have an offset were converted to UTC.')
    return dates + np.array([_seconds(*clock) for clock in clocks], "timedelta64[s]")[clock_of]


def _day_first(sheet: Sheet, header: str, days: list[str], day_of: NDArray[np.intp]) -> bool:
    votes, doubtful = {True: 0, False: 0}, []
    for index, day in enumerate(days):
        if match := _NUMERIC.fullmatch(day):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second):
                votes[first > 12] += 1
            elif first != second and max(first, second) <= 12:
                doubtful.append((index, match[2]))
    if doubtful and (sheet.options.date_order or not any(votes.values())):
        sheet.offer("date_order", DATE_ORDERS)
    if sheet.options.date_order in ("day-first", "month-first"):
        return sheet.options.date_order == "day-first"
    if any(votes.values()) and not sheet.options.date_order:
        sheet.reading.decided["date_order"] = "day-first" if votes[True] >= votes[False] else "month-first"
    if any(votes.values()) or not doubtful:
        return votes[True] >= votes[False]
    if all(mark == "." for _, mark in doubtful):
        sheet.notice(f'the dotted dates in "{header}" were read with the day first.')
    else:
        fault = "The date {value} is ambiguous: the day or the month could come first."
        remedy = "Choose the order (--date-order day-first or --date-order month-first)."
        sheet.block(int(np.argmax(day_of == doubtful[0][0])), header, fault, remedy)
    return True


def _day(text: str, day_first: bool) -> datetime.datetime | None:
    if len(text) > 60:
        return None
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # Excel counts days
        return _EXCEL_EPOCH + datetime.timedelta(seconds=round(float(text) * 86400))
    if re.fullmatch(r"1\d{9}(\d{3}|\.\d+)?", text):  # Unix counts seconds, or milliseconds
        return datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=int(text[:10]))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)Z?)?", text):
        return _checked(*map(int, compact.groups("0")))
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    words = [word for word in re.findall(r"\d+|[^\W\d_]+", plain) if not _FILLER.fullmatch(word)]
    months, numbers = [_MONTHS[word] for word in words if word in _MONTHS], [w for w in words if w.isdecimal()]
    if len(words) != 3 or len(months) > 1 or len(months) + len(numbers) != 3:
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    if months:
        month, day = months[0], int(numbers[0])
    else:
        month, day = map(int, numbers[::-1] if day_first and len(words[0]) != 4 else numbers)
    if len(year) == 2:
        year = ("20" if int(year) < 70 else "19") + year
    return _checked(int(year), month, day) if len(year) == 4 else None


def _checked(year: int, month: int, day: int, *clock: int) -> datetime.datetime | None:
    try:
        return datetime.datetime.combine(datetime.date(year, month, day), datetime.time(*clock))  # type: ignore[arg-type]
    except (ValueError, OverflowError):
        return None


def _seconds(clock: str, zone: str) -> int | None:
    if not clock:
        return 0
    hour, minute, second = [*map(int, clock.split(":")), 0][:3]
    if (match := _ZONE.fullmatch(zone.lower().strip())) is None or hour > 24 or minute > 59 or second > 60:
        return None
    half, sign, zone_hours, zone_minutes = match.groups("")
    if half:
        hour = hour % 12 + 12 * (half == "p")
    offset = int(zone_hours or 0) * 60 + int(zone_minutes or 0)
    return (hour * 60 + minute - (-offset if sign == "-" else offset)) * 60 + second
