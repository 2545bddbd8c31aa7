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
    """How far each topic, such as the amount, moves a transaction's risk. The largest comes first."""
    described = row_signals_of(ledger, state.model)
    weights = state.beliefs.posterior.row_risk.weights
    if described is None or weights is None:
        return []
    matrix = described.signals.matrix
    cells = slice(*matrix.indptr[row : row + 2])
    by_topic = defaultdict(list)
    for column, value in zip(matrix.indices[cells].tolist(), matrix.data[cells].tolist(), strict=True):
        is_party = bool(described.signals.is_party[column])
        push = Push(described.phrase(column, value), float(value * weights[column]), is_party)
        by_topic[described.topic(column)].append(push)
    pushes = []
    for alike in by_topic.values():  # as one, under the words of the strongest that points the same way
        size = sum(push.size for push in alike)
        pushes.append(max(alike, key=lambda push: push.size * size)._replace(size=size))
    return sorted(pushes, key=lambda push: -abs(push.size))


def raised_by(ledger: Ledger, state: State, row: int) -> list[str]:
    """What notably raises a transaction's risk, apart from its parties."""
    return [push.cause for push in every_push(ledger, state, row) if push.size >= NOTABLE and not push.is_party]


def share_in_words(state: State, row: int) -> str:
    """How much of the amount would be improper. It is empty if that is nearly the whole."""
    share = float(np.mean(state.beliefs.posterior.row_risk.share(slice(row, row + 1))))
    return f"about {percent(share)}" if share < _WHOLE else ""


def transaction_lessons(ledger: Ledger, state: State) -> list[str]:
    share = state.beliefs.posterior.row_risk.usual_share
    of_share = [f"When a payment is improper, that is typically for {percent(share)} of it."] if share < _WHOLE else []
    return _signals(ledger, state) + of_share


def _signals(ledger: Ledger, state: State) -> list[str]:
    """The signals whose weights have moved most. Not those of one party, since that would name it on a guess."""
    described = row_signals_of(ledger, state.model)
    fit = state.beliefs.fit
    weights = state.beliefs.posterior.row_risk.weights
    if described is None or weights is None or fit is None:
        return []
    start = described.signals.start
    first = len(fit.weights) - len(weights)  # the fit has the levels of the two rates before these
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
