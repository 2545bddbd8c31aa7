"""The reading options that several commands share, and `check` itself."""

import functools
import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import click

from bayesprobe._cli.terminal import save, with_options, working
from bayesprobe._errors import InputError
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import DATE_ORDERS, DECIMAL_MARKS, NEGATIVES, SEPARATORS, FileOptions, ReadOptions
from bayesprobe._ingest.table.roles import ROLE_NAMES
from bayesprobe._network.ledger import Ledger
from bayesprobe._reports.csv_writer import problems_csv
from bayesprobe._wording.overview import overview


class _AboveZero(click.ParamType):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        return number if 0 < number < math.inf else self.fail(f"{value} is not a number above zero.", param, ctx)


ABOVE_ZERO = _AboveZero()


def _prior_labels(_: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    try:
        return {label.strip(): float(prior) for label, prior in (text.split("=", 1) for text in texts)}
    except ValueError as error:
        raise click.BadParameter(f"write it as {param.metavar}.") from error


def _columns(_: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    """Reads each --column. A role that is given several columns joins them."""
    named: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        role, equals, name = text.partition("=")
        if not equals:
            raise click.BadParameter(f"write it as {param.metavar}.")
        named.setdefault(role.strip(), []).append(name)
    return {role: names if len(names) > 1 else names[0] or None for role, names in named.items()}


def _file_options(prefix: str, which: str) -> list[Any]:
    return [
        click.option(f"--{prefix}sheet", help=f"The sheet that holds the {which}."),
        click.option(
            f"--{prefix}separator", type=click.Choice(list(SEPARATORS)), help=f"Between cells of the {which}."
        ),
        click.option(f"--{prefix}header-line", type=click.IntRange(0), help=f"Of the {which}; 0 for no header."),
    ]


def column_option(roles: Iterable[str]) -> Any:
    return click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=NAME",
        callback=_columns,
        help=f"A column by header or position, or nothing for none. Repeat to join. Roles: {', '.join(roles)}.",
    )


SCORE_OPTIONS = [
    column_option(ROLE_NAMES),
    click.option("--prior-scale", type=ABOVE_ZERO, help="The top of the scores' scale, such as 100."),
    click.option(
        "--prior-label",
        "prior_labels",
        multiple=True,
        metavar="LABEL=PRIOR",
        callback=_prior_labels,
        help="Such as High=0.3.",
    ),
]
_PARAMETERS = [
    click.argument("transactions"),
    click.argument("entities", required=False),
    *SCORE_OPTIONS,
    click.option("--party", "parties", multiple=True, metavar="COLUMN", help="A further party, such as an approver."),
    click.option("--red-flags", is_flag=True, help="Spread the default prior by the ledger's own red flags."),
    click.option("--approval-limit", type=ABOVE_ZERO, help="For the red flag on split payments."),
    click.option("--default-prior", type=float, help="The prior of an entity that has none."),
    click.option("--default-cost", type=ABOVE_ZERO, help="The cost of an audit that has none."),
    click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, where it is ambiguous."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS), help="For dates like 01/02/2026."),
    click.option("--currency", help="Keep only the amounts in this currency."),
    click.option("--payer", metavar="NAME", help="One payer, for a file with no such column."),
    click.option("--amount-scale", type=ABOVE_ZERO, help="Divide the amounts by this, such as 100 for cents."),
    click.option("--negatives", type=click.Choice(NEGATIVES), help="Count by size, cancel reversals, or leave out."),
    click.option("--money-in", metavar="TEXT", help="The value of the sign column that marks money in."),
    click.option("--drop-totals", is_flag=True, help="A row with no label that equals the sum above it is a total."),
    click.option("--fill-down", is_flag=True, help="A party is written once, above its rows."),
    click.option("--separate-ids", is_flag=True, help="Payers and payees are numbered apart."),
    click.option("--unnamed", multiple=True, metavar="TEXT", help="A placeholder: each of its rows is its own party."),
    click.option("--match-zeros", is_flag=True, help="Match ids between the files in spite of leading zeros."),
    click.option("--skip-bad-rows", is_flag=True, help="Leave out rows that have problems, and record them."),
    click.option(
        "--problems", type=click.Path(dir_okay=False, path_type=Path), help="Write every problem to this CSV."
    ),
    click.option("--encoding", help="The text encoding, such as cp1251."),
    click.option("--entities-encoding", help="That of the entities, if it differs."),
    *_file_options("", "transactions"),
    *_file_options("entities-", "entities"),
]


def only_given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not False and value not in (None, (), {})}


@dataclass(frozen=True)
class Request:
    """The files, and only those reading options that were given."""

    transactions: str
    entities: str | None
    problems: Path | None
    given: dict[str, Any]
    of_transactions: dict[str, Any]
    of_entities: dict[str, Any]

    def read(self, options: ReadOptions, file_options: FileOptions, earlier: Ledger | None = None) -> Ledger:
        how = replace(file_options, **self.of_transactions), FileOptions(**self.of_entities)
        try:
            ledger = read_ledger(self.transactions, self.entities, options, *how, earlier)
        except InputError as error:
            if self.problems:
                save(self.problems, problems_csv(error.problems))
            raise
        if self.problems:
            save(self.problems, problems_csv(ledger.left_out))
        return ledger


def _is_same_file(path: Path, other: str | None) -> bool:
    try:
        return other is not None and path.samefile(other)
    except OSError:  # one of them does not exist
        return False


def takes_files(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the file arguments and reading options, and passes the command their `request`."""

    @functools.wraps(command)
    def gather(transactions: str, entities: str | None, problems: Path | None, **given: Any) -> None:
        def options(kind: type, prefix: str = "") -> dict[str, Any]:
            return only_given({field.name: given.pop(prefix + field.name) for field in fields(kind)})

        if problems and any(_is_same_file(problems, each) for each in (transactions, entities, given.get("truth"))):
            raise click.ClickException(f"{problems} is one of the files to be read. Give --problems another name.")
        given["entities_encoding"] = given["entities_encoding"] or given["encoding"]
        of_files = options(FileOptions), options(FileOptions, "entities_")
        request = Request(transactions, entities, problems, options(ReadOptions), *of_files)
        command(request=request, **given)

    return with_options(*_PARAMETERS)(gather)


def reads_network(command: Callable[..., None]) -> Callable[..., None]:
    """Like `takes_files`, but passes the command the `ledger` once it has been read."""

    @functools.wraps(command)
    def read_first(request: Request, **given: Any) -> None:
        with working("Reading"):
            ledger = request.read(ReadOptions(**request.given), FileOptions())
        command(ledger=ledger, **given)

    return takes_files(read_first)


def print_notices(ledger: Ledger, to_stderr: bool = False) -> None:
    for notice in ledger.notices:
        click.echo(f"Notice: {notice.text}", err=to_stderr)


@click.command()
@reads_network
@click.option("--rows", is_flag=True, help="Print the transactions as they were understood, as CSV.")
def check(ledger: Ledger, rows: bool) -> None:
    """Read the files and say what was found, without making a case."""
    click.echo(overview(ledger), err=rows)
    print_notices(ledger, to_stderr=rows)
    if rows:
        ledger.transactions.to_csv(sys.stdout, index=False, lineterminator="\n")
