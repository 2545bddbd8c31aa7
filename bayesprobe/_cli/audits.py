"""The commands that suggest audits and take their outcomes."""

from collections.abc import Callable
from typing import Any

import click

from bayesprobe._advisor import ending_in_words
from bayesprobe._api.investigation import suggestion_from
from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cli.files import ABOVE_ZERO
from bayesprobe._cli.opening import open_case
from bayesprobe._cli.terminal import as_json_option, print_json, with_options
from bayesprobe._errors import ContradictionError
from bayesprobe._numbers import exact
from bayesprobe._reports.narrative import tell
from bayesprobe._wording.outcomes import confirmed_moved, what_changed
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Kind, Outcome, Verdict
from bayesprobe._work.outcomes import amended, outcome_from

_FINDINGS = [Finding.CORRUPT.value, Finding.LEGITIMATE.value, Finding.INCONCLUSIVE.value]
_KIND_HELP = "An improper verdict is reported as fraud, unless it is an error: one with no sign of intent."
_NO_VERDICT = "none"


def _by_role(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, Finding]]:
    pairs = [text.rpartition("=") for text in texts]
    if any(not role or finding not in _FINDINGS for role, _, finding in pairs):
        raise click.BadParameter(f"write it as ROLE=F, where F is one of: {', '.join(_FINDINGS)}.")
    return [(role, Finding(finding)) for role, _, finding in pairs]


def _takes_outcome(*more_verdicts: str) -> Callable[[Any], Any]:
    verdicts = [*(verdict.value for verdict in Verdict), *more_verdicts]
    return with_options(
        click.argument("name"),
        click.argument("transaction_id"),
        click.option("--verdict", type=click.Choice(verdicts), help="On the payment."),
        click.option("--improper-amount", type=float, help="How much of it was improper, if not all."),
        click.option("--kind", type=click.Choice([k.value for k in Kind]), help=_KIND_HELP),
        click.option("--source", type=click.Choice(_FINDINGS), help="What the audit found about the payer."),
        click.option("--target", type=click.Choice(_FINDINGS), help="What the audit found about the payee."),
        click.option(
            "--finding", "findings", multiple=True, metavar="ROLE=F", callback=_by_role, help="About any party."
        ),
        click.option("--cost", type=ABOVE_ZERO, help="The actual cost, if it differs from the listed one."),
        click.option("--note"),
        click.option("--evidence", help="A reference to the evidence."),
    )


def _outcome(case: Case, given: dict[str, Any]) -> Outcome:
    findings = [(role, Finding(given[role])) for role in ("source", "target") if given[role]]
    verdict = None if given["verdict"] in (None, _NO_VERDICT) else Verdict(given["verdict"])
    amount = None if given["improper_amount"] is None else exact(given["improper_amount"])
    kind = Kind(given["kind"]) if given["kind"] else None
    return outcome_from(case.ledger.graph.roles, [*findings, *given["findings"]], verdict, amount, kind)


def _gives_verdict(given: dict[str, Any]) -> bool:
    """Whether the options state a verdict, or imply one by a kind or an improper amount."""
    return given["verdict"] not in (None, _NO_VERDICT) or bool(given["kind"]) or given["improper_amount"] is not None


@click.command("next")
@click.argument("name")
@as_json_option
def next_audit(name: str, as_json: bool) -> None:
    """Show the suggested audit."""
    _, case = open_case(name)
    if case.ranking.fallback:
        click.echo(f"Notice: {case.ranking.fallback}", err=True)
    if as_json:
        print_json(case.advice and suggestion_from(case.casework, case.advice))
    elif case.advice:
        source, target = map(case.ledger.label, case.ledger.graph.ends(case.advice.row))
        click.echo(f"Audit {case.ledger.transaction_id(case.advice.row)}: {source} -> {target}\n{case.advice.reason}")
    else:
        click.echo(f"Nothing to suggest. {ending_in_words(case.casework)}")


@click.command()
@_takes_outcome()
def record(name: str, transaction_id: str, cost: float | None, **given: Any) -> None:
    """Record the outcome of an audit: a verdict, findings on its parties, or both."""
    gives_findings = given["source"] or given["target"] or given["findings"]
    if not gives_findings and not _gives_verdict(given):
        raise click.UsageError("Say what the audit found, with --verdict, or with --source and --target.")
    store, before = open_case(name)
    row = before.ledger.row_of(transaction_id)
    outcome = _outcome(before, given)
    texts: dict[str, Any] = {field: given[field] or "" for field in ("note", "evidence")}
    spent = exact(cost or before.ledger.graph.cost[row])
    event = events.Audited(row, cost=spent, advice=before.advice_on(row), **texts, **outcome.fields())
    try:
        after = store.append(before.id, User.local(), event)
    except ContradictionError as error:
        raise click.ClickException(f"{error} Use bayesprobe correct, or the app.") from error
    click.echo(f"Recorded. {what_changed(after.casework, before.state, row)}")


@click.command()
@_takes_outcome(_NO_VERDICT)
@click.option("--reason", required=True, help="Why the earlier record was wrong. The log keeps both.")
def correct(name: str, transaction_id: str, cost: float | None, reason: str, **given: Any) -> None:
    """Correct an audit. Whatever is not given stays as it was recorded."""
    store, before = open_case(name)
    row = before.ledger.row_of(transaction_id)
    if (audit := before.casework.audits.get(row)) is None:
        raise click.ClickException(f'Transaction "{transaction_id}" has no outcome to correct.')
    new = _outcome(before, given)
    if not _gives_verdict(given):
        new = new._replace(verdict=None)
    outcome = amended(audit.outcome, new, given["verdict"] == _NO_VERDICT, has_kind=bool(given["kind"]))
    fields = outcome.fields() | {"note": given["note"], "evidence": given["evidence"]}
    event = events.Corrected(row, cost=exact(cost) if cost else audit.cost, reason=reason, **fields)
    after = store.append(before.id, User.local(), event)
    click.echo(f"Corrected {transaction_id}. {confirmed_moved(before.casework, after.casework)}".strip())


@click.command()
@click.argument("name")
def undo(name: str) -> None:
    """Take back the latest step. The log keeps both."""
    store, before = open_case(name)
    last = before.casework.last_undoable
    after = store.append(before.id, User.local(), events.Undone(last.number if last else 0))
    if last:
        action, details = tell(before, before.entries[last.number - 1])
        if hasattr(last.event, "row"):
            details = f"{before.ledger.transaction_id(last.event.row)}. {details}"
        moved = confirmed_moved(before.casework, after.casework)
        click.echo(f"Undid entry {last.number} ({action}): {details} {moved}")
