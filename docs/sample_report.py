"""Writes sample-report.pdf, from a practice case on the synthetic payables example: python -m docs.sample_report"""

import tempfile
from dataclasses import replace
from pathlib import Path

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.database import Database
from bayesprobe._cases.log import Commented, Described
from bayesprobe._cases.store import Store
from bayesprobe._flags import leads_at
from bayesprobe._reports import findings
from bayesprobe._reports.export import write_report
from bayesprobe._ui.cases.examples import EXAMPLES, open_example
from bayesprobe._ui.investigate.practice import true_outcome
from bayesprobe._work import sample_planning
from bayesprobe._work.events import Audited, Verdict

AIMED_AUDITS, DRAWS, SEED = 50, 50, 1
DETAILS = Described(
    "Internal audit",
    "£",
    "audits",
    "Synthetic example",
    "Every firm, payment and note in this report is synthetic. It shows what a report looks like after 50 audits "
    "aimed at risk, and a random sample of 50 draws.",
)
PARAGRAPH = "Most of its bills are not backed by a record of work done. One department ordered them all."
RECOMMENDATION = "Hold its payments, audit the rest of its invoices, and have a second person approve its orders."


def _audit(case: Case, row: int) -> Audited:
    """The truth file gives only verdicts, so a double payment is taken to be an error here."""
    outcome = true_outcome(case, row)
    note = ""
    assert outcome is not None
    if outcome.verdict is Verdict.IMPROPER:
        is_double = any(lead.flag == "duplicate" for lead in leads_at(case.ledger, row))
        outcome = outcome._replace(is_error=is_double)
        note = "The same work was paid for twice." if is_double else "The order and delivery do not support this sum."
    evidence = f"Working paper {case.totals.audits + 1}"
    return Audited(
        row, cost=case.state.listed_cost(row), note=note, evidence=evidence, advice=case.advice, **outcome.fields()
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Database("", Path(folder)))
        user = replace(User.local(), name="Internal audit")
        case = open_example(EXAMPLES[0], store, user)
        while case.advice:
            case = store.append(case.id, user, _audit(case, case.advice.row))
            if case.totals.audits == AIMED_AUDITS:
                case = store.append(
                    case.id, user, sample_planning.first_stage(case.casework, SEED, DRAWS, None, 0, 0.95)
                )
        largest = case.ledger.entity_id(findings.by_party(case)[0].entity)
        case = store.append_all(case.id, user, [Commented(largest, PARAGRAPH, RECOMMENDATION), DETAILS], {})
        Path(__file__).with_name("sample-report.pdf").write_bytes(write_report(case, "pdf").content)
        store.database.close()


if __name__ == "__main__":
    main()
