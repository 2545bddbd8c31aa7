"""Working an investigation in memory."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

from bayesprobe._advisor import Advisor, advice_for
from bayesprobe._api.network import Network
from bayesprobe._errors import AuditError, InputError
from bayesprobe._evaluation import ceiling as bounds
from bayesprobe._numbers import exact
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._work import events, figures
from bayesprobe._work.casework import Casework, Logged
from bayesprobe._work.state import State


@dataclass(frozen=True)
class Suggestion:
    transaction_id: str
    source: str
    target: str
    amount: float
    cost: float
    chance: float
    reason: str


def suggestion_from(casework: Casework, advice: events.Advice) -> Suggestion:
    ledger, row = casework.ledger, advice.row
    source, target = map(ledger.entity_id, ledger.graph.ends(row))
    amount, cost = float(ledger.graph.amount[row]), float(ledger.graph.cost[row])
    return Suggestion(
        ledger.transaction_id(row), source, target, amount, cost, casework.state.chance_of(row), advice.reason
    )


class Investigation:
    """Suggests audits and takes their outcomes, in memory.

    >>> investigation = Investigation(network, budget=150)
    >>> suggestion = investigation.suggest()
    >>> investigation.record(suggestion.transaction_id, source_corrupt=True, target_corrupt=False)
    """

    def __init__(self, network: Network, budget: float, policy: str = DEFAULT_POLICY, seed: int = 0) -> None:
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError("The seed must be a whole number, zero or more.")
        self._casework = Casework(network._ledger, _checked_budget(budget), policy)
        self._advisor = Advisor(seed)
        self._advisor.policy(self._casework)
        self._advice: events.Advice | None = None

    def suggest(self) -> Suggestion | None:
        """The next audit, or None when no affordable one is worth making."""
        if self._advice is None and (choices := self._advisor.rank(self._casework)):
            self._advice = advice_for(self._casework, choices[0])
        return suggestion_from(self._casework, self._advice) if self._advice else None

    def record(
        self,
        transaction_id: str,
        source_corrupt: bool | None,
        target_corrupt: bool | None,
        *,
        cost: float | None = None,
        note: str = "",
    ) -> None:
        """Record the audit of any transaction. None for a party means that the audit did not settle it.

        Raises AuditError, and changes nothing, if the transaction is unknown or already audited, if the cost is
        over the budget, or if a finding contradicts an earlier one.
        """
        ledger, advice = self._casework.ledger, self._advice
        is_suggested = advice is not None and ledger.transaction_id(advice.row) == transaction_id
        row = advice.row if advice and is_suggested else ledger.row_of(transaction_id)
        source, target = _finding(source_corrupt), _finding(target_corrupt)
        try:
            spent = exact(ledger.graph.cost[row] if cost is None else cost)
        except (TypeError, ValueError) as error:
            raise AuditError(f"The cost must be a number, not {cost!r}.") from error
        self._apply(events.Audited(row, source, target, spent, note, advice=advice))

    def undo(self) -> None:
        """Take back the latest audit. Raises AuditError if there is none."""
        last = self._casework.last_undoable
        self._apply(events.Undone(last.number if last else 0))

    def _apply(self, event: events.Work) -> None:
        self._casework.apply(Logged(len(self._casework.history) + 1, "", event))
        self._advice = None

    @property
    def spent(self) -> float:
        return float(self._casework.state.spent)

    @property
    def remaining(self) -> float:
        return float(self._casework.state.remaining)

    @property
    def fraud_found(self) -> float:
        """The amount of the audited transactions whose parties were both found corrupt."""
        return float(figures.fraud_found(self._casework.state))

    @property
    def expected_fraud_unaudited(self) -> float:
        """The sum, over unaudited transactions, of amount times chance of fraud."""
        return figures.expected_fraud_unaudited(self._casework.state)


def ceiling(network: Network, budget: float) -> float:
    """No policy can expect to find more fraud than this."""
    return bounds.ceiling(State(network._ledger.graph, _checked_budget(budget))).value


def _checked_budget(budget: float) -> Decimal:
    try:
        if 0 <= float(budget) < math.inf:
            return exact(budget)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The budget must be a finite number, zero or more, not {budget!r}.")


def _finding(corrupt: bool | None) -> events.Finding:
    if corrupt is pd.NA or corrupt not in (
        True,
        False,
        None,
    ):  # "legitimate" is truthy, and must not be taken for corrupt
        raise AuditError(f"A finding is True, False or None, not {corrupt!r}.")
    return events.Finding.of(corrupt)
