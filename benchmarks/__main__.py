import os
import platform
import tempfile
from pathlib import Path

import click

from benchmarks import app, engine, policies, team

BENCHMARKS = {
    "engine": engine.speed,
    "simulation": engine.simulation,
    "growth": engine.growth,
    "app": app.screens,
    "team": team.analysts,
    "policies": policies.comparison,
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--rows", "sizes", multiple=True, type=int, default=(10_000, 100_000, 1_000_000), show_default=True)
def main(names: tuple[str, ...], sizes: tuple[int, ...]) -> None:
    """Run the named benchmarks, or all of them, and print Markdown tables."""
    print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or BENCHMARKS:
            BENCHMARKS[name](Path(folder), sizes)


if __name__ == "__main__":
    main()
