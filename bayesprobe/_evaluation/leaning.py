"""Weighing an estimate against a random sample of the same transactions."""

import numpy as np
from scipy import special

from bayesprobe._network.graph import Flags, Floats
from bayesprobe._work import figures, sample
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.record import Sample
from bayesprobe._work.sample_planning import KEY_DRAWS
from bayesprobe._work.state import State

TAILS = 3  # degrees of freedom: an estimate is sometimes far out, and then the sample must win
LEAST_SPREAD, MOST_BELOW = 1.5, 50.0  # times the value
LEAST_SHARE = 1e-4  # of the population, for an estimate of nothing
FRESH = 0.75  # of what the draws say, since the model has learned from the same verdicts
_POINTS = 4_000


def leaning_on(
    drawn: Sample, state: State, before: Estimate, modelled: Estimate, expected: Floats, is_doubted: Flags
) -> Estimate:
    """Revises the estimate of a sample's rows that are still in doubt. `before` has the allowance, `modelled` not."""
    amount = state.graph.amount
    shares = sample.shares(drawn, state)
    confirmed = figures.confirmed(state)
    known = np.where(is_doubted, 0, expected) + state.expected() * state.left_out
    known[list(confirmed)] = list(map(float, confirmed.values()))
    # A payment that was all but sure to be drawn, and perhaps many times, says nothing of the others.
    is_key = state.audited & (amount * len(shares) >= KEY_DRAWS * drawn.value)
    others = drawn.members[~is_key[drawn.members]]
    telling = [share for row, share in zip(drawn.rows, shares, strict=True) if share is not None and not is_key[row]]
    unaudited, found, population = (float(each[others].sum()) for each in (amount * is_doubted, known, amount))
    leaned = leaning(before, unaudited, found, population, telling)
    # In a small ledger the draws say little of what they missed, so the model keeps what they do not rule out.
    bounds = sample.projection(drawn, shares) + Estimate.exactly(-float(known[drawn.members].sum()))
    low, high = max(modelled.low, bounds.low), min(modelled.high, bounds.high)
    return Estimate(leaned.value, min(leaned.low, low), max(leaned.high, high))


def leaning(before: Estimate, unaudited: float, known: float, population: float, shares: list[float]) -> Estimate:
    """Revises `before`, an estimate of the fraud in the sum `unaudited`, by the improper `shares` of a sample's draws.

    The sampled `population` holds that fraud and the fraud that is `known`. The estimate's range is read as a
    distribution of the log, and multiplied by the likelihood of the draws.
    """
    if not shares or unaudited <= 0:
        return before
    value = min(before.value or LEAST_SHARE * population, unaudited)
    below = np.clip(value / max(before.low, 1e-12), LEAST_SPREAD, MOST_BELOW)
    above = max(LEAST_SPREAD, before.high / value) if before.value else MOST_BELOW
    logs = np.linspace(np.log(value / MOST_BELOW**3), np.log(unaudited), _POINTS)
    spread = np.log(np.where(logs < np.log(value), below, above)) / special.stdtrit(TAILS, 0.95)
    prior = -(TAILS + 1) / 2 * np.log1p(((logs - np.log(value)) / spread) ** 2 / TAILS) - np.log(spread)

    share = ((known + np.exp(logs)) / population).clip(1e-15, 1 - 1e-12)
    improper = sum(shares)
    draws = len(shares)
    # Many small parts say more than a few whole amounts with the same sum.
    scatter = (1 + sum(each**2 for each in shares)) / (1 + improper)
    after = prior + FRESH * (improper * np.log(share) + (draws - improper) * np.log1p(-share)) / scatter
    running = np.cumsum(np.exp(after - after.max()))
    middle, low, high = np.exp(logs[np.searchsorted(running, np.array([0.5, 0.05, 0.95]) * running[-1])]).tolist()
    if not improper and not before.value:
        return Estimate(0.0, 0.0, high)
    return Estimate(middle, low if before.low or improper else 0.0, high)
