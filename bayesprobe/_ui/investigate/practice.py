"""In a practice case, what an audit would find."""

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.worlds import Reality
from bayesprobe._numbers import exact
from bayesprobe._work.events import Finding, Outcome, Verdict


def true_outcome(case: Case, row: int) -> Outcome | None:
    truth = case.inputs.truth
    if truth is None or row >= case.inputs.ledger.graph.row_count:  # rows added later have no truth
        return None
    found = Reality(truth, case.state.beliefs.stated_risk, str(case.opening.seed)).audit(case.state, row)
    flags = found.corrupt or (None,) * len(case.ledger.graph.roles)
    findings = tuple(Finding.KNOWN if flag is None else Finding.of(flag) for flag in flags)
    is_partial = found.improper and found.amount < case.ledger.graph.amount[row]
    return Outcome(findings, Verdict.of(found.improper), exact(found.amount) if is_partial else None)
