"""Audit the most expected fraud per unit of cost, re-ranked after each outcome."""

from bayesprobe._network.graph import top
from bayesprobe._policies.base import Choice
from bayesprobe._policies.shortlist import Audits, Shortlist
from bayesprobe._work.state import State


def densest(audits: Audits, count: int) -> list[Choice]:
    return [Choice(int(audits.rows[at])) for at in top(audits.density, count) if audits.density[at] > 0]


class Greedy:
    name = "greedy"
    label = "Greedy"
    summary = "Takes the most expected fraud per unit of cost, and re-ranks after each outcome."
    follows_plan = False
    random = False

    def __init__(self, start: State, seed: int) -> None:
        self._shortlist = Shortlist(start)

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        return densest(self._shortlist.contenders(state)[0], count)
