"""Settings that were given but have nothing to act on. None is passed over in silence."""

from collections.abc import Iterator

from bayesprobe._ingest import settings
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.roles import PAIR_ROLES, ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._network.notices import Notice

# The reader offers each of these whenever it has a use for it.
_OFFERED_IF_USED = {
    "decimal": "The decimal mark changed nothing, since no number could be read in two ways",
    "date_order": "The order of dates changed nothing, since no date that was read could be taken in two ways",
    "prior_scale": "The scale of the risk scores changed nothing, since no score was read",
    "default_cost": "The default cost changed nothing, since every row has a cost",
    "prior_labels": "The labels of the risk scores changed nothing, since no score is a label",
    "drop_totals": "Leaving out totals with no label changed nothing, since no row is like one",
    "negatives": "The choice for negative amounts changed nothing, since there are none",
}


def notice_idle_settings(reading: Reading, tables: list[Table]) -> None:
    """Gives a notice for each idle setting, but for those that a later file merely inherits from its case."""
    kept = settings.of_the_case(reading) or settings.Settings()
    reasons = [*_of_values(reading, kept.options, tables), *_of_columns(reading.options, kept.options, tables)]
    reasons += _of_files([table for table in tables if table.given != kept.file], tables)
    reading.notices += [Notice(f"{reason}.") for reason in reasons]


def _of_values(reading: Reading, kept: ReadOptions, tables: list[Table]) -> Iterator[str]:
    options = reading.options
    for name, reason in _OFFERED_IF_USED.items():
        if getattr(options, name) and getattr(options, name) != getattr(kept, name) and name not in reading.questions:
            yield reason
    if options.match_zeros and len(tables) == 1 and reading.earlier is None:
        yield "Matching leading zeros changed nothing, since there is no entities file"


def _of_columns(options: ReadOptions, kept: ReadOptions, tables: list[Table]) -> Iterator[str]:
    roles = {*PAIR_ROLES, *(role.name for table in tables for role in ROLES[table.file.role])}
    for role, choice in options.columns.items():
        if choice is not None and choice != kept.columns.get(role) and role not in roles:
            yield f'The column "{choice}" was not read as {role}, since that is no role in the files that were given'
    amount = options.columns.get("amount")
    if isinstance(amount, list | tuple) and len(amount) > 2:
        yield "Only the first and the last of the amount's columns were read, since it can come from two at most"
    if amount and (options.columns.get("debit") or options.columns.get("credit")):
        yield f'The column "{amount}" was not read as the amount, since debit or credit gives that'


def _of_files(with_settings: list[Table], tables: list[Table]) -> Iterator[str]:
    for table in with_settings:
        if table.given.sheet and not table.sheets:
            yield f"{table.name}: the choice of sheet changed nothing, since this is no workbook"
        if table.given.separator and not table.detected.separator:
            yield f"{table.name}: the separator changed nothing, since this is no text file"
        if table.given.encoding and not any(each.detected.encoding for each in tables):
            yield f"{table.name}: the encoding changed nothing, since this is no text file"
        if table.given.header_line is not None and table.detected.header_line is None:
            yield f"{table.name}: the header line changed nothing, since this file names its own columns"
