"""The `bayesprobe` command."""

import io
import sys
from typing import Any

import click

from bayesprobe._cli import audits, cases, changes, files, flags, sample, scope, serve, simulate
from bayesprobe._errors import BayesProbeError
from bayesprobe._version import __version__


class _PlainErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BayesProbeError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_PlainErrors, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="bayesprobe", message="%(prog)s %(version)s")
def cli() -> None:
    """Decide which transactions to audit. Start with: bayesprobe serve"""


for module in (serve, files, simulate, cases, audits, changes, scope, flags, sample):
    for command in vars(module).values():
        if isinstance(command, click.Command):
            cli.add_command(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # names must survive a pipe, whatever the locale
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # On Windows, Click would expand ~, $ and * in every argument, a note included.
    cli(prog_name="bayesprobe", windows_expand_args=False)
