"""Recording an outcome against exactly the transaction that the analyst was looking at."""

from decimal import Decimal
from typing import NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._errors import AuditError, BayesProbeError, ContradictionError
from bayesprobe._numbers import exact
from bayesprobe._ui import session
from bayesprobe._wording.explain import what_changed
from bayesprobe._work.events import Advice, Audited, Finding

MAX_NOTE, MAX_EVIDENCE = 2_000, 500


class Card(NamedTuple):
    """A transaction as it was put in front of the analyst."""

    row: int
    advice: Advice | None
    statuses: tuple[bool | None, ...]

    @classmethod
    def of(cls, case: Case, row: int) -> "Card":
        return cls(row, case.advice, tuple(map(case.state.status, case.ledger.graph.ends(row))))

    @property
    def was_suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row


class Outcome(NamedTuple):
    source: Finding
    target: Finding
    note: str = ""
    evidence: str = ""
    cost: Decimal | None = None


def record(case_id: str, card: Card, outcome: Outcome, preface: str = "") -> BayesProbeError | None:
    """Commit the outcome and say what it changed. On failure, say why and return the error."""
    before: list[Case] = []
    kept = session.of_case(case_id)  # now, because Streamlit may end this run at the next touch of the session

    def check(case: Case) -> None:
        before.append(case)
        for entity, shown, finding in zip(case.ledger.graph.ends(card.row), card.statuses, findings, strict=True):
            if finding is Finding.KNOWN and case.state.status(entity) != shown:
                raise AuditError(
                    f"The status of {case.ledger.label(entity)} has just changed. Look again, then record."
                )

    # A party that was filled in is stored as such, so that correcting the audit which settled it carries through.
    findings = [
        Finding.KNOWN if shown is not None and finding.flag == shown else finding
        for finding, shown in zip(outcome[:2], card.statuses, strict=True)
    ]
    try:
        store, user = session.store(), session.user()
        listed_cost = exact(store.open(case_id, user)[0].ledger.graph.cost[card.row])
        cost = listed_cost if outcome.cost is None else outcome.cost
        event = Audited(
            card.row, findings[0], findings[1], cost, outcome.note.strip(), outcome.evidence.strip(), card.advice
        )
        after = store.append(case_id, user, event, check)
    except BayesProbeError as error:
        typed = " What you typed is still in its box." if outcome.note or outcome.evidence else ""
        session.say(
            f"{preface}Not recorded. {error}{typed}", "warning" if isinstance(error, ContradictionError) else "error"
        )
        return error
    kept.pop("card", None)
    session.say(preface + what_changed(after.casework, before[0].state, card.row))
    return None
