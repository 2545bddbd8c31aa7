"""The commands that work on a stored case."""

import dataclasses
from pathlib import Path
from typing import Any, BinaryIO

import click

from bayesprobe._beliefs.model import Model
from bayesprobe._cases.access import Role, User, give_name
from bayesprobe._cases.case import Case
from bayesprobe._cases.case_file import import_case
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._cli.files import ABOVE_ZERO, print_notices, reads_network
from bayesprobe._cli.models import print_warnings, takes_model
from bayesprobe._cli.opening import open_case, refuse_to_replace_an_input
from bayesprobe._cli.terminal import as_json_option, print_json, save, working
from bayesprobe._errors import CaseError, InputError
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import money, quantity
from bayesprobe._policies import DEFAULT_POLICY, POLICIES
from bayesprobe._wording import checks, estimates, samples, scope
from bayesprobe._wording.found import total_label
from bayesprobe._wording.models import model_in_words
from bayesprobe._wording.outlook import range_of, rest_shown
from bayesprobe._wording.overview import overview
from bayesprobe._work import sample
from bayesprobe._work.events import ModelChanged, TransactionsAdded


@click.command()
@click.argument("name")
@reads_network
@takes_model
@click.option("--budget", type=ABOVE_ZERO, required=True, help="In the unit of the audit costs.")
@click.option("--policy", type=click.Choice(list(POLICIES)), default=DEFAULT_POLICY, show_default=True)
@click.option(
    "--seed", type=click.IntRange(0, 2**31), help="Makes the random sample repeatable, and so knowable beforehand."
)
@click.option("--truth", metavar="FILE", help="Make a practice case, whose outcomes the app fills in from this file.")
def new(
    name: str, ledger: Ledger, budget: float, policy: str, seed: int | None, truth: str | None, assumed: dict[str, Any]
) -> None:
    """Start a case."""
    model = Model(**assumed)
    inputs = Inputs(ledger, read_truth(truth, ledger) if truth else None)
    with working("Saving the case"):
        case = Store.from_settings().create(name, inputs, budget, User.local(), policy, seed, model)
    click.echo(f'Started "{case.name}" with a budget of {quantity(budget)}. {overview(ledger, model)}')
    print_warnings(ledger, model)
    print_notices(ledger)


@click.command("model")
@click.argument("name")
@takes_model
@click.option("--learn-from", multiple=True, metavar="COLUMN", help="Stop ignoring this column.")
@click.option("--reason", default="", help="Why the model is changed.")
def show_or_change_model(name: str, assumed: dict[str, Any], learn_from: tuple[str, ...], reason: str) -> None:
    """Show a case's model, or change the parts that are given."""
    store, case = open_case(name)
    if assumed or learn_from:
        assumed["ignore"] = _ignored(case, assumed.get("ignore"), learn_from)
        change = ModelChanged(dataclasses.replace(case.state.model, **assumed), reason)
        case = store.append(case.id, User.local(), change)
        print_warnings(case.ledger, case.state.model)
    click.echo(model_in_words(case.state.model, case.ledger.graph.roles))


def _ignored(case: Case, given: tuple[str, ...] | None, learn_from: tuple[str, ...]) -> list[str]:
    """The new list of ignored columns. --ignore replaces it, but a column of later data leaves it only by name."""
    now = case.state.model.ignore
    later = {header for _, event in case.entries if isinstance(event, TransactionsAdded) for header in event.ignored}
    if unknown := [header for header in learn_from if header not in now]:
        raise InputError(f'"{unknown[0]}" is not among the ignored columns: {", ".join(now) or "there are none"}.')
    ignored = now if given is None else [*given, *(header for header in now if header in later)]
    return [header for header in dict.fromkeys(ignored) if header not in learn_from]


