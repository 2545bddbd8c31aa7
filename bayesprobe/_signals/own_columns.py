"""The ledger's own columns: numbers by their rank, and categories and codes by their value."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from bayesprobe._network.columns import Column
from bayesprobe._network.graph import NOBODY
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Kinds, Measure, Signal, normal_scores

FEW_VALUES = 100  # numbers with no more may be codes, whatever their header says
ORDERED_CODES = 30  # with more, neighbouring codes tend to be alike, as in a chart of accounts
BY_VALUE = 0.4


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    for column in columns:
        if column.header == ledger.score_header:
            continue
        if column.numbers is not None and (not column.is_code or len(column.values) > ORDERED_CODES):
            yield Measure(f"a high {column.header}", f"a low {column.header}", normal_scores(column.numbers))
        if column.is_code or len(column.values) <= FEW_VALUES:
            groups = column.codes + 1  # being blank can say as much as any value
            is_usual = np.bincount(groups) > 0.9 * len(groups)
            yield Kinds(partial(_being, column), np.where(is_usual[groups], NOBODY, groups), BY_VALUE)


def _being(column: Column, group: int) -> str:
    value = f'"{column.values[group - 1]}"' if group else "blank"
    return f"its {column.header} being {value}"
