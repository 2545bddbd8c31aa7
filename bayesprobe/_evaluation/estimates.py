"""The one owner of a case's estimates. Screens, commands and reports all ask it, so they agree."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import astuple
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from bayesprobe._advisor import working_policy
from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._evaluation.allowance import Allowance
from bayesprobe._evaluation.forecast import modelled_find, with_claims_open
from bayesprobe._evaluation.leaning import leaning_on
from bayesprobe._evaluation.rest import modelled_rest
from bayesprobe._evaluation.rounds import audits_within
from bayesprobe._evaluation.studies import with_remaining
from bayesprobe._lazy import lazy
from bayesprobe._network.graph import Flags, Floats, T, top
from bayesprobe._policies import DEFAULT_POLICY, POLICIES
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.state import State

EachStep = Callable[[], None]


def _go_on() -> None:
    pass


class Ready(NamedTuple):
    rest: Estimate | None
    forecast: Estimate | None


class Estimates:
    """A case's estimates, each worked out when first asked for. `each_step` is called meanwhile, and may raise to stop.

    Without learning they are the stated model's own. With it, they allow for the model being wrong.
    """

    def __init__(self, casework: Casework, seed: int) -> None:
        self._casework = casework
        self._seed = seed
        self._kept: dict[Hashable, Any] = {}

    @property
    def ready(self) -> Ready:
        return Ready(self._kept.get("rest"), self._kept.get("forecast"))

    def rest(self, each_step: EachStep = _go_on) -> Estimate:
        """The fraud in the unaudited rest, what is implied included, with its 90% range."""
        return self._once("rest", lambda: self._rest(each_step))

    def forecast(self, each_step: EachStep = _go_on) -> Estimate:
        """What the case's own policy will find with the budget left, with its 90% range."""
        return self._once("forecast", lambda: self._find(self._start, self._policy, each_step))

    def with_budget(self, budget: Decimal, each_step: EachStep = _go_on) -> Estimate:
        """What this sum left to spend should find. Today's gives the forecast itself.

        Each is played afresh, because a policy that knows it has more to spend explores more.
        """
        forecast = self.forecast(each_step)
        if budget == self._start.remaining:
            return forecast
        policy = DEFAULT_POLICY if POLICIES[self._policy].follows_plan else self._policy
        start = with_remaining(self._start, max(Decimal(0), budget - self._start.reserved))
        found = self._once(budget, lambda: self._find(start, policy, each_step))
        in_order = max if budget > self._start.remaining else min
        return Estimate(*map(in_order, astuple(found), astuple(forecast)))

    def by_budget(self, budgets: Sequence[Decimal], each_step: EachStep = _go_on) -> list[float]:
        """The mean find for each of these rising sums. Chance never makes a larger one find less."""
        return np.maximum.accumulate([self.with_budget(each, each_step).value for each in budgets]).tolist()

    @lazy
    def near_share(self) -> float:
        """The share of the rest that lies with parties already audited."""
        state = self._casework.state
        audited = state.graph.parties_of(np.flatnonzero(state.audited))
        sides = chief_sides(state.graph, state.beliefs.rule)
        is_near = np.any([np.isin(state.graph.by_role[side], audited, kind="table") for side in sides], axis=0)
        return float(self._by_row @ is_near / (self._by_row.sum() or 1))

    @lazy
    def _start(self) -> State:
        return with_claims_open(self._casework)

    @lazy
    def _policy(self) -> str:
        return working_policy(self._casework, self._seed)

    @lazy
    def _allowance(self) -> Allowance:
        return Allowance(self._casework)

    @property
    def _by_row(self) -> Floats:
        state = self._casework.state
        return self._allowance.by_row() if state.model.learn else figures.expected_by_row(state)

    def _once(self, key: Hashable, work_out: Callable[[], T]) -> T:
        return self._kept[key] if key in self._kept else self._kept.setdefault(key, work_out())

    def _rest(self, each_step: EachStep) -> Estimate:
        state = self._casework.state
        modelled = modelled_rest(state, self._seed, each_step)
        if not state.model.learn:
            return modelled
        is_doubted = state.pending()
        implied_rows = figures.implied_rows(state)
        is_doubted[implied_rows] = False
        implied = float(state.graph.amount[implied_rows].sum())
        allowed = self._allowance.rest(modelled, self.near_share)
        doubted, own = ((each + Estimate.exactly(-implied)).within(0, math.inf) for each in (allowed, modelled))
        doubted = self._leaning_on_samples(doubted, own, is_doubted)
        return doubted.within(0, float(state.graph.amount @ is_doubted)) + Estimate.exactly(implied)

    def _leaning_on_samples(self, doubted: Estimate, modelled: Estimate, is_doubted: Flags) -> Estimate:
        """Each sample revises its own part of the rest, unless findings have shown it to be wrong."""
        expected = self._by_row
        whole = float(expected @ is_doubted) or 1.0
        revised = Estimate.exactly(0)
        unsampled = 1.0
        for drawn in sample.unrefuted(self._casework):
            part = float(expected[drawn.members] @ is_doubted[drawn.members]) / whole
            revised += leaning_on(drawn, self._casework.state, doubted * part, modelled * part, expected, is_doubted)
            unsampled -= part
        return revised + doubted * max(0.0, unsampled)

    def _find(self, start: State, policy: str, each_step: EachStep) -> Estimate:
        is_the_cases_plan = policy == self._casework.policy and POLICIES[policy].follows_plan
        planned_from = self._casework.plan.start if is_the_cases_plan else start
        modelled = modelled_find(start, policy, planned_from, self._seed, each_step)
        rest = self.rest(each_step)
        if not start.model.learn:
            return Estimate(modelled.value, min(modelled.low, rest.low), min(modelled.high, rest.high))
        found = self._allowance.find(modelled, audits_within(start.graph, start.remaining))
        # A sample can show the rest to be smaller than the find. The budget still reaches only a part of it.
        share_found = modelled.value / (figures.expected_fraud_unaudited(start) or 1)
        reach = math.sqrt(share_found) if self._casework.samples else 1
        most = _most_findable(start)
        value = min(found.value, rest.value * reach, most)
        return Estimate(value, min(found.low, rest.low, value), max(min(found.high, rest.high, most), value))


def _most_findable(start: State) -> float:
    """The sum of the largest unaudited amounts, as many as the budget could buy at the lowest cost."""
    graph = start.graph
    audits = min(graph.row_count, int(float(start.remaining) / graph.cost.min() + 1e-9))
    return float(graph.amount[top(graph.amount * start.pending(), audits)].sum())
