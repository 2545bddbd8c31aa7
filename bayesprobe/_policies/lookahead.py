"""The default policy: counts what an audit teaches as well as what it finds, and solves the end exactly."""

import numpy as np

from bayesprobe._model.graph import Floats, Indices, top
from bayesprobe._model.state import State
from bayesprobe._policies import exact
from bayesprobe._policies.base import Choice
from bayesprobe._policies.greedy import densest
from bayesprobe._policies.learning import Learning
from bayesprobe._policies.shortlist import Contenders, Shortlist

# A good audit that is put off can still be made later, whereas knowledge is useful only while there is budget to
# act on it. So only this share of an audit's own surplus counts towards making it now.
URGENCY = 0.3
SCOUTED_ENTITIES = 3
SCOUTS_EACH = 4
# Limits on work are counts, so that every machine gives the same suggestion.
EXACT_ROWS = 24
EXACT_POSITIONS = 70_000
ENDGAME_AUDITS = 4
ENDGAME_ROWS = 8


class Lookahead:
    name = "lookahead"
    label = "Lookahead"
    summary = (
        "Weighs what an audit finds and what it reveals about other transactions, and re-ranks after each outcome."
    )
    follows_plan = False
    random = False
    urgency = URGENCY

    def __init__(self, start: State, seed: int) -> None:
        self._shortlist = Shortlist(start)

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        contenders = self._shortlist.contenders(state)
        if contenders.price == 0:  # the budget covers all that could be fraud, so no order finds more
            return densest(contenders, count)
        rows, learning = self._candidates(state, contenders)
        cost = state.graph.cost[rows]
        density = state.graph.amount[rows] * state.chance(rows) / cost
        surplus = density - contenders.price
        urgent = np.minimum(surplus, self.urgency * surplus)
        part = self._solvable(state, contenders, rows, urgent + learning / cost)
        solved = [choice.row for choice in exact.best_choices(state, part, 1)] if len(part) else []

        # Down a work list, each entity is settled only once: later audits of it have just their own finds to offer.
        choices: list[Choice] = []
        source, target = state.graph.source[rows], state.graph.target[rows]
        while len(choices) < count:
            score = np.where((density > 0) | (learning > 0), urgent + learning / cost, -np.inf)
            if not solved and score.max() == -np.inf:
                break
            row = solved.pop() if solved else int(rows[score.argmax()])
            choices.append(Choice(row, float(learning[rows == row].sum())))
            urgent[rows == row] = -np.inf
            for party in state.graph.parties(row):
                if not state.known[party]:
                    learning[(source == party) | (target == party)] = 0
        return choices

    def _candidates(self, state: State, contenders: Contenders) -> tuple[Indices, Floats]:
        """The audits worth weighing, and what each would teach."""
        learning = Learning(state, self._shortlist.pairs, contenders.rows, contenders.price)
        scouts = self._scouts(state, learning, contenders.rows)
        return np.concatenate([contenders.rows, scouts]), np.concatenate([learning.of_rows, learning.of_scouts(scouts)])

    def _scouts(self, state: State, learning: Learning, listed: Indices) -> Indices:
        """The best ways to settle the entities most worth knowing, among audits with little to find themselves."""
        graph, promise = state.graph, learning.entities.gain / self._shortlist.pairs.cheapest_at
        promising = np.flatnonzero(promise > 0)
        rows = graph.rows_at_each(promising[top(promise[promising], SCOUTED_ENTITIES)])
        unlisted = listed[np.minimum(np.searchsorted(listed, rows), len(listed) - 1)] != rows
        rows = rows[unlisted & state.open[rows] & (graph.cost[rows] <= state.cost_limit)]
        worth = learning.of_scouts(rows)
        best = top((worth + graph.amount[rows] * state.chance(rows)) / graph.cost[rows], SCOUTED_ENTITIES * SCOUTS_EACH)
        return np.unique(rows[best[worth[best] > 0]])

    def _solvable(self, state: State, contenders: Contenders, rows: Indices, score: Floats) -> Indices:
        """The whole of a small problem; or, with only a few audits left, the leading candidates; or nothing."""
        if len(contenders.rows) <= EXACT_ROWS:
            useful = exact.useful_rows(state)
            if len(useful) <= EXACT_ROWS and exact.within(state, useful, EXACT_POSITIONS):
                return useful
        cost = state.graph.cost
        leaders = rows[top(score, ENDGAME_ROWS // 2)]
        if state.cost_limit > ENDGAME_AUDITS * cost[leaders].mean():
            return leaders[:0]
        richest = contenders.rows[top(contenders.density * cost[contenders.rows], ENDGAME_ROWS // 4)]
        ranked = [*leaders, *richest, *contenders.rows[top(contenders.density, ENDGAME_ROWS)]]
        return np.array(list(dict.fromkeys(ranked))[:ENDGAME_ROWS], np.intp)
