"""The commands that bring new data into a case. Each says what it will do before it does it."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from bayesprobe._cases.access import User
from bayesprobe._cases.store import Store
from bayesprobe._changes import adding, evidence, merging, returned_work, scores, watch_list
from bayesprobe._changes.change import Change
from bayesprobe._changes.lookup import entity_named
from bayesprobe._cli import files
from bayesprobe._cli.opening import open_case, refuse_to_replace_an_input
from bayesprobe._cli.terminal import save, with_options, working
from bayesprobe._errors import ContradictionError
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.options import DECIMAL_MARKS, FileOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._numbers import counted, money
from bayesprobe._work import search

_FILE_OPTIONS = (click.option("--encoding", help="The text encoding."), click.option("--sheet", help="Of a workbook."))
_PREVIEW_OPTIONS = (
    click.option("--dry-run", is_flag=True, help="Say what would change, and change nothing."),
    click.option("--yes", is_flag=True, help="Do not ask. Nothing is asked when there is no terminal."),
)


def _may_ask(yes: bool) -> bool:
    return not yes and sys.stdin.isatty()


def _offer(store: Store, change: Change, dry_run: bool, yes: bool) -> None:
    for line in [*change.preview, *(f"Notice: {notice}" for notice in change.notices)]:
        click.echo(line)
    if not change.events or dry_run or (_may_ask(yes) and not click.confirm("Go ahead?", default=True)):
        click.echo("Nothing was changed.")
        return
    with working("Saving"):
        after = change.apply(store, User.local())
    click.echo(f"Done, in log entry {after.head - len(change.events) + 1}.")


def _table(path: str, role: str, encoding: str | None, sheet: str | None) -> Table:
    return read_table(load(path, role), FileOptions(encoding, sheet=sheet), {})


@click.command()
@click.argument("name")
@files.takes_files
@with_options(*_PREVIEW_OPTIONS)
def add(name: str, request: files.Request, dry_run: bool, yes: bool) -> None:
    """Add transactions, read with the case's settings. Rows that it already has are skipped."""
    store, case = open_case(name)
    options, file_options = adding.how_to_read(case, request.given, request.entities is not None)
    has_default = options.default_prior is not None
    with working("Reading"):
        incoming = request.read(options if has_default else replace(options, default_prior=0.0), file_options)
        change = adding.add_transactions(case, incoming, has_default)
    _offer(store, change, dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("entities")
@with_options(*files.SCORE_OPTIONS, *_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def priors(
    name: str, entities: str, encoding: str | None, sheet: str | None, dry_run: bool, yes: bool, **given: Any
) -> None:
    """Load new risk scores for the entities that a file lists."""
    store, case = open_case(name)
    table = _table(entities, "entities", encoding, sheet)
    reading = Reading(scores.score_options(case, table, files.only_given(given)))
    _offer(store, scores.load_scores(case, table, reading), dry_run, yes)


@click.command()
@click.argument("name")
@click.argument("file")
@click.option("--source", required=True, help="Where the list is from, for the log.")
@click.option("--risk", type=float, help="Raise each listed entity's risk score to this chance.")
@click.option("--corrupt", is_flag=True, help="Enter each listed entity as corrupt instead.")
@click.option("--accept", multiple=True, metavar="ID", help="Confirm the doubtful match with this entity.")
@with_options(*_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def watchlist(
    name: str, file: str, source: str, risk: float | None, corrupt: bool, accept: tuple[str, ...], **given: Any
) -> None:
    """Load a list of names or ids. A doubtful match counts only if it is confirmed."""
    if corrupt == (risk is not None):
        raise click.UsageError("Say what a listing means, with either --risk or --corrupt.")
    store, case = open_case(name)
    table, accepted = (
        _table(file, "entities", given["encoding"], given["sheet"]),
        {entity_named(case.ledger, each) for each in accept},
    )
    standing = []
    for match in watch_list.find_matches(case, table):
        entity_id = case.ledger.entity_id(match.entity)
        question = (
            f'"{match.listed_as}" on line {match.line} may be {case.ledger.label(match.entity)} (id {entity_id}).'
        )
        if (
            match.is_sure
            or match.entity in accepted
            or (_may_ask(given["yes"]) and click.confirm(f"{question} Is it?"))
        ):
            standing.append(match)
        elif not _may_ask(given["yes"]):
            click.echo(f'Not counted: {question} If it is, add --accept "{entity_id}".')
    _offer(store, watch_list.load_watch_list(case, table, standing, source, risk), given["dry_run"], given["yes"])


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
        ids, pairs = case.ledger.entity_id, merging.likely_pairs(case)
        click.echo(
            "\n".join(f"{ids(pair.kept)} and {ids(pair.other)}: {pair.because}" for pair in pairs) or "No likely pairs."
        )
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
@with_options(*_FILE_OPTIONS, *_PREVIEW_OPTIONS)
def outcomes(
    name: str, file: str, decimal: str | None, encoding: str | None, sheet: str | None, dry_run: bool, yes: bool
) -> None:
    """Record a filled-in work list: all of it, or none."""
    store, case = open_case(name)
    table = _table(file, "outcomes", encoding, sheet)
    _offer(store, returned_work.record_outcomes(case, table, User.local().name, decimal), dry_run, yes)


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
        parties = " -> ".join(map(case.ledger.label, case.ledger.graph.ends(row)))
        click.echo(
            f"{case.ledger.transaction_id(row)}: {parties}, "
            f"{money(case.ledger.graph.amount[row], case.ledger.currency)}"
        )
    click.echo(f"{counted(count, 'transaction')} found.")


COMMANDS = (add, priors, watchlist, merge, unmerge, worklist, outcomes, attach, find)
