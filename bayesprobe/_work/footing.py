"""What a case's audits stand on: its transactions, merges, risk scores and model."""

import weakref
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bayesprobe._beliefs.beliefs import Beliefs
from bayesprobe._beliefs.model import Model
from bayesprobe._beliefs.signals import row_signals_of, signals_for
from bayesprobe._flags import without_dismissed
from bayesprobe._lazy import lazy
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Dismissal, Ledger
from bayesprobe._network.revising import revised
from bayesprobe._work.events import LeftOut
from bayesprobe._work.merges import Merges
from bayesprobe._work.scope import covered
from bayesprobe._work.scores import Scoring, firm_scores, own_scores

PartNames = tuple[str, ...]  # the SHA-256 of each file that is stored for one event


@dataclass(frozen=True, eq=False)
class Shelf:
    """What events refer to by hash, unpacked, and the ledgers that were built from it and are still in use."""

    contents: dict[PartNames, Any] = field(default_factory=dict)
    _ledgers: weakref.WeakValueDictionary[Hashable, Ledger] = field(default_factory=weakref.WeakValueDictionary)

    def ledger(self, key: Hashable, build: Callable[[], Ledger]) -> Ledger:
        return self._ledgers.get(key) or self._ledgers.setdefault(key, build())


@dataclass(frozen=True, eq=False)
class Footing:
    """Events replace it whole, which is cheap. The merged network and the scores wait until they are asked for."""

    as_written: Ledger  # with every addition, and no merge
    model: Model
    shelf: Shelf
    added: tuple[PartNames, ...] = ()
    cancelled: Mapping[int, int] = field(default_factory=dict)  # a payment or its reversal -> the log entry
    merges: Merges = field(default_factory=Merges)
    scorings: tuple[Scoring, ...] = ()
    exclusions: Mapping[int, LeftOut] = field(default_factory=dict)  # by log entry
    dismissals: tuple[Dismissal, ...] = ()
    first: Ledger | None = None  # the ledger before any addition, once there is one
    _by_currency: dict[str, Ledger] = field(default_factory=dict, init=False)

    @property
    def network_key(self) -> Hashable:
        """A key that is equal for two footings of one case just when their networks are."""
        return self.added, frozenset(self.cancelled), frozenset(self.merges.firms.items())

    @lazy
    def ledger(self) -> Ledger:
        """The network as the model sees it."""
        merged = self._merged
        if not self.dismissals:
            return merged
        firm_of = self.merges.firm_of
        by_firm = tuple(each._replace(entities=tuple(map(firm_of, each.entities))) for each in self.dismissals)
        return self.shelf.ledger((self.network_key, by_firm), lambda: merged.with_dismissals(by_firm))

    @lazy
    def _merged(self) -> Ledger:
        if not self.merges.by_id and not self.cancelled:
            return self.as_written
        cancelled = list(self.cancelled)
        return self.shelf.ledger(self.network_key, lambda: revised(self.as_written, self.merges.firms, cancelled))

    @lazy
    def left_out_in(self) -> Indices:
        """For each row, the first standing log entry that leaves it out, or 0."""
        numbers = np.zeros(self.as_written.graph.row_count, np.intp)
        for number in sorted(self.exclusions, reverse=True):
            numbers[covered(self.as_written, self.merges, self.exclusions[number])] = number
        return numbers

    def in_currency(self, currency: str) -> Ledger:
        if currency not in self._by_currency:
            self._by_currency[currency] = self.ledger.in_currency(currency)
        return self._by_currency[currency]

    @lazy
    def opening_prior(self) -> Floats:
        """Each id's risk before any score was given in the case, less what dismissed red flags had added."""
        if not self.dismissals:
            return self.as_written.graph.prior
        ids_with = self.merges.ids_with
        by_id = (
            each._replace(entities=tuple(one for entity in each.entities for one in ids_with(entity)))
            for each in self.dismissals
        )
        lowered = without_dismissed((self.first or self.as_written).with_dismissals(tuple(by_id)))
        return np.concatenate([lowered, self.as_written.graph.prior[len(lowered) :]])

    @lazy
    def own_prior(self) -> Floats:
        """Each id's risk score, as it would be with no merge."""
        opening = self.opening_prior
        return own_scores(opening, self.scorings) if self.scorings else opening

    @lazy
    def prior(self) -> Floats:
        """Each id's risk score, where a kept id has the score of its whole firm."""
        if not self.merges.by_id:
            return self.own_prior
        prior = self.own_prior.copy()
        for firm, score in firm_scores(self.opening_prior, self.scorings, self.merges).items():
            prior[firm] = score
        return prior

    def scored_in(self, firm: int) -> int | None:
        """The log entry that last gave any of a firm's ids a score, unless a merge has come since."""
        ids = self.merges.ids_with(firm)
        merged_in = max((self.merges.by_id[entity].number for entity in ids if entity != firm), default=0)
        for scoring in reversed(self.scorings):
            if scoring.number > merged_in and any(entity in scoring.scores.entities for entity in ids):
                return scoring.number
        return None

    @lazy
    def beliefs(self) -> Beliefs:
        """The beliefs before any audit. Each state starts from a copy, and so shares the preparation for learning."""
        of_entities = signals_for(self.ledger, self.model)
        of_rows = row_signals_of(self.ledger, self.model)
        return Beliefs(self.ledger.graph, self.model, of_entities, self.prior, of_rows and of_rows.signals)
