"""Another system's score. Only its order is trusted, so any scale will do."""

from collections.abc import Iterator, Sequence

import numpy as np

from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Measure, Signal, normal_scores

START, SPREAD = 1.0, 0.5


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    for column in columns:
        if column.header == ledger.score_header and column.numbers is not None:
            is_blank = np.isnan(column.numbers)
            # A system that scores only its alerts leaves most rows blank, and those are its lowest.
            scores = normal_scores(np.where(is_blank & (is_blank.mean() > 0.5), -np.inf, column.numbers))
            yield Measure(f"a high {column.header}", f"a low {column.header}", scores, START, SPREAD)
