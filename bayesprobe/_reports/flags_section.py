"""The red flags: each kind with what was done about it, each dismissal, and every flagged transaction."""

from functools import partial

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags import FLAGS
from bayesprobe._numbers import cents
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, Section, Table
from bayesprobe._wording import flags
from bayesprobe._wording.estimates import rounded
from bayesprobe._work import flag_review

_CAUTION = "A red flag is a lead that the ledger itself gives. It often has an innocent cause, and is no finding."


def flags_section(case: Case) -> Section | None:
    reviews = flag_review.reviews(case.casework)
    raised = [each for each in reviews if len(each.hits.rows)]
    if not raised and not case.ledger.dismissals:
        return None
    kinds = Table(
        "flag_kinds",
        "Kinds of red flag",
        [
            Column("flag", "Flag"),
            Column("headline", "Red flag", width=3),
            Column("count", "Raised", "integer", 0.8),
            Column("value", "Value", "money", 1.5),
            Column("progress", "What became of them", width=3.5),
        ],
        [
            [each.flag.name, each.flag.headline, len(each.hits.rows), cents(each.amounts.sum()), flags.progress(each)]
            for each in raised
        ],
    )
    caution = f"{_CAUTION} A transaction can have several, so the values do not add up."
    paragraphs = [caution, *flags.not_raised(case.ledger, reviews)]
    return Section(
        "Red flags",
        paragraphs,
        [kinds, _dismissals(case)],
        appendices=[partial(flagged_table, case), partial(twins_table, case)],
    )


def _dismissals(case: Case) -> Table:
    columns = [
        Column("entry", "Log entry", "integer", 0.7),
        Column("flag", "Flag"),
        Column("headline", "Red flag", width=2.3),
        Column("extent", "Dismissed", width=2.5),
        Column("reason", "Reason", width=3.5),
    ]
    rows: tables.Rows = [
        [
            each.number,
            each.flag,
            FLAGS[each.flag].headline,
            flags.extent(case.ledger, each) or "altogether",
            each.reason,
        ]
        for each in case.casework.footing.dismissals
    ]
    return Table("dismissed_flags", "Dismissed red flags", columns, rows, print_whole=True)


def flagged_table(case: Case) -> Table:
    """A line for each flag on a transaction: the open ones first, and then the most at stake first."""
    columns = [
        Column("flag", "Flag"),
        Column("headline", "Red flag"),
        Column("detail", "Detail"),
        Column("status", "Status"),
        Column("expected", "Expected find", "estimate"),
    ]
    rows, cells = [], tables.Rows()
    for review, at in flag_review.flagged_in_order(case.casework):
        flag, hit = review.flag, review.hits.at(at)
        expected = cents(rounded(review.at_stake[at])) if review.is_open[at] else None
        rows.append(hit.row)
        said = flag.headline, flag.explain(case.ledger, hit), flags.status(case.casework, review, at)
        cells.append([flag.name, *said, expected])
    return tables.transactions(case, "flagged", "Flagged transactions", np.array(rows, np.intp), columns, cells)


def twins_table(case: Case) -> Table:
    ledger, review = case.ledger, flag_review.review(case.casework, "twin")
    columns = [Column("entity", "Entity id"), Column("name", "Name"), Column("other", "Its twin's id")]
    rows: tables.Rows = []
    for at, hit in enumerate(map(review.hits.at, range(len(review.hits.rows)))):
        said = review.flag.explain(ledger, hit), flags.status(case.casework, review, at)
        rows.append([ledger.entity_id(hit.entity), ledger.label(hit.entity), ledger.entity_id(hit.other), *said])
    return Table("twins", "Possible twins", [*columns, Column("detail", "Detail"), Column("status", "Status")], rows)
