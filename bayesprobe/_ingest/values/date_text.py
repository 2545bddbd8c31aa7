"""The grammar of one written date or time."""

import datetime
import re
import unicodedata

_MONTH_NAMES = (
    "january januar janvier janv enero ene janeiro januari gennaio gen",
    "february februar fevrier fevr febrero fevereiro fev februari febbraio",
    "march marz mrz mars marzo marco maart mrt",
    "april avril avr abril abr aprile",
    "may mai mayo maio mei maj maggio mag",
    "june juni juin junio junho giugno giu",
    "july juli juillet juil julio julho luglio lug",
    "august aout agosto ago augustus augusti",
    "september sept septembre septiembre setembro set settembre",
    "october oktober okt octobre octubre outubro out ottobre ott",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dezembro dicembre",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in [*names.split(), names[:3]]}
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|of|de|[年月日]")
WITH_CLOCK = (
    r"(?s)^(?P<day>.*?)(?:(?:T|,? +|:)(?P<clock>\d{1,2}:\d\d(?::\d\d)?)(?:[.,]\d+)? *(?P<zone>[^:]*(?::\d\d)?))?$"
)
_ZONE = re.compile(r"(?:([ap])\.?m\.?)? *(?:z|utc|gmt|[a-z]{1,3}[sd]?t)? *(?:([-+])(\d\d?):?(\d\d)?)?")
UNBROKEN = re.compile(r"(\d\d)(\d\d)(\d\d|(?:19|20)\d\d)")
_LEDGER_YEARS = range(1950, 2101)
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
_COUNT = re.compile(r"\d{5}(\.\d+)?|\d{10}(\d{3}|\.\d+)?")
_VERSION_OR_CODE = re.compile(r"\d\.\d\d?\.\d\d|\d+ \d+ \d+")


def _parts(text: str) -> dict[str, str]:
    match = re.match(WITH_CLOCK, text)
    assert match  # every part of the pattern is optional
    return match.groupdict("")


def is_date(text: str, may_be_a_count: bool = False) -> bool:
    """Whether it is a date under either order. Excel's days and Unix times look like any number, and need a hint."""
    parts = _parts(text)
    day = parts["day"]
    if _COUNT.fullmatch(day) or _VERSION_OR_CODE.fullmatch(day):
        return may_be_a_count and day_of(day, True) is not None
    date = day_of(day, True) or day_of(day, False)
    if date is None or date.year not in _LEDGER_YEARS:
        return False
    return seconds_of(parts["clock"], parts["zone"]) is not None


def is_unbroken_date(text: str) -> bool:
    """Whether it is a date with no marks, such as 05012026 or 260105, under any order."""
    if not (parts := UNBROKEN.fullmatch(text)):
        return False
    return is_date("/".join(parts.groups())) or (len(text) == 6 and is_date(f"20{text}"))


def could_be(text: str, moment: datetime.datetime) -> bool:
    """Whether `text` may be that day, read either way round. What is no date could be any."""
    parts = _parts(text)
    days = filter(None, (day_of(parts["day"], day_first) for day_first in (True, False)))
    gaps = [abs((day.date() - moment.date()).days) for day in days]
    return not gaps or min(gaps) <= bool(parts["zone"])  # a time zone can move it by a day


def day_of(text: str, day_first: bool) -> datetime.datetime | None:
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
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    numbers = [word for word in words if word.isdecimal()]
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


def seconds_of(clock: str, zone: str) -> int | None:
    """The time of day in seconds, as UTC if the zone gives an offset. None if it is no time."""
    if not clock:
        return 0
    hour, minute, second = [*map(int, clock.split(":")), 0][:3]
    if hour > 24 or minute > 59 or second > 60:
        return None
    if (match := _ZONE.fullmatch(zone.lower().strip())) is None:
        return None
    half, sign, zone_hours, zone_minutes = match.groups("")
    if half:
        hour = hour % 12 + 12 * (half == "p")
    offset = int(zone_hours or 0) * 60 + int(zone_minutes or 0)
    return (hour * 60 + minute - (-offset if sign == "-" else offset)) * 60 + second
