"""Recording an outcome against exactly the transaction that the analyst was looking at."""

from decimal import Decimal
from typing import Any, NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._errors import AuditError, BayesProbeError, ContradictionError
from bayesprobe._ui import session, text
from bayesprobe._wording.outcomes import misfit, what_changed
from bayesprobe._work.events import Advice, Audited, Finding, Outcome


class Card(NamedTuple):
    """A transaction as it was put in front of the analyst."""

    row: int
    advice: Advice | None
    statuses: tuple[bool | None, ...]  # by role

    @classmethod
    def of(cls, case: Case, row: int) -> "Card":
        return cls(row, case.advice_on(row), tuple(map(case.state.status, case.ledger.graph.parties(row))))

    @property
    def was_suggested(self) -> bool:
        return self.advice is not None and self.advice.row == self.row


class Draft(NamedTuple):
    """What the analyst has entered."""

    outcome: Outcome | None = None
    note: str = ""
    evidence: str = ""
    cost: Decimal | None = None


def record(case_id: str, card: Card, outcome: Outcome, draft: Draft, preface: str = "") -> BayesProbeError | None:
    """Commit the outcome and say what it changed. On failure, say why and return the error."""
    before: list[Case] = []
    kept = session.of_case(case_id)  # now, because Streamlit may end this run at the next touch of the session
    # A party that was filled in is stored as such, so that correcting the audit which settled it carries through.
    filled_in = [
        shown is not None and found.flag == shown for found, shown in zip(outcome.findings, card.statuses, strict=True)
    ]
    findings = tuple(
        Finding.KNOWN if filled else found for found, filled in zip(outcome.findings, filled_in, strict=True)
    )

    def check(case: Case) -> None:
        before.append(case)
        for entity, shown, filled in zip(case.ledger.graph.parties(card.row), card.statuses, filled_in, strict=True):
            if filled and case.state.status(entity) != shown:
                raise AuditError(
                    f"The status of {case.ledger.label(entity)} has just changed. Look again, then record."
                )

    try:
        store, user = session.store(), session.user()
        cost = store.open(case_id, user)[0].state.listed_cost(card.row) if draft.cost is None else draft.cost
        texts: dict[str, Any] = {"note": draft.note.strip(), "evidence": draft.evidence.strip()}
        event = Audited(
            card.row, cost=cost, advice=card.advice, **texts, **outcome._replace(findings=findings).fields()
        )
        after = store.append(case_id, user, event, check)
    except BayesProbeError as error:
        typed = " What you typed is still in its box." if draft.note or draft.evidence else ""
        session.say(
            f"{preface}Not recorded. {error}{typed}", "warning" if isinstance(error, ContradictionError) else "error"
        )
        return error
    kept.pop("card", None)
    tone: text.Tone = "warning" if misfit(after.casework, card.row) else "good"
    session.say(preface + what_changed(after.casework, before[-1].state, card.row), tone)
    return None
