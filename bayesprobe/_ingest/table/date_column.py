"""Finding the date by what a column holds, where no header is a usual one."""

import re

from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.table.columns import quoted, words_of
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.values.date_text import SAYS_DATE, is_date
from bayesprobe._network.references import is_reference

_MOSTLY, _TRIED = 0.75, 60  # of a column's different values, and how many of them
_OF_PAYING = re.compile(r"pa(y|id|ie|go|ga)|che(que|ck)|post|book|buch|boek|zahl|betaal|clear|settle|trans|ecriture")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(due|birth|dob|born|expir\w*|until|start|end|period|export\w*|extract\w*|print\w*|run|report|updated|modified"
    r"|opened|founded|registered|f[aä]llig\w*|[eé]ch[eé]ance|vencimiento|verval\w*)\b"
)
_OF_TIME = re.compile(r"time|\bts\b|\bday\b|\bdt\b|\b(at|on|when)$")


def find_dates(sheet: Sheet, sample: Sample) -> None:
    """Gives the date's role to the likeliest column of dates. One whose header names some other day is only offered."""
    named, earlier = sheet.roles.get("date"), sheet.reading.earlier
    if "date" in sheet.options.columns or (
        named and any(is_date(each, True) for each in sample.values(named)[:_TRIED])
    ):
        return
    if earlier is not None and "date" not in earlier.transactions:
        return  # the case's own rows could no longer be told in this file
    found = [header for header in sheet.free_headers if _holds_dates(header, sample)]
    found.sort(key=lambda header: _fitness(header, sample), reverse=True)
    if not found:
        return
    if _OF_SOMETHING_ELSE.search(_words(found[0])) or sample.filled(found[0]) < 0.5:
        text = f"No column was recognised as the date of each payment, but {quoted(found[:3], ' or ')} holds dates."
        fixes = [Fix(f'Use "{header}"', {"columns": {"date": header}}) for header in found[:3]]
        sheet.doubt("date", text, "Choose the column (--column date=NAME).", *fixes)
        return
    sheet.roles["date"], sheet.reading.dates_by_value = found[0], True
    others = f", and not {quoted(found[1:])}" if found[1:] else ""
    sheet.notice(f'"{found[0]}" was taken for the date, going by its values{others} (--column date=NAME).')


def _words(header: str) -> str:
    return " ".join(words_of(header))


def _holds_dates(header: str, sample: Sample) -> bool:
    values, is_hinted = sample.values(header)[:_TRIED], SAYS_DATE.search(header) or _OF_TIME.search(_words(header))
    return not is_reference(header) and share(is_date(value, bool(is_hinted)) for value in values) >= _MOSTLY


def _fitness(header: str, sample: Sample) -> tuple[bool, ...]:
    words = _words(header)
    varies = len(sample.values(header)) > 1
    return not _OF_SOMETHING_ELSE.search(words), sample.filled(header) >= 0.9, varies, bool(_OF_PAYING.search(words))
