"""The questions that the Strategy screen and the report ask of the simulator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from bayesprobe._errors import PolicyError
from bayesprobe._evaluation.simulation import PLAYERS, Outcomes, Report, Trial, player, run_trials
from bayesprobe._evaluation.worlds import World
from bayesprobe._network.graph import Graph
from bayesprobe._policies.stars import StarDecomposition, as_stars
from bayesprobe._work.state import State

WRONG_PRIORS = {
    "Right": World(),
    "Too high (true odds are half)": World(odds_factor=0.5),
    "Too low (true odds are double)": World(odds_factor=2),
    "Noisy (each is off by about 3 times)": World(noise=1.1),
}


def unfit_players(start: State) -> dict[str, str]:
    """The policies that cannot work from here, each with its reason."""
    reasons = {}
    for name in PLAYERS:
        try:
            player(name, start, 0)
        except PolicyError as error:
            reasons[name] = str(error)
    return reasons


def with_remaining(state: State, remaining: Decimal) -> State:
    changed = state.copy()
    changed.budget = state.spent + state.reserved + remaining
    return changed


def by_prior_error(
    start: State, players: Sequence[str], runs: int, seed: int, report: Report | None = None
) -> Mapping[tuple[str, str], Outcomes]:
    keys = [(name, error) for name in players for error in WRONG_PRIORS]
    trials = [Trial(name, start, WRONG_PRIORS[error]) for name, error in keys]
    return dict(zip(keys, run_trials(trials, runs, seed, report=report), strict=True))


@dataclass(frozen=True)
class Shape:
    """The quantities that the paper's guarantees depend on."""

    max_degree: int
    density: float  # of the densest part that peeling finds
    cost_ratio: float
    collections: int
    is_stars: bool


def shape_of(graph: Graph) -> Shape:
    stars = graph.derived(StarDecomposition)
    leaving = np.minimum(stars.place[graph.source], stars.place[graph.target])
    rows_left = np.cumsum(np.bincount(leaving, minlength=graph.entity_count)[::-1])
    return Shape(
        max_degree=int(graph.degree.max()),
        density=float(np.max(rows_left / np.arange(1, graph.entity_count + 1))),
        cost_ratio=float(graph.cost.max() / graph.cost.min()),
        collections=len(stars),
        is_stars=as_stars(graph, np.arange(graph.row_count)) is not None,
    )
