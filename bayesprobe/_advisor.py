"""Puts a policy to work on an investigation: what to audit next, or why there is nothing."""

from enum import Enum

import numpy as np

from bayesprobe._policies import POLICIES, make_policy
from bayesprobe._policies.base import Choice, Policy
from bayesprobe._wording.explain import reason
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Advice
from bayesprobe._work.state import State

LIKELY_CLEARED_BELOW = 0.5


class Ending(Enum):
    ALL_AUDITED = "Every transaction has been audited."
    BUDGET_SPENT = "The budget is spent."
    CLAIMS_PENDING = "Everything still worth auditing within the budget is claimed. Record or release a claim."
    NOTHING_AFFORDABLE = "The budget that is left does not cover any transaction that could be fraud."
    ONLY_DEFERRED = "Only deferred transactions are still worth auditing. Restore one to go on."
    NOTHING_SUSPECT = "No unaudited transaction with an amount can still be fraud."
    PLAN_ENDED = "This policy's plan has ended with budget left. Lookahead can go on from here."


class Advisor:
    """Keeps the policy's working between steps. Not safe to share between threads."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._policy: Policy | None = None
        self._plan: tuple[str, int] | None = None

    def policy(self, casework: Casework) -> Policy:
        plan = casework.policy, casework.plan_number
        if self._policy is None or plan != self._plan:
            self._policy = make_policy(casework.policy, casework.plan_start, self._seed)
            self._plan = plan
        return self._policy

    def rank(self, casework: Casework, count: int = 1) -> list[Choice]:
        policy = self.policy(casework)
        if casework.claims and (choices := policy.rank(_clear_of_claims(casework), count)):
            return choices
        return policy.rank(casework.state, count)


def _clear_of_claims(casework: Casework) -> State:
    """Set aside the transactions of any party that a pending audit will probably clear."""
    state = casework.state.copy()
    for row in casework.claims:
        for entity in state.graph.ends(row):
            if 0 < state.belief[entity] < LIKELY_CLEARED_BELOW:
                state.open[state.graph.rows_at(entity)] = False
    return state


def advice_for(casework: Casework, choice: Choice) -> Advice:
    return Advice(choice.row, casework.policy, reason(casework.ledger, casework.state, choice.row, choice.role))


def ending(casework: Casework) -> Ending:
    """Why the policy has nothing to suggest."""
    state, graph = casework.state, casework.ledger.graph
    suspect = ~state.audited & (graph.amount * state.chance() > 0)
    affordable = suspect & (graph.cost <= state.cost_limit)
    if state.audited.all():
        return Ending.ALL_AUDITED
    if state.remaining == 0:
        return Ending.BUDGET_SPENT
    if np.any(affordable & state.open) and POLICIES[casework.policy].follows_plan:
        return Ending.PLAN_ENDED
    if casework.claims:
        return Ending.CLAIMS_PENDING
    if affordable.any():
        return Ending.ONLY_DEFERRED
    return Ending.NOTHING_AFFORDABLE if suspect.any() else Ending.NOTHING_SUSPECT
