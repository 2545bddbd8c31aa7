"""Learning who is risky from the audits so far: a small Bayesian logistic regression on top of the priors."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayesprobe._network.graph import Floats, Indices

Matrix = NDArray[np.float32]  # a line for each entity, and a column for each signal

# How far each weight is thought to lie from zero before any audit, as a standard deviation.
LEVEL_SPREAD, SLOPE_SPREAD, SIGNAL_SPREAD = 1.0, 0.3, 0.4
NEWTON_STEPS = 8
MESSAGE_ROUNDS = 3  # between two steps
LONGEST_STEP = 1.0
_SETTLED, _NEARLY_SETTLED = 1e-3, 0.02
_INSIDE = 1e-12  # only findings, or priors of 0 and 1, are ever certain


@dataclass(frozen=True, eq=False)
class Lesson:
    """What the audits have taught. `weights` are for the level, the slope on the prior, and then each signal."""

    weights: Floats
    covariance: Floats
    entities: int  # touched by audits
    corrupt: float  # how many of those are believed corrupt

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


class Evidence(Protocol):
    members: Indices  # the entities that verdicts bear on

    def revise(self, log_odds: Floats, rounds: int) -> tuple[Floats, float]:
        """Takes the members' log odds before any verdict. Returns those after, and how far anything else moved."""


class Learner:
    """Fits lessons for one set of priors and signals. It keeps nothing from one lesson to the next."""

    def __init__(self, prior: Floats, signals: Matrix) -> None:
        self._prior = prior
        self._signals = signals
        self._certain = np.flatnonzero((prior == 0) | (prior == 1))
        self._log_odds = special.logit(prior)
        self._log_odds[self._certain] = 0
        self._centred = self._log_odds - self._log_odds.sum() / max(1, len(prior) - len(self._certain))
        self._spreads = np.array([LEVEL_SPREAD, SLOPE_SPREAD, *[SIGNAL_SPREAD] * signals.shape[1]])

    def features(self, entities: Indices) -> Floats:
        return np.column_stack([np.ones(len(entities)), self._centred[entities], self._signals[entities]])

    def shift(self, weights: Floats) -> Floats:
        """What `weights` add to every entity's log odds."""
        by_signals = self._signals @ weights[2:].astype(np.float32)
        return weights[0] + self._centred * weights[1] + by_signals

    def risk(self, lesson: Lesson) -> Floats:
        if not lesson.weights.any():
            return self._prior.copy()
        risk = np.clip(special.expit(self._log_odds + self.shift(lesson.weights)), _INSIDE, 1 - _INSIDE)
        risk[self._certain] = self._prior[self._certain]
        return risk

    def learn(self, findings: Mapping[int, bool], evidence: Evidence, steps: int = NEWTON_STEPS) -> Lesson:
        """Newton steps on the entities that audits touched, with their beliefs as soft labels."""
        found = np.array(sorted(entity for entity in findings if 0 < self._prior[entity] < 1), np.intp)
        weighed = evidence.members
        entities = np.concatenate([found, weighed])
        features = self.features(entities)
        start = self._log_odds[entities]
        labels = np.array([findings[entity] for entity in found.tolist()] + [0.0] * len(weighed), float)

        precision = np.diag(self._spreads**-2)
        weights = np.zeros(len(precision))
        for _ in range(steps):
            log_odds = start + features @ weights
            after_verdicts, unsettled = evidence.revise(log_odds[len(found) :], MESSAGE_ROUNDS)
            labels[len(found) :] = special.expit(after_verdicts)

            risk = special.expit(log_odds)
            # An entity informs the weights by as much of its doubt as the audits removed.
            information = np.maximum(0, risk * (1 - risk) - labels * (1 - labels))
            curvature = precision + (features.T * information) @ features
            step = np.linalg.solve(curvature, features.T @ (labels - risk) - precision @ weights)
            longest = np.abs(step).max()
            weights = weights + step / max(1, longest / LONGEST_STEP)
            if longest < _SETTLED and unsettled < _NEARLY_SETTLED:
                break
        return Lesson(weights, np.linalg.inv(curvature), len(entities), float(labels.sum()))
