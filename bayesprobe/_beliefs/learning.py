"""Learning who is risky from the audits so far: a small Bayesian logistic regression on top of the priors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayesprobe._beliefs.evidence import Factor, Rates
from bayesprobe._beliefs.messages import Messages
from bayesprobe._network.graph import Floats, Indices

Matrix = NDArray[np.float32]  # a line for each entity, and a column for each signal

# How far each weight is thought to lie from zero before any audit, as a standard deviation.
LEVEL_SPREAD, SLOPE_SPREAD, SIGNAL_SPREAD = 1.0, 0.3, 0.4
RATE_STRENGTH = 10  # a stated rate counts as at least this many audits
NEWTON_STEPS = 8
MESSAGE_ROUNDS = 3  # between two steps
LONGEST_STEP = 1.0
_SETTLED = 1e-3
_INSIDE = 1e-12  # only findings, or priors of 0 and 1, are ever certain


@dataclass(frozen=True, eq=False)
class Lesson:
    """`weights` are for the level, the slope on the prior, and then each signal."""

    weights: Floats
    covariance: Floats
    rates: Rates
    rate_counts: tuple[float, float]  # how many audits each rate now rests on, with those that the stated one counts as
    entities: int  # touched by audits
    corrupt: float  # how many of those are believed corrupt

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


class Learner:
    """For one set of priors and signals. It keeps nothing from one lesson to the next."""

    def __init__(self, prior: Floats, signals: Matrix) -> None:
        self._prior, self._signals = prior, signals
        self._certain = np.flatnonzero((prior == 0) | (prior == 1))
        self._log_odds = special.logit(prior)
        self._log_odds[self._certain] = 0
        self._centred = self._log_odds - self._log_odds.sum() / max(1, len(prior) - len(self._certain))
        self._spreads = np.array([LEVEL_SPREAD, SLOPE_SPREAD, *[SIGNAL_SPREAD] * signals.shape[1]])

    def features(self, entities: Indices) -> Floats:
        return np.column_stack([np.ones(len(entities)), self._centred[entities], self._signals[entities]])

    def shift(self, weights: Floats) -> Floats:
        """What `weights` add to every entity's log odds. With a column of weights for each draw, so is the result."""
        by_signals = self._signals @ weights[2:].astype(np.float32)
        return weights[0] + np.multiply.outer(self._centred, weights[1]) + by_signals

    def risk(self, lesson: Lesson) -> Floats:
        if not lesson.weights.any():
            return self._prior.copy()
        risk = np.clip(special.expit(self._log_odds + self.shift(lesson.weights)), _INSIDE, 1 - _INSIDE)
        risk[self._certain] = self._prior[self._certain]
        return risk

    def learn(self, findings: Mapping[int, bool], factors: Sequence[Factor], stated: Rates) -> Lesson:
        """Newton steps on the entities that audits touched, with their beliefs as soft labels."""
        found = np.array(sorted(entity for entity in findings if 0 < self._prior[entity] < 1), np.intp)
        weighed = np.array(sorted({entity for factor in factors for entity in factor.scope}), np.intp)
        entities = np.concatenate([found, weighed])
        features, start = self.features(entities), self._log_odds[entities]
        labels = np.array([findings[entity] for entity in found.tolist()] + [0.0] * len(weighed), float)
        verdicts = np.array([(factor.improper, factor.proper) for factor in factors], float).reshape(-1, 2)
        messages = Messages(weighed, factors)

        precision = np.diag(self._spreads**-2)
        weights, rates = np.zeros(len(precision)), stated
        for _ in range(NEWTON_STEPS):
            log_odds = start + features @ weights
            after_verdicts = messages.run(log_odds[len(found) :], rates, MESSAGE_ROUNDS if len(weighed) else 0)
            labels[len(found) :] = special.expit(after_verdicts)
            rates, rate_counts = _revised(stated, verdicts, np.sum(messages.joints() * messages.suspect, axis=1))

            risk = special.expit(log_odds)
            # An entity informs the weights by as much of its doubt as the audits removed.
            information = np.maximum(0, risk * (1 - risk) - labels * (1 - labels))
            curvature = precision + (features.T * information) @ features
            step = np.linalg.solve(curvature, features.T @ (labels - risk) - precision @ weights)
            longest = np.abs(step).max()
            weights = weights + step / max(1, longest / LONGEST_STEP)
            if longest < _SETTLED:
                break
        return Lesson(weights, np.linalg.inv(curvature), rates, rate_counts, len(entities), float(labels.sum()))


def _revised(stated: Rates, verdicts: Floats, suspect: Floats) -> tuple[Rates, tuple[float, float]]:
    """Each rate's mean under a beta prior about the stated one, with verdicts shared out by the chance of suspicion."""
    rates, counts = [], []
    for rate, share in zip(stated, (suspect, 1 - suspect), strict=True):
        if rate in (0, 1):
            rates.append(rate)
            counts.append(np.inf)
            continue
        strength = max(RATE_STRENGTH, 1 / min(rate, 1 - rate))  # at least one audit of the rarer verdict
        improper, proper = share @ verdicts
        counts.append(float(strength + improper + proper))
        rates.append(float(strength * rate + improper) / counts[-1])
    revised = Rates(*rates)
    return (revised if revised.hit > revised.background else stated), (counts[0], counts[1])
