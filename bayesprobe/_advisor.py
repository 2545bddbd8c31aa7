"""Puts a policy to work on an investigation: what to audit next, or why there is nothing."""

from enum import Enum

import numpy as np

from bayesprobe._policies import POLICIES, make_policy
from bayesprobe._policies.base import Choice, Policy
from bayesprobe._wording.checks import rests_on_rule
from bayesprobe._wording.reasons import reason
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Advice
from bayesprobe._work.state import State

LIKELY_CLEARED_BELOW = 0.5
SAMPLE = "sample"  # stands for the policy in the advice on a sampled audit
WORK_LIST = "work list"  # likewise, on an audit that came back in a file
SAMPLED = "it was drawn for the random sample, so it needs a verdict whatever its risk"


class Ending(Enum):
    ALL_AUDITED = "Every transaction has been audited."
    BUDGET_SPENT = "The budget is spent."
    CLAIMS_PENDING = "Everything still worth auditing within the budget is claimed. Record or release a claim."
    NOTHING_AFFORDABLE = "The budget that is left does not cover any transaction that the model finds suspect."
    ONLY_DEFERRED = "Only deferred transactions are still worth auditing. Restore one to go on."
    NOTHING_SUSPECT = "The model finds no unaudited transaction suspect."
    PLAN_ENDED = "This policy's plan has ended with budget left. Lookahead can go on from here."


class Advisor:
    """Keeps the policy's working between steps. Not safe to share between threads."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._policy: Policy | None = None
        self._plan: tuple[str, int] | None = None

    def policy(self, casework: Casework) -> Policy:
        plan = casework.policy, casework.plan.number
        if self._policy is None or plan != self._plan:
            self._policy = make_policy(casework.policy, casework.plan.start, self._seed)
            self._plan = plan
        return self._policy

    def rank(self, casework: Casework, count: int = 1) -> list[Choice]:
        set_aside = casework.claims.keys() | casework.deferred.keys()
        sampled = [Choice(row, role=SAMPLED) for row in sample.waiting(casework) if row not in set_aside][:count]
        return sampled + (self._chosen(casework, count - len(sampled)) if len(sampled) < count else [])

    def _chosen(self, casework: Casework, count: int) -> list[Choice]:
        policy = self.policy(casework)
        if casework.claims and (choices := policy.rank(_clear_of_claims(casework), count)):
            return choices
        return policy.rank(casework.state, count)


def _clear_of_claims(casework: Casework) -> State:
    """Set aside the transactions of any party that a pending audit will probably clear."""
    state = casework.state.copy()
    for row in casework.claims:
        for entity in state.graph.involved(row):
            if 0 < state.belief[entity] < LIKELY_CLEARED_BELOW:
                state.open[state.graph.rows_at(entity)] = False
    return state


def advice_for(casework: Casework, choice: Choice) -> Advice:
    policy = SAMPLE if casework.is_sampled(choice.row) else casework.policy
    return Advice(choice.row, policy, reason(casework.ledger, casework.state, choice.row, choice.role))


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
    if affordable.any() or sample.waiting(casework):
        return Ending.ONLY_DEFERRED
    return Ending.NOTHING_AFFORDABLE if suspect.any() else Ending.NOTHING_SUSPECT


def rests_on_the_rule(casework: Casework) -> bool:
    """Whether having nothing to suggest could be mistaken for an all-clear."""
    why = ending(casework)
    return why in (Ending.NOTHING_SUSPECT, Ending.NOTHING_AFFORDABLE) or figures.overlooked(casework.state).payments > 0


def ending_in_words(casework: Casework) -> str:
    why = ending(casework).value
    return f"{why} {rests_on_rule(casework)}" if rests_on_the_rule(casework) else why
