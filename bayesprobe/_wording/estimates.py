"""Estimates, with only the digits that they have earned. Recorded sums never pass through here."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

from bayesprobe._numbers import exact, quantity, with_currency
from bayesprobe._work.figures import Totals

DIGITS = 2


def rounded(amount: float | Decimal, digits: int = DIGITS, rounding: str = ROUND_HALF_UP) -> Decimal:
    without_float_noise = Context(prec=12).plus(exact(amount))
    return Context(prec=digits, rounding=rounding).plus(without_float_noise)


def written(amount: Decimal, currency: str) -> str:
    """An amount that is already rounded. Small ones keep their cents, so that they still look like money."""
    if amount == amount.to_integral_value():
        return with_currency(quantity(amount), currency)
    return with_currency(f"{amount:,.2f}" if amount >= Decimal("0.1") else quantity(amount), currency)


def about(amount: float | Decimal, currency: str = "") -> str:
    return written(rounded(amount), currency)


def rest_of(totals: Totals) -> Decimal:
    """The fraud expected in the unaudited rest. It is never rounded below the implied sum that is part of it."""
    if totals.fraud_estimated == 0:
        return totals.fraud_implied
    nearest = rounded(totals.expected_fraud_unaudited)
    return nearest if nearest >= totals.fraud_implied else rounded(totals.expected_fraud_unaudited, 3, ROUND_CEILING)


def to_find(mean: float | Decimal, totals: Totals) -> Decimal:
    """A forecast, which is never rounded above what is expected to exist."""
    return min(rounded(mean), rest_of(totals))


def outwards(low: float, high: float) -> tuple[Decimal, Decimal]:
    """So that a range claims no more than was worked out."""
    return rounded(low, rounding=ROUND_FLOOR), rounded(high, rounding=ROUND_CEILING)


def between(low: float, high: float, currency: str) -> str:
    return " to ".join(written(end, currency) for end in outwards(low, high))


def model_range(mean: float, low: float, high: float, currency: str) -> str:
    """To stand after an estimate, under the words "if the model holds"."""
    if mean == 0 and high == 0:
        return "none"
    if high < mean * (1 - 1e-9):  # so rare that the mean lies beyond nearly every outcome
        likely = "nothing" if high == 0 else f"at most {written(rounded(high, rounding=ROUND_CEILING), currency)}"
        return f"probably {likely}, with a small chance of much{' more' if high else ''}"
    return "all but certain" if high - low < 1e-9 * high else f"90% range {between(low, high, currency)}"
