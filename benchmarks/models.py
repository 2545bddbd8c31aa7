"""The models that the benchmarks are run under, and a whole case played under one."""

from collections.abc import Iterator

from bayesprobe._advisor import Advisor
from bayesprobe._beliefs.model import Model
from bayesprobe._evaluation.simulation import play
from bayesprobe._evaluation.worlds import Reality, make_audit
from bayesprobe._policies.base import Policy
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Audited
from bayesprobe._work.record import Logged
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


def expected_find(policy: Policy, start: State, reality: Reality, judge: State | None = None) -> float:
    """One run's find, with each audit counted at its expected value: the same mean as its outcome, with less noise.

    The chances are the policy's own, unless a `judge` follows the same audits under another model.
    """
    finds: list[float] = []

    def count(state: State, row: int) -> None:
        finds.append(state.graph.amount[row] * (judge or state).chance_of(row))
        if judge:
            make_audit(judge, reality, row)

    play(policy, start, reality, count)
    return sum(finds)


def step_by_step(casework: Casework, reality: Reality) -> Iterator[Casework]:
    """The case at its start, and after each audit that its policy suggests."""
    advisor = Advisor(0)
    yield casework
    while choices := advisor.rank(casework).choices:
        row = choices[0].row
        outcome = reality.outcome(casework.state, row)
        audited = Audited(row, cost=casework.state.listed_cost(row), **outcome.fields())
        yield (casework := casework.after(Logged(len(casework.history) + 1, "", audited)))
