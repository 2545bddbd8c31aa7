"""What is allowed for the model itself being wrong. See "The estimates" in docs/method.md for the measurements.

A search sees only the riskiest corner of a ledger. Where most audits hit, the model takes the rest to be richer than it
is. Where few do, there is more fraud than the model can see.
"""

import math

import numpy as np

from bayesprobe._network.graph import Floats, top
from bayesprobe._work import figures
from bayesprobe._work.casework import Casework
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.results import Result

FAIR_HIT_RATE = 0.3  # at that rate the model is about right
SLOPE = 3.0  # how fast the log of the estimate falls as the hit rate rises
AUDITS_ASSUMED = 10  # at the fair rate, before any is made
BELOW, ABOVE_IF_NEAR, ABOVE_IF_FAR = 6.0, 2.6, 3.6  # times the rest
FIND_BELOW, FIND_ABOVE = 10.0, 3.8  # times the find
SETTLED_AFTER = 20  # audits. With none, each of those factors is squared.


class Allowance:
    def __init__(self, casework: Casework) -> None:
        self._state = state = casework.state
        self._expected = figures.expected_by_row(state)
        self._implied = figures.implied_rows(state)
        judged = {row: result for row, result in casework.results.by_row.items() if result is not Result.INCONCLUSIVE}
        searched = [result for row, result in judged.items() if not casework.is_sampled(row)]
        self._audits = len(searched)
        hits = self._audits - searched.count(Result.PROPER)
        hit_rate = (hits + AUDITS_ASSUMED * FAIR_HIT_RATE) / (self._audits + AUDITS_ASSUMED)
        self._factor = math.exp(-SLOPE * (hit_rate - FAIR_HIT_RATE))
        self._doubt = 2 - min(1, len(judged) / SETTLED_AFTER)  # the power to which the ranges' factors are raised
        confirmed = figures.confirmed(state).items()
        self._shares = [float(amount) / state.graph.amount[row] for row, amount in confirmed if amount]

    def by_row(self) -> Floats:
        """The fraud expected in each row. The next best are most like what was audited, so they move least."""
        expected = self._expected * self._factor
        best = top(self._expected, self._audits)
        expected[best] = self._expected[best] * self._for_the_best(self._state.chance(best))
        expected[self._implied] = self._expected[self._implied]
        return np.minimum(expected, self._state.graph.amount)

    def rest(self, modelled: Estimate, near: float) -> Estimate:
        """The modelled rest with the allowance. `near` is the share of it that lies with parties already audited."""
        implied = float(self._expected[self._implied].sum())
        value = float(self.by_row().sum())
        above = ABOVE_IF_FAR + near * (ABOVE_IF_NEAR - ABOVE_IF_FAR)
        return self._widened(Estimate(value, modelled.low, modelled.high), implied, BELOW, above)

    def find(self, modelled: Estimate, audits: int) -> Estimate:
        best = top(self._expected / self._state.graph.cost, audits)
        best = best[self._expected[best] > 0]
        if not len(best):
            return modelled
        chance = float(np.average(self._state.chance(best), weights=self._expected[best]))
        # Audits aimed at large sums can find only small parts of them improper, which the model is slow to learn.
        assumed = self._state.stake(best).sum() / self._state.graph.amount[best].sum()
        seen = np.median(self._shares) if self._shares else 1.0
        smaller = min(1.0, seen / assumed) ** (len(self._shares) / (len(self._shares) + 1))
        value = modelled.value * float(self._for_the_best(np.array(chance))) * smaller
        implied = min(value, modelled.low, float(self._expected[self._implied].sum()))
        return self._widened(Estimate(value, modelled.low, modelled.high * smaller), implied, FIND_BELOW, FIND_ABOVE)

    def _for_the_best(self, chance: Floats) -> Floats:
        return chance + (1 - chance) * self._factor

    def _widened(self, estimate: Estimate, certain: float, below: float, above: float) -> Estimate:
        """The estimate with the allowance's range, or its own if wider. Until something is found, it starts at 0."""
        doubted = max(0.0, estimate.value - certain)
        low = certain + doubted / below**self._doubt * bool(self._shares)
        high = certain + doubted * above**self._doubt
        return Estimate(estimate.value, min(estimate.low, low), max(estimate.high, high))
