"""Output that several commands share."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import click
import msgspec
from rich.console import Console


def working(on: str) -> AbstractContextManager[object]:
    """A spinner, where there is a person to see it."""
    console = Console(stderr=True)
    return console.status(f"{on}…") if console.is_terminal else nullcontext()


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
