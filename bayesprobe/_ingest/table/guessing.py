"""Which column is what: by header, then checked against what the columns hold."""

from collections.abc import Collection, Sequence

from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.table.columns import ColumnMap, map_columns
from bayesprobe._ingest.table.currency_column import currency_columns
from bayesprobe._ingest.table.listed_columns import guess_listed
from bayesprobe._ingest.table.roles import ROLES, Role
from bayesprobe._ingest.table.sampling import Sample
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.values.currencies import currency_in_header
from bayesprobe._network.graph import ENDS


def guess_columns(
    table: Table, options: ReadOptions, roles: Sequence[Role] = (), passed_over: Collection[str] = ()
) -> ColumnMap:
    """Gives the columns their roles. `roles` replace the usual ones for this kind of file."""
    mapping = map_columns(table, roles or ROLES[table.file.role], options, passed_over)
    if table.file.role == "transactions":
        _check_transactions(mapping, options)
    elif table.file.role == "watch list":
        guess_listed(mapping, options.columns)
    return mapping


def _check_transactions(mapping: ColumnMap, options: ReadOptions) -> None:
    sample = Sample(mapping.table)
    for role in ENDS:
        if role in mapping.found and role not in options.columns and sample.holds_dates(mapping.found[role]):
            fault = f'"{mapping.found.pop(role)}" holds dates or times, so it cannot be the {role}.'
            mapping.refuse(fault, f"Choose the column (--column {role}=NAME).")
    amount = mapping.found.get("amount")
    if amount and "currency" not in options.columns and not currency_in_header(amount):
        coded = currency_columns(mapping, sample, options.currency)
        mapping.found.pop("currency", None)
        if len(coded) > 1 and any(len(sample.values(header)) > 1 for header in coded):
            fault = f"More than one column could give the amount's currency: {', '.join(coded)}."
            mapping.refuse(fault, "Choose the column (--column currency=NAME).")
        elif coded:
            mapping.found["currency"] = coded[-1]
