"""Exact sums of costs and money, and the one way each kind of number is written."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
from numpy.typing import NDArray

CENT = Decimal("0.01")
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)  # room for every digit of the largest float


def exact(number: float | Decimal) -> Decimal:
    """The decimal that was typed, so that three costs of 0.1 make exactly 0.3."""
    return number if isinstance(number, Decimal) else Decimal(repr(float(number)))


def largest_float_within(limit: Decimal) -> float:
    """The float `f` for which `cost <= f` means just what `exact(cost) <= limit` does."""
    nearest = float(limit)
    return math.nextafter(nearest, -math.inf) if exact(nearest) > limit else nearest


def total(amounts: NDArray[np.float64]) -> Decimal:
    return sum(map(exact, amounts.tolist()), Decimal(0))


def cents(amount: float | Decimal) -> Decimal:
    return exact(amount).quantize(CENT, context=_WIDE)


def money(amount: float | Decimal, currency: str = "", *, whole: bool = False) -> str:
    """`£1,200.50` for a sign, `1,200.50 EUR` for a code. `whole` drops the cents of a large sum."""
    digits = f"{cents(amount):,.0f}" if whole and amount >= 100 else f"{cents(amount):,}"
    return with_currency(digits, currency)


def with_currency(digits: str, currency: str) -> str:
    return f"{digits} {currency}" if currency.isalpha() else f"{currency}{digits}"


def quantity(number: float | Decimal) -> str:
    """A cost or budget, with no trailing zeros."""
    return f"{exact(number).normalize():,f}"


def with_unit(cost: float | Decimal, unit: str) -> str:
    """The cost with its unit, which is the analyst's own word and usually a plural such as "hours"."""
    is_plural = unit.islower() and len(unit) > 3 and unit.endswith("s") and not unit.endswith(("ss", "es"))
    return f"{quantity(cost)} {unit[:-1] if cost == 1 and is_plural else unit}".strip()


def percent(chance: float) -> str:
    """The chance as a percentage. It never rounds a possibility to 0% or a doubt to 100%."""
    if 0 < chance < 0.001:
        return "under 0.1%"
    if 0.995 <= chance < 1:
        return "over 99%"
    return f"{chance:.1%}" if 0 < chance < 0.0995 else f"{chance:.0%}"


def risk_percent(belief: float) -> str:
    """An unsettled entity's risk. It is never 0% or 100%: however sure the model is, that is not a finding."""
    return percent(min(max(belief, 1e-6), 0.999))


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
