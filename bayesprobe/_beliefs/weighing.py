"""Verdicts as evidence, where transactions and parties differ. See "A transaction's own risk" in docs/method.md.

A verdict says something about its parties, about how often they cheat, and about transactions like it. Each of those
is revised in turn, given the others.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse, special

from bayesprobe._beliefs import tables
from bayesprobe._beliefs.evidence import HAIR, Factor, Rates, scope_of
from bayesprobe._beliefs.messages import Messages
from bayesprobe._beliefs.paces import PACES, likely_paces, over_all_paces
from bayesprobe._beliefs.regression import Regression
from bayesprobe._beliefs.row_risk import RowRisk, moved
from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import NOBODY, Flags, Floats, Graph, Indices
from bayesprobe._signals import RowSignals

RATE_SPREADS = Rates(0.8, 1.2)  # how far each stated rate may be out, in log odds
PACES_EVERY = 4  # revisions, since they take longest and settle soonest
ERROR_ON_PARTY = 0.15  # of what a fraud would say of its parties' carelessness
A_FEW = 2  # frauds
STANDS_OUT = 2.5  # in log odds: such a payment, as a duplicate is, explains its own verdict
LEAST_RISE = 0.1  # in log odds, for a party with a confirmed fraud
LONGEST_PULL = 2.0  # of one verdict in one step, in log odds, since a surprise would overshoot


class Weighing:
    """The verdicts, with the paces and rates that are being fitted to them.

    Arrays are by verdict or by group of parties, then by position in a table over the group's scope.
    """

    def __init__(
        self,
        graph: Graph,
        rule: Rule,
        risk: Floats,
        verdicts: Mapping[int, bool],
        errors: frozenset[int],
        start: RowRisk,
        learns: bool,
    ) -> None:
        """`risk` is 0 or 1 for an entity that is not in doubt."""
        self._rule = rule
        self._start = start
        self._learns = learns
        self._entity_count = graph.entity_count
        self._revisions = 0
        rows = np.array(sorted(verdicts), np.intp)
        self._improper = np.array([verdicts[row] for row in rows.tolist()], bool)
        self._is_error = np.isin(rows, list(errors))
        parties = graph.parties_of(rows)
        parties[[role not in rule.relevant for role in range(len(parties))]] = NOBODY
        groups, self._group = np.unique(parties, axis=1, return_inverse=True)
        membership = (self._group, np.arange(len(rows)))
        self._by_group = sparse.csr_array((np.ones(len(rows)), membership), (groups.shape[1], len(rows)))
        self._lay_out(groups, np.append(risk, rule.blank))
        self._start_paces(groups)

        signals = start.signals or RowSignals.none(graph.row_count)
        own = signals.of_audited(rows)
        is_plain = own @ signals.start < STANDS_OUT
        defrauded = parties[:, self._improper & ~self._is_error & is_plain]
        frauds = np.bincount(defrauded[defrauded != NOBODY], minlength=graph.entity_count)
        self._frauds = frauds[self.members] * (start.rates.hit < 1)  # that each member must answer for
        self.regression = self._regression_on(own, signals)
        self._catch_up()

    def _start_paces(self, groups: Indices) -> None:
        self._parties = np.setdiff1d(groups, NOBODY)
        self._places = np.where(groups == NOBODY, len(self._parties), np.searchsorted(self._parties, groups))
        self._pace = np.ones(len(self._parties) + 1)  # the last is for a blank role
        self._fits = np.zeros((len(groups), len(self._pace), len(PACES)))  # what each role's verdicts say of it
        self._least_pace = np.zeros(len(self.members))
        self.corrections = np.zeros(len(self.members))  # to each member's log odds

    def _regression_on(self, own: sparse.csr_array, signals: RowSignals) -> Regression:
        """Every verdict has two lines: one as if it were suspect, for the hit rate, and one for the background."""
        levels = sparse.csr_array(np.repeat(np.eye(2), own.shape[0], axis=0))
        own.data[np.repeat(self._is_error, np.diff(own.indptr)) & signals.is_party[own.indices]] *= ERROR_ON_PARTY
        lines = sparse.hstack([levels, sparse.vstack([own, own])], "csr")
        return Regression(lines, np.r_[0, 0, signals.start], np.r_[RATE_SPREADS, signals.spread])

    def _lay_out(self, groups: Indices, risk: Floats) -> None:
        self._scopes = [scope_of(self._rule, group, risk) for group in groups.T.tolist()]
        self.members = np.array(sorted({entity for scope in self._scopes for entity in scope}), np.intp)
        self.messages = Messages(self.members, self._scopes)
        bits = tables.bits(self.messages.width)
        in_slot = groups[:, :, None] == self.messages.entities
        in_slot &= self.messages.entities != NOBODY
        # By role, group and position.
        self._corrupt: Flags = (in_slot @ bits.T) | (risk[groups] == 1)[:, :, None]
        earlier = np.tril(np.ones((len(groups), len(groups)), bool), -1)
        self._is_first: Flags = ~np.any((groups[:, None] == groups) & earlier[:, :, None], axis=1)

    def _catch_up(self) -> None:
        """Works out each verdict's rates and the groups' tables again, after the weights or the paces have moved."""
        offsets = self.regression.fitted.reshape(2, -1)
        self._rates = np.empty_like(offsets)
        for at, rate in enumerate(self._start.rates):
            self._rates[at] = moved(rate, offsets[at])
        self._likelihoods = np.maximum(np.where(self._improper, self._rates, 1 - self._rates), HAIR)
        # An error happens as often with an honest party, so it is no evidence of corruption.
        self._likelihoods[0, self._is_error] = self._likelihoods[1, self._is_error]
        self.messages.tables = self._log_tables(self._rule.chance(self._acting()))

    def _acting(self) -> Floats:
        """By role: the chance that its party is corrupt and acts in one transaction."""
        return self._corrupt * self._pace[self._places][:, :, None]

    def _log_tables(self, suspect: Floats) -> Floats:
        by_verdict = suspect.reshape(len(suspect), -1)[self._group]
        if_suspect, otherwise = self._likelihoods[:, :, None]
        logs = np.log(by_verdict * if_suspect + (1 - by_verdict) * otherwise)
        return (self._by_group @ logs).reshape(suspect.shape)

    def revise(self, log_odds: Floats, rounds: int) -> tuple[Floats, float]:
        """Takes the members' log odds before any verdict. Returns those after, and how far the weights moved."""
        # Paces come first, or a party that seldom cheats would be taken for honest and its frauds for the background.
        if self._revisions % PACES_EVERY == 0:
            self._revise_paces(log_odds, rounds)
        self._revisions += 1
        after = self._after_verdicts(log_odds, rounds)
        return after, self._revise_weights() if self._learns else 0.0

    def finish(self, log_odds: Floats, rounds: int) -> None:
        self._revise_paces(log_odds, rounds)
        after = self._after_verdicts(log_odds, rounds)
        # Nor do a few frauds leave a party less likely to act than it was as a stranger.
        as_stranger, now = special.expit([log_odds + LEAST_RISE, after])
        self._least_pace = np.minimum(1, as_stranger / now.clip(HAIR)) * (self._frauds >= A_FEW)

    def _after_verdicts(self, log_odds: Floats, rounds: int) -> Floats:
        """The members' log odds after the verdicts. A confirmed fraud never leaves one lower, whatever was proper."""
        after = self.messages.run(log_odds + self.corrections, rounds)
        lift = np.maximum(0, log_odds + LEAST_RISE - after) * (self._frauds > 0)
        self.corrections += lift
        return after + lift

    def _revise_paces(self, log_odds: Floats, rounds: int) -> None:
        """Gives each party the one pace that stands for it in the tables, and a correction for what that leaves out."""
        if self._start.rates.hit == 1:
            return
        self.messages.run(log_odds + self.corrections, rounds)
        roles = self._rule.relevant
        for role in sorted(roles, key=lambda role: role != 1):  # the payee's first, where a pair could share the cause
            self._fits[role] = self._fit_at(role, PACES)
            self._pace = np.append(likely_paces(self._fits.sum(axis=0)[:-1]), 1)
        at_own = np.sum([self._fit_at(role, self._pace[self._places[role], None]) for role in roles], axis=0)
        corrections = over_all_paces(self._fits.sum(axis=0)) - at_own[:, 0]
        self.corrections = corrections[np.searchsorted(self._parties, self.members)]
        self._catch_up()

    def _fit_at(self, role: int, paces: Floats) -> Floats:
        """By party: the log likelihood of its verdicts in this role, were it corrupt at each of these paces."""
        corrupt = self._corrupt[role]
        acting = [each[:, None] for each in self._acting()]
        acting[role] = corrupt[:, None] * paces[..., None]
        counted = corrupt.any(axis=1) & self._is_first[role]
        others = self.messages.log_cavities() + np.where(corrupt, 0, -np.inf)
        logs = (self._log_tables(self._rule.chance(acting)) + others[:, None])[counted]
        most = logs.max(axis=2)
        fits = np.zeros((len(self._pace), paces.shape[-1]))
        np.add.at(fits, self._places[role, counted], most + np.log(np.exp(logs - most[:, :, None]).sum(axis=2)))
        return fits

    def _revise_weights(self) -> float:
        """Takes one step of the regression. A verdict is shared between the rates by its chance of being suspect."""
        suspect = self._rule.chance(self._acting())[self._group]
        if_suspect, otherwise = self._likelihoods[:, :, None]
        blamed = suspect * if_suspect / (suspect * if_suspect + (1 - suspect) * otherwise)
        share = np.sum(self.messages.joints()[self._group] * blamed, axis=1) * ~self._is_error
        shares = np.array([share, 1 - share]) * np.array([[0 < rate < 1] for rate in self._start.rates])
        miss = self._improper - self._rates
        curvature = np.maximum(self._rates * (1 - self._rates), np.abs(miss) / LONGEST_PULL)
        furthest = self.regression.step((shares * miss).ravel(), (shares * curvature).ravel())
        self._catch_up()
        return furthest

    def factors(self) -> list[Factor]:
        filled = zip(self._scopes, self.messages.tables.tolist(), strict=True)
        whole = [Factor(scope, tuple(table[: 2 ** len(scope)])) for scope, table in filled]
        own = zip(self.members.tolist(), self.corrections.tolist(), strict=True)
        return [*whole, *(Factor((entity,), (0.0, correction)) for entity, correction in own)]

    def row_risk(self) -> RowRisk:
        weights = self.regression.weights
        rates = Rates(*(float(moved(rate, level)) for rate, level in zip(self._start.rates, weights, strict=False)))
        if not self._learns or rates.hit <= rates.background:
            rates = self._start.rates
        pace = np.ones(self._entity_count + 1)
        pace[self._parties] = self._pace[:-1]
        pace[self.members] = np.maximum(pace[self.members], self._least_pace)
        return RowRisk(rates, self._start.signals, None if self._start.weights is None else weights[2:], pace)
