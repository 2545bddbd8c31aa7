"""The ledger as the red flags see it, with the groupings that several of them share."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._network import references
from bayesprobe._network.graph import Flags, Indices, spans
from bayesprobe._network.ledger import Ledger

IN_FULL_USE = 0.2  # of the payments in the ledger's usual month
MOST_FOLLOWED = 8  # onward payments tried for each one received, so that a hub cannot make the work explode


class InOrder(NamedTuple):
    rows: Indices
    moments: Indices  # rising; see Payments.moment


class Payments:
    def __init__(self, ledger: Ledger) -> None:
        graph = ledger.graph
        self.ledger = ledger
        self.entity_count = graph.entity_count
        self.source, self.target = graph.source, graph.target
        self.amount = graph.amount
        self.is_negative = np.zeros(graph.row_count, bool)
        self.is_negative[ledger.negative_rows] = True
        self.rows = np.flatnonzero(~self.is_negative & (graph.amount > 0) & (graph.source != graph.target))
        dates = ledger.transactions.get("date")
        self.is_dated = np.zeros(graph.row_count, bool) if dates is None else dates.notna().to_numpy()
        self.dated = self.rows[self.is_dated[self.rows]]
        self.day = np.zeros(graph.row_count, np.intp)  # counted from the earliest date
        if self.is_dated.any():
            days = dates.to_numpy().astype("datetime64[D]")[self.is_dated]
            self.day[self.is_dated] = (days - days.min()).astype(np.intp)
        self.days = int(self.day.max()) + 1

    def count(self, entities: Indices) -> Indices:
        return np.bincount(entities, minlength=self.entity_count)

    @cached_property
    def received(self) -> Indices:
        return self.count(self.target[self.rows])

    @cached_property
    def same_amount(self) -> Indices:
        """A number that rows share when they pay the same amount to the same payee."""
        return pd.factorize(pd.factorize(self.amount)[0] * self.entity_count + self.target)[0]

    @cached_property
    def times_paid(self) -> Indices:
        """For each row, how often its payee was paid its amount, less any reversals."""
        counts = -self.is_negative.astype(float)
        counts[self.rows] = 1
        return np.bincount(self.same_amount, counts).astype(np.intp)[self.same_amount]

    @cached_property
    def was_reversed(self) -> Flags:
        """For each row, whether its amount was ever credited back by its payee."""
        return np.bincount(self.same_amount, self.is_negative)[self.same_amount] > 0

    @cached_property
    def invoice(self) -> Indices:
        return references.codes(references.invoices(self.ledger), len(self.amount))

    @cached_property
    def bill(self) -> Indices:
        """A number that the lines of one document share: its number, payee and day."""
        documents = references.documents(self.ledger)
        number = self.invoice if documents is None else references.codes(documents, len(self.amount))
        unused = number.max(initial=0) + 1 + np.arange(len(number))
        bill = pd.factorize(np.where(number == references.UNKNOWN, unused, number) * self.entity_count + self.target)[0]
        return pd.factorize(bill * self.days + self.day)[0]

    @cached_property
    def bills(self) -> Indices:
        """One row for each bill: its largest line."""
        largest = np.zeros(len(self.bill))
        np.maximum.at(largest, self.bill[self.rows], self.amount[self.rows])
        rows = self.rows[(self.amount == largest[self.bill])[self.rows]]
        return rows[~pd.Index(self.bill[rows]).duplicated()]

    @cached_property
    def first_day(self) -> int:
        """When the ledger really begins. A few stray old dates come before it."""
        if not len(self.dated):
            return 0
        days = np.sort(self.day[self.dated])
        in_a_month = np.searchsorted(days, days + 30) - np.arange(len(days))
        return int(days[np.argmax(in_a_month >= max(2, IN_FULL_USE * np.median(in_a_month)))])

    def moment(self, owner: Indices, rows: Indices) -> Indices:
        """A number that sorts by owner and then by day, with more than a year between one owner and the next."""
        return owner * (self.days + 400) + self.day[rows]

    def in_order(self, owner: Indices, rows: Indices) -> InOrder:
        """The rows by owner and day, and their moments. `owner` is for each of `rows`."""
        moments = self.moment(owner, rows)
        order = np.argsort(moments, kind="stable")
        return InOrder(rows[order], moments[order])

    @cached_property
    def by_payee(self) -> InOrder:
        return self.in_order(self.target[self.dated], self.dated)

    @cached_property
    def by_payer(self) -> InOrder:
        return self.in_order(self.source[self.dated], self.dated)

    def onward(self, days: int) -> tuple[Indices, Indices]:
        """Pairs of a payment, and one that its payee made to a third party within `days` of it."""
        received, arrivals = self.by_payee
        made, departures = self.by_payer
        first = np.searchsorted(departures, arrivals)
        counts = np.minimum(np.searchsorted(departures, arrivals + days, side="right") - first, MOST_FOLLOWED)
        into, out = np.repeat(received, counts), made[spans(first, counts)]
        elsewhere = self.source[into] != self.target[out]
        return into[elsewhere], out[elsewhere]
