"""Everything a policy may see: beliefs, what can still be audited, and the budget. Never the truth."""

import copy
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np

from bayesprobe._beliefs.beliefs import Beliefs
from bayesprobe._beliefs.model import Model
from bayesprobe._network.graph import NOBODY, Flags, Floats, Graph, Indices
from bayesprobe._numbers import exact, largest_float_within
from bayesprobe._work.events import Verdict


class Step(NamedTuple):
    """One audit."""

    row: int
    cost: Decimal
    verdict: Verdict | None
    improper_amount: Decimal | None
    model: Model  # in force when it was recorded, so that a later change of model never rewrites what was confirmed
    is_error: bool = False


class State:
    """A case as a policy sees it. It checks nothing: the rules do that, and the simulator makes only legal audits."""

    def __init__(self, graph: Graph, budget: float | Decimal, beliefs: Beliefs | None = None) -> None:
        self.graph = graph
        self.beliefs = beliefs or Beliefs(graph)
        self.audited: Flags = np.zeros(graph.row_count, bool)
        self.cancelled: Flags = np.zeros(graph.row_count, bool)  # by a reversal; copies share it
        self.left_out: Flags = np.zeros(graph.row_count, bool)  # by the analyst; likewise
        self.open: Flags = np.ones(graph.row_count, bool)  # may be suggested: pending, and not deferred or held
        self.steps: list[Step] = []
        self.budget = exact(budget)
        self.spent = Decimal(0)
        self.reserved = Decimal(0)
        self.held: set[int] = set()  # claimed or sampled, with their listed costs reserved

    @property
    def remaining(self) -> Decimal:
        return self.budget - self.spent

    @property
    def available(self) -> Decimal:
        return self.remaining - self.reserved

    def pending(self, rows: Indices | slice = slice(None)) -> Flags:
        """Whether each row is still to be audited: not audited, cancelled or left out."""
        return ~(self.audited[rows] | self.cancelled[rows] | self.left_out[rows])

    def can_audit(self, rows: Indices | slice = slice(None)) -> Flags:
        """Whether each row is open, and its cost is within the free budget."""
        return self.open[rows] & (self.graph.cost[rows] <= self.cost_limit)

    def listed_cost(self, row: int) -> Decimal:
        return exact(self.graph.cost[row])

    def hold(self, row: int, held: bool) -> None:
        if held != (row in self.held):
            self.held ^= {row}
            self.reserved += self.listed_cost(row) if held else -self.listed_cost(row)

    @property
    def cost_limit(self) -> float:
        """`graph.cost <= cost_limit` is the exact test of what is affordable."""
        return largest_float_within(self.available)

    @property
    def model(self) -> Model:
        return self.beliefs.model

    @property
    def belief(self) -> Floats:
        """Each entity's chance of being corrupt."""
        return self.beliefs.posterior.belief

    @property
    def known(self) -> Flags:
        """The entities that a finding has settled."""
        return self.beliefs.known

    @property
    def corrupt(self) -> Flags:
        """The entities found corrupt."""
        return self.beliefs.corrupt

    def status(self, entity: int) -> bool | None:
        """True if found corrupt, False if found legitimate, None if not settled."""
        return bool(self.corrupt[entity]) if entity != NOBODY and self.known[entity] else None

    def chance(self, rows: Indices | slice = slice(None)) -> Floats:
        """Each row's chance of fraud."""
        return self.beliefs.posterior.chance(rows)

    def chance_of(self, row: int) -> float:
        return float(self.chance(slice(row, row + 1))[0])

    def stake(self, rows: Indices | slice = slice(None)) -> Floats:
        """What each row is expected to yield if it is improper."""
        return self.graph.amount[rows] * self.beliefs.posterior.row_risk.share(rows)

    def expected(self, rows: Indices | slice = slice(None)) -> Floats:
        """What an audit of each row is expected to find."""
        return self.stake(rows) * self.chance(rows)

    def audit(
        self, row: int, corrupt: Sequence[bool | None] = (), verdict: Verdict | None = None, part: Decimal | None = None
    ) -> None:
        """Makes a simulated audit. `corrupt` is by role, with None if not settled, and `part` is an improper amount."""
        for entity, flag in zip(self.graph.parties(row), corrupt, strict=False):
            if flag is not None and entity != NOBODY:
                self.beliefs.set_status(entity, flag)
        self.audited[row] = True
        self.open[row] = False
        cost = self.listed_cost(row)
        self.spent += cost
        self.take(Step(row, cost, verdict, part, self.model))

    def take(self, step: Step) -> None:
        """Adds the step, and what its verdict says."""
        self.steps.append(step)
        if step.verdict:
            whole = self.graph.amount[step.row]
            share = 1.0 if step.improper_amount is None or not whole else float(step.improper_amount) / whole
            self.beliefs.set_verdict(step.row, step.verdict.flag, share, step.is_error)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.beliefs = self.beliefs.copy()
        twin.audited = self.audited.copy()
        twin.open = self.open.copy()
        twin.steps = self.steps.copy()
        twin.held = self.held.copy()
        return twin
