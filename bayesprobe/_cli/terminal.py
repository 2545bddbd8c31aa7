"""Output that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click
import msgspec
from rich.console import Console


@contextmanager
def working(on: str) -> Iterator[Callable[[float, str], None]]:
    """A spinner, where there is a person to see it. It gives a function that tells them how far the work has got."""
    console = Console(stderr=True)
    status = console.status(f"{on}…")
    with status if console.is_terminal else nullcontext():
        yield lambda share, doing: status.update(f"{doing}… {share:.0%}")


def print_json(content: Any) -> None:
    click.echo(msgspec.json.Encoder(decimal_format="number").encode(content).decode())


def save(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise click.ClickException(f"{path} cannot be written: {error.strerror}. Choose another place.") from error


as_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def with_options(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
