"""The docs name everything that a user can set, and link only to what exists."""

import inspect
import re

import click
import pytest

import bayesprobe
from bayesprobe import _settings
from bayesprobe._cli import cli
from bayesprobe._ingest import limits
from bayesprobe._ingest.table.roles import ROLE_NAMES
from bayesprobe._policies import POLICIES
from tests.support import ROOT

PAGES = {page: page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
EVERYTHING = "\n".join(PAGES.values())
FLAGS = {
    flag for command in cli.commands.values() for p in command.params if isinstance(p, click.Option) for flag in p.opts
}


@pytest.mark.parametrize(
    "names",
    [
        [setting.name for setting in _settings.SETTINGS],
        [f"bayesprobe {command}" for command in cli.commands],
        sorted(FLAGS),
        [f"`{name}`" for name in (*POLICIES, *ROLE_NAMES, *inspect.signature(bayesprobe.read_network).parameters)],
        [
            f"{limit:,}"
            for limit in (limits.MAX_BYTES // 10**6, limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELL_LENGTH)
        ],
    ],
    ids=["settings", "commands", "flags", "names", "limits"],
)
def test_it_is_documented(names):
    assert [name for name in names if name not in EVERYTHING] == []


def test_links_lead_somewhere():
    links = [page.parent / link for page, text in PAGES.items() for link in re.findall(r"\]\(([^)#:]+)[)#]", text)]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_the_wheel_lists_every_page_and_example():
    listed = (ROOT / "pyproject.toml").read_text()
    files = [path.relative_to(ROOT).as_posix() for path in [*ROOT.glob("pages/*.py"), *ROOT.glob("data/*/*.csv")]]
    assert [name for name in files if f'"bayesprobe/_app/{name}"' not in listed] == []
