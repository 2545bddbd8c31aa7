"""The command that lists a case's red flags."""

import click

from bayesprobe._cli.opening import open_case
from bayesprobe._cli.terminal import as_json_option, print_json
from bayesprobe._numbers import money
from bayesprobe._reports.flags_section import flagged_table, twins_table
from bayesprobe._wording.flags import not_raised
from bayesprobe._work.flag_review import reviews

_KEYS = ("transaction_id", "source", "target", "amount", "flag", "detail", "status", "expected")


@click.command()
@click.argument("name")
@as_json_option
def flags(name: str, as_json: bool) -> None:
    """List the flagged transactions, the most at stake first. They are leads, not findings."""
    _, case = open_case(name)
    lines = flagged_table(case).records()
    if as_json:
        print_json([{key: line[key] for key in _KEYS} for line in lines])
        return
    for line in lines:
        amount = money(line["amount"], case.ledger.currency)
        click.echo(
            f"{line['transaction_id']}: {line['source_name']} -> {line['target_name']}, {amount} ({line['status']})"
        )
        click.echo(f"  {line['headline']} ({line['flag']}). {line['detail']}")
    if not lines:
        click.echo("No transaction has a red flag.")
    for twin in twins_table(case).records():
        click.echo(f"A possible twin ({twin['status']}): {twin['name']}. {twin['detail']}")
    for remark in not_raised(case.ledger, reviews(case.casework)):
        click.echo(remark, err=True)
