"""Finding the header among titles, queries and blank rows."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bayesprobe._ingest.limits import MAX_COLUMNS, check_columns, refusal
from bayesprobe._ingest.table.columns import Chosen, recognised, required_count
from bayesprobe._ingest.table.table import Record
from bayesprobe._ingest.text_columns import PADDING
from bayesprobe._ingest.values.number_shapes import shape_of

SEARCHED_ROWS = 200
_ROWS_PAST_HEADER = 15
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+")


class Start(NamedTuple):
    """Where the table starts: at its header, or at its first row if it has none."""

    position: int
    has_header: bool
    notices: tuple[str, ...]
    titles: frozenset[str]


def filled(record: Record) -> int:
    return sum(bool(cell.strip(PADDING)) for cell in record.cells)


def _scores(records: Sequence[Record], kind: str, chosen: Chosen) -> list[int]:
    """How many required roles each record names, up to a little past the first that looks like the header."""
    scores: list[int] = []
    for record in records:
        scores.append(recognised(record.cells[:MAX_COLUMNS], kind, chosen))
        if len(scores) > _ROWS_PAST_HEADER and scores[-1 - _ROWS_PAST_HEADER] == required_count(kind):
            break
    return scores


def best_recognised(records: Sequence[Record], kind: str, chosen: Chosen) -> int:
    return max(_scores(records, kind, chosen), default=0)


def find_start(file: str, records: Sequence[Record], kind: str, chosen: Chosen, header_line: int | None) -> Start:
    if not any(map(filled, records)):
        raise refusal(file, "The file is empty.", "Export it again, with a header and at least one row.")
    if header_line:
        index = next((i for i, record in enumerate(records) if record.line == header_line), None)
        if index is None:
            raise refusal(file, f"No row near the top starts on line {header_line}.", "Choose another header line.")
        has_header = True
    elif header_line == 0:
        index = next(i for i, record in enumerate(records) if filled(record))
        has_header = False
    else:
        index, has_header = _detect(records, kind, chosen)
    line = records[index].line
    check_columns(file, len(records[index].cells), line)
    notices = []
    if any(map(filled, records[:index])):
        notices.append(f"{file}: the table starts on line {line}; the rows above it were passed over.")
    if not has_header:
        notices.append(f"{file} has no header, so line {line} was read as a row of data.")
    elif header_line is None and not recognised(records[index].cells, kind, chosen):
        notices.append(f"{file}: line {line} was read as the header.")
    titles = frozenset(cell.strip(PADDING) for record in records[:index] for cell in record.cells)
    return Start(index, has_header, tuple(notices), titles)


def _detect(records: Sequence[Record], kind: str, chosen: Chosen) -> tuple[int, bool]:
    """The position of the table's first record, and whether that is a header."""
    needed = required_count(kind)
    scores = _scores(records, kind, chosen)
    if kind == "watch list":
        return _start_of_list(records, scores)
    if needed in scores:
        # A line of export details can name the same things, but it has figures beside them.
        named = [i for i, score in enumerate(scores) if score == needed]
        return min(named, key=lambda i: _has_number(records[i])), True
    usual = _usual_width(records)
    wide = [i for i, record in enumerate(records) if filled(record) >= min(usual, needed)]
    first_data = next((i for i in wide if _has_number(records[i]) and filled(records[i]) >= usual), None)
    under_details = None if first_data is None else _header_under_details(records, first_data, usual)
    if under_details:
        return under_details, True
    above = [i for i in wide if not _has_number(records[i]) and (first_data is None or i < first_data)]
    if above and (first_data is not None or scores[above[0]]):
        return max(above, key=lambda i: (scores[i], filled(records[i]), -i)), True
    return wide[0], False


def _header_under_details(records: Sequence[Record], first: int, usual: int) -> int | None:
    """A row of words alone, where the rows with figures above it have theirs in other places than the rows below."""
    for at in range(first + 1, min(first + _ROWS_PAST_HEADER, len(records) - 1)):
        if filled(records[at]) >= max(2, usual) and not _has_number(records[at]):
            above, below = ({_figures(each) for each in part} - {()} for part in (records[:at], records[at + 1 :][:20]))
            if below and not above & below and not _is_echoed(records, at):
                return at
    return None


def _is_echoed(records: Sequence[Record], at: int) -> bool:
    """Whether a row below has one of its cells in the same place, as rows of data do and a header does not."""
    places = {(place, cell) for place, cell in enumerate(records[at].cells) if cell.strip(PADDING)}
    return any(0 < len(places & set(enumerate(each.cells))) < len(places) for each in records[at + 1 :])


def _usual_width(records: Sequence[Record]) -> int:
    widths = Counter(width for width in map(filled, records) if width)
    return max(widths, key=lambda width: (widths[width], width))


def _start_of_list(records: Sequence[Record], scores: list[int]) -> tuple[int, bool]:
    """Where a watch list starts. An unknown header does no harm as a name, but a name would be lost as a header."""
    if named := [i for i, score in enumerate(scores) if score and not _has_number(records[i])]:
        best = max(named, key=lambda i: (filled(records[i]), -i))
        if all(filled(above) < max(2, filled(records[best])) for above in records[:best]):
            return best, True
    width = statistics.mode(len(record.cells) for record in records if filled(record))
    return next(i for i, record in enumerate(records) if filled(record) and len(record.cells) >= width), False


def _has_number(record: Record) -> bool:
    return any(map(_is_figure, record.cells[:MAX_COLUMNS]))


def _figures(record: Record) -> tuple[int, ...]:
    """Where its numbers and dates are."""
    return tuple(at for at, cell in enumerate(record.cells[:MAX_COLUMNS]) if _is_figure(cell))


def _is_figure(cell: str) -> bool:
    bare = cell.strip(PADDING)
    return len(cell) < 50 and bool(_DATE.match(bare) or shape_of(bare).marks)
