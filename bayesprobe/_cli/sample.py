"""The command that draws a random sample."""

import click

from bayesprobe._cases.access import User
from bayesprobe._cli.opening import open_case
from bayesprobe._numbers import counted, quantity
from bayesprobe._work import sample, sample_planning
from bayesprobe._work.rules.sampling import MAX_DRAWS
from bayesprobe._work.sample_bounds import CONFIDENCE


@click.command("sample")
@click.argument("name")
@click.argument("size", metavar="[N]", type=click.IntRange(1, MAX_DRAWS), required=False)
@click.option("--tolerable", type=float, help="The most misstatement that you can accept, as a sum of money.")
@click.option("--expected", type=float, help="The misstatement that you expect, likewise. By default none.")
@click.option("--confidence", type=float, help="0.9, 0.95 or 0.99. By default 0.95.")
def draw_sample(
    name: str, size: int | None, tolerable: float | None, expected: float | None, confidence: float | None
) -> None:
    """Draw a random sample: of N draws, or as many as --tolerable needs. It cannot be undone.

    Give both, with N a few more than is needed, and any second stage is usually much smaller.

    With nothing but the name, draw the second stage of a planned sample that has not reached a conclusion.
    """
    store, before = open_case(name)
    if expected is not None and tolerable is None:
        raise click.UsageError("--expected is part of a plan, so give --tolerable too.")
    if size is not None or tolerable is not None:
        sure = CONFIDENCE if confidence is None else confidence
        event = sample_planning.first_stage(before.casework, before.sample_seed, size, tolerable, expected or 0, sure)
    else:
        undecided = sample.open_to_a_second_stage(before.casework)
        if not undecided or confidence is not None:
            raise click.UsageError(
                "Give N, or --tolerable. With neither, and no other option, this draws a second stage, which needs a "
                "planned sample that is wholly audited and has reached no conclusion."
            )
        event = sample_planning.second_stage(undecided, before.sample_seed)
    after = store.append(before.id, User.local(), event)
    drawn = next(each for each in after.casework.samples if each.stages[-1].number == after.head)
    rows = sample.waiting(after.casework, [drawn])
    fell = f"{counted(event.size, 'draw')} fell on {counted(len(rows), 'transaction')}"
    click.echo(f"{fell}, and {quantity(after.state.reserved - before.state.reserved)} of the budget is set aside:")
    for row in rows:
        click.echo(after.ledger.transaction_id(row))
    if event.plan:
        click.echo(f"If they leave it open, a second stage of {event.plan.second_size:,} can follow.", err=True)
    if len(drawn.credits) and not event.extends:
        click.echo(f"Left out of the population: {counted(len(drawn.credits), 'credit')}.", err=True)
