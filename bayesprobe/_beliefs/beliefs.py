"""All that has been recorded about who is corrupt, and the way to what follows from it."""

import copy
from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from bayesprobe._beliefs.evidence import Rates, factors_of
from bayesprobe._beliefs.learning import Learner, Lesson, Matrix
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._beliefs.posterior import Posterior
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._network.graph import Flags, Floats, Graph, Indices


class Truths(NamedTuple):
    """Drawn truths: a column of `corrupt`, and one of each rate, for each."""

    corrupt: Flags
    hit: Floats
    background: Floats


class _Worked(NamedTuple):
    posterior: Posterior
    risk: Floats
    lesson: Lesson | None


class Beliefs:
    """What is believed depends only on what stands, never on the order in which it was recorded.

    It is worked out when first asked for, so a long log is replayed without any inference.
    """

    def __init__(
        self, graph: Graph, model: Model = PAPER, signals: Matrix | None = None, prior: Floats | None = None
    ) -> None:
        """`prior` replaces the graph's own. Raises InputError if the rule does not fit the network."""
        self.graph = graph
        self.model = model
        self.rule = rule_for(model.rule, graph.roles)
        self.prior = graph.prior if prior is None else prior
        self.known: Flags = np.zeros(graph.entity_count, bool)  # settled by a finding; a prior of 0 or 1 is not
        self.corrupt: Flags = np.zeros(graph.entity_count, bool)  # found corrupt
        self._verdicts: dict[int, bool] = {}  # row -> improper
        self._examined: dict[int, bool] = {}  # entity -> corrupt, as an audit found
        self._signals = np.empty((graph.entity_count, 0), np.float32) if signals is None else signals
        self._learner = Learner(self.prior, self._signals) if model.learn else None  # made once, for every copy
        self._worked: _Worked | None = None

    def set_status(self, entity: int, corrupt: bool | None, by_audit: bool = True) -> None:
        """A status from elsewhere teaches nothing about others, since only the corrupt tend to be reported."""
        self.known[entity], self.corrupt[entity] = corrupt is not None, bool(corrupt)
        _set_or_drop(self._examined, entity, corrupt if by_audit else None)
        self._worked = None

    def set_verdict(self, row: int, improper: bool | None) -> None:
        _set_or_drop(self._verdicts, row, improper)
        self._worked = None

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.known, twin.corrupt = self.known.copy(), self.corrupt.copy()
        twin._verdicts, twin._examined = self._verdicts.copy(), self._examined.copy()
        return twin

    @property
    def verdicts(self) -> Mapping[int, bool]:
        return self._verdicts

    @property
    def stated_rates(self) -> Rates:
        return Rates(self.model.hit_rate, self.model.background_rate)

    @property
    def is_papers_model(self) -> bool:
        """Learning apart, which changes only the priors that the paper takes as given."""
        return self.rule.is_both_ends and self.stated_rates == (1, 0) and self.model.audits_reveal == "parties"

    @property
    def is_papers_case(self) -> bool:
        """Whether a transaction's chance is the product of two beliefs, and an audit will settle both."""
        return self.is_papers_model and self.posterior.is_independent

    def settled(self, rows: Indices, model: Model | None = None) -> tuple[Flags, Flags]:
        """The rows that findings alone show to be improper, and proper, with no doubt left under the model."""
        model = model or self.model
        rule, parties = rule_for(model.rule, self.graph.roles), self.graph.parties_of(rows)
        surely_suspect = rule.suspect(parties, self.corrupt)
        maybe_suspect = rule.suspect(parties, self.corrupt | ~self.known)
        return surely_suspect & (model.hit_rate == 1), ~maybe_suspect & (model.background_rate == 0)

    @property
    def posterior(self) -> Posterior:
        return self._work().posterior

    @property
    def risk(self) -> Floats:
        """Each entity's prior as learning has revised it, before what was recorded about the entity itself."""
        return self._work().risk

    @property
    def lesson(self) -> Lesson | None:
        return self._work().lesson

    @property
    def learner(self) -> Learner:
        if self._learner is None:
            self._learner = Learner(self.prior, self._signals)
        return self._learner

    def _work(self) -> _Worked:
        if self._worked is None:
            risk, rates, lesson = self.prior, self.stated_rates, None
            settled = np.where(self.known, self.corrupt, risk)
            factors = factors_of(self.graph, self.rule, settled, self._verdicts) if self._verdicts else []
            if self.model.learn:
                lesson = self.learner.learn(self._examined, factors, rates)
                risk, rates = self.learner.risk(lesson), lesson.rates
                settled = np.where(self.known, self.corrupt, risk)
            self._worked = _Worked(Posterior(self.graph, self.rule, rates, settled, factors), risk, lesson)
        return self._worked

    def draw(self, random: np.random.Generator, count: int, doubting: bool = False) -> Truths:
        """`doubting` draws the learned weights and rates too, in place of taking them as right."""
        posterior, lesson, shift = self.posterior, self.lesson, None
        rates = [np.full(count, rate) for rate in posterior.rates]
        if doubting and lesson:
            errors = np.linalg.cholesky(lesson.covariance) @ random.standard_normal((len(lesson.weights), count))
            shift = self.learner.shift(errors)
            for at, (rate, audits) in enumerate(zip(lesson.rates, lesson.rate_counts, strict=True)):
                if 0 < rate < 1:
                    rates[at] = random.beta(rate * audits, (1 - rate) * audits, count)
        return Truths(posterior.draw(random, count, shift), *rates)


def _set_or_drop(flags: dict[int, bool], key: int, flag: bool | None) -> None:
    if flag is None:
        flags.pop(key, None)
    else:
        flags[key] = flag
