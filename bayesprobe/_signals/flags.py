"""A transaction's red flags. The rarer a flag is in this ledger, the more it counts at first."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from bayesprobe._flags import FLAGS, flags_found, resting_on
from bayesprobe._network.columns import Column
from bayesprobe._network.graph import NOBODY
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Kinds, Measure, Signal

ORDINARY = 3.0  # a flag on one row in twenty says next to nothing
LEAST, MOST = 0.3, 4.0
SPREAD = 1.0
BY_PARTY = 1.2  # one party's flags tend to have one explanation, innocent or not
FEWEST_ROWS = 1000  # a flag is not common just because the ledger is short


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    count = ledger.graph.row_count
    unused = resting_on(ledger, set(ledger.transactions) - {column.header for column in columns})
    for name, hits in flags_found(ledger).by_row.items():
        if not len(hits.rows) or name in unused:
            continue
        flag = f'the red flag "{FLAGS[name].headline}"'
        usual = min(MOST, np.log(max(count, FEWEST_ROWS) / len(hits.rows)) - ORDINARY)
        pushes = np.maximum(LEAST, usual + hits.strength)
        values = np.zeros(count)
        values[hits.rows] = pushes / pushes.mean()
        parties = np.full(count, NOBODY)
        parties[hits.rows] = hits.entities
        yield Measure(flag, "", values, float(pushes.mean()), SPREAD * min(1, pushes.mean() / 2), flag=name)
        yield Kinds(partial(_on_party, ledger, flag), parties, BY_PARTY, are_parties=True, flag=name)


def _on_party(ledger: Ledger, flag: str, entity: int) -> str:
    return f"how {flag} has turned out for {ledger.label(entity)}"
