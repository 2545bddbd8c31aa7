"""Estimates, with only the digits that they have earned. Recorded sums never pass through here."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

from bayesprobe._numbers import cents, exact, quantity, with_currency
from bayesprobe._work.estimate import Estimate

DIGITS = 2
_NO_LIMIT = Decimal("Infinity")


def rounded(amount: float | Decimal, digits: int = DIGITS, rounding: str = ROUND_HALF_UP) -> Decimal:
    without_float_noise = Context(prec=12).plus(exact(amount))
    return Context(prec=digits, rounding=rounding).plus(without_float_noise)


def written(amount: Decimal, currency: str) -> str:
    """Writes an amount that is already rounded. Small ones keep their cents, so that they still look like money."""
    if amount == amount.to_integral_value():
        return with_currency(quantity(amount), currency)
    return with_currency(f"{amount:,.2f}" if amount >= Decimal("0.1") else quantity(amount), currency)


def about(amount: float | Decimal, currency: str = "") -> str:
    return written(rounded(amount), currency)


def not_below(amount: float | Decimal, recorded: Decimal) -> Decimal:
    """The amount rounded, but never below a recorded sum that is part of it, such as the implied fraud in the rest."""
    if cents(amount) <= recorded:
        return recorded
    nearest = rounded(amount)
    return nearest if nearest >= recorded else rounded(amount, 3, ROUND_CEILING)


def outwards(low: float, high: float, digits: int = DIGITS) -> tuple[Decimal, Decimal]:
    """Rounds a range's ends away from each other, so that it claims no more than was worked out."""
    return rounded(low, digits, ROUND_FLOOR), rounded(high, digits, ROUND_CEILING)


def range_in_words(estimate: Estimate, currency: str, most: Decimal = _NO_LIMIT) -> str:
    """Such as "90% range £10 to £250". Rounding never takes it past `most`."""
    low, high = estimate.low, estimate.high
    if estimate.value == 0 and high == 0:
        return "none"
    if high < estimate.value * (1 - 1e-9):  # so rare that the mean lies beyond nearly every outcome
        likely = "nothing" if high == 0 else f"at most {written(rounded(high, rounding=ROUND_CEILING), currency)}"
        return f"probably {likely}, with a small chance of much{' more' if high else ''}"
    if high - low < 1e-9 * high:
        return "all but certain"
    return "90% range " + " to ".join(written(min(end, most), currency) for end in outwards(low, high))
