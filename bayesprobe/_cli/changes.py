"""The commands that bring new data into a case. Each says what it will do before it does it."""

import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click
import pandas as pd

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.store import Store
from bayesprobe._changes import adding, evidence, merging, returned_work, scores, watch_list
from bayesprobe._changes.change import Change
from bayesprobe._changes.lookup import entity_named
from bayesprobe._changes.watch_list_matching import Match, find_matches
from bayesprobe._cli import files
from bayesprobe._cli.opening import open_case, refuse_to_replace_an_input
from bayesprobe._cli.terminal import save, with_options, working
from bayesprobe._errors import ContradictionError
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.options import DECIMAL_MARKS, SEPARATORS, FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.roles import ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._ingest.watch_list import read_watch_list
from bayesprobe._numbers import counted, money
from bayesprobe._work import search
from bayesprobe._work.events import Verdict

_FILE_OPTIONS = (
    click.option("--encoding", help="The text encoding."),
    click.option("--sheet", help="Of a workbook."),
    click.option("--separator", type=click.Choice(list(SEPARATORS)), help="Between cells."),
    click.option("--header-line", type=click.IntRange(0), help="0 for no header."),
)
_PREVIEW_OPTIONS = (
    click.option("--dry-run", is_flag=True, help="Say what would change, and change nothing."),
    click.option("--yes", is_flag=True, help="Do not ask. Nothing is asked when there is no terminal."),
)


def _may_ask(yes: bool) -> bool:
    return not yes and sys.stdin.isatty()


def _offer(store: Store, change: Change, dry_run: bool, yes: bool) -> None:
    for opening, lines in {"": change.preview, "Warning: ": change.warnings, "Notice: ": change.notices}.items():
        for line in lines:
            click.echo(opening + line)
    goes_ahead = bool(change.events) and not dry_run
    if goes_ahead and _may_ask(yes):
        goes_ahead = click.confirm("Go ahead?", default=not change.warnings)
    if not goes_ahead:
        click.echo("Nothing was changed.")
        return
    with working("Saving"):
        after = change.apply(store, User.local())
    click.echo(f"Done, in log entry {after.head - len(change.events) + 1}.")


def _table(path: str, kind: str, given: dict[str, Any]) -> Table:
    """Reads the file, and takes the options for that out of `given`."""
    options = FileOptions(**{field.name: given.pop(field.name) for field in fields(FileOptions)})
    return read_table(load(path, kind), options, given["columns"])


def _columns_of(kind: str) -> Any:
    return files.column_option(role.name for role in ROLES[kind])


