"""The commands that work on a stored case."""

import dataclasses
import hashlib
from pathlib import Path
from typing import BinaryIO

import click

from bayesprobe._advisor import ending
from bayesprobe._api.investigation import suggestion_from
from bayesprobe._cases.access import Role, User
from bayesprobe._cases.case import Case
from bayesprobe._cases.case_file import import_case
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._cli.files import ABOVE_ZERO, print_notices, reads_network
from bayesprobe._cli.terminal import print_json, save, working
from bayesprobe._errors import CaseError, ContradictionError
from bayesprobe._ingest.truth import read_truth
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import exact, money, quantity
from bayesprobe._policies import DEFAULT_POLICY, POLICIES
from bayesprobe._wording.explain import overview, what_changed
from bayesprobe._work.events import Audited, Finding

_FINDING = click.Choice([Finding.CORRUPT.value, Finding.LEGITIMATE.value, Finding.INCONCLUSIVE.value])
_as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def _open(name: str) -> tuple[Store, Case]:
    store = Store.from_settings()
    with working("Opening the case"):
        return store, store.open(store.find(name, User.local()), User.local())[0]


@click.command()
@click.argument("name")
@reads_network
@click.option("--budget", type=ABOVE_ZERO, required=True, help="In the unit of the audit costs.")
@click.option("--policy", type=click.Choice(list(POLICIES)), default=DEFAULT_POLICY, show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, help="For the policies that make random choices.")
@click.option("--truth", metavar="FILE", help="Make a practice case, whose outcomes the app fills in from this file.")
def new(name: str, ledger: Ledger, budget: float, policy: str, seed: int, truth: str | None) -> None:
    """Start a case."""
    inputs = Inputs(ledger, read_truth(truth, ledger) if truth else None)
    with working("Saving the case"):
        case = Store.from_settings().create(name, inputs, budget, User.local(), policy, seed)
    click.echo(f'Started "{case.name}" with a budget of {quantity(budget)}. {overview(ledger)}')
    print_notices(ledger)


@click.command("next")
@click.argument("name")
@_as_json
def next_audit(name: str, as_json: bool) -> None:
    """Show the suggested audit."""
    _, case = _open(name)
    if as_json:
        print_json(case.advice and suggestion_from(case.casework, case.advice))
    elif case.advice:
        source, target = map(case.ledger.label, case.ledger.graph.ends(case.advice.row))
        click.echo(f"Audit {case.ledger.transaction_id(case.advice.row)}: {source} -> {target}\n{case.advice.reason}")
    else:
        click.echo(f"Nothing to suggest. {ending(case.casework).value}")


@click.command()
@click.argument("name")
@click.argument("transaction_id")
@click.option("--source", type=_FINDING, required=True, help="What the audit found about the payer.")
@click.option("--target", type=_FINDING, required=True, help="What the audit found about the payee.")
@click.option("--cost", type=ABOVE_ZERO, help="The actual cost, if it differs from the listed one.")
@click.option("--note", default="")
@click.option("--evidence", default="", help="A reference to the evidence.")
def record(
    name: str, transaction_id: str, source: str, target: str, cost: float | None, note: str, evidence: str
) -> None:
    """Record the outcome of an audit."""
    store, before = _open(name)
    row = before.ledger.row_of(transaction_id)
    spent = exact(cost or before.ledger.graph.cost[row])
    event = Audited(row, Finding(source), Finding(target), spent, note, evidence, before.advice)
    try:
        after = store.append(before.id, User.local(), event)
    except ContradictionError as error:
        raise click.ClickException(f"{error} Corrections are made in the app: run bayesprobe serve.") from error
    click.echo(f"Recorded. {what_changed(after.casework, before.state, row)}")


