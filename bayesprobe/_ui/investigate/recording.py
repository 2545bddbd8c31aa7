"""Recording an outcome against exactly the transaction that the analyst was looking at."""

from decimal import Decimal
from typing import NamedTuple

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
    """What the analyst has entered beside the outcome."""

    note: str = ""
    evidence: str = ""
    cost: Decimal | None = None


def record(case_id: str, card: Card, outcome: Outcome, draft: Draft, preface: str = "") -> BayesProbeError | None:
    """Commit the outcome and say what it changed. On failure, say why and return the error."""
    checked: list[Case] = []  # the last is the case that the audit was added to
    kept = session.of_case(case_id)  # now, because Streamlit may end this run at the next touch of the session
    # A party that was filled in is stored as such, so that correcting the audit which settled it carries through.
    sides = enumerate(zip(outcome.findings, card.statuses, strict=True))
    filled_in = [role for role, (finding, shown) in sides if shown is not None and finding.flag == shown]
    findings = tuple(Finding.KNOWN if role in filled_in else finding for role, finding in enumerate(outcome.findings))

    def check(case: Case) -> None:
        checked.append(case)
        for role in filled_in:
            entity = case.ledger.graph.parties(card.row)[role]
            if case.state.status(entity) != card.statuses[role]:
                name = case.ledger.label(entity)
                raise AuditError(f"The status of {name} has just changed. Look again, then record.")

    try:
        store = session.store()
        user = session.user()
        cost = store.open(case_id, user)[0].state.listed_cost(card.row) if draft.cost is None else draft.cost
        fields = outcome._replace(findings=findings).fields()
        fields |= {"note": draft.note.strip(), "evidence": draft.evidence.strip()}
        after = store.append(case_id, user, Audited(card.row, cost=cost, advice=card.advice, **fields), check)
    except BayesProbeError as error:
        typed = " What you typed is still in its box." if draft.note or draft.evidence else ""
        tone: text.Tone = "warning" if isinstance(error, ContradictionError) else "error"
        session.say(f"{preface}Not recorded. {error}{typed}", tone)
        return error
    kept.pop("card", None)
    tone = "warning" if misfit(after.casework, card.row) else "good"
    session.say(preface + what_changed(after.casework, checked[-1].state, card.row), tone)
    return None
