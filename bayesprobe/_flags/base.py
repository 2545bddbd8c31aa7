"""What every red flag offers, and the one test of whether an entity stands out from the ledger."""

from enum import Enum
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from bayesprobe._flags.payments import Payments
from bayesprobe._network import references
from bayesprobe._network.graph import NOBODY, Flags, Floats, Indices
from bayesprobe._network.ledger import Ledger

UNUSUAL = 0.01  # the chance of so many events, at the rest of the ledger's rate
UNUSUAL_IF_RARE = 0.1  # likewise, where that rate is below RARE_EVENT
RARE_EVENT = 0.01


class Hit(NamedTuple):
    row: int
    entity: int
    other: int
    strength: float
    figure: float


class Hits(NamedTuple):
    """What a flag found: an entry for each flagged transaction and party that it is a lead on."""

    rows: Indices  # NOBODY for a flag that is about the entity alone
    entities: Indices
    others: Indices  # a row to compare it with, or NOBODY; with no row of its own, another entity
    strength: Floats  # in log odds, beside this flag's usual hit
    figures: Floats  # whatever number the flag's sentence needs
    telling: Flags  # whether it says something about the entity too

    @classmethod
    def on(
        cls,
        rows: Indices | int,
        entities: Indices,
        others: Indices | int = NOBODY,
        strength: Floats | float = 0.0,
        figures: Floats | Indices | float = 0.0,
    ) -> "Hits":
        return cls(*np.broadcast_arrays(rows, entities, others, strength, figures, True))

    @classmethod
    def joined(cls, *parts: "Hits") -> "Hits":
        """The parts end to end. With no parts, it gives no hits."""
        return cls(*map(np.concatenate, zip(cls.on(NOBODY, np.empty(0, np.intp)), *parts, strict=True)))

    def where(self, kept: Flags | Indices) -> "Hits":
        return Hits._make(column[kept] for column in self)

    def of(self, flagged: Flags) -> "Hits":
        """The hits on the entities that are `flagged`."""
        return self.where(flagged[self.entities])

    def at(self, place: int) -> Hit:
        return Hit._make(column[place].item() for column in self[:-1])


class Evidence(NamedTuple):
    """The transactions to look at beside a flagged one, which is among them."""

    rows: Indices
    is_history: bool = False  # to be seen over time; or else a few, to be set side by side
    level: tuple[str, float] | None = None  # a line to judge the history by
    unit_prices: tuple[str, Floats] | None = None  # the column that counts the units, and a price for each of `rows`
    remark: str = ""

    @classmethod
    def paid_to(cls, ledger: Ledger, entity: int, level: tuple[str, float] | None = None) -> "Evidence":
        rows = ledger.graph.rows_at(entity)
        return cls(rows[ledger.graph.target[rows] == entity], True, level)


class Need(Enum):
    """What a flag cannot look without, as the words for lacking it."""

    NOTHING = ""
    DATES = "the ledger has no dates"
    DATES_OR_NUMBERS = "the ledger has no dates or invoice numbers"
    LIMIT = "the case was started with no approval limit"

    def is_met(self, ledger: Ledger) -> bool:
        has_dates = "date" in ledger.transactions and bool(ledger.transactions["date"].notna().any())
        has_numbers = references.invoices(ledger) is not None or references.documents(ledger) is not None
        met = {
            Need.DATES: has_dates,
            Need.DATES_OR_NUMBERS: has_dates or has_numbers,
            Need.LIMIT: ledger.approval_limit,
        }
        return bool(met.get(self, True))


class Flag(Protocol):
    """One kind of red flag: how to find it, and how to word it. Its sentences are leads, and never findings."""

    name: str  # cases store it, so it never changes
    label: str  # of an entity
    headline: str  # of a transaction
    check: str  # what an auditor would do about it
    needs: Need
    points_at_rows: bool = True  # or else it is about a pair of entities

    def find(self, payments: Payments) -> Hits: ...

    def test(self, ledger: Ledger) -> str:
        """What raises it, with its settings, in a sentence for the report."""

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        """Sums up an entity's flagged rows, or else the other entities behind its flag."""

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        """Why this one transaction is flagged."""

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        """What to look at: by default all that the payee was paid. `peers` are this flag's hits on the same entity."""
        return Evidence.paid_to(ledger, hit.entity)


def chance_of_at_least(events: Floats | Indices, trials: Floats | Indices, rate: Floats) -> Floats:
    chance = np.ones(len(events))
    some = np.flatnonzero(events)
    chance[some] = special.bdtrc(events[some] - 1, np.maximum(trials, events)[some].astype(int), rate[some])
    return chance


def rate_elsewhere(events: Floats | Indices, trials: Floats | Indices) -> Floats:
    return np.minimum(1, (events.sum() - events) / np.maximum(1, trials.sum() - trials))


def stands_out(events: Floats | Indices, trials: Floats | Indices) -> Flags:
    """Whether each entity has unusually many events. A busy one needs more, or every hub would be flagged."""
    rate = rate_elsewhere(events, trials)
    return chance_of_at_least(events, trials, rate) < np.where(rate < RARE_EVENT, UNUSUAL_IF_RARE, UNUSUAL)
