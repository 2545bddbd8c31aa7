"""The arithmetic of a monetary-unit sample, in shares of the population's value. See docs/method.md."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesprobe._network.graph import Floats

CONFIDENCE = 0.95


class Projected(NamedTuple):
    mean: float
    low: float
    high: float


def limits(draws: int, confidence: float = CONFIDENCE) -> Floats:
    """Clopper and Pearson's upper limit on a rate, for each number of improper draws from none to all."""
    found = np.arange(draws)
    return np.append(special.betaincinv(found + 1, draws - found, confidence), 1.0)


def upper(shares: Sequence[float], confidence: float = CONFIDENCE) -> float:
    """Stringer's bound: the limit for none, plus each further step of the limit times the next largest share."""
    limit = limits(len(shares), confidence)
    return min(1.0, float(limit[0] + np.diff(limit) @ np.sort(shares)[::-1]))


def lower(shares: Sequence[float], confidence: float = CONFIDENCE) -> float:
    """The mirror image: what is left by the upper bound on the proper share."""
    return max(0.0, 1 - upper([1 - share for share in shares], confidence)) if any(shares) else 0.0


def estimate(shares: Sequence[float | None], confidence: float = CONFIDENCE) -> Projected:
    """The mean of the draws that have a verdict, and two bounds that each count the others as the worst case."""
    judged = [share for share in shares if share is not None]
    unjudged = len(shares) - len(judged)
    mean = float(np.mean(judged)) if judged else 0.0
    return Projected(mean, lower(judged + [0.0] * unjudged, confidence), upper(judged + [1.0] * unjudged, confidence))
