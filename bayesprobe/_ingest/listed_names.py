"""The names in one cell of a watch list, or in the cells that hold the parts of one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bayesprobe._network.names import has_legal_form

ALSO_CALLED = re.compile(
    r"(?:^|[\s(,;]+)(?:a[./]?k[./]?a|f[./]?k[./]?a|d[./]?b[./]?a|t/a|trading as|doing business as|also known as"
    r"|formerly(?: known as)?)\b\.?:?\s+",
    re.IGNORECASE,
)
_LIST_MARKS = re.compile(r"^(\d{1,4}[.)]|[-•*])\s+|\s*\*+\d*$")  # a number or bullet before, a footnote after
_REMARK = re.compile(r"\s*([(\[,;]|\s[-–]\s).*", re.DOTALL)
NOTHING = {"", "-", "-0-", "n/a", "na", "none", "null"}


class Name(NamedTuple):
    text: str
    is_whole: bool  # what may be only a part of a name is never enough for a sure match


def stands_alone(text: str) -> bool:
    """Whether it is more than one word, which could be anyone's surname."""
    return len(text.split()) > 1


def names_in(cell: str, is_whole: bool) -> Iterator[Name]:
    if cell.lower() in NOTHING:
        return
    yield Name(cell, is_whole)
    main, *others = ALSO_CALLED.split(_LIST_MARKS.sub("", cell))
    if main and main != cell:
        yield Name(main, is_whole)
    yield from (name for other in others for name in aliases_in(other.rstrip(") ")))
    start = _REMARK.sub("", main)
    if start and start != main:
        yield Name(start, is_whole=False)


def aliases_in(cell: str) -> Iterator[Name]:
    for alias in re.split(r"\s*[;|\n]\s*", cell):
        for text in dict.fromkeys([alias, *re.split(r"\s*,\s*|\s+/\s+", alias)]):
            if text.lower() not in NOTHING:
                yield Name(text, stands_alone(text))


def aliases_among_remarks(cell: str) -> Iterator[Name]:
    for remark in ALSO_CALLED.split(cell)[1:]:
        yield Name(remark.partition(";")[0].strip("'\".() "), is_whole=False)


def names_from_parts(first: Sequence[str], last: Sequence[str]) -> Iterator[Name]:
    """The names that first and last names make, written as "Smith, John", which may be read in either order."""
    parts = [*first, *last]
    if len(parts) == 1:
        yield from names_in(parts[0], stands_alone(parts[0]))
    elif parts:
        yield Name(", ".join(" ".join(side) for side in (last, first) if side), is_whole=True)
        if len(first) > 1 and last:
            yield Name(f"{' '.join(last)}, {first[0]}", is_whole=False)  # without middle names
        yield from (Name(part, has_legal_form(part)) for part in parts if stands_alone(part))
