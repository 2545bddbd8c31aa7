"""The default policy: counts what an audit teaches as well as what it finds, and solves the end exactly."""

import numpy as np

from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._policies import exact
from bayesprobe._policies.base import Choice
from bayesprobe._policies.greedy import densest
from bayesprobe._policies.learning import Learning
from bayesprobe._policies.shortlist import Audits, Shortlist
from bayesprobe._work.state import State

# A good audit that is put off can still be made later, whereas knowledge is useful only while there is budget to
# act on it. So only this share of an audit's own surplus counts towards making it now.
URGENCY = 0.3
SCOUTED_ENTITIES = 3
SCOUTS = 12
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
        contenders, price = self._shortlist.contenders(state)
        if price == 0:  # the budget covers all that could be fraud, so no order finds more
            return densest(contenders, count)
        lesson = Learning(state, self._shortlist.pairs, contenders, price)
        scouts = self._scouts(state, lesson, contenders.rows)
        rows, cost = np.concatenate([contenders.rows, scouts.rows]), np.concatenate([contenders.cost, scouts.cost])
        density = np.concatenate([contenders.density, scouts.density])
        learning = np.concatenate([lesson.of_contenders, lesson.of_scouts(scouts)])
        alone = np.minimum(density - price, self.urgency * (density - price))
        score = alone + learning / cost

        row = int(rows[score.argmax()])
        if len(part := self._solvable(state, contenders, rows, score)):
            row = exact.best_choices(state, part, 1)[0].row
        choices = [Choice(row, float(learning[rows == row].sum()))]
        # Down a work list, each entity is settled only once: later audits of it have just their own finds to offer.
        while len(choices) < count:
            for party in (party for party in state.graph.ends(row) if not state.known[party]):
                settled = (state.graph.source[rows] == party) | (state.graph.target[rows] == party)
                learning[settled] = 0
                score[settled] = np.minimum(score[settled], np.where(density[settled] > 0, alone[settled], -np.inf))
            score[rows == row] = -np.inf
            if score[best := score.argmax()] == -np.inf:
                break
            choices.append(Choice(row := int(rows[best]), float(learning[best])))
        return choices

    def _scouts(self, state: State, lesson: Learning, listed: Indices) -> Audits:
        """The best ways to settle the entities most worth knowing, among audits with little to find themselves."""
        graph, promising = state.graph, np.flatnonzero(lesson.gain > 0)
        promise = lesson.gain[promising] / self._shortlist.pairs.cheapest_at[promising]
        rows = graph.rows_at_each(promising[top(promise, SCOUTED_ENTITIES)])
        unlisted = listed[np.minimum(np.searchsorted(listed, rows), len(listed) - 1)] != rows
        audits = Audits.of(state, rows[unlisted & state.open[rows] & (graph.cost[rows] <= state.cost_limit)])
        worth = lesson.of_scouts(audits)
        best = top(worth / audits.cost + audits.density, SCOUTS)
        return Audits.of(state, np.unique(audits.rows[best[worth[best] > 0]]))

    def _solvable(self, state: State, contenders: Audits, rows: Indices, score: Floats) -> Indices:
        """The whole of a small problem; or, with only a few audits left, the leading candidates; or nothing."""
        if len(contenders.rows) <= EXACT_ROWS:
            useful = exact.useful_rows(state)
            if exact.within(state, useful, EXACT_ROWS, EXACT_POSITIONS):
                return useful
        if state.cost_limit > ENDGAME_AUDITS * self._shortlist.pairs.dearest:
            return rows[:0]
        leaders = rows[top(score, ENDGAME_ROWS // 2)]
        if state.cost_limit > ENDGAME_AUDITS * state.graph.cost[leaders].mean():
            return rows[:0]
        richest = contenders.rows[top(contenders.density * contenders.cost, ENDGAME_ROWS // 4)]
        ranked = [*leaders, *richest, *contenders.rows[top(contenders.density, ENDGAME_ROWS)]]
        return np.array(list(dict.fromkeys(ranked))[:ENDGAME_ROWS], np.intp)
