"""The default policy: counts what an audit teaches as well as what it finds, and solves the end exactly."""

from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import NOBODY, Floats, Indices, top
from bayesprobe._policies import exact
from bayesprobe._policies.base import Choice
from bayesprobe._policies.candidates import FEWEST_ROWS, Candidates, candidates
from bayesprobe._policies.greedy import densest
from bayesprobe._policies.information import Information
from bayesprobe._policies.settling import Settling
from bayesprobe._policies.shortlist import Audits, Pairs, Shortlist
from bayesprobe._work.state import State

# A good audit that is put off can still be made later, whereas knowledge is useful only while there is budget to
# act on it. So only this share of an audit's own surplus counts towards making it now.
URGENCY = 0.3
# With transaction signals, a verdict is often about the payment alone. So only this share of what it promises to
# teach about the parties counts.
TRUST = 0.3
SCOUTED_ENTITIES = 3
SCOUTS = 12
VALUED_AUDITS = 128
# Limits on work are counts, so that every machine gives the same suggestion.
EXACT_ROWS = 24
EXACT_POSITIONS = 70_000
ENDGAME_AUDITS = 4
ENDGAME_ROWS = 8


class Scored(NamedTuple):
    """The audits in the running, with what each would find and teach."""

    rows: Indices
    density: Floats
    learning: Floats  # in money
    alone: Floats  # the score that it would have if it taught nothing
    score: Floats  # per unit of cost

    def best(self, count: int) -> Indices:
        return self.rows[top(self.score, count)]


class Lookahead:
    name = "lookahead"
    label = "Lookahead"
    summary = (
        "Weighs what an audit finds and what it reveals about other transactions, and re-ranks after each outcome."
    )
    follows_plan = False
    random = False
    urgency = URGENCY
    solves_the_end = True

    def __init__(self, start: State, seed: int) -> None:
        self._shortlist = Shortlist(start.graph) if start.beliefs.is_papers_model else None

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        if self._shortlist and state.beliefs.is_papers_case:
            return self._rank_in_papers_case(self._shortlist, state, count)
        found = candidates(state)
        if found.price == 0:  # the budget covers all that could be fraud, so no order finds more
            return densest(found.rows, found.density, count)
        scored = self._scored_in_any_case(state, found)
        tiny = exact.useful_rows(state) if len(found.rows) <= EXACT_ROWS else found.rows
        solvable = exact.within(state, tiny, EXACT_ROWS, EXACT_POSITIONS)
        return _work_list(state, scored, tiny if solvable else tiny[:0], count)

    def _scored(self, state: State, rows: Indices, density: Floats, learning: Floats, price: float) -> Scored:
        alone = np.minimum(density - price, self.urgency * (density - price))
        return Scored(rows, density, learning, alone, alone + learning / state.graph.cost[rows])

    def _scored_in_any_case(self, state: State, found: Candidates) -> Scored:
        information = Information(state, found.rows, found.price)
        leaders = self._scored(state, found.rows, found.density, information.rough(), found.price).best(VALUED_AUDITS)
        chosen = [leaders, found.rows[top(found.density, FEWEST_ROWS)]]
        if len(found.rows) < np.count_nonzero(state.open):
            promising = top(information.gain[:-1], SCOUTED_ENTITIES)
            scouts = state.graph.rows_at_each(promising)
            scouts = scouts[state.can_audit(scouts)]
            chosen.append(scouts[top(information.rough(scouts) / state.graph.cost[scouts], SCOUTS)])
        rows = np.unique(np.concatenate(chosen))
        density = state.expected(rows) / state.graph.cost[rows]
        learning = information.of(rows)
        if state.beliefs.stated_risk.signals:
            learning = TRUST * learning
        useful = (density > 0) | (learning > 0)
        return self._scored(state, rows[useful], density[useful], learning[useful], found.price)

    def _rank_in_papers_case(self, shortlist: Shortlist, state: State, count: int) -> list[Choice]:
        contenders, price = shortlist.contenders(state)
        if price == 0:
            return densest(contenders.rows, contenders.density, count)
        lesson = Settling(state, shortlist.pairs, contenders, price)
        scouts = _scouts(state, shortlist.pairs, lesson, contenders.rows)
        rows = np.concatenate([contenders.rows, scouts.rows])
        density = np.concatenate([contenders.density, scouts.density])
        learning = np.concatenate([lesson.of_contenders, lesson.of_scouts(scouts)])
        scored = self._scored(state, rows, density, learning, price)
        solvable = _solvable(state, shortlist.pairs, contenders, scored) if self.solves_the_end else rows[:0]
        return _work_list(state, scored, solvable, count)


def _work_list(state: State, scored: Scored, solvable: Indices, count: int) -> list[Choice]:
    """The best `count` audits, the first solved exactly among `solvable` if there are any.

    Down the list, each entity is learned about only once: later audits of it have just their own finds.
    """
    rows, density, learning, alone, score = scored
    row = exact.best_choices(state, solvable, 1)[0].row if len(solvable) else int(rows[score.argmax()])
    choices = [Choice(row, float(learning[rows == row].sum()))]
    relevant = list(state.beliefs.rule.relevant)
    parties = state.graph.parties_of(rows)[relevant] if count > 1 else rows
    while len(choices) < count:
        for party in np.take(state.graph.parties(row), relevant):
            if party != NOBODY and not state.known[party]:
                shared = np.any(parties == party, axis=0)
                learning[shared] = 0
                score[shared] = np.minimum(score[shared], np.where(density[shared] > 0, alone[shared], -np.inf))
        score[rows == row] = -np.inf
        best = score.argmax()
        if score[best] == -np.inf:
            break
        row = int(rows[best])
        choices.append(Choice(row, float(learning[best])))
    return choices


def _scouts(state: State, pairs: Pairs, lesson: Settling, listed: Indices) -> Audits:
    """The best ways to settle the entities most worth knowing, among audits with little to find themselves."""
    promising = np.flatnonzero(lesson.gain > 0)
    promise = lesson.gain[promising] / pairs.cheapest_at[promising]
    rows = state.graph.rows_at_each(promising[top(promise, SCOUTED_ENTITIES)])
    unlisted = listed[np.minimum(np.searchsorted(listed, rows), len(listed) - 1)] != rows
    audits = Audits.of(state, rows[unlisted & state.can_audit(rows)])
    worth = lesson.of_scouts(audits)
    best = top(worth / audits.cost + audits.density, SCOUTS)
    return Audits.of(state, np.unique(audits.rows[best[worth[best] > 0]]))


def _solvable(state: State, pairs: Pairs, contenders: Audits, scored: Scored) -> Indices:
    """The rows to solve exactly: all of a small problem, the leaders when few audits are left, or else none."""
    if len(contenders.rows) <= EXACT_ROWS:
        useful = exact.useful_rows(state)
        if exact.within(state, useful, EXACT_ROWS, EXACT_POSITIONS):
            return useful
    if state.cost_limit > ENDGAME_AUDITS * pairs.dearest:
        return scored.rows[:0]
    leaders = scored.best(ENDGAME_ROWS // 2)
    if state.cost_limit > ENDGAME_AUDITS * state.graph.cost[leaders].mean():
        return scored.rows[:0]
    richest = contenders.rows[top(contenders.density * contenders.cost, ENDGAME_ROWS // 4)]
    ranked = [*leaders, *richest, *contenders.rows[top(contenders.density, ENDGAME_ROWS)]]
    return np.array(list(dict.fromkeys(ranked))[:ENDGAME_ROWS], np.intp)
