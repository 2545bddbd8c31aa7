"""What every red flag offers, and the one test of whether an entity stands out from the ledger."""

from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from bayesprobe._flags.payments import Payments
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import Ledger

UNUSUAL = 0.01  # the chance of so many events, at the rest of the ledger's rate
RARE_EVENT, UNUSUAL_IF_RARE = 0.01, 0.1


class Hits(NamedTuple):
    """Pairs of an entity and what is behind its flag: a row, or for `twin` another entity."""

    entities: Indices
    evidence: Indices

    @classmethod
    def joined(cls, *parts: tuple[Indices, Indices]) -> "Hits":
        nothing = np.empty(0, np.intp)
        return cls(*map(np.concatenate, zip((nothing, nothing), *parts, strict=True)))

    def of(self, flagged: Flags) -> "Hits":
        kept = flagged[self.entities]
        return Hits(self.entities[kept], self.evidence[kept])


class Flag(Protocol):
    name: str
    label: str
    points_at_rows: bool

    def find(self, payments: Payments) -> Hits: ...

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        """One sentence, worded as a lead and never as a finding."""


def chance_of_at_least(events: Floats | Indices, trials: Floats | Indices, rate: Floats) -> Floats:
    chance = np.ones(len(events))
    some = np.flatnonzero(events)
    chance[some] = special.bdtrc(events[some] - 1, np.maximum(trials, events)[some].astype(int), rate[some])
    return chance


def rate_elsewhere(events: Floats | Indices, trials: Floats | Indices) -> Floats:
    return np.minimum(1, (events.sum() - events) / np.maximum(1, trials.sum() - trials))


def stands_out(events: Floats | Indices, trials: Floats | Indices) -> Flags:
    """By entity. A busy entity needs more events, or every hub would be flagged."""
    rate = rate_elsewhere(events, trials)
    return chance_of_at_least(events, trials, rate) < np.where(rate < RARE_EVENT, UNUSUAL_IF_RARE, UNUSUAL)
