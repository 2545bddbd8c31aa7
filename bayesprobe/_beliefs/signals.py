"""What learning may look at: the shape of the ledger, its red flags, and the entities file's own columns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from bayesprobe._beliefs.learning import Matrix
from bayesprobe._beliefs.model import Model
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._errors import InputError
from bayesprobe._flags import FLAGS, flags_of, network_signals
from bayesprobe._network.columns import Column, entity_columns
from bayesprobe._network.graph import Flags, Floats
from bayesprobe._network.ledger import Ledger, own_headers

MOST_CATEGORIES = 12
MOST_COLUMN_SIGNALS = 100
RAREST_CATEGORY = 0.01  # of the entities


class Signal(NamedTuple):
    kind: Literal["ledger", "flag", "number", "category"]
    name: str  # a phrase for the ledger's own, or else the column's header
    category: str = ""


@dataclass(frozen=True, eq=False)
class Signals:
    described: tuple[Signal, ...]
    matrix: Matrix


def signals_for(ledger: Ledger, model: Model) -> Matrix | None:
    """Numbers alone, so that a simulation's workers get no names."""
    return signals_of(ledger, model).matrix if model.learn else None


def signals_of(ledger: Ledger, model: Model) -> Signals:
    return ledger.derived(_Built(frozenset(model.ignore)))


def check_fits(ledger: Ledger, model: Model) -> None:
    """Raises InputError if the model names a role or a column that the ledger lacks."""
    rule_for(model.rule, ledger.graph.roles)
    headers = own_headers(ledger.entities)
    for header in model.ignore if model.learn else ():
        if header not in ledger.entities:  # a slip of the pen must not let a protected trait through
            known = f"Its further columns are: {', '.join(headers)}." if headers else "It has no further columns."
            raise InputError(f'The entities file has no column "{header}" to ignore. {known}')


@dataclass(frozen=True)
class _Built:
    ignored: frozenset[str]

    def __call__(self, ledger: Ledger) -> Signals:
        active = ledger.graph.degree > 0
        found: dict[Signal, Floats] = {}
        for name, values in network_signals(ledger.graph).items():
            found[Signal("ledger", name)] = _normal_scores(np.where(active, values, np.nan))
        for flag, raised in zip(FLAGS.values(), flags_of(ledger).telling.T, strict=True):
            found[Signal("flag", flag.label)] = _centred(raised)
        room = len(found) + MOST_COLUMN_SIGNALS
        for column in entity_columns(ledger):
            if not column.unsuitable and column.header not in self.ignored and len(found) < room:
                found |= _from_column(column)
        varying = {signal: values for signal, values in found.items() if values.any()}
        matrix = np.empty((len(active), len(varying)), np.float32, order="F")
        for at, values in enumerate(varying.values()):
            matrix[:, at] = values
        return Signals(tuple(varying), matrix)


def _from_column(column: Column) -> dict[Signal, Floats]:
    if column.numbers is not None:
        return {Signal("number", column.header): _normal_scores(column.numbers)}
    codes, categories = column.codes, column.values
    counts = np.bincount(codes[codes >= 0], minlength=len(categories))
    commonest = np.argsort(-counts, kind="stable")[:MOST_CATEGORIES]
    kept = [code for code in commonest if counts[code] >= max(2, RAREST_CATEGORY * len(codes))]
    return {Signal("category", column.header, categories[code]): _centred(codes == code) for code in kept}


def _centred(flags: Flags) -> Floats:
    return flags - flags.mean()


def _normal_scores(values: Floats) -> Floats:
    """Where each value's rank lies on a normal curve, so that no outlier counts for much. A blank is average."""
    given = ~np.isnan(values)
    _, position, counts = np.unique(values[given], return_inverse=True, return_counts=True)
    scores = np.zeros(len(values))
    if len(counts) > 1:
        by_value = special.ndtri((np.cumsum(counts) - counts / 2) / given.sum())
        scores[given] = (by_value - np.average(by_value, weights=counts))[position]
    return scores
