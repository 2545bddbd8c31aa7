"""Working an investigation in memory."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd

from bayesprobe._advisor import Advisor, advice_for
from bayesprobe._api.network import Network
from bayesprobe._api.outcomes import each_of, findings_from, kind_from, number_from, verdict_from
from bayesprobe._beliefs.columns import column_warnings
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._changes.scoping import leaving_out
from bayesprobe._errors import AuditError, InputError
from bayesprobe._evaluation import ceiling as bounds
from bayesprobe._evaluation.estimates import Estimates
from bayesprobe._numbers import exact
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._work import calibration, events, figures, sample, sample_planning
from bayesprobe._work.casework import Casework, opening_state
from bayesprobe._work.estimate import Estimate
from bayesprobe._work.outcomes import outcome_from
from bayesprobe._work.record import Logged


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
    ledger = casework.ledger
    row = advice.row
    source, target = map(ledger.entity_id, ledger.graph.ends(row))
    amount, cost = float(ledger.graph.amount[row]), float(ledger.graph.cost[row])
    return Suggestion(
        ledger.transaction_id(row), source, target, amount, cost, casework.state.chance_of(row), advice.reason
    )


_NOT_GIVEN: Any = object()


class Investigation:
    """Suggests audits and takes their outcomes, in memory.

    >>> investigation = Investigation(network, budget=150, model=Model("any", audits_reveal="verdict"))
    >>> suggestion = investigation.suggest()
    >>> investigation.record(suggestion.transaction_id, improper=True, improper_amount=1500)
    """

    def __init__(
        self, network: Network, budget: float, policy: str = DEFAULT_POLICY, seed: int = 0, model: Model | None = None
    ) -> None:
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError("The seed must be a whole number, zero or more.")
        self._casework = Casework.opened(network._ledger, _checked_budget(budget), policy, _checked_model(model))
        self._seed = int(seed)
        self._advisor = Advisor(seed)
        self._advisor.check(self._casework)
        self._advice: events.Advice | None = None
        self._estimates = Estimates(self._casework, self._seed)
        for warning in column_warnings(network._ledger, self._casework.state.model):
            warnings.warn(warning, stacklevel=2)

    def suggest(self) -> Suggestion | None:
        """The next audit, or None when no affordable one is worth making. Sampled audits come first."""
        if self._advice is None:
            choices, policy, fallback = self._advisor.rank(self._casework)
            self._advice = advice_for(self._casework, choices[0], policy) if choices else None
            if fallback:
                warnings.warn(fallback, stacklevel=2)
        return suggestion_from(self._casework, self._advice) if self._advice else None

    def record(
        self,
        transaction_id: str,
        source_corrupt: bool | None = _NOT_GIVEN,
        target_corrupt: bool | None = _NOT_GIVEN,
        *,
        cost: float | None = None,
        note: str = "",
        improper: bool | Literal["inconclusive"] | None = None,
        improper_amount: float | None = None,
        findings: Mapping[str, bool | None] | None = None,
        kind: Literal["fraud", "error"] | None = None,
    ) -> None:
        """Record the audit of any transaction: a verdict, findings on its parties by role, or both.

        None for a party means that the audit did not settle it. With no verdict, findings settle the transaction only
        where the model leaves no doubt. `kind="error"` marks an improper verdict as showing no sign of intent.

        Raises AuditError, and changes nothing, if the transaction is unknown or already audited, if the cost is
        over the budget, or if a finding contradicts an earlier one.
        """
        ledger = self._casework.ledger
        advice = self._advice
        is_suggested = advice is not None and ledger.transaction_id(advice.row) == transaction_id
        row = advice.row if advice and is_suggested else ledger.row_of(transaction_id)
        if not isinstance(findings, Mapping | None):
            raise AuditError('findings maps roles to True, False or None, as in {"target": True}.')
        ends = {"source": source_corrupt, "target": target_corrupt}
        found = findings_from({role: flag for role, flag in ends.items() if flag is not _NOT_GIVEN}, findings or {})
        amount = None if improper_amount is None else number_from(improper_amount, "improper amount")
        outcome = outcome_from(ledger.graph.roles, found, verdict_from(improper), amount, kind_from(kind))
        spent = number_from(ledger.graph.cost[row] if cost is None else cost, "cost")
        self._apply(events.Audited(row, cost=spent, note=note, advice=advice, **outcome.fields()))

    def leave_out(
        self,
        entities: Iterable[str] = (),
        transactions: Iterable[str] = (),
        reason: str = "",
        *,
        where: Mapping[str, str | Iterable[str]] | None = None,
    ) -> None:
        """Stop suggesting, estimating and sampling these parties' transactions, these ones, and any with these values.

        Raises AuditError, and changes nothing, without a reason or if any of them is unknown. `undo` takes it back.
        """
        if not isinstance(reason, str) or not isinstance(where, Mapping | None):
            raise AuditError('The reason is text, and where maps columns to values, as in {"Type": "Payroll"}.')
        pairs = [(header, value) for header, values in (where or {}).items() for value in each_of(values)]
        self._apply(leaving_out(self._casework.ledger, each_of(entities), each_of(transactions), pairs, reason))

    def undo(self) -> None:
        """Take back the latest step. Raises AuditError if there is none, or none since the sample was drawn."""
        last = self._casework.last_undoable
        self._apply(events.Undone(last.number if last else 0))

    def draw_sample(self, size: int) -> list[str]:
        """Make `size` random draws, in proportion to amount, and return the ids to audit, each once.

        Their cost is set aside, and credits are left out. Raises AuditError if it does not fit the budget, or if a
        sample was drawn already.
        """
        if not isinstance(size, int | np.integer):
            raise AuditError(f"The size of a sample is a whole number, not {size!r}.")
        self._apply(sample_planning.first_stage(self._casework, self._seed, int(size)))
        return [self._casework.ledger.transaction_id(row) for row in sample.waiting(self._casework)]

    def _apply(self, event: events.Work) -> None:
        self._casework = self._casework.after(Logged(len(self._casework.history) + 1, "", event))
        self._advice = None
        self._estimates = Estimates(self._casework, self._seed)

    @property
    def spent(self) -> float:
        return float(self._casework.record.budget.spent)

    @property
    def remaining(self) -> float:
        return float(self._casework.record.budget.remaining)

    @property
    def fraud_found(self) -> float:
        """The sum of the improper amounts, which is the whole amount where none was given."""
        return float(figures.fraud_found(self._casework.state))

    @property
    def errors_found(self) -> float:
        """The part of `fraud_found` that was recorded as errors."""
        return float(figures.errors_found(self._casework.state))

    @property
    def chances(self) -> pd.Series:
        """Each unaudited transaction's chance of being improper, by id. What is left out has none."""
        ids = self._casework.ledger.transactions["transaction_id"]
        return pd.Series(self._casework.state.chance(), pd.Index(ids), name="chance")[self._casework.state.pending()]

    @property
    def expected_fraud_unaudited(self) -> float:
        """The sum, over unaudited transactions, of amount times chance, and times any improper share learned."""
        return figures.expected_fraud_unaudited(self._casework.state)

    @property
    def beliefs(self) -> pd.Series:
        """Each entity's present chance of being corrupt, by id."""
        ids = pd.Index(self._casework.ledger.entities["entity"])
        return pd.Series(self._casework.state.belief, ids, name="belief", copy=True)

    @property
    def misfits(self) -> list[str]:
        """The ids whose verdicts the model calls impossible. They count as recorded all the same."""
        return [self._casework.ledger.transaction_id(row) for row in calibration.misfits(self._casework)]

    @property
    def sample_estimate(self) -> Estimate | None:
        """With `value`, `low` and `high`: the fraud in the transactions that the sample was drawn from."""
        return sample.estimate(self._casework)

    @property
    def total_estimate(self) -> Estimate | None:
        """As `sample_estimate`, plus what was confirmed outside the sample. It is never less than all that was."""
        return sample.total(self._casework)

    @property
    def rest_estimate(self) -> Estimate:
        """The fraud in the unaudited rest, as a `value` with a 90% range from `low` to `high`.

        Without learning, the value is `expected_fraud_unaudited`. With it, all three allow for the model being wrong,
        and lean on any random sample.
        """
        return self._estimates.rest()

    def forecast(self) -> Estimate:
        """What the budget that is left will find, as a `value` with a 90% range from `low` to `high`."""
        return self._estimates.forecast()


def ceiling(network: Network, budget: float, model: Model | None = None) -> float:
    """No policy can expect to find more fraud than this, if the model and the priors are right."""
    return bounds.ceiling(opening_state(network._ledger, _checked_budget(budget), _checked_model(model))).value


def _checked_budget(budget: float) -> Decimal:
    try:
        if 0 <= float(budget) < math.inf:
            return exact(budget)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The budget must be a finite number, zero or more, not {budget!r}.")


def _checked_model(model: Model | None) -> Model:
    if not isinstance(model, Model | None):
        raise InputError(f'The model is a bayesprobe.Model, such as Model(rule="any"), not {model!r}.')
    return model or PAPER
