"""Puts a policy to work on an investigation: what to audit next, or why there is nothing."""

import logging
from enum import Enum
from typing import NamedTuple

import numpy as np

from bayesprobe._errors import PolicyError
from bayesprobe._policies import DEFAULT_POLICY, POLICIES, make_policy
from bayesprobe._policies.base import Choice, Policy
from bayesprobe._wording.checks import rests_on_rule
from bayesprobe._wording.why import reason
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Advice
from bayesprobe._work.state import State

LIKELY_CLEARED_BELOW = 0.5
STAND_INS = (DEFAULT_POLICY, "greedy")  # in turn, for a policy that cannot go on
SAMPLE = "sample"  # stands for the policy in the advice on a sampled audit
WORK_LIST = "work list"  # likewise, on an audit that came back in a file


class Ending(Enum):
    ALL_AUDITED = "Every transaction has been audited."
    REST_LEFT_OUT = "Every transaction has been audited or left out."
    BUDGET_SPENT = "The budget is spent."
    CLAIMS_PENDING = "Everything still worth auditing within the budget is claimed. Record or release a claim."
    NOTHING_AFFORDABLE = "The budget that is left does not cover any transaction that the model finds suspect."
    ONLY_DEFERRED = "Only deferred transactions are still worth auditing. Restore one to go on."
    NOTHING_SUSPECT = "The model finds no unaudited transaction suspect."
    PLAN_ENDED = "This policy's plan has ended with budget left. Lookahead can go on from here."


class Ranking(NamedTuple):
    choices: list[Choice]
    policy: str  # the one that made them
    fallback: str = ""  # why that is not the case's own


class Advisor:
    """Runs a case's policy, and keeps its working between steps. It is not safe to share between threads."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._policies: dict[str, Policy] = {}
        self._plan_number: int | None = None

    def check(self, casework: Casework) -> None:
        """Raises PolicyError if the case's own policy cannot work from here."""
        self._policy(casework.policy, casework)

    def rank(self, casework: Casework, count: int = 1) -> Ranking:
        """The next `count` audits, sampled ones first. If the case's policy fails, another stands in for it."""
        set_aside = casework.claims.keys() | casework.deferred.keys()
        sampled = [Choice(row) for row in sample.waiting(casework) if row not in set_aside][:count]
        *to_try, last_resort = dict.fromkeys([casework.policy, *STAND_INS])
        why = ""
        for name in to_try:
            try:
                return _ranking(casework, name, sampled + self._chosen(name, casework, count - len(sampled)), why)
            except PolicyError:
                why = why or "no longer fits this case"
            except Exception:
                logging.getLogger("bayesprobe").exception("The policy %s failed", name)
                self._policies.pop(name, None)
                why = why or "has failed on this case"
        return _ranking(casework, last_resort, sampled + self._chosen(last_resort, casework, count - len(sampled)), why)

    def _policy(self, name: str, casework: Casework) -> Policy:
        if casework.plan.number != self._plan_number:
            self._policies = {}
            self._plan_number = casework.plan.number
        if name not in self._policies:
            self._policies[name] = make_policy(name, casework.plan.start, self._seed)
        return self._policies[name]

    def _chosen(self, name: str, casework: Casework, count: int) -> list[Choice]:
        policy = self._policy(name, casework)
        if not count:
            return []
        choices = policy.rank(_clear_of_claims(casework), count) if casework.claims else []
        choices = choices or policy.rank(casework.state, count)
        if not choices and policy.follows_plan:
            make_policy(name, casework.state, self._seed)  # raises if it stopped only because it has ceased to fit
        return choices


def _ranking(casework: Casework, policy: str, choices: list[Choice], why: str) -> Ranking:
    if not why:
        return Ranking(choices, policy)
    own = POLICIES[casework.policy].label if casework.policy in POLICIES else casework.policy
    return Ranking(choices, policy, f'The policy "{own}" {why}, so {POLICIES[policy].label} makes the suggestions.')


def working_policy(casework: Casework, seed: int) -> str:
    """The case's own, or the one that stands in for it."""
    return DEFAULT_POLICY if casework.policy == DEFAULT_POLICY else Advisor(seed).rank(casework).policy


def _clear_of_claims(casework: Casework) -> State:
    """Set aside the transactions of any party that a pending audit will probably clear."""
    state = casework.state.copy()
    for row in casework.claims:
        for entity in state.graph.involved(row):
            if 0 < state.belief[entity] < LIKELY_CLEARED_BELOW:
                state.open[state.graph.rows_at(entity)] = False
    return state


def advice_for(casework: Casework, choice: Choice, policy: str) -> Advice:
    policy = SAMPLE if casework.is_sampled(choice.row) else policy
    return Advice(choice.row, policy, reason(casework, choice))


def ending(casework: Casework) -> Ending:
    """Why the policy has nothing to suggest."""
    state = casework.state
    suspect = state.pending() & (casework.ledger.graph.amount * state.chance() > 0)
    affordable = suspect & (casework.ledger.graph.cost <= state.cost_limit)
    if not state.pending().any():
        return Ending.REST_LEFT_OUT if state.left_out.any() else Ending.ALL_AUDITED
    if state.remaining == 0:
        return Ending.BUDGET_SPENT
    if np.any(affordable & state.open) and casework.policy in POLICIES and POLICIES[casework.policy].follows_plan:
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
