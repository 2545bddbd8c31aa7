"""A sum that is not known for certain."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A value, and the two ends of its range."""

    value: float
    low: float
    high: float

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value + other.value, self.low + other.low, self.high + other.high)

    def __mul__(self, times: float) -> "Estimate":
        return Estimate(self.value * times, self.low * times, self.high * times)

    def within(self, least: float, most: float) -> "Estimate":
        return Estimate(*(float(max(least, min(most, each))) for each in (self.value, self.low, self.high)))

    @classmethod
    def exactly(cls, amount: float) -> "Estimate":
        return cls(amount, amount, amount)
