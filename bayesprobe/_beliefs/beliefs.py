"""All that has been recorded about who is corrupt, and the way to what follows from it."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from bayesprobe._beliefs.evidence import Factor, Rates, factors_of
from bayesprobe._beliefs.learning import MESSAGE_ROUNDS, NEWTON_STEPS, Learner, Lesson, Matrix
from bayesprobe._beliefs.messages import Messages
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._beliefs.posterior import Posterior
from bayesprobe._beliefs.regression import Regression
from bayesprobe._beliefs.row_risk import RowRisk
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._beliefs.shares import learned_shares
from bayesprobe._beliefs.weighing import Weighing
from bayesprobe._network.graph import Flags, Floats, Graph, Indices, T
from bayesprobe._signals import RowSignals

HURRIED_STEPS = 2


class _Worked(NamedTuple):
    posterior: Posterior
    risk: Floats
    lesson: Lesson | None
    fit: Regression | None  # of the two rates, and then the transactions' signals


class Beliefs:
    """The findings and verdicts that stand, and what follows from them. Their order never matters.

    Inference waits until it is asked for, so a long log is replayed without any.
    """

    def __init__(
        self,
        graph: Graph,
        model: Model = PAPER,
        signals: Matrix | None = None,
        prior: Floats | None = None,
        row_signals: RowSignals | None = None,
    ) -> None:
        """`prior` replaces the graph's own. Raises InputError if the rule does not fit the network."""
        self.graph = graph
        self.model = model
        self.rule = rule_for(model.rule, graph.roles)
        self.prior = graph.prior if prior is None else prior
        self.known: Flags = np.zeros(graph.entity_count, bool)  # settled by a finding; a prior of 0 or 1 is not
        self.corrupt: Flags = np.zeros(graph.entity_count, bool)  # found corrupt
        self._verdicts: dict[int, bool] = {}  # row -> improper
        self.errors: frozenset[int] = frozenset()  # the improper rows with no sign of intent
        self._shares: dict[int, float] = {}  # an improper row -> the share of its amount that was
        self._unjudged: frozenset[int] = frozenset()  # audited with no verdict
        self._examined: dict[int, bool] = {}  # entity -> corrupt, as an audit found
        self._signals = np.empty((graph.entity_count, 0), np.float32) if signals is None else signals
        self._learner = Learner(self.prior, self._signals) if model.learn else None  # made once, for every copy
        self._worked: _Worked | None = None
        self._hurried_from: RowRisk | None = None
        start = None if row_signals is None else row_signals.start
        self.stated_risk = RowRisk(self.stated_rates, row_signals, start)  # before anything is learned

    def set_status(self, entity: int, corrupt: bool | None, by_audit: bool = True) -> None:
        """Settles an entity, or with None unsettles it.

        Only a status from an audit teaches about others, since from elsewhere only the corrupt tend to be reported.
        """
        self.known[entity] = corrupt is not None
        self.corrupt[entity] = bool(corrupt)
        _set_or_drop(self._examined, entity, corrupt if by_audit else None)
        self._worked = None

    def set_verdict(self, row: int, improper: bool | None, share: float = 1.0, is_error: bool = False) -> None:
        _set_or_drop(self._verdicts, row, improper)
        _set_or_drop(self._shares, row, share if improper else None)
        if is_error != (row in self.errors):
            self.errors ^= {row}
        self._worked = None

    def set_unjudged(self, rows: Iterable[int]) -> None:
        """Notes the rows audited with no verdict. In learning the share, any that findings settle counts as whole."""
        self._unjudged = frozenset(rows)
        self._worked = None

    def hurry(self) -> None:
        """From now on, weigh verdicts roughly and keep the share as it is. That is for a forecast's runs."""
        self._hurried_from = self.posterior.row_risk

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.known = self.known.copy()
        twin.corrupt = self.corrupt.copy()
        twin._verdicts = self._verdicts.copy()
        twin._examined = self._examined.copy()
        twin._shares = self._shares.copy()
        return twin

    @property
    def verdicts(self) -> Mapping[int, bool]:
        return self._verdicts

    @property
    def telling_verdicts(self) -> Mapping[int, bool]:
        """The verdicts that say something about the parties, which an error does not."""
        return {row: improper for row, improper in self._verdicts.items() if row not in self.errors}

    @property
    def stated_rates(self) -> Rates:
        return Rates(self.model.hit_rate, self.model.background_rate)

    @property
    def is_papers_model(self) -> bool:
        """Whether the rule, rates and audits are the paper's. Learning may be on, since it changes only the priors."""
        return self.rule.is_both_ends and self.stated_rates == (1, 0) and self.model.audits_reveal == "parties"

    @property
    def is_papers_case(self) -> bool:
        """Whether a transaction's chance is the product of two beliefs, and an audit will settle both."""
        return self.is_papers_model and self.posterior.is_independent

    @property
    def judged(self) -> Flags:
        """The entities whose risk counts for something, since they fill a role that the rule looks at."""
        return self.graph.derived(_InRoles(self.rule.relevant))

    def settled(self, rows: Indices, model: Model | None = None) -> tuple[Flags, Flags]:
        """The rows that findings alone show to be improper, and proper, with no doubt left under the model."""
        model = model or self.model
        rule = rule_for(model.rule, self.graph.roles)
        parties = self.graph.parties_of(rows)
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

    @property
    def fit(self) -> Regression | None:
        return self._work().fit

    def _work(self) -> _Worked:
        if self._worked is None:
            weighing = self._weighing()
            self._worked = self._at_own_rates(weighing) if weighing else self._at_stated_rates()
        return self._worked

    def with_findings(self, risk: Floats) -> Floats:
        """These risks, with 0 or 1 for each entity that a finding has settled."""
        return np.where(self.known, self.corrupt, risk)

    def _at_stated_rates(self) -> _Worked:
        """Inference where every transaction has the same two rates, so that the verdicts' factors never change."""
        factors = []
        if verdicts := self.telling_verdicts:
            rates = [self.stated_rates] * len(verdicts)
            factors = factors_of(self.graph, self.rule, self.with_findings(self.prior), verdicts, rates)
        lesson = self.learner.learn(self._examined, Messages.of(factors)) if self.model.learn else None
        risk = self.learner.risk(lesson) if lesson else self.prior
        return _Worked(self._posterior(risk, self.stated_risk, factors), risk, lesson, None)

    def _at_own_rates(self, weighing: Weighing) -> _Worked:
        """Inference where rates and paces are revised too. With learning, the learner's steps drive the revisions."""
        steps = HURRIED_STEPS if self._hurried_from else NEWTON_STEPS
        lesson = self.learner.learn(self._examined, weighing, steps) if self.model.learn else None
        risk = self.learner.risk(lesson) if lesson else self.prior
        log_odds = special.logit(self.with_findings(risk)[weighing.members])
        if not lesson:
            for _ in range(steps):
                weighing.revise(log_odds, MESSAGE_ROUNDS)
        weighing.finish(log_odds, MESSAGE_ROUNDS)
        posterior = self._posterior(risk, weighing.row_risk(), weighing.factors())
        return _Worked(posterior, risk, lesson, weighing.regression if lesson else None)

    def _posterior(self, risk: Floats, row_risk: RowRisk, factors: list[Factor]) -> Posterior:
        return Posterior(self.graph, self.rule, self._with_shares(row_risk), self.with_findings(risk), factors)

    def _weighing(self) -> Weighing | None:
        """The verdicts as evidence on rates and paces, or None where every transaction keeps the stated rates."""
        rates_can_move = self.stated_rates != (1, 0) and (self.model.learn or self.model.transaction_signals)
        if not self._verdicts or not rates_can_move:
            return None
        risk = self.with_findings(self.prior)
        return Weighing(self.graph, self.rule, risk, self._verdicts, self.errors, self.stated_risk, self.model.learn)

    def _with_shares(self, row_risk: RowRisk) -> RowRisk:
        if kept := self._hurried_from:
            return replace(row_risk, usual_share=kept.usual_share, share_weights=kept.share_weights)
        if not self.model.learn or all(share == 1 for share in self._shares.values()):
            return row_risk
        unjudged = np.fromiter(self._unjudged, np.intp)
        shares = self._shares | dict.fromkeys(unjudged[self.settled(unjudged)[0]].tolist(), 1.0)
        usual, weights = learned_shares(row_risk.signals or RowSignals.none(self.graph.row_count), shares, self.errors)
        if row_risk.signals is None:
            return replace(row_risk, usual_share=min(1, usual))
        return replace(row_risk, usual_share=usual, share_weights=weights)


@dataclass(frozen=True)
class _InRoles:
    roles: tuple[int, ...]

    def __call__(self, graph: Graph) -> Flags:
        found = np.zeros(graph.entity_count + 1, bool)  # the last is NOBODY
        for role in self.roles:
            found[graph.by_role[role]] = True
        return found[:-1]


def _set_or_drop(flags: dict[int, T], key: int, flag: T | None) -> None:
    if flag is None:
        flags.pop(key, None)
    else:
        flags[key] = flag
