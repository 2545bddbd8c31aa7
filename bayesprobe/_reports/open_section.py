"""What is still open: audits that settled nothing, work that waits, and the leads that matter most."""

from functools import partial
from itertools import islice

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at
from bayesprobe._network.graph import Indices, top
from bayesprobe._numbers import money
from bayesprobe._reports import tables
from bayesprobe._reports.findings import audits_of, ends_named
from bayesprobe._reports.model import Block, Column, Labelled, Rows, Section
from bayesprobe._reports.particulars import Particulars
from bayesprobe._wording import checks
from bayesprobe._wording.lists import count_and_worth, linked_rows, paragraph
from bayesprobe._wording.why import counted_already
from bayesprobe._work import figures
from bayesprobe._work.events import Verdict

LEADS = 10
LARGEST = 25  # rows printed of each table of corrupt parties' transactions
_CANDIDATES = 2_000
_SHORT_OF_CERTAIN = 0.999  # however sure the model is, no finding implies a lead
_LEADS = (
    "These unaudited transactions have the most at stake, going by their amount and the model's chance that they are "
    'improper. Each is the chief lead on a different party, named beside "Context". None is a finding on anyone.'
)


def inconclusive_rows(case: Case) -> Indices:
    return np.array([row for row, verdict in case.verdicts.items() if verdict is Verdict.INCONCLUSIVE], np.intp)


def deferred_rows(case: Case) -> Indices:
    rows = np.fromiter(case.casework.deferred, np.intp)
    return rows[case.state.pending(rows)]


def leads_section(case: Case) -> Section:
    about = Particulars(case)
    leads = _leads(case)
    cells: Rows = [[min(case.state.chance_of(row), _SHORT_OF_CERTAIN)] for row in leads.values()]
    details = [[*about.of_transaction(row), *_grounds(case, party, row)] for party, row in leads.items()]
    table = about.table("", list(leads.values()), [Column("chance", "Chance improper", "chance")], cells, details)
    data = about.as_data(table, list(leads.values()), "open_leads", "Open leads")
    return Section("Open leads", [_LEADS, table, data], is_empty=not leads)


def _leads(case: Case) -> dict[int, int]:
    """Parties, each with its unaudited row that has the most at stake. The largest stake comes first."""
    expected = figures.expected_by_row(case.state)
    expected[figures.implied_rows(case.state)] = 0  # these have a section of their own
    rows = top(expected, _CANDIDATES)
    leads: dict[int, int] = {}
    for row in sorted(rows[expected[rows] > 0].tolist(), key=lambda row: (-expected[row], row)):
        leads.setdefault(max(ends_named(case, row), key=case.state.belief.__getitem__), row)
    return dict(islice(leads.items(), LEADS))


def _grounds(case: Case, party: int, row: int) -> list[Labelled]:
    ledger = case.ledger
    others = linked_rows(case.state, row, [party])
    has = count_and_worth(ledger, others, "other unaudited transaction") if len(others) else "nothing else unaudited"
    context = f"{ledger.label(party)} has {has}. {audits_of(case, party)}"
    to_do = paragraph(*(lead.check for lead in leads_at(ledger, row)), counted_already(case.casework, row))
    return [Labelled("Context", context), Labelled("To do", to_do)]


def unsettled_section(case: Case) -> Section:
    about = Particulars(case)
    unclear = {row: about.of_audit(case.casework.audits[row]) for row in inconclusive_rows(case).tolist()}
    deferred = {
        row: [*about.of_transaction(row), Labelled("Reason", case.casework.deferred[row])]
        for row in deferred_rows(case).tolist()
    }
    blocks: list[Block] = ["These transactions have no outcome that settles them, so they are in no sum of findings."]
    for title, details in {"Inconclusive audits": unclear, "Deferred transactions": deferred}.items():
        rows = list(details)
        table = about.table(title, rows, [], [[] for _ in rows], list(details.values()))
        blocks += [table, about.as_data(table, rows, "", title)]
    slow_tables = [partial(tables.inconclusive, case)]
    return Section("Unsettled transactions", blocks, is_empty=not unclear and not deferred, slow_tables=slow_tables)


def implied_section(case: Case) -> Section:
    implied = figures.implied_rows(case.state)
    of_corrupt = figures.unaudited_of_corrupt(case.state)
    lead = "The findings and the case's rule make no unaudited transaction certain to be improper."
    if len(implied):
        worth = money(case.totals.fraud_implied, case.ledger.currency)
        lead = (
            f"Findings on their parties meet the case's rule for {worth} of transactions that nobody has audited. "
            "The rule implies that they are improper, but no audit has shown it."
        )
    others = np.setdiff1d(of_corrupt, implied)
    return Section(
        "Unaudited transactions of corrupt parties",
        [
            lead,
            checks.left_with_corrupt_parties(case.casework),
            tables.of_corrupt_parties(case, "implied", "Implied by the findings", implied, LARGEST),
            tables.of_corrupt_parties(case, "with_corrupt_parties", "With a corrupt party", others, LARGEST),
        ],
        key="What follows, but was not audited",
        is_empty=not len(of_corrupt),
    )
