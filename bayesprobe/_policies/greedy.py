"""Audit the most expected fraud per unit of cost, re-ranked after each outcome."""

import numpy as np

from bayesprobe._model.state import State
from bayesprobe._policies.base import Choice


class Greedy:
    name = "greedy"
    label = "Greedy"
    summary = "Takes the most expected fraud per unit of cost, and re-ranks after each outcome."
    follows_plan = False

    def __init__(self, start: State, seed: int) -> None:
        pass

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        graph = state.graph
        density = graph.amount / graph.cost * state.chance() * (state.open & (graph.cost <= state.cost_limit))
        best = np.argsort(-density, kind="stable")[:count]
        return [Choice(int(row)) for row in best if density[row] > 0]
