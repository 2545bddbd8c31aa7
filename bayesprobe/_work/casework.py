"""Where an investigation stands: the result of its events, and the rules for adding another."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple, Self, assert_never

from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import exact, quantity
from bayesprobe._work import events
from bayesprobe._work.events import Advice, Finding
from bayesprobe._work.state import State, Step

_NEVER_UNDONE = (events.Claimed, events.Released, events.Undone)


class Logged(NamedTuple):
    number: int
    author: str
    event: events.Work


class Claim(NamedTuple):
    author: str
    advice: Advice | None
    note: str
    evidence: str


@dataclass(frozen=True)
class Audit:
    """An audit as it now stands, with any corrections applied."""

    number: int
    author: str
    row: int
    findings: tuple[Finding, Finding]
    cost: Decimal
    note: str
    evidence: str
    advice: Advice | None
    chance: float  # of fraud, just before the audit
    beliefs: tuple[float | None, ...]  # in each party just before the audit; None for one already settled
    corrections: tuple[int, ...] = ()

    @property
    def suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row

    @property
    def inconclusive(self) -> bool:
        return Finding.INCONCLUSIVE in self.findings


class Casework:
    """`apply` either makes the whole change, or raises AuditError and makes none."""

    def __init__(self, ledger: Ledger, budget: float | Decimal, policy: str) -> None:
        self.ledger = ledger
        self._opening = budget, policy
        self.state = State(ledger.graph, budget)
        self.policy = policy
        self.history: list[Logged] = []
        self.undone: set[int] = set()
        self.audits: dict[int, Audit] = {}  # by row, oldest first
        self.deferred: dict[int, str] = {}  # row -> reason
        self.claims: dict[int, Claim] = {}
        self.entered: dict[int, tuple[int, bool]] = {}  # entity -> log entry and status, learned elsewhere
        self.priors: dict[int, float] = {}
        self.settled_by: dict[int, int] = {}  # entity -> the log entry that its status rests on
        self.statuses_at: dict[int, tuple[bool | None, ...]] = {}  # log entry -> its parties' statuses just after it
        self._replan(0)

    def replayed(self, history: Iterable[Logged]) -> "Casework":
        """A fresh start from the same opening, taken through `history`."""
        result = Casework(self.ledger, *self._opening)
        result.history = list(history)
        result.undone = {event.number for _, _, event in result.history if isinstance(event, events.Undone)}
        for logged in result.history:
            if logged.number not in result.undone and not isinstance(logged.event, events.Undone):
                result._apply(logged)
        return result

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name, part in vars(self).items():
            if name == "state" or isinstance(part, list | set | dict):
                setattr(twin, name, part.copy())
        return twin

    @property
    def last_undoable(self) -> Logged | None:
        standing = (logged for logged in reversed(self.history) if logged.number not in self.undone)
        return next((logged for logged in standing if not isinstance(logged.event, _NEVER_UNDONE)), None)

    def apply(self, logged: Logged) -> None:
        self._apply(logged)
        self.history.append(logged)

    def _apply(self, logged: Logged) -> None:
        number, author, event = logged
        self._check_references(event)
        match event:
            case events.Audited():
                self._audit(number, author, event)
            case events.Corrected():
                self._correct(number, event)
            case events.Deferred(row, reason):
                self._check_free(row)
                if row in self.deferred:
                    raise AuditError(f"{self._name(row)} is already deferred.")
                self.deferred[row] = reason
                self.state.open[row] = False
            case events.Restored(row):
                if self.deferred.pop(row, None) is None:
                    raise AuditError(f"{self._name(row)} is not deferred.")
                self.state.open[row] = True
            case events.Claimed(row, advice, note, evidence):
                self._check_free(row)
                self._check_cost(self._listed_cost(row), self.state.available)
                self.deferred.pop(row, None)
                self.claims[row] = Claim(author, advice, note, evidence)
                self.state.reserved += self._listed_cost(row)
                self.state.open[row] = False
            case events.Released(row):
                if row not in self.claims:
                    raise AuditError(f"{self._name(row)} is not claimed.")
                self._release(row)
            case events.BudgetChanged(budget):
                self._change_budget(number, budget)
            case events.PolicyChanged(policy):
                self.policy = policy
                self._replan(number)
            case events.StatusEntered():
                self._enter_status(number, event)
            case events.PriorEntered():
                self._enter_prior(event)
            case events.Undone():
                self._undo(logged, event.number)
            case _:
                assert_never(event)
        if isinstance(event, events.Audited | events.Corrected):
            self.statuses_at[number] = tuple(map(self.state.status, self.ledger.graph.ends(event.row)))

    def _audit(self, number: int, author: str, event: events.Audited) -> None:
        row, state, findings = event.row, self.state, (event.source, event.target)
        claim = self.claims.get(row)
        if claim is None or claim.author != author:
            self._check_free(row)
        self._check_cost(event.cost, state.available + (self._listed_cost(row) if claim else 0))
        parties = self._check_one_status(row, findings)
        for entity, finding in zip(parties, findings, strict=True):
            self._check_agrees(entity, finding.flag)

        if claim:
            self._release(row)
        self.deferred.pop(row, None)
        beliefs = tuple(None if state.known[entity] else float(state.belief[entity]) for entity in parties)
        advice = claim.advice if claim else event.advice
        self.audits[row] = Audit(
            number, author, row, findings, event.cost, event.note, event.evidence, advice, state.chance_of(row), beliefs
        )
        state.audit(row, event.source.flag, event.target.flag, event.cost)
        for entity in parties:
            if state.known[entity]:
                self.settled_by.setdefault(entity, number)

    def _correct(self, number: int, event: events.Corrected) -> None:
        audit, findings = self.audits.get(event.row), (event.source, event.target)
        if audit is None:
            raise AuditError(f"{self._name(event.row)} has no outcome to correct.")
        if not event.reason.strip():
            raise AuditError("Give a reason for the correction.")
        note = audit.note if event.note is None else event.note
        evidence = audit.evidence if event.evidence is None else event.evidence
        revised = replace(audit, findings=findings, cost=event.cost, note=note, evidence=evidence)
        if revised == audit:
            raise AuditError("That is what is already recorded. Change a finding, the cost, the note or the evidence.")
        self._check_cost(event.cost, self.state.available + audit.cost)
        parties = self._check_one_status(event.row, findings)

        self.state.spent += event.cost - audit.cost
        self._revise(revised, number)
        for entity, finding in zip(parties, findings, strict=True):
            if finding.flag is not None:
                self._overrule(entity, finding.flag, number)
            self._settle(entity)
        self.state.steps = [Step(a.row, a.findings[0].flag, a.findings[1].flag, a.cost) for a in self.audits.values()]

    def _revise(self, audit: Audit, number: int) -> None:
        self.audits[audit.row] = replace(audit, corrections=(*audit.corrections, number))

    def _overrule(self, entity: int, corrupt: bool, number: int) -> None:
        if entity in self.entered and self.entered[entity][1] != corrupt:
            del self.entered[entity]
        for audit in self.audits_of(entity):
            sides = zip(self.ledger.graph.ends(audit.row), audit.findings, strict=True)
            source, target = (Finding.KNOWN if party == entity and f.flag == (not corrupt) else f for party, f in sides)
            if (source, target) != audit.findings:
                self._revise(replace(audit, findings=(source, target)), number)

    def audits_of(self, entity: int) -> list[Audit]:
        rows = self.ledger.graph.rows_at(entity)
        return sorted((self.audits[row] for row in rows[self.state.audited[rows]].tolist()), key=lambda a: a.number)

    def _settle(self, entity: int) -> None:
        """Work an entity's status out afresh from all that still stands."""
        grounds = [self.entered[entity]] if entity in self.entered else []
        for audit in self.audits_of(entity):
            sides = zip(self.ledger.graph.ends(audit.row), audit.findings, strict=True)
            grounds += [(audit.number, f.flag) for party, f in sides if party == entity and f.flag is not None]
        if grounds:
            self.settled_by[entity], corrupt = min(grounds)
            self.state.reveal(entity, corrupt)
        else:
            self.settled_by.pop(entity, None)
            self.state.known[entity] = False
            self.state.belief[entity] = self.prior(entity)

    def prior(self, entity: int) -> float:
        return self.priors.get(entity, float(self.ledger.graph.prior[entity]))

    def _enter_status(self, number: int, event: events.StatusEntered) -> None:
        entity = event.entity
        if event.corrupt is None:
            if self.entered.pop(entity, None) is None:
                raise AuditError(f"No status was entered for {self.ledger.label(entity)}, so none can be withdrawn.")
        else:
            without = self.copy()
            without.entered.pop(entity, None)
            without._settle(entity)
            without._check_agrees(entity, event.corrupt)
            self.entered[entity] = number, event.corrupt
        self._settle(entity)

    def _enter_prior(self, event: events.PriorEntered) -> None:
        if not 0 <= event.prior <= 1:
            raise AuditError("A prior is a chance between 0 and 1.")
        if self.state.known[event.entity]:
            raise AuditError(f"{self.ledger.label(event.entity)} is already settled, so a prior would change nothing.")
        self.priors[event.entity] = event.prior
        self._settle(event.entity)

    def _change_budget(self, number: int, budget: Decimal) -> None:
        committed = self.state.spent + self.state.reserved
        if not budget.is_finite() or budget <= 0:
            raise AuditError("The budget must be a number above zero.")
        if budget < committed:
            raise AuditError(f"The budget cannot go below the {quantity(committed)} already spent or reserved.")
        self.state.budget = budget
        self._replan(number)

    def _replan(self, number: int) -> None:
        """Policies that follow a plan make it from here. Deferrals and claims pass, so the plan ignores them."""
        self.plan_number = number
        self.plan_start = self.state.copy()
        self.plan_start.open = ~self.state.audited
        self.plan_start.reserved = Decimal(0)

    def _undo(self, logged: Logged, number: int) -> None:
        last = self.last_undoable
        if last is None:
            raise AuditError("There is nothing to undo.")
        if last.number != number:
            raise AuditError(f"Entry {number} is not the latest step any more, so nothing was undone.")
        try:
            rebuilt = self.replayed([*self.history, logged])
        except AuditError as error:
            raise AuditError("A later claim depends on that step. Correct the step in place of undoing it.") from error
        rebuilt.history.pop()
        vars(self).update(vars(rebuilt))

    def _release(self, row: int) -> None:
        del self.claims[row]
        self.state.reserved -= self._listed_cost(row)
        self.state.open[row] = True

    def _listed_cost(self, row: int) -> Decimal:
        return exact(self.ledger.graph.cost[row])

    def _name(self, row: int) -> str:
        return f'Transaction "{self.ledger.transaction_id(row)}"'

    def _check_references(self, event: events.Work) -> None:
        graph = self.ledger.graph
        for field, count in (("row", graph.row_count), ("entity", graph.entity_count)):
            if hasattr(event, field) and not 0 <= getattr(event, field) < count:
                raise AuditError(f"This network has no {field} {getattr(event, field)}.")

    def _check_free(self, row: int) -> None:
        if audit := self.audits.get(row):
            by = f" by {audit.author}" if audit.author else ""
            raise AuditError(f"{self._name(row)} was already audited{by} (log entry {audit.number}).")
        if claim := self.claims.get(row):
            raise AuditError(f"{self._name(row)} is claimed by {claim.author}. Release the claim to take it over.")

    @staticmethod
    def _check_cost(cost: Decimal, available: Decimal) -> None:
        if not cost.is_finite() or cost <= 0:
            raise AuditError("The cost of an audit must be a number above zero.")
        if cost > available:
            raise AuditError(
                f"This audit costs {quantity(cost)}, but only {quantity(available)} of the budget is free."
            )

    def _check_one_status(self, row: int, findings: tuple[Finding, Finding]) -> tuple[int, int]:
        source, target = self.ledger.graph.ends(row)
        if source == target and set(findings) == {Finding.CORRUPT, Finding.LEGITIMATE}:
            raise AuditError(f"{self.ledger.label(source)} paid itself, so both sides must have the same finding.")
        return source, target

    def _check_agrees(self, entity: int, corrupt: bool | None) -> None:
        status = self.state.status(entity)
        if corrupt is not None and status is not None and status != corrupt:
            raise ContradictionError(self.contradiction(entity), entity, self.settled_by[entity])

    def contradiction(self, entity: int) -> str:
        """What to tell someone who finds the opposite of this entity's status."""
        earlier, status = self.settled_by[entity], Finding.of(self.state.status(entity))
        audit = next((audit for audit in self.audits_of(entity) if audit.number == earlier), None)
        where = f', the audit of "{self.ledger.transaction_id(audit.row)}"' if audit else ""
        return (
            f"{self.ledger.label(entity)} was recorded as {status} in log entry {earlier}{where}. "
            "If that was wrong, correct it first."
        )
