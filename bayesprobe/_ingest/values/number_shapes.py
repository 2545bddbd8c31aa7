"""The grammar of a written number. It reads a shape, the text with every digit turned into 9, so that a column
of a million values needs only a few hundred readings."""

import re
from functools import lru_cache
from typing import NamedTuple

from bayesprobe._ingest.values.currencies import currency_of

GROUP_MARKS = " '’_\xa0\u202f\u2009"
_MINUS = "-−–"
_BODY = re.compile(f"(?:(?<![^\\W\\d])[.,])?9(?:[9.,{GROUP_MARKS}]*9)?(?P<exponent>[eE][-+]?9+)?")
_GROUPED = re.compile(r"9{1,3}(G999)+|9{1,2}(G99)+G999|9{1,4}(G9999){2,}")  # Western, Indian, Chinese


class Shape(NamedTuple):
    marks: frozenset[str]  # the decimal marks under which this is a number
    before: int = 0  # bytes on each side of the digits
    after: int = 0
    negative: bool = False
    percent: bool = False
    currency: str = ""
    ambiguous: bool = False  # a number under either mark, but not the same one


NOT_A_NUMBER = Shape(frozenset())


def shape_of(text: str) -> Shape:
    """Reads one short value, such as a cell of a sample."""
    return _read_once(re.sub("[0-9]", "9", text))


def read_shape(shape: str) -> Shape:
    body = _BODY.search(shape) if len(shape) <= 400 else None
    if body is None:
        return NOT_A_NUMBER
    before, after = shape[: body.start()], shape[body.end() :]
    rest = re.sub(r"^[.,](?:[-–]{1,2}|(?!\S))", "", after)  # "12.-" is twelve with no cents, not minus twelve
    rest, ledger_sides = re.subn(r"(?<![A-Za-z])(CR|DR)\b", "", rest, flags=re.IGNORECASE)
    left, right = "".join(before.split()), "".join(rest.split())
    bracketed = left.count("(") == right.count(")") == 1
    around = left.replace("(", "", bracketed) + right.replace(")", "", bracketed)
    minuses = sum(map(around.count, _MINUS))
    unit = re.sub(f"[{_MINUS}+]", "", around)
    currency = "" if unit in ("", "%") else currency_of(unit)
    if currency is None or minuses + around.count("+") + ledger_sides > 1:
        return NOT_A_NUMBER
    digits = body[0].removesuffix(body["exponent"] or "")
    marks = frozenset(mark for mark in ".," if _is_number(digits, mark))
    ambiguous = len(marks) == 2 and ("." in digits or "," in digits)
    if ambiguous and body["exponent"]:
        marks &= set(digits)
        ambiguous = False
    is_debit = ledger_sides > 0 and "DR" in after.upper()
    negative = bracketed or minuses > 0 or is_debit
    return Shape(marks, len(before.encode()), len(after.encode()), negative, unit == "%", currency, ambiguous)


_read_once = lru_cache(maxsize=1024)(read_shape)


def _is_number(digits: str, mark: str) -> bool:
    whole, _, fraction = digits.partition(mark)
    groups = set(whole) - {"9"}
    if fraction.strip("9") or len(groups) > 1:
        return False
    return not groups or bool(_GROUPED.fullmatch(whole.replace(groups.pop(), "G")))
