"""Each party itself, since some are more careless or more brazen than others."""

from collections.abc import Iterator, Sequence
from functools import partial

from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Kinds, Signal, sides

SPREAD = 0.8


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    for _, parties in sides(ledger):
        yield Kinds(partial(_audits_of, ledger), parties, SPREAD, are_parties=True)


def _audits_of(ledger: Ledger, entity: int) -> str:
    return f"other verdicts on {ledger.label(entity)}"
