"""What sets one transaction's risk apart, and what verdicts have taught about that. Nothing here is a finding."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.signals import row_signals_of
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import percent
from bayesprobe._work.state import State

NOTABLE = 0.4  # in log odds
CLEAR, TENTATIVE = 2.0, 1.3  # how far a weight has moved, in standard errors
MOST_NAMED = 4
_WHOLE = 0.95


class Push(NamedTuple):
    cause: str
    size: float  # in log odds
    is_party: bool


def every_push(ledger: Ledger, state: State, row: int) -> list[Push]:
    """One for each thing that is looked at, such as the amount. The largest first."""
    described, weights = row_signals_of(ledger, state.model), state.beliefs.posterior.row_risk.weights
    if described is None or weights is None:
        return []
    matrix = described.signals.matrix
    own = slice(*matrix.indptr[row : row + 2])
    by_topic = defaultdict(list)
    for column, value in zip(matrix.indices[own].tolist(), matrix.data[own].tolist(), strict=True):
        push = Push(
            described.phrase(column, value), float(value * weights[column]), bool(described.signals.is_party[column])
        )
        by_topic[described.topic(column)].append(push)
    found = []
    for alike in by_topic.values():  # as one, under the words of the strongest that points the same way
        size = sum(push.size for push in alike)
        found.append(max(alike, key=lambda push: push.size * size)._replace(size=size))
    return sorted(found, key=lambda push: -abs(push.size))


def pushes(ledger: Ledger, state: State, row: int) -> list[Push]:
    """The notable ones that are about the transaction itself."""
    return [push for push in every_push(ledger, state, row) if abs(push.size) >= NOTABLE and not push.is_party]


def share_in_words(state: State, row: int) -> str:
    """Empty where it is nearly the whole."""
    share = float(np.mean(state.beliefs.posterior.row_risk.share(slice(row, row + 1))))
    return f"about {percent(share)}" if share < _WHOLE else ""


def transaction_lessons(ledger: Ledger, state: State) -> list[str]:
    row_risk, sentences = state.beliefs.posterior.row_risk, _signals(ledger, state)
    if row_risk.usual_share < _WHOLE:
        sentences.append(f"When a payment is improper, that is typically for {percent(row_risk.usual_share)} of it.")
    return sentences


def _signals(ledger: Ledger, state: State) -> list[str]:
    """What is learned of a single party is left out, since that would name it on a guess."""
    described, fit = row_signals_of(ledger, state.model), state.beliefs.fit
    weights = state.beliefs.posterior.row_risk.weights
    if described is None or weights is None or fit is None:
        return []
    start, first = described.signals.start, len(fit.weights) - len(weights)
    moved = (weights - start) / described.signals.spread
    candidates = [at for at in np.argsort(-np.abs(moved))[:40].tolist() if not described.is_one_party(at)]
    strength = {at: abs(weights[at] - start[at]) / fit.error(first + at) for at in candidates[: 2 * MOST_NAMED]}
    sentences = []
    for at in sorted(strength, key=strength.__getitem__, reverse=True)[:MOST_NAMED]:
        if strength[at] >= TENTATIVE:
            how = f"{'more' if moved[at] > 0 else 'less'} risky" + (" than was first assumed" if start[at] else "")
            doubt = "" if strength[at] >= CLEAR else ", but that could be chance"
            sentences.append(f"A payment looks {how} given {described.phrase(at)}{doubt}.")
    return sentences
