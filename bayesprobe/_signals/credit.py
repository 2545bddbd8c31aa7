"""A credit note, and a payment that one gives back. Both count by their size, but there is little to recover."""

from collections.abc import Iterator, Sequence

import pandas as pd

from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Measure, Signal

RARE = 0.2  # of the rows: with more, they may be money coming in, and their risk is not lowered
START, SPREAD = -3.0, 1.0


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    if 0 < len(ledger.credits) < RARE * ledger.graph.row_count:
        same = pd.Series(pd.factorize(ledger.graph.amount)[0] * ledger.graph.entity_count + ledger.graph.target)
        is_undone = same.isin(same[ledger.credits]) & (same.map(same.value_counts()) <= 2)
        is_undone[ledger.credits] = True
        yield Measure("being a credit, or credited back", "", is_undone.to_numpy(float), START, SPREAD)