@click.command()
@click.argument("name")
@files.takes_files
@click.option("--as-new", is_flag=True, help="Add a row whose id is in the case with other values, as another one.")
@with_options(*_PREVIEW_OPTIONS)
def add(name: str, request: files.Request, as_new: bool, dry_run: bool, yes: bool) -> None:
    """Add transactions, read with the case's settings. Rows that it already has are skipped."""
    store, case = open_case(name)
    if request.problems:
        refuse_to_replace_an_input(request.problems, case)
    options, file_options = adding.how_to_read(case, request.given, request.entities is not None)
    has_default = options.default_prior is not None
    if not has_default:
        options = replace(options, default_prior=0.0)
    with working("Reading"):
        incoming = request.read(options, file_options, case.ledger)
        change = adding.add_transactions(case, incoming, has_default, as_new)
    _offer(store, change, dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("entities")
@with_options(*files.SCORE_OPTIONS, *_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def priors(name: str, entities: str, dry_run: bool, yes: bool, **given: Any) -> None:
    """Load new risk scores for the entities that a file lists."""
    store, case = open_case(name)
    table = _table(entities, "entities", given)
    reading = Reading(scores.score_options(case, table, files.only_given(given)))
    _offer(store, scores.load_scores(case, table, reading), dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("file")
@click.option("--source", required=True, help="Where the list is from, for the log.")
@click.option("--risk", type=float, help="Raise each listed entity's risk score to this chance.")
@click.option("--corrupt", is_flag=True, help="Enter each listed entity as corrupt instead.")
@click.option("--accept", multiple=True, metavar="ID", help="Confirm the doubtful match with this entity.")
@click.option("--reject", multiple=True, metavar="ID", help="Do not count the match with this entity.")
@with_options(_columns_of("watch list"), *_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def watchlist(name: str, file: str, source: str, risk: float | None, corrupt: bool, **given: Any) -> None:
    """Load a list of names or ids. A doubtful match counts only if it is confirmed.

    Numbers are taken for this ledger's ids only if you name their column, with --column entity=HEADER.
    """
    if corrupt == (risk is not None):
        raise click.UsageError("Say what a listing means, with either --risk or --corrupt.")
    store, case = open_case(name)
    table = _table(file, "watch list", given)
    reading = Reading(ReadOptions(given["columns"]))
    with working("Matching"):
        matches = find_matches(case, read_watch_list(table, reading))
    click.echo(matches.summary)
    standing = _standing(case, matches.found, given["accept"], given["reject"], _may_ask(given["yes"]))
    change = watch_list.load_watch_list(case, table.file, standing, source, risk)
    notices = [*change.notices, *matches.notices, *(notice.text for notice in reading.notices)]
    _offer(store, replace(change, notices=notices), given["dry_run"], given["yes"])


def _standing(case: Case, matches: list[Match], accept: Sequence[str], reject: Sequence[str], asks: bool) -> list[int]:
    """Shows each match, and gives the entities of those that count."""
    matched = {match.entity for match in matches}

    def named(entity_id: str) -> set[int]:
        entity = entity_named(case.ledger, entity_id)
        entities = matched & {entity} or matched.intersection(case.casework.record.ids_with(entity))
        if not entities:
            click.echo(f'Notice: the list has no match with "{entity_id}" to accept or reject.')
        return entities

    accepted = {entity for entity_id in accept for entity in named(entity_id)}
    rejected = {entity for entity_id in reject for entity in named(entity_id)}
    standing = []
    for match in matches:
        if match.entity in rejected:
            click.echo(f"Not counted, as you said. {match.in_words(case.ledger)}")
        elif not match.doubt or match.entity in accepted:
            click.echo(match._replace(doubt="").in_words(case.ledger))
            standing.append(match.entity)
        elif not asks:
            flag = f'--accept "{case.ledger.entity_id(match.entity)}"'
            click.echo(f"Not counted. {match.in_words(case.ledger)} If it is, add {flag}.")
        elif click.confirm(f"{match.in_words(case.ledger)} Is it?"):
            standing.append(match.entity)
    return standing


@click.command()
@click.argument("name")
@click.argument("kept_id", required=False)
@click.argument("other_id", required=False)
@click.option(
    "--status", type=click.Choice(["corrupt", "legitimate"]), help="Which stands, if their findings conflict."
)
@click.option("--reason", default="")
@with_options(*_PREVIEW_OPTIONS)
def merge(
    name: str, kept_id: str | None, other_id: str | None, status: str | None, reason: str, dry_run: bool, yes: bool
) -> None:
    """Read two ids as one firm. With no ids, list the likely pairs."""
    store, case = open_case(name)
    if kept_id is None:
        id_of = case.ledger.entity_id
        lines = [f"{id_of(pair.kept)} and {id_of(pair.other)}: {pair.because}" for pair in merging.likely_pairs(case)]
        click.echo("\n".join(lines) or "No likely pairs.")
        return
    if other_id is None:
        raise click.UsageError("Give the id to keep, and then the other.")
    kept, other = (entity_named(case.ledger, each) for each in (kept_id, other_id))
    try:
        change = merging.merge(case, kept, other, None if status is None else status == "corrupt", reason)
    except ContradictionError as error:
        raise click.ClickException(f"{error} Add --status corrupt, or --status legitimate.") from error
    _offer(store, change, dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("other_id")
@with_options(*_PREVIEW_OPTIONS)
def unmerge(name: str, other_id: str, dry_run: bool, yes: bool) -> None:
    """Take a merged id apart again, however long ago it was merged."""
    store, case = open_case(name)
    _offer(store, merging.unmerge(case, entity_named(case.ledger, other_id)), dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--count", type=click.IntRange(1, 1000), default=25, show_default=True, help="At most this many audits.")
def worklist(name: str, out: Path, count: int) -> None:
    """Write the next audits as .xlsx or .csv, to be filled in."""
    from bayesprobe._reports.work_list import FORMATS, work_list  # the writers are slow to load

    extension = out.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise click.ClickException(f"{out.name} must end in .xlsx or .csv.")
    _, case = open_case(name)
    refuse_to_replace_an_input(out, case)
    save(out, work_list(case, count, extension))
    click.echo(f"Wrote {out}. Fill it in, then run: bayesprobe outcomes NAME {out.name}")


@click.command()
@click.argument("name")
@click.argument("file")
@click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, where it is ambiguous.")
@click.option("--yes-means", type=click.Choice(["improper", "proper"]), help="Where the verdicts are yes and no.")
@with_options(_columns_of("outcomes"), *_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def outcomes(name: str, file: str, yes_means: str | None, dry_run: bool, yes: bool, **given: Any) -> None:
    """Record a filled-in work list: all of it, or none."""
    store, case = open_case(name)
    table = _table(file, "outcomes", given)
    reading = Reading(ReadOptions(**given))
    meaning = Verdict(yes_means) if yes_means else None
    _offer(store, returned_work.record_outcomes(case, table, User.local().name, reading, meaning), dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("transaction_id")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@with_options(*_PREVIEW_OPTIONS)
def attach(name: str, transaction_id: str, file: Path, dry_run: bool, yes: bool) -> None:
    """Attach a file of evidence to an audit."""
    evidence.check_size(file.name, file.stat().st_size)
    store, case = open_case(name)
    _offer(store, evidence.attach(case, case.ledger.row_of(transaction_id), file.name, file.read_bytes()), dry_run, yes)


@click.command("search")
@click.argument("name")
@click.argument("query")
def find(name: str, query: str) -> None:
    """Find transactions by id, party, amount, date, description, note or evidence."""
    _, case = open_case(name)
    rows, count = search.find_transactions(case.casework, query.encode(errors="replace").decode().strip(), 100)
    for row in rows.tolist():
        click.echo(_in_one_line(case, row))
    click.echo(f"{counted(count, 'transaction')} found.")


def _in_one_line(case: Case, row: int) -> str:
    footing = case.casework.footing
    written = footing.as_written
    parties = " -> ".join(map(case.ledger.label, case.ledger.graph.ends(row)))
    facts = [f"{written.transaction_id(row)}: {parties}", money(written.graph.amount[row], case.ledger.currency)]
    dates = written.transactions.get("date")
    if dates is not None and pd.notna(dates.iat[row]):
        facts.append(f"{dates.iat[row]:%Y-%m-%d}")
    if row in footing.cancelled:
        facts.append(f"cancelled in log entry {footing.cancelled[row]}")
    if case.state.left_out[row]:
        facts.append(f"left out in log entry {footing.left_out_in[row]}")
    return ", ".join(facts)