def _print_totals(case: Case) -> None:
    totals, currency = case.totals, case.ledger.currency
    lines = {
        "Audits": f"{totals.audits:,}",
        "Spent": f"{quantity(totals.spent)} of {quantity(totals.budget)}, leaving {quantity(totals.remaining)}",
        "Reserved for claims": quantity(totals.reserved) if totals.reserved else "",
        "Fraud confirmed": money(totals.fraud_found, currency),
        "Fraud implied": money(totals.fraud_implied, currency),
        "Expected in the rest": f"{money(totals.expected_fraud_unaudited, currency)} (includes what is implied)",
        "Last hash": case.last_hash,
    }
    for label, value in lines.items():
        if value:
            click.echo(f"{label:22}{value}")


@click.command()
@click.argument("name")
@_as_json
def status(name: str, as_json: bool) -> None:
    """Show a case's budget and totals."""
    _, case = _open(name)
    if as_json:
        about = {"name": case.name, "policy": case.casework.policy, "last_hash": case.last_hash}
        print_json({**about, **dataclasses.asdict(case.totals)})
    else:
        click.echo(f'Case "{case.name}", policy {case.casework.policy}')
        _print_totals(case)


@click.command("list")
def list_cases() -> None:
    """List the cases."""
    for case in Store.from_settings().listing(User.local()):
        tally, archived = case.tally, ", archived" if case.archived else ""
        spent = f"{quantity(tally.spent)} of {quantity(tally.budget)} spent"
        click.echo(f"{case.name}: {spent}, {money(tally.fraud_found, tally.currency)} confirmed{archived}")


def _is_an_input(path: Path, case: Case) -> bool:
    try:
        hashes = {file.sha256 for file in case.ledger.inputs if file.size == path.stat().st_size}
        return bool(hashes) and hashlib.sha256(path.read_bytes()).hexdigest() in hashes
    except OSError:
        return False


@click.command("export")
@click.argument("name")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
def export_report(name: str, out: Path) -> None:
    """Write the report (.pdf, .html, .xlsx, .json), the log (.csv) or the whole case (.bayesprobe)."""
    from bayesprobe._reports.export import FORMATS, export  # the writers are slow to load

    extension = out.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise click.ClickException(f"{out.name} does not end in a known format. Use one of: .{', .'.join(FORMATS)}.")
    store, case = _open(name)
    if _is_an_input(out, case):
        raise click.ClickException(f"{out} is one of the files that this case was made from. Choose another name.")
    with working("Writing"):
        written = export(store, case.id, User.local(), extension)
    save(out, written.content)
    for warning in written.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {out}.")


@click.command("import")
@click.argument("file", type=click.File("rb"))
@click.option("--name", help="Use this name in place of the one in the file.")
def import_file(file: BinaryIO, name: str | None) -> None:
    """Open a .bayesprobe case file as a new case."""
    with working("Importing"):
        case = import_case(Store.from_settings(), file, User.local(), name)
    click.echo(f'Imported "{case.name}".')
    _print_totals(case)


@click.command()
@click.argument("name")
@click.option("--hash", "printed", metavar="HASH", help="Also check that a report's last hash is in this log.")
def verify(name: str, printed: str | None) -> None:
    """Check a case's hash chain, and recompute its totals."""
    store = Store.from_settings()
    with working("Verifying"):
        case = store.verify(store.find(name, User.local()), User.local())
    if printed:
        entry = next((record.number for record, _ in case.entries if record.hash == printed.strip().lower()), None)
        if entry is None:
            raise CaseError("No entry of this log has that hash. The report is of another case, or one was altered.")
        click.echo(f"That hash is entry {entry} of {case.head}.")
    click.echo(f'"{case.name}" verifies: the inputs and all {case.head:,} log entries match their hashes and totals.')
    _print_totals(case)


@click.command()
@click.argument("name")
@click.argument("email")
@click.option(
    "--role", type=click.Choice([*(role.value for role in Role), "none"]), default="editor", show_default=True
)
def share(name: str, email: str, role: str) -> None:
    """Give someone who signs in a role in a case, or take it away."""
    store, case = _open(name)
    store.share(case.id, User.local(), email, None if role == "none" else Role(role))
    click.echo(f'The role of {email} in "{case.name}" is now: {role}.')


COMMANDS = (new, next_audit, record, status, list_cases, export_report, import_file, verify, share)
