"""Finding the date by what a column holds, where no header is a usual one."""

import re
from collections import defaultdict

from bayesprobe._ingest import settings
from bayesprobe._ingest.options import DATE_ORDERS
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.table.columns import quoted, spaced
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.values.date_text import is_date, is_unbroken_date
from bayesprobe._network.references import is_reference

_MOSTLY, _TRIED = 0.75, 60  # of a column's different values, and how many of them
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
    named, earlier, kept = sheet.roles.get("date"), sheet.reading.earlier, settings.of_the_case(sheet.reading)
    if "date" in sheet.options.columns or (earlier is not None and "date" not in earlier.transactions):
        return  # with dates that the case lacks, its own rows could no longer be told in this file
    if kept and kept.habits and kept.habits.date_header in [*sheet.free_headers, named]:
        sheet.roles["date"] = sheet.reading.habits.date_header = kept.habits.date_header
        return
    if named and any(is_date(each, True) for each in sample.values(named)[:_TRIED]):
        return
    found = [header for header in sheet.free_headers if _holds_dates(header, sample)]
    likely = [header for header in found if not _is_doubtful(sheet, header, sample)]
    if likely:
        best = max(likely, key=lambda header: _fitness(header, sample))
        sheet.roles["date"] = sheet.reading.habits.date_header = best
        others = [header for header in found if header != best]
        rather = f", and not {quoted(others)}" if others else ""
        sheet.notice(f'the date\'s column is taken to be "{best}", going by its values{rather} (--column date=NAME).')
    elif found:
        text = f"No column was recognised as the date of each payment, but {quoted(found[:3], ' or ')} holds dates."
        fixes = [Fix(f'Use "{header}"', {"columns": {"date": header}}) for header in found[:3]]
        sheet.doubt("date", text, "Choose the column (--column date=NAME).", *fixes)
    else:
        _question_unbroken(sheet, sample, [*filter(None, [named]), *sheet.free_headers])


def _question_unbroken(sheet: Sheet, sample: Sample, headers: list[str]) -> None:
    """Dates such as 05012026 or 260105 are read only once their order is given."""
    for header in (header for header in headers if _SAYS_DATE.search(spaced(header))):
        if "time" in header.lower() or share(map(is_unbroken_date, sample.values(header)[:_TRIED])) < _MOSTLY:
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
    """It names another day, is mostly blank, or never changes for a payee, and so is about the payee."""
    days = defaultdict(list)
    for payee, day in zip(sample.cells(sheet.roles["target"]), sample.cells(header), strict=True):
        days[payee].append(day)
    repeated = [set(each) for each in days.values() if len(each) > 1]
    is_the_payees = len(repeated) >= _FEWEST_REPEATED and all(len(each) == 1 for each in repeated)
    is_the_payees &= len(sample.values(header)) > 1 and not _OF_PAYING.search(spaced(header))
    is_the_payees &= not _SAYS_DATE.search(spaced(header))
    return bool(_OF_SOMETHING_ELSE.search(spaced(header))) or sample.filled(header) < 0.5 or is_the_payees


def _fitness(header: str, sample: Sample) -> tuple[bool, ...]:
    return sample.filled(header) >= 0.9, len(sample.values(header)) > 1, bool(_OF_PAYING.search(spaced(header)))
