import os
import platform
import tempfile
from pathlib import Path

import click

from benchmarks import app, changes, engine, estimates, labelled, learning, policies, reports, team, upkeep

BENCHMARKS = {
    "engine": engine.speed,
    "simulation": engine.simulation,
    "growth": engine.growth,
    "learning": learning.speed,
    "learning-loss": learning.loss,
    "forecast": estimates.speed,
    "coverage": estimates.accuracy,
    "adding": upkeep.adding,
    "changes": changes.speed,
    "report": reports.speed,
    "app": app.screens,
    "screens": app.each_screen,
    "team": team.analysts,
    "policies": policies.comparison,
    "replanning": policies.replanning,
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--rows", "sizes", multiple=True, type=int, default=(10_000, 100_000, 1_000_000), show_default=True)
@click.option("--labelled", "data", type=click.Path(True, False, path_type=Path), help="Back-test on this folder.")
def main(names: tuple[str, ...], sizes: tuple[int, ...], data: Path | None) -> None:
    """Run the named benchmarks, or all of them, and print Markdown tables."""
    print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
    if data:
        labelled.back_tests(data)
    with tempfile.TemporaryDirectory() as folder:
        for name in names if names or data else BENCHMARKS:
            BENCHMARKS[name](Path(folder), sizes)


if __name__ == "__main__":
    main()