def _print_totals(case: Case) -> None:
    totals = case.totals
    currency = case.ledger.currency
    rest = case.estimates.rest()
    expected = estimates.written(rest_shown(case.casework, rest.value), currency)
    lines = {
        "Audits": f"{totals.audits:,}",
        "Spent": f"{quantity(totals.spent)} of {quantity(totals.budget)}, leaving {quantity(totals.remaining)}",
        "Reserved": quantity(totals.reserved) if totals.reserved else "",
        total_label(totals.errors_found): money(totals.fraud_found, currency),
        "  of which fraud": money(totals.fraud_found - totals.errors_found, currency) if totals.errors_found else "",
        "  of which errors": money(totals.errors_found, currency) if totals.errors_found else "",
        "Fraud implied": money(totals.fraud_implied, currency),
        "Expected in the rest": f"about {expected}, implied included ({range_of(case.casework, rest)})",
        "Last hash": case.last_hash,
    }
    for label, value in lines.items():
        if value:
            click.echo(f"{label:22}{value}")


@click.command()
@click.argument("name")
@as_json_option
def status(name: str, as_json: bool) -> None:
    """Show a case's budget and totals."""
    _, case = open_case(name)
    casework = case.casework
    if as_json:
        about = {"name": case.name, "policy": casework.policy, "last_hash": case.last_hash}
        later = {"model": case.state.model, "sample_estimate": sample.estimate(casework)}
        estimated = {"rest_estimate": case.estimates.rest(), "total_estimate": sample.total(casework)}
        concluded = {"conclusions": [sample.conclusion(drawn, case.state) for drawn in casework.samples]}
        print_json({**about, **dataclasses.asdict(case.totals), **later, **estimated, **concluded})
        return
    click.echo(f'Case "{case.name}", policy {casework.policy}')
    _print_totals(case)
    remarks = [
        case.ranking.fallback,
        model_in_words(case.state.model, case.ledger.graph.roles),
        checks.left_with_corrupt_parties(casework),
        scope.left_out(casework),
        *(scope.in_full(exclusion, case.ledger.currency) for exclusion in scope.exclusions(casework)),
        *(checks.holding_up(casework, case.calibration) if case.calibration.is_alarming else []),
        *samples.sample_result(casework),
        samples.disagreement(casework),
    ]
    click.echo("\n".join(filter(None, remarks)))


@click.command("list")
def list_cases() -> None:
    """List the cases."""
    for case in Store.from_settings().listing(User.local()):
        tally = case.tally
        archived = ", archived" if case.archived else ""
        spent = f"{quantity(tally.spent)} of {quantity(tally.budget)} spent"
        errors = f" ({money(tally.errors_found, tally.currency)} of it errors)" if tally.errors_found else ""
        click.echo(f"{case.name}: {spent}, {money(tally.fraud_found, tally.currency)} confirmed{errors}{archived}")


@click.command("export")
@click.argument("name")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--short", "is_short", is_flag=True, help="Leave out the appendices of a .pdf, .html or .xlsx.")
def export_report(name: str, out: Path, is_short: bool) -> None:
    """Write the report (.pdf, .html, .xlsx, .json), log (.csv), network (.graphml) or case (.bayesprobe)."""
    from bayesprobe._reports.export import FORMATS, SHORT_FORMATS, export  # the writers are slow to load

    extension = out.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise click.ClickException(f"{out.name} does not end in a known format. Use one of: .{', .'.join(FORMATS)}.")
    if is_short and extension not in SHORT_FORMATS:
        raise click.ClickException(f"Only .{', .'.join(SHORT_FORMATS)} have a short version. Leave out --short.")
    store, case = open_case(name)
    refuse_to_replace_an_input(out, case)
    with working("Writing") as on_progress:
        written = export(store, case.id, User.local(), extension, is_short, on_progress)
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
    click.echo(
        f'"{case.name}" verifies: the inputs, any evidence and all {case.head:,} log entries match their hashes and '
        "totals."
    )
    _print_totals(case)


@click.command()
@click.argument("name")
@click.argument("email")
@click.option(
    "--role", type=click.Choice([*(role.value for role in Role), "none"]), default="editor", show_default=True
)
def share(name: str, email: str, role: str) -> None:
    """Give someone who signs in a role in a case, or take it away."""
    store, case = open_case(name)
    store.share(case.id, User.local(), email, None if role == "none" else Role(role))
    click.echo(f'The role of {email} in "{case.name}" is now: {role}.')


@click.command()
@click.argument("name", required=False)
def whoami(name: str | None) -> None:
    """Show the name that your steps are logged under, or give one."""
    if name is not None:
        give_name(name)
    click.echo(User.local().name)
