"""Recording an outcome against exactly the transaction that the analyst was looking at."""

from decimal import Decimal
from typing import NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._errors import AuditError, BayesProbeError, ContradictionError
from bayesprobe._ui import session, text
from bayesprobe._wording.outcomes import misfit, verdict_in_words, what_changed
from bayesprobe._work.events import Advice, Audited, Finding, Outcome, outcome_of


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


def _is_recorded_by(author: str, case: Case, event: Audited) -> bool:
    audit = case.casework.audits.get(event.row)
    if audit is None or audit.author != author:
        return False
    outcome = outcome_of(event, len(audit.findings))
    return (audit.outcome, audit.cost, audit.note, audit.evidence) == (outcome, event.cost, event.note, event.evidence)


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
        seen, _ = store.open(case_id, user)
        cost = seen.state.listed_cost(card.row) if draft.cost is None else draft.cost
        fields = outcome._replace(findings=findings).fields()
        fields |= {"note": draft.note.strip(), "evidence": draft.evidence.strip()}
        event = Audited(card.row, cost=cost, advice=card.advice, **fields)
        is_repeat = kept.get("last_sent") == event  # a busy browser can deliver one click twice
        kept["last_sent"] = event
        if is_repeat and _is_recorded_by(user.name, seen, event):
            kept.pop("card", None)
            session.say(f"{seen.ledger.transaction_id(card.row)}: {verdict_in_words(seen.casework, card.row)}.")
            return None
        after = store.append(case_id, user, event, check)
    except BayesProbeError as error:
        typed = " What you typed is still in its box." if draft.note or draft.evidence else ""
        tone: text.Tone = "warning" if isinstance(error, ContradictionError) else "error"
        session.say(f"{preface}Not recorded. {error}{typed}", tone)
        return error
    kept.pop("card", None)
    tone = "warning" if misfit(after.casework, card.row) else "good"
    session.say(preface + what_changed(after.casework, checked[-1].state, card.row), tone)
    return None
