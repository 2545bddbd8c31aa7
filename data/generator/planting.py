"""Red flags for the synthetic examples: patterns to plant, and their innocent look-alikes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bayesprobe._ui.cases.examples import APPROVAL_LIMIT

WORKING_DAYS = 260


class Payment(NamedTuple):
    payer: int
    payee: int
    day: int  # a working day of the year
    amount: float


@dataclass
class Planter:
    """Each method adds one pattern of payments to a payee."""

    random: np.random.Generator
    payments: list[Payment] = field(default_factory=list)

    def _add(self, payer: int, payee: int, days: list[int], amounts: list[float]) -> None:
        self.payments += [
            Payment(payer, payee, day, round(amount, 2)) for day, amount in zip(days, amounts, strict=True)
        ]

    def _day(self) -> int:
        return int(self.random.integers(5, WORKING_DAYS - 30))

    def _amount(self) -> float:
        return float(self.random.lognormal(8.3, 0.5))

    def duplicate(self, payer: int, payee: int) -> None:
        day = self._day()
        self._add(payer, payee, [day, day + 2], [self._amount()] * 2)

    def split(self, payer: int, payee: int) -> None:
        day = self._day()
        amounts = APPROVAL_LIMIT * self.random.uniform(0.91, 0.995, 3)
        self._add(payer, payee, [day, day, day + 1], amounts.tolist())

    def round_sums(self, payer: int, payee: int) -> None:
        amounts = 500.0 * self.random.choice(np.arange(3, 18), 4, replace=False)
        self._add(payer, payee, [self._day() for _ in amounts], amounts.tolist())

    def outsize(self, payer: int, payee: int) -> None:
        self._add(payer, payee, [self._day()], [30 * self._amount()])

    def circle(self, *members: int) -> None:
        """Much the same sum goes from each to the next, and back to the first."""
        day = self._day()
        amount = 3 * self._amount()
        for step, payer in enumerate(members):
            self._add(payer, members[(step + 1) % len(members)], [day + 2 * step], [amount * 0.975**step])

    def rent(self, payer: int, payee: int) -> None:
        self._add(payer, payee, list(range(1, WORKING_DAYS, 22)), [round(self._amount(), -2)] * 12)

    def price_list(self, payer: int, payee: int) -> None:
        self._add(payer, payee, list(range(20, WORKING_DAYS, 60)), [0.975 * APPROVAL_LIMIT] * 4)

    def refund(self, payer: int, payee: int) -> None:
        day = self._day()
        amount = self._amount()
        self._add(payer, payee, [day], [amount])
        self._add(payee, payer, [day + 6], [amount])

    def scatter(self, payees: np.ndarray, corrupt: np.ndarray, payer_of: Callable[[int], int]) -> None:
        """A corrupt payee shows a pattern far from always, and now and then an honest one does too."""
        patterns = self.duplicate, self.split, self.round_sums, self.outsize
        for payee in payees.tolist():
            for pattern, rarity in zip(patterns, (1, 1, 1, 0.3), strict=True):
                if self.random.random() < rarity * (0.22 if corrupt[payee] else 0.015):
                    pattern(payer_of(payee), payee)
        for at, payee in enumerate(self.random.choice(payees[~corrupt[payees]], 8, replace=False).tolist()):
            (self.rent if at % 2 else self.price_list)(payer_of(payee), payee)
