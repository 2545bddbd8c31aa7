"""Which column is what: by header, then checked against what the columns hold."""

import re
from collections.abc import Collection, Sequence

from bayesprobe._errors import Problem
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.table.columns import ColumnMap, map_columns, words_of
from bayesprobe._ingest.table.listed_columns import guess_listed
from bayesprobe._ingest.table.roles import ROLES, Role
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.values.currencies import CRYPTO_UNITS, currency_in_header, is_currency_code

_CURRENCY_WORDS = {"currency", "ccy", "curr", "cur"}
# Words that tie a currency column to one of several amounts, as "Receiving Currency" goes with "Amount Received".
_KINDS = (
    "receiv|bought|buy|credit",
    "pay|paid|sent|send|sold|sell|debit",
    "foreign|fx|orig|doc|source|fc$",
    "local|base|home|report|account|lc$|settle|billing",
    "fee|commission|charge",
    "target|dest",
)


def guess_columns(
    table: Table, options: ReadOptions, roles: Sequence[Role] = (), passed_over: Collection[str] = ()
) -> ColumnMap:
    """`roles` replace the usual ones for this kind of file."""
    mapping = map_columns(table, roles or ROLES[table.file.role], options, passed_over)
    if table.file.role == "transactions":
        _check_transactions(table, options, mapping)
    elif table.file.role == "watch list":
        guess_listed(table, options.columns, mapping)
    return mapping


def _check_transactions(table: Table, options: ReadOptions, mapping: ColumnMap) -> None:
    line, chosen, sample = table.detected.header_line or None, options.columns, Sample(table)

    def ask(role: str, fault: str) -> None:
        mapping.found.pop(role, None)
        mapping.undecided.add(role)
        remedy = f"Choose the column (--column {role}=NAME)."
        mapping.problems.append(Problem(table.name, line, None, None, fault, remedy))

    for role in sorted({"source", "target"}.intersection(mapping.found).difference(chosen)):
        header = mapping.found[role]
        if sample.holds_dates(header):
            ask(role, f'"{header}" holds dates or times, so it cannot be the {role}.')
    if "amount" in mapping.found and "currency" not in chosen and not currency_in_header(mapping.found["amount"]):
        coded = _currency_columns(table, sample, mapping)
        if len(coded) > 1 and any(len(sample.values(header)) > 1 for header in coded):
            ask("currency", f"More than one column could give the amount's currency: {', '.join(coded)}.")
        elif coded:
            mapping.found["currency"] = coded[-1]
        else:
            mapping.found.pop("currency", None)


def _currency_columns(table: Table, sample: Sample, mapping: ColumnMap) -> list[str]:
    """Those that could belong to the amount, and not to some second amount."""
    free = [header for header in table.columns if header not in mapping.found.values()]
    coded = [header for header in free if _holds_currencies(header, sample)]
    coded += filter(None, [mapping.found.get("currency")])
    own_kinds = _kinds(mapping.found["amount"])
    if matching := [header for header in coded if _kinds(header) & own_kinds]:
        return matching
    others = {kind for header in free if header not in coded and sample.is_numeric(header) for kind in _kinds(header)}
    return [header for header in coded if not _kinds(header) & others]


def _holds_currencies(header: str, sample: Sample) -> bool:
    values = sample.values(header)
    if not values or sample.is_numeric(header):
        return False
    words = set(words_of(header))
    is_named = bool(words & _CURRENCY_WORDS) or (
        bool(words & {"token", "coin"}) and words <= {"token", "coin", "symbol"}
    )
    are_tokens = share(cell.upper() in CRYPTO_UNITS for cell in sample.cells(header)) >= 0.5
    return is_named or are_tokens or all(map(is_currency_code, values))


def _kinds(header: str) -> set[str]:
    return {kind for kind in _KINDS for word in words_of(header) if re.match(kind, word)}
