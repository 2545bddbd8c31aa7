"""Another system's score. Only its order is trusted, so any scale will do."""

from collections.abc import Iterator, Sequence

from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Measure, Signal, normal_scores

START, SPREAD = 1.0, 0.5


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    for column in columns:
        if column.header == ledger.score_header and column.numbers is not None:
            scores = normal_scores(column.numbers)
            yield Measure(f"a high {column.header}", f"a low {column.header}", scores, START, SPREAD)
