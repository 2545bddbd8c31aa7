"""The knapsack linear program, and the paper's NonAdapt rounding of it."""

from decimal import Decimal

import numpy as np

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._numbers import exact, largest_float_within


def by_density(value: Floats, cost: Floats, limit: float) -> Indices:
    """The worthwhile items that fit `limit`, most value per unit of cost first. Ties keep their order."""
    items = np.flatnonzero((value > 0) & (cost <= limit))
    return items[np.argsort(-value[items] / cost[items], kind="stable")]


def knapsack_lp(value: Floats, cost: Floats, budget: float) -> float:
    """The best fractional packing, leaving out items that cost more than the whole budget."""
    items = by_density(value, cost, budget)
    return float(np.interp(budget, np.cumsum(np.r_[0, cost[items]]), np.cumsum(np.r_[0, value[items]])))


def fill(order: Indices, cost: Floats, budget: Decimal) -> Indices:
    """Work down `order`, taking each item that still fits."""
    cheapest_ahead = np.minimum.accumulate(cost[order][::-1])[::-1]
    packed = []
    limit = largest_float_within(budget)
    for item, cheapest in zip(order, cheapest_ahead, strict=True):
        if cheapest > limit:
            break
        if cost[item] <= limit:
            packed.append(item)
            budget -= exact(cost[item])
            limit = largest_float_within(budget)
    return np.array(packed, np.intp)


def non_adapt(value: Floats, cost: Floats, budget: Decimal) -> Indices:
    """The better of filling the budget in density order and the best single item: at least half of the LP."""
    items = by_density(value, cost, largest_float_within(budget))
    if not len(items):
        return items
    packed = fill(items, cost, budget)
    single = items[[value[items].argmax()]]
    return packed if value[packed].sum() >= value[single].sum() else single
