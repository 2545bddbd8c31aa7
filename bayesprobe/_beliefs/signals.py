"""What learning may look at: the shape of the ledger, its red flags, and the entities file's own columns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bayesprobe._beliefs.columns import has_row_signals, used_of_transactions
from bayesprobe._beliefs.learning import Matrix
from bayesprobe._beliefs.model import Model
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._errors import InputError
from bayesprobe._flags import FLAGS, flags_of, network_signals, resting_on
from bayesprobe._network.columns import Column, entity_columns, transaction_columns
from bayesprobe._network.graph import Flags, Floats
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._signals import Described, row_signals
from bayesprobe._signals.base import normal_scores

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
    """The entities' signals as bare numbers, so that a simulation's workers get no names. None without learning."""
    return signals_of(ledger, model).matrix if model.learn else None


def signals_of(ledger: Ledger, model: Model) -> Signals:
    return ledger.derived_from_flags(_Built(frozenset(model.ignore)))


def row_signals_of(ledger: Ledger, model: Model) -> Described | None:
    """The transactions' signals, or None where the model has no use for them."""
    if not has_row_signals(model):
        return None
    return row_signals(ledger, tuple(column.header for column in used_of_transactions(ledger, model)))


def check_fits(ledger: Ledger, model: Model) -> None:
    """Raises InputError if the model names a role or a column that the ledger lacks."""
    rule_for(model.rule, ledger.graph.roles)
    headers = list(dict.fromkeys([*own_headers(ledger.entities), *own_headers(ledger.transactions)]))
    for header in model.ignore if model.learn or model.transaction_signals else ():
        if header not in [*ledger.entities, *headers]:  # a slip of the pen must not let a protected trait through
            known = f"The further columns are: {', '.join(headers)}." if headers else "There are no further columns."
            raise InputError(f'There is no column "{header}" to ignore in either file. {known}')
    for header in model.allow:
        if header not in (allowable := [column.header for column in transaction_columns(ledger)]):
            known = ", ".join(allowable) or "none"
            raise InputError(f'The transactions have no column "{header}" to allow. Their further columns: {known}.')


@dataclass(frozen=True)
class _Built:
    ignored: frozenset[str]

    def __call__(self, ledger: Ledger) -> Signals:
        active = ledger.graph.degree > 0
        found: dict[Signal, Floats] = {}
        for name, values in ledger.graph.derived(network_signals).items():
            found[Signal("ledger", name)] = normal_scores(np.where(active, values, np.nan))
        for flag, raised in zip(FLAGS.values(), flags_of(ledger).telling.T, strict=True):
            found[Signal("flag", flag.label)] = _centred(raised & (flag.name not in resting_on(ledger, self.ignored)))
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
        return {Signal("number", column.header): normal_scores(column.numbers)}
    counts = np.bincount(column.codes[column.codes >= 0], minlength=len(column.values))
    commonest = np.argsort(-counts, kind="stable")[:MOST_CATEGORIES]
    kept = [code for code in commonest if counts[code] >= max(2, RAREST_CATEGORY * len(column.codes))]
    return {Signal("category", column.header, column.values[code]): _centred(column.codes == code) for code in kept}


def _centred(flags: Flags) -> Floats:
    return flags - flags.mean()
