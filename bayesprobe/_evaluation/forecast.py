"""What lies ahead of a case: the fraud its remaining budget should find, and the fraud in the unaudited rest."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bayesprobe._evaluation.simulation import World, central_interval, play
from bayesprobe._policies import make_policy
from bayesprobe._work.casework import Casework
from bayesprobe._work.state import State

# With one run fewer than a multiple of 20, the interval's coverage is 90% exactly.
FORECAST_STAGES = (19, 59, 199)
UNAUDITED_DRAWS = 399
_CELLS_PER_BATCH = 2_000_000


class Forecast(NamedTuple):
    mean: float
    low: float
    high: float
    runs: int


def with_claims_open(casework: Casework) -> State:
    """Looking ahead, claimed audits are still to be made and their cost is still to be spent."""
    state = casework.state.copy()
    for row in casework.claims:
        state.open[row] = True
        state.hold(row, False)
    return state


def forecasts(casework: Casework, seed: int, each_step: Callable[[], None] | None = None) -> Iterator[Forecast]:
    """Ever better forecasts of what the case's own policy will find from here, each with a 90% interval."""
    state, found = with_claims_open(casework), []
    policy = make_policy(casework.policy, casework.plan_start, seed)
    for run in range(FORECAST_STAGES[-1]):
        found.append(play(policy, state, World().draw(state, seed, run), each_step)[0])
        if len(found) in FORECAST_STAGES:
            yield Forecast(float(np.mean(found)), *central_interval(np.array(found)), len(found))


def unaudited_interval(state: State, seed: int, each_step: Callable[[], None] | None = None) -> tuple[float, float]:
    """A 90% interval. Entities are drawn, not transactions, so those that share a party rise and fall together."""
    graph, random = state.graph, np.random.default_rng(seed)
    shape = graph.entity_count, graph.entity_count
    between = sparse.csr_array((graph.amount * ~state.audited, (graph.source, graph.target)), shape)
    batch = max(1, _CELLS_PER_BATCH // (graph.entity_count + graph.row_count))
    totals = []
    for first in range(0, UNAUDITED_DRAWS, batch):
        if each_step:
            each_step()
        draws = random.random((graph.entity_count, min(batch, UNAUDITED_DRAWS - first))) < state.belief[:, None]
        totals.append(np.sum((between @ draws.astype(float)) * draws, axis=0))
    return central_interval(np.concatenate(totals))
