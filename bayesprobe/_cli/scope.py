"""The commands that leave transactions out of a case, and bring them back."""

import click

from bayesprobe._cases.access import User
from bayesprobe._changes.scoping import leaving_out
from bayesprobe._cli.opening import open_case
from bayesprobe._wording import scope
from bayesprobe._work.events import BroughtBack


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, str]]:
    if any("=" not in text for text in texts):
        raise click.BadParameter("write it as COLUMN=VALUE.")
    return [(header, value) for header, _, value in (text.partition("=") for text in texts)]


@click.command("leave-out")
@click.argument("name")
@click.option("--entity", "entities", multiple=True, metavar="ID", help="Every transaction of this party.")
@click.option("--transaction", "transactions", multiple=True, metavar="ID", help="This one transaction.")
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", callback=_pairs, help="Every one with this value.")
@click.option("--reason", required=True, help="Why. The report states it.")
def leave_out(
    name: str, entities: tuple[str, ...], transactions: tuple[str, ...], where: list[tuple[str, str]], reason: str
) -> None:
    """Stop suggesting, estimating and sampling some transactions. Each option can be repeated, and each adds more."""
    store, before = open_case(name)
    after = store.append(before.id, User.local(), leaving_out(before.ledger, entities, transactions, where, reason))
    click.echo(scope.in_full(scope.exclusions(after.casework)[-1], after.ledger.currency))
    click.echo(f"To bring that back, give bring-back the entry {after.head}.")


@click.command("bring-back")
@click.argument("name")
@click.argument("entry", type=int)
@click.option("--reason", default="", help="Why.")
def bring_back(name: str, entry: int, reason: str) -> None:
    """Bring back what the log entry ENTRY left out. The command status lists those entries."""
    store, before = open_case(name)
    after = store.append(before.id, User.local(), BroughtBack(entry, reason.strip()))
    click.echo(f"Brought back. {scope.left_out(after.casework) or 'Nothing is left out now.'}")
