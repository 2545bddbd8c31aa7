"""Which column is what: by header, then checked against what the columns hold."""

from collections.abc import Collection, Sequence

from bayesprobe._errors import Problem
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.table.columns import ColumnMap, map_columns
from bayesprobe._ingest.table.currency_column import currency_columns
from bayesprobe._ingest.table.listed_columns import guess_listed
from bayesprobe._ingest.table.roles import ROLES, Role
from bayesprobe._ingest.table.sampling import Sample
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.values.currencies import currency_in_header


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
        coded = currency_columns(table, sample, mapping, options.currency)
        mapping.found.pop("currency", None)
        if len(coded) > 1 and any(len(sample.values(header)) > 1 for header in coded):
            ask("currency", f"More than one column could give the amount's currency: {', '.join(coded)}.")
        elif coded:
            mapping.found["currency"] = coded[-1]
