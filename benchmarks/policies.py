"""Every policy, and Lookahead with each of its refinements taken out, on networks that played no part in tuning it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from bayesprobe._evaluation.ceiling import ceiling
from bayesprobe._evaluation.simulation import PLAYERS, margin_of
from bayesprobe._evaluation.worlds import World
from bayesprobe._policies.base import Policy
from bayesprobe._policies.lookahead import Lookahead
from bayesprobe._work.state import State
from benchmarks import networks
from benchmarks.measuring import heading, row
from benchmarks.models import expected_find
from benchmarks.told_ceiling import told_ceiling

NETWORKS, RUNS = 8, 150
FAMILIES: dict[str, tuple[dict[str, Any], float]] = {
    "Ledger": ({"rows": 3000, "entities": 500}, 150),
    "Equal costs": ({"rows": 3000, "entities": 500, "most_cost": 1}, 50),
    "Vague priors": ({"rows": 3000, "entities": 500, "risk": (4, 36)}, 150),
    "Even amounts": ({"rows": 3000, "entities": 500, "risk": (2, 18), "spread": 0.3}, 150),
    "Many repeats": ({"rows": 2000, "entities": 150, "risk": (1, 9), "repeats": 10}, 80),
    "Small": ({"rows": 40, "entities": 14, "risk": (1, 2.5)}, 12),
}


class WithoutEndgame(Lookahead):
    solves_the_end = False


class WithoutPatience(Lookahead):
    urgency = 1.0


class WithoutEither(WithoutEndgame):
    urgency = 1.0


POLICIES = ("greedy", "random", "adapt-general", "sort-once", "non-adaptive", "lookahead")
CONTESTANTS: dict[str, type[Policy]] = {name: PLAYERS[name] for name in POLICIES}
ABLATIONS = {"Patience": WithoutPatience, "Exact endgame": WithoutEndgame, "Both": WithoutEither}


def _score(make: Callable[[State, int], Policy], start: State, seed: int, run: int) -> float:
    return expected_find(make(start, seed + run), start, World().draw(start, seed, run))


def _network(family: str, seed: int) -> dict[str, np.ndarray]:
    shape, budget = FAMILIES[family]
    start = State(networks.ledger(seed, **shape), budget)
    makers = {**CONTESTANTS, **ABLATIONS}
    scores = {name: np.array([_score(make, start, seed, run) for run in range(RUNS)]) for name, make in makers.items()}
    scores["ceiling"] = np.full(RUNS, ceiling(start).value)
    scores["tighter"] = np.minimum(scores["ceiling"], told_ceiling(start))
    return {name: found / scores["greedy"].mean() for name, found in scores.items()}


def _seeds(family: int) -> range:
    return range(7000 + 100 * family, 7000 + 100 * family + NETWORKS)


def comparison(folder: Path, sizes: Sequence[int]) -> None:
    heading("Fraud found, as a multiple of greedy's", "Family", *POLICIES[1:], "tighter bound", "ceiling")
    gains = {}
    for index, family in enumerate(FAMILIES):
        results = joblib.Parallel(-1)(joblib.delayed(_network)(family, seed) for seed in _seeds(index))
        scores = {name: np.concatenate([result[name] for result in results]) for name in results[0]}
        ours = scores["lookahead"]
        margin = margin_of(ours - ours.mean() * scores["greedy"])
        # A bound is exact, so the luck of greedy's runs does not cancel out of its multiple as it does for a policy.
        bounds = (scores[name].mean() for name in ("tighter", "ceiling"))
        luck = margin_of(scores["greedy"])
        row(
            family,
            *(f"{scores[name].mean():.2f}" for name in POLICIES[1:-1]),
            f"{ours.mean():.3f} ± {margin:.3f}",
            *(f"{bound:.2f} ± {bound * luck:.2f}" for bound in bounds),
        )
        gains[family] = [
            f"{(ours - scores[name]).mean():+.3f} ± {margin_of(ours - scores[name]):.3f}" for name in ABLATIONS
        ]
    heading("What each refinement adds to Lookahead's multiple", "Family", *ABLATIONS)
    for family, cells in gains.items():
        row(family, *cells)


def _replanning(family: str, seed: int) -> np.ndarray:
    shape, budget = FAMILIES[family]
    start = State(networks.ledger(seed, **shape), budget)
    names = ("greedy", "adapt-general", "adapt-replanned")
    scores = np.array([[_score(PLAYERS[name], start, seed, run) for name in names] for run in range(RUNS // 5)])
    return scores / scores[:, 0].mean()


def replanning(folder: Path, sizes: Sequence[int]) -> None:
    heading("Fraud found, as a multiple of greedy's", "Family", "adapt-general", "adapt-replanned")
    for index, family in enumerate(FAMILIES):
        tasks = (joblib.delayed(_replanning)(family, seed) for seed in _seeds(index))
        greedy, general, ours = np.concatenate(joblib.Parallel(-1)(tasks)).T
        row(family, f"{general.mean():.2f}", f"{ours.mean():.2f} ± {margin_of(ours - ours.mean() * greedy):.2f}")
