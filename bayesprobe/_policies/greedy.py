"""Audit the most expected fraud per unit of cost, re-ranked after each outcome."""

from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._policies.base import Choice
from bayesprobe._policies.candidates import candidates
from bayesprobe._policies.shortlist import Shortlist
from bayesprobe._work.state import State


def densest(rows: Indices, density: Floats, count: int) -> list[Choice]:
    return [Choice(int(rows[at])) for at in top(density, count) if density[at] > 0]


class Greedy:
    name = "greedy"
    label = "Greedy"
    summary = "Takes the audit that is expected to find most for its cost, and re-ranks after each outcome."
    follows_plan = False
    random = False

    def __init__(self, start: State, seed: int) -> None:
        self._shortlist = Shortlist(start.graph) if start.beliefs.is_papers_model else None

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        shortlist = self._shortlist if state.beliefs.is_papers_case else None
        found = shortlist.contenders(state)[0] if shortlist else candidates(state)
        return densest(found.rows, found.density, count)
