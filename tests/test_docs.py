"""The docs name everything that a user can set, and link only to what exists."""

import inspect
import re
from decimal import Decimal

import click
import pytest

import bayesprobe
from bayesprobe import _settings
from bayesprobe._cli import cli
from bayesprobe._ingest import limits
from bayesprobe._ingest.table.roles import ROLE_NAMES
from bayesprobe._numbers import money, percent
from bayesprobe._policies import POLICIES
from bayesprobe._ui.cases.examples import EXAMPLES, open_example
from bayesprobe._ui.investigate.practice import true_outcome
from bayesprobe._wording.estimates import about
from bayesprobe._work.events import Audited
from tests.support import LOCAL, ROOT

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


def anchors(text):
    headings = re.findall(r"^#+ (.+)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    links = [(page, link) for page, text in PAGES.items() for link in re.findall(r'(?:\]\(|src=")([^)":]+)[)"]', text)]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page.name, link)
        assert not anchor or anchor in anchors(target.read_text("utf-8")), (page.name, link)


def test_the_walk_through_says_what_the_example_does(connect):
    store = connect()
    case = open_example(EXAMPLES[0], store, LOCAL)
    said = [f"{case.transaction_count:,} payments", f"only {percent(case.state.chance_of(case.advice.row))}"]
    for _ in range(10):
        row = case.advice.row
        case = store.append(case.id, LOCAL, Audited(row, cost=Decimal(1), **true_outcome(case, row).fields()))
    said += [case.ledger.transaction_id(row) for row in list(case.casework.audits)[:2]]
    said.append(money(case.totals.fraud_found, "£"))
    said += [f"about {about(each.value, '£')}" for each in (case.estimates.rest(), case.estimates.forecast())]
    assert [words for words in said if words not in PAGES[ROOT / "docs" / "walkthrough.md"]] == []


def test_the_wheel_lists_every_page_and_example():
    listed = (ROOT / "pyproject.toml").read_text()
    files = [path.relative_to(ROOT).as_posix() for path in [*ROOT.glob("pages/*.py"), *ROOT.glob("data/*/*.csv")]]
    assert [name for name in files if f'"bayesprobe/_app/{name}"' not in listed] == []
