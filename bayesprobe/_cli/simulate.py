"""`bayesprobe simulate`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any

import click
import joblib
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table

from bayesprobe._beliefs.model import Model
from bayesprobe._cli.files import ABOVE_ZERO, print_notices, reads_network
from bayesprobe._cli.models import print_warnings, takes_model
from bayesprobe._cli.terminal import as_json_option, print_json, working
from bayesprobe._evaluation.ceiling import ceiling
from bayesprobe._evaluation.simulation import BASELINES, PLAYERS, Outcomes, compare
from bayesprobe._evaluation.studies import unfit_players
from bayesprobe._evaluation.worlds import World, for_back_test
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import money
from bayesprobe._wording.checks import back_test_remarks
from bayesprobe._wording.estimates import about
from bayesprobe._work.casework import opening_state


@click.command()
@reads_network
@takes_model
@click.option("--budget", type=ABOVE_ZERO, required=True)
@click.option("--policy", "policies", multiple=True, type=click.Choice(list(PLAYERS)), help="Default: all that fit.")
@click.option("--runs", type=click.IntRange(1, 1_000_000), default=200, show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, show_default=True)
@click.option("--truth", metavar="FILE", help="Back-test against this file of corrupt entities, or of verdicts.")
@click.option("--jobs", type=click.IntRange(1), help="How many cores to use. Default: all.")
@click.option("--dask", metavar="ADDRESS", help='Run on the Dask scheduler at ADDRESS, or on a "local" cluster.')
@as_json_option
def simulate(
    ledger: Ledger,
    budget: float,
    policies: tuple[str, ...],
    runs: int,
    seed: int,
    truth: str | None,
    jobs: int | None,
    dask: str | None,
    as_json: bool,
    assumed: dict[str, Any],
) -> None:
    """Compare policies on a network, beside sorting once, random audits and the ceiling."""
    print_notices(ledger, to_stderr=True)
    start = opening_state(ledger, budget, Model(**assumed))
    print_warnings(ledger, start.model)
    world = World(truth=read_truth(truth, ledger) if truth else None)
    if world.truth:
        start = for_back_test(start, world.truth)
        for remark in back_test_remarks(ledger, start.model, world.truth):
            click.echo(f"Notice: {remark}", err=True)
    unfit = {} if policies else unfit_players(start)
    players = list(dict.fromkeys([*(policies or (name for name in PLAYERS if name not in unfit)), *BASELINES]))
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with _cluster(dask, jobs) if dask else nullcontext(), Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Simulating", total=runs * len(players))
        results = compare(
            start, players, runs, seed, world, jobs or -1, lambda done, _: bar.update(task, completed=done)
        )
    # The ceiling bounds an average over the priors, so it says nothing about one particular truth.
    with working("Working out the ceiling"):
        bound = None if truth else ceiling(start)
    if as_json:
        settings = {"budget": budget, "runs": runs, "seed": seed, "back_test": bool(truth)}
        by_policy = {name: _figures(outcomes) for name, outcomes in results.items()}
        print_json({**settings, "ceiling": bound and bound.value, "policies": by_policy})
        return
    Console(width=110).print(_table(results))
    if bound:
        click.echo(f"Ceiling on the mean: {about(bound.value)}, from {bound.method}.")


def _figures(outcomes: Outcomes) -> dict[str, float | None]:
    low, high = outcomes.spread
    return {
        "mean": outcomes.mean,
        "margin": outcomes.margin if len(outcomes.found) > 1 else None,
        "low": low,
        "high": high,
        "chance_of_nothing": outcomes.chance_of_nothing,
        "spent": float(outcomes.spent.mean()),
    }


def _table(results: Mapping[str, Outcomes]) -> Table:
    table = Table("Policy", box=None, pad_edge=False)
    for heading in ("Mean fraud found", "± (95%)", "9 runs in 10 find", "Finds nothing", "Spends"):
        table.add_column(heading, justify="right")
    for name, outcomes in results.items():
        mean, margin, low, high = (money(n, whole=True) for n in (outcomes.mean, outcomes.margin, *outcomes.spread))
        margin = margin if len(outcomes.found) > 1 else "unknown"
        table.add_row(
            name, mean, margin, f"{low} to {high}", f"{outcomes.chance_of_nothing:.0%}", f"{outcomes.spent.mean():,.1f}"
        )
    return table


@contextmanager
def _cluster(address: str, jobs: int | None) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError as error:
        raise click.ClickException('Dask is an extra. In the project folder, run: pip install ".[dask]"') from error
    try:
        if address == "local":
            private = {
                "host": "127.0.0.1",
                "dashboard_address": None,
                "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
            }
            client = Client(n_workers=jobs or joblib.cpu_count(), threads_per_worker=1, **private)
        else:
            client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise click.ClickException(f"No Dask scheduler answers at {address}. Check the address.") from error
    with client, joblib.parallel_config(backend="dask"):
        yield
