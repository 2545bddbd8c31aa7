"""The model's flags, which `new`, `simulate` and `model` share."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from bayesprobe._beliefs.columns import column_warnings, held_back
from bayesprobe._beliefs.model import REVEALED, Model
from bayesprobe._cli.terminal import with_options
from bayesprobe._network.ledger import Ledger

_OPTIONS = [
    click.option("--rule", help='Which corrupt parties make fraud: all (the default), any, "at least 2", or roles.'),
    click.option("--hit-rate", type=float, help="The chance that a suspect transaction is improper. Default: 1."),
    click.option("--background-rate", type=float, help="The chance that any other is. Default: 0."),
    click.option("--audits-reveal", type=click.Choice(REVEALED), help="What an audit will tell. Default: parties."),
    click.option("--learn/--no-learn", default=None, help="Revise every risk from the outcomes so far."),
    click.option("--ignore", multiple=True, metavar="COLUMN", help="A column of either file that must not be used."),
    click.option(
        "--transaction-signals/--no-transaction-signals",
        default=None,
        help="Let a transaction's own red flags, amount, date and columns move its chance.",
    ),
    click.option(
        "--allow", multiple=True, metavar="COLUMN", help="Use a column that looks like the answer or a protected trait."
    ),
]


def takes_model(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags, and passes the command `assumed`: the fields of a Model that were given."""

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        settings = {field.name: given.pop(field.name) for field in fields(Model)}
        command(assumed={name: value for name, value in settings.items() if value not in (None, ())}, **given)

    return with_options(*_OPTIONS)(gather)


def print_warnings(ledger: Ledger, model: Model) -> None:
    for warning in column_warnings(ledger, model):
        click.echo(f"Warning: {warning}", err=True)
    for notice in held_back(ledger, model):
        click.echo(f"Notice: {notice}", err=True)
