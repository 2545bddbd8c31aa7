"""Coverage: each kind of red flag with what was done about it, each dismissal, and every flagged transaction."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags import FLAGS
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import cents, money
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, In, Labelled, Rows, Section, Table, unprinted
from bayesprobe._wording import flags
from bayesprobe._wording.estimates import rounded
from bayesprobe._work import figures, flag_review
from bayesprobe._work.flag_review import Review

_LEAD = (
    "A red flag is a lead that the ledger itself gives. It often has an innocent cause, and is no finding. Each number "
    "of transactions comes with their value, or for the improper ones with the improper part of it."
)
_STAGES = {
    "raised": "Raised",
    "audited": "Audited",
    "improper": "Of which improper",
    "dismissed": "Dismissed",
    "left_out": "Left out",
    "open": "Still open",
}


class _Tally(NamedTuple):
    transactions: int
    value: Decimal | None


class _Line(NamedTuple):
    flag: str
    headline: str
    test: str
    tallies: dict[str, _Tally]  # one for each of _STAGES, in that order


def flags_section(case: Case) -> Section:
    reviews = flag_review.reviews(case.casework)
    improper = figures.confirmed(case.state)
    lines = [_of_kind(case, review, improper) for review in reviews if review.flag.needs.is_met(case.ledger)]
    shown = [line for line in lines if line.tallies["raised"].transactions]
    on_rows = [review for review in reviews if review.flag.points_at_rows and len(review.hits.rows)]
    if has_total := len(on_rows) > 1:
        shown.append(_of_any_kind(case, on_rows, improper))
    remarks = flags.not_raised(case.ledger, reviews)
    if case.ledger.approval_limit and not any(line.flag == "split" for line in shown):
        remarks.append(f"The approval limit is {money(case.ledger.approval_limit, case.ledger.currency)}.")
    return Section(
        "Coverage of the red flags",
        [_LEAD if shown else "", _for_pages(shown, has_total), _as_data(lines), " ".join(remarks), _dismissals(case)],
        slow_tables=[partial(flagged_table, case), partial(twins_table, case)],
    )


def open_rows(reviews: list[Review]) -> Indices:
    """The transactions with any flag that is still open."""
    return _joined([review.hits.rows[review.is_open] for review in reviews if review.flag.points_at_rows])


def _joined(rows: list[Indices]) -> Indices:
    return np.unique(np.concatenate([np.empty(0, np.intp), *rows]))


def _of_kind(case: Case, review: Review, improper: dict[int, Decimal]) -> _Line:
    flag = review.flag
    rows = review.hits.rows
    is_dismissed = review.dismissed_in > 0
    if flag.points_at_rows:
        tallies = _tallies(case, rows, rows[is_dismissed], rows[review.is_open], improper)
        return _Line(flag.name, flag.headline, flag.test(case.ledger), tallies)
    counts = {"raised": len(rows), "dismissed": int(is_dismissed.sum()), "open": int(review.is_open.sum())}
    test = f"{flag.test(case.ledger)} These are pairs of parties, not transactions."
    return _Line(flag.name, flag.headline, test, {stage: _Tally(counts.get(stage, 0), None) for stage in _STAGES})


def _of_any_kind(case: Case, reviews: list[Review], improper: dict[int, Decimal]) -> _Line:
    still_open = open_rows(reviews)
    dismissed = np.setdiff1d(_joined([review.hits.rows[review.dismissed_in > 0] for review in reviews]), still_open)
    tallies = _tallies(case, _joined([review.hits.rows for review in reviews]), dismissed, still_open, improper)
    return _Line("", "Any flag, each transaction once", "", tallies)


def _tallies(
    case: Case, raised: Indices, dismissed: Indices, still_open: Indices, improper: dict[int, Decimal]
) -> dict[str, _Tally]:
    def tally(rows: Indices) -> _Tally:
        return _Tally(len(rows), cents(case.ledger.graph.amount[rows].sum()))

    audited = raised[case.state.audited[raised]]
    found = [improper[row] for row in audited.tolist() if row in improper]
    left_out = np.setdiff1d(raised, np.concatenate([audited, dismissed, still_open]))
    was_improper = _Tally(len(found), cents(sum(found, Decimal(0))))
    tallies = [tally(raised), tally(audited), was_improper, tally(dismissed), tally(left_out), tally(still_open)]
    return dict(zip(_STAGES, tallies, strict=True))


def _for_pages(lines: list[_Line], has_total: bool) -> Table:
    def written(count: int, value: Decimal | None) -> str:
        return f"{count:,}\n{money(value)}" if count and value is not None else f"{count:,}"

    any_left_out = any(line.tallies["left_out"].transactions for line in lines)
    stages = [Column(key, label, "quantity", key != "left_out" or any_left_out) for key, label in _STAGES.items()]
    rows = [[line.headline, *(written(*tally) for tally in line.tallies.values())] for line in lines]
    details = [[Labelled("Test", line.test)] if line.test else [] for line in lines]
    return Table("", "", [Column("", "Red flag"), *stages], rows, In.PAGES, details=details, ends_in_total=has_total)


def _as_data(lines: list[_Line]) -> Table:
    columns = [Column("flag", "Flag"), Column("headline", "Red flag")]
    for key, label in _STAGES.items():
        columns += [Column(key, label, "integer"), Column(f"{key}_value", f"{label}: value", "money")]
    rows = [[line.flag, line.headline, *chain(*line.tallies.values()), line.test] for line in lines]
    return Table("flag_kinds", "Coverage", [*columns, Column("test", "Test")], rows, In.DATA)


def _dismissals(case: Case) -> Table:
    columns = [
        Column("entry", "Log entry", "integer"),
        unprinted("flag", "Flag"),
        Column("headline", "Red flag"),
        Column("extent", "Dismissed"),
        Column("reason", "Reason"),
    ]
    rows: Rows = []
    for dismissal in case.casework.footing.dismissals:
        extent = flags.extent(case.ledger, dismissal) or "altogether"
        rows.append([dismissal.number, dismissal.flag, FLAGS[dismissal.flag].headline, extent, dismissal.reason])
    return Table("dismissed_flags", "Dismissed red flags", columns, rows)


def flagged_table(case: Case) -> Table:
    """A line for each flag on a transaction: the open ones first, and then the most at stake first."""
    columns = [
        Column("flag", "Flag"),
        Column("headline", "Red flag"),
        Column("detail", "Detail"),
        Column("status", "Status"),
        Column("expected", "Expected find", "estimate"),
    ]
    rows = []
    cells: Rows = []
    for review, at in flag_review.flagged_in_order(case.casework):
        flag = review.flag
        hit = review.hits.at(at)
        expected = cents(rounded(review.at_stake[at])) if review.is_open[at] else None
        status = flags.status(case.casework, review, at)
        rows.append(hit.row)
        cells.append([flag.name, flag.headline, flag.explain(case.ledger, hit), status, expected])
    table = tables.transactions(case, "flagged", "Flagged transactions", np.array(rows, np.intp), columns, cells)
    return replace(table, formats=In.DATA)


def twins_table(case: Case) -> Table:
    review = flag_review.review(case.casework, "twin")
    columns = [Column("entity", "Entity id"), Column("name", "Name"), Column("other", "Its twin's id")]
    rows: Rows = []
    for at, hit in enumerate(map(review.hits.at, range(len(review.hits.rows)))):
        pair = [case.ledger.entity_id(hit.entity), case.ledger.label(hit.entity), case.ledger.entity_id(hit.other)]
        rows.append([*pair, review.flag.explain(case.ledger, hit), flags.status(case.casework, review, at)])
    columns += [Column("detail", "Detail"), Column("status", "Status")]
    return Table("twins", "Possible twins", columns, rows, In.DATA)
