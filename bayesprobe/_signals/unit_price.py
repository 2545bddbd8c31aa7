"""How odd the price of a unit is for each party, where some column counts what was bought."""

from collections.abc import Iterator, Sequence

import numpy as np

from bayesprobe._flags.quantities import unit_prices
from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Habits, Measure, Signal, normal_scores, sides

MOST_COLUMNS = 3


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    allowed = {column.header for column in columns}
    usable = [units for units in unit_prices(ledger) if units.header in allowed]
    for header, prices, _ in sorted(usable, key=lambda units: not units.is_named)[:MOST_COLUMNS]:
        in_all = np.nanmean(np.abs(prices - np.nanmedian(prices)))
        for side, parties in sides(ledger):
            apart, spreads = Habits.of(prices, parties)
            if in_all == 0 or np.isnan(apart).all():
                continue
            # An odd price means most where the party explains most about prices.
            explained = max(0.0, 1 - float(np.nanmean(np.abs(apart)) / in_all) ** 2)
            price = f"price per unit of {header} for its {side}"
            yield Measure(f"an unusual {price}", f"a usual {price}", normal_scores(np.abs(spreads)), explained, 0.5)
            yield Measure(f"a high {price}", f"a low {price}", normal_scores(spreads))
