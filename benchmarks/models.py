"""The models that the benchmarks are run under, and a whole case played under one."""

from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation.worlds import Reality, make_audit
from bayesprobe._policies import DEFAULT_POLICY, make_policy
from bayesprobe._work.state import State

MODELS = {
    "Collusion, findings": Model(),
    "Collusion, findings, learning": Model(learn=True),
    "One bad party, verdicts": Model("any", 0.7, 0.003, "verdict"),
    "Bad supplier, verdicts, learning": Model("target", 0.7, 0.003, "verdict", True),
    "Collusion, verdicts, learning": Model("all", 0.7, 0.003, "verdict", True),
    "Bad supplier, verdicts, learning, signals": Model("target", 0.7, 0.003, "verdict", True, transaction_signals=True),
    "Collusion, verdicts, learning, signals": Model("all", 0.7, 0.003, "verdict", True, transaction_signals=True),
}


def worked(start: State, reality: Reality) -> tuple[State, float]:
    """The state once Lookahead has spent the budget, and the fraud that it found."""
    state, policy, found = start.copy(), make_policy(DEFAULT_POLICY, start, 0), 0.0
    while choices := policy.rank(state):
        found += make_audit(state, reality, choices[0].row).amount
    return state, found
