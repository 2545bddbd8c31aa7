"""AdaptGeneral made practical: the most promising part in place of a random one, and a new plan after each audit."""

import numpy as np

from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._policies.base import Choice, require_papers_model
from bayesprobe._policies.stars import StarDecomposition
from bayesprobe._work.state import State

SHORTLIST = 2_000  # rows, the best by expected fraud for their cost
PRICES = 24
ROLE = "it is the next step in the most promising collection of stars"


class AdaptReplanned:
    name = "adapt-replanned"
    label = "Explore-exploit (replanned)"
    summary = (
        "AdaptGeneral in a practical form: it takes the most promising part of the network, and plans again after "
        "each audit. It finds far more than AdaptGeneral and less than Lookahead, with no worst-case guarantee."
    )
    follows_plan = False
    random = False

    def __init__(self, start: State, seed: int) -> None:
        require_papers_model(self.name, start)
        self._part, self._centre = start.graph.derived(StarDecomposition).parts

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        density = state.graph.amount * state.chance() / state.graph.cost * state.can_audit()
        rows = top(density, SHORTLIST)
        rows = rows[density[rows] > 0]
        if not len(rows):
            return []
        first = _best_step(state, rows, self._part[rows], self._centre[rows])
        return [Choice(first, role=ROLE), *map(Choice, rows[rows != first][: count - 1].tolist())]


def _best_step(state: State, rows: Indices, part: Indices, centre: Indices) -> int:
    """The row to audit next: the scout of the best star in the most promising part.

    A star is worked by one scout, which settles its centre, and by its other rows only if that is corrupt.
    A part promises what its stars would find with the budget left, by the linear program's dual: the least, over
    the prices of a unit of budget, of the budget's price plus what each star would clear at that price.
    """
    by_star = np.lexsort((centre, part))  # stable, so the best row of a star comes first
    rows = rows[by_star]
    part = part[by_star]
    centre = centre[by_star]
    worth = state.graph.amount[rows] * state.chance(rows)
    cost = state.graph.cost[rows]
    belief = state.belief[centre]
    stars = _starts(part, centre)
    prices = np.r_[0, np.geomspace((worth / cost).min(), (worth / cost / belief).max(), PRICES)][:, None]
    followed_up = np.maximum(worth - prices * belief * cost, 0)
    scouting = worth - prices * cost - followed_up
    cleared = np.add.reduceat(followed_up, stars, axis=1) + np.maximum.reduceat(scouting, stars, axis=1)
    parts = _starts(part[stars])
    promise = prices * float(state.available) + np.add.reduceat(np.maximum(cleared, 0), parts, axis=1)
    best = int(promise.min(axis=0).argmax())
    star, price = _most_lucrative(cleared, np.flatnonzero(part[stars] == part[stars[parts[best]]]))
    members = slice(stars[star], np.r_[stars, len(rows)][star + 1])
    return int(rows[members][scouting[price, members].argmax()])


def _most_lucrative(cleared: Floats, stars: Indices) -> tuple[int, int]:
    """The star that still pays at the highest price, and that price."""
    price = int(np.flatnonzero((cleared[:, stars] > 0).any(axis=1))[-1])
    return int(stars[cleared[price, stars].argmax()]), price


def _starts(*keys: Indices) -> Indices:
    """Where each run of equal keys begins."""
    return np.flatnonzero(np.r_[True, np.any([np.diff(key) != 0 for key in keys], axis=0)])
