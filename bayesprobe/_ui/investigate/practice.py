"""In a practice case, what an audit would find."""

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.worlds import Reality
from bayesprobe._work.events import Outcome


def true_outcome(case: Case, row: int) -> Outcome | None:
    truth = case.inputs.truth
    if truth is None or row >= case.inputs.ledger.graph.row_count:  # rows added later have no truth
        return None
    return Reality(truth, case.state.beliefs.stated_risk, str(case.opening.seed)).outcome(case.state, row)
