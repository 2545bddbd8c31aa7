"""An outcome from what a program, a command or a file says of an audit."""

from collections.abc import Sequence
from decimal import Decimal

from bayesprobe._beliefs.rule import role_number
from bayesprobe._errors import AuditError, InputError
from bayesprobe._work.events import Finding, Kind, Outcome, Verdict


def outcome_from(
    roles: Sequence[str],
    findings: Sequence[tuple[str, Finding]],
    verdict: Verdict | None,
    amount: Decimal | None,
    kind: Kind | None = None,
) -> Outcome:
    """The outcome. A party with no finding was not examined, and an amount or a kind alone means improper."""
    by_role: dict[int, Finding] = {}
    for role, finding in findings:
        try:
            number = role_number(role, roles)
        except InputError as error:
            raise AuditError(str(error)) from error
        if by_role.setdefault(number, finding) != finding:
            raise AuditError(f'There are two different findings for "{roles[number]}". Give one.')
    if amount is not None and verdict is None:
        verdict = Verdict.of(amount != 0)
    if kind and verdict not in (None, Verdict.IMPROPER):
        raise AuditError(f'Only an improper verdict has a kind, such as "{kind}". Change one or the other.')
    verdict = Verdict.IMPROPER if kind else verdict
    if amount == 0 and verdict is not Verdict.IMPROPER:
        amount = None
    if verdict is None and not by_role:
        verdict = Verdict.INCONCLUSIVE
    found = tuple(by_role.get(number, Finding.KNOWN) for number in range(len(roles)))
    return Outcome(found, verdict, amount, kind is Kind.ERROR)


def amended(recorded: Outcome, given: Outcome, withdraws_verdict: bool = False, has_kind: bool = False) -> Outcome:
    """The recorded outcome with what is given. A partial amount and the kind stay for as long as it is improper."""
    sides = zip(recorded.findings, given.findings, strict=True)
    findings = tuple(was if now is Finding.KNOWN else now for was, now in sides)
    if withdraws_verdict:
        return Outcome(findings, None, given.improper_amount, given.is_error)
    if given.verdict not in (None, recorded.verdict):
        return given._replace(findings=findings)
    amount = recorded.improper_amount if given.improper_amount is None else given.improper_amount
    return Outcome(findings, recorded.verdict, amount, given.is_error if has_kind else recorded.is_error)
