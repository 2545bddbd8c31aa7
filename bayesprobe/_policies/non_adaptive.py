"""NonAdapt, from Gupta, Moseley and Zhou, "Bayesian Probing on Graphs", section 2.1."""

from bayesprobe._policies.base import Choice, follow, require_papers_model
from bayesprobe._policies.knapsack import non_adapt
from bayesprobe._work.state import State

FIXED_PLAN = "it is next in a plan that was fixed before any outcome"


class NonAdaptive:
    name = "non-adaptive"
    label = "Non-adaptive"
    summary = "The paper's NonAdapt: fixes every audit in advance and ignores the outcomes."
    follows_plan = True
    random = False

    def __init__(self, start: State, seed: int) -> None:
        require_papers_model(self.name, start)
        self._plan = non_adapt(start.expected() * start.open, start.graph.cost, start.available)

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        return follow(self._plan, state, count, FIXED_PLAN)
