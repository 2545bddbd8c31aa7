"""Finding the date by what a column holds, where no header is a usual one."""

import re
from collections import defaultdict

from bayesprobe._ingest import settings
from bayesprobe._ingest.options import DATE_ORDERS
from bayesprobe._ingest.reading import Fix, Sheet, column_fixes
from bayesprobe._ingest.table.columns import quoted, spaced
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.values.date_text import is_date, is_unbroken_date
from bayesprobe._network.references import is_reference

_TRIED = 60  # of a column's different values
_MOSTLY = 0.75  # of those
_OF_PAYING = re.compile(r"pa(y|id|ie|go|ga)|che(que|ck)|post|book|buch|boek|zahl|betaal|clear|settle|trans|ecriture")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(due|duedate|pay(able)? (by|before)|deadline|maturity|\w*(ziel|frist)"
    r"|birth|dob|born|expir\w*|until|since|start|end|period|export\w*|extract\w*|print\w*|run|report|updated"
    r"|modified|opened|founded|registered|\w*f(a|ä|ae)llig\w*|geb(urt|oort)\w*|[eé]ch[eé]ance|vencimiento|verval\w*"
    r"|scadenza|nascita|naissance|nacimiento|forfall\w*|förfall\w*)\b"
)
_SAYS_DATE = re.compile(
    r"\b(dat[aeo]?|\w*datum\w*|(pay|paid|post|trans|txn|book|che[cq]|doc|inv)\w*date|fecha|дата|time|timestamp|ts|day|dt"
    r"|when)\b|\b(at|on)$|日"
)
_SAYS_CODE = re.compile(r"\b(code|gl|account|acct|konto|no|nr|number|id)\b")
_FEWEST_REPEATED = 3  # payees


def find_dates(sheet: Sheet, sample: Sample) -> None:
    """Gives the date's role to the likeliest column of dates. One that may hold some other day is only offered."""
    named = sheet.roles.get("date")
    earlier = sheet.reading.earlier
    kept = settings.of_the_case(sheet.reading)
    if "date" in sheet.options.columns or (earlier is not None and "date" not in earlier.transactions):
        return  # with dates that the case lacks, its own rows could no longer be told in this file
    if kept and kept.habits and kept.habits.date_header in [*sheet.free_headers, named]:
        sheet.roles["date"] = sheet.reading.habits.date_header = kept.habits.date_header
        return
    if named and any(is_date(value, may_be_a_count=True) for value in sample.values(named)[:_TRIED]):
        return
    dated = [header for header in sheet.free_headers if _holds_dates(header, sample)]
    if likely := [header for header in dated if not _is_doubtful(sheet, header, sample)]:
        best = max(likely, key=lambda header: _fitness(header, sample))
        sheet.roles["date"] = sheet.reading.habits.date_header = best
        others = [header for header in dated if header != best]
        rather = f", and not {quoted(others)}" if others else ""
        sheet.notice(f'the date\'s column is taken to be "{best}", going by its values{rather} (--column date=NAME).')
    elif dated:
        text = f"No column was recognised as the date of each payment, but {quoted(dated[:3], ' or ')} holds dates."
        sheet.doubt("date", text, "Choose the column (--column date=NAME).", *column_fixes("date", dated[:3]))
    else:
        _question_unbroken(sheet, sample, [*filter(None, [named]), *sheet.free_headers])


def _question_unbroken(sheet: Sheet, sample: Sample, headers: list[str]) -> None:
    """Dates such as 05012026 or 260105 are read only once their order is given."""
    for header in headers:
        says_date = _SAYS_DATE.search(spaced(header)) and "time" not in header.lower()
        if not says_date or share(map(is_unbroken_date, sample.values(header)[:_TRIED])) < _MOSTLY:
            continue
        if sheet.options.date_order:
            sheet.roles["date"] = sheet.reading.habits.date_header = header
            return
        text = f'"{header}" may hold dates written without marks, such as {sample.values(header)[0]}.'
        fixes = [Fix(f"The {order.partition('-')[0]} comes first", {"date_order": order}) for order in DATE_ORDERS]
        sheet.doubt("date order", text, "Give their order (--date-order day-first, month-first or year-first).", *fixes)
        return


def _holds_dates(header: str, sample: Sample) -> bool:
    is_hinted = bool(_SAYS_DATE.search(spaced(header)))
    if sample.holds_dates(header) and share(map(is_date, sample.values(header)[:_TRIED])) >= _MOSTLY:
        return True
    if not is_hinted and (is_reference(header) or _SAYS_CODE.search(spaced(header))):
        return False
    return share(is_date(value, is_hinted) for value in sample.values(header)[:_TRIED]) >= _MOSTLY


def _is_doubtful(sheet: Sheet, header: str, sample: Sample) -> bool:
    """Whether it names another day, is mostly blank, or never changes for a payee, and so is about the payee."""
    words = spaced(header)
    if _OF_SOMETHING_ELSE.search(words) or sample.filled(header) < 0.5:
        return True
    if _OF_PAYING.search(words) or _SAYS_DATE.search(words) or len(sample.values(header)) <= 1:
        return False
    days_of = defaultdict(list)
    for payee, day in zip(sample.cells(sheet.roles["target"]), sample.cells(header), strict=True):
        days_of[payee].append(day)
    repeated = [days for days in days_of.values() if len(days) > 1]
    return len(repeated) >= _FEWEST_REPEATED and all(len(set(days)) == 1 for days in repeated)


def _fitness(header: str, sample: Sample) -> tuple[bool, ...]:
    return sample.filled(header) >= 0.9, len(sample.values(header)) > 1, bool(_OF_PAYING.search(spaced(header)))
