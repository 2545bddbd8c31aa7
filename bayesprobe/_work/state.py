"""Everything a policy may see: beliefs, what can still be audited, and the budget. Never the truth."""

import copy
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np

from bayesprobe._network.graph import Flags, Floats, Graph, Indices
from bayesprobe._numbers import exact, largest_float_within


class Step(NamedTuple):
    """One audit. A party's flag is None when the audit did not settle it."""

    row: int
    source_corrupt: bool | None
    target_corrupt: bool | None
    cost: Decimal


class State:
    """Checks nothing: `Casework` decides what is allowed, and the simulator makes only legal audits."""

    def __init__(self, graph: Graph, budget: float | Decimal) -> None:
        self.graph = graph
        self.belief: Floats = graph.prior.copy()
        self.known: Flags = np.zeros(graph.entity_count, bool)  # settled by a finding; a prior of 0 or 1 is not
        self.audited: Flags = np.zeros(graph.row_count, bool)
        self.open: Flags = np.ones(graph.row_count, bool)  # may be suggested: not audited, deferred or claimed
        self.steps: list[Step] = []
        self.budget = exact(budget)
        self.spent = Decimal(0)
        self.reserved = Decimal(0)
        self.held: set[int] = set()  # the rows whose listed costs are reserved

    @property
    def remaining(self) -> Decimal:
        return self.budget - self.spent

    @property
    def available(self) -> Decimal:
        return self.remaining - self.reserved

    def available_for(self, row: int) -> Decimal:
        return self.available + (self.listed_cost(row) if row in self.held else 0)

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
    def corrupt(self) -> Flags:
        """The entities found corrupt."""
        return self.known & (self.belief == 1)

    def status(self, entity: int) -> bool | None:
        """True if found corrupt, False if found legitimate, None if not settled."""
        return bool(self.belief[entity]) if self.known[entity] else None

    def chance(self, rows: Indices | slice = slice(None)) -> Floats:
        """Each row's chance of fraud. A self-transfer has one party, so its belief counts once."""
        source, target = self.graph.source[rows], self.graph.target[rows]
        return self.belief[source] * np.where(source == target, 1.0, self.belief[target])

    def chance_of(self, row: int) -> float:
        return float(self.chance(slice(row, row + 1))[0])

    def reveal(self, entity: int, corrupt: bool) -> None:
        self.belief[entity] = corrupt
        self.known[entity] = True

    def audit(
        self, row: int, source_corrupt: bool | None, target_corrupt: bool | None, cost: Decimal | None = None
    ) -> None:
        step = Step(row, source_corrupt, target_corrupt, exact(self.graph.cost[row]) if cost is None else cost)
        for entity, corrupt in zip(self.graph.ends(row), (source_corrupt, target_corrupt), strict=True):
            if corrupt is not None:
                self.reveal(entity, corrupt)
        self.audited[row] = True
        self.open[row] = False
        self.spent += step.cost
        self.steps.append(step)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.belief, twin.known = self.belief.copy(), self.known.copy()
        twin.audited, twin.open = self.audited.copy(), self.open.copy()
        twin.steps, twin.held = self.steps.copy(), self.held.copy()
        return twin
