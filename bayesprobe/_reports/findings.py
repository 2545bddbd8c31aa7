"""What audits found improper, each transaction under one party."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from enum import StrEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._cases.case import Case
from bayesprobe._network.graph import NOBODY
from bayesprobe._network.lone_parties import account_holder, lone_roles
from bayesprobe._numbers import cents, counted, money
from bayesprobe._wording.lists import listed, paragraph
from bayesprobe._work import figures
from bayesprobe._work.events import Verdict
from bayesprobe._work.record import Audit


class Nature(StrEnum):
    """Why a transaction counts as improper. Programs read these values."""

    FRAUD = "fraud"
    ERROR = "error"
    CORRUPT_PARTIES = "corrupt parties"  # no auditor called it fraud: the findings on its parties meet the rule


HEADINGS = {Nature.FRAUD: "Fraud", Nature.ERROR: "Errors", Nature.CORRUPT_PARTIES: "With corrupt parties"}
_AFTER_A_SUM = {
    Nature.FRAUD: "of fraud",
    Nature.ERROR: "of errors",
    Nature.CORRUPT_PARTIES: "of payments with corrupt parties",
}


class Found(NamedTuple):
    audit: Audit
    improper: Decimal
    nature: Nature


class Party(NamedTuple):
    entity: int
    found: list[Found]  # the oldest first


def sum_of(found: Iterable[Found], nature: Nature | None = None) -> Decimal:
    return cents(sum((each.improper for each in found if nature in (None, each.nature)), Decimal(0)))


def all_of(parties: Iterable[Party]) -> list[Found]:
    return [each for party in parties for each in party.found]


def natures_among(found: Iterable[Found]) -> list[Nature]:
    present = {each.nature for each in found}
    return [nature for nature in Nature if nature in present]


def in_sums(found: list[Found], currency: str) -> str:
    """Such as "£300.00 of fraud and £20.00 of errors"."""
    return listed([f"{money(sum_of(found, each), currency)} {_AFTER_A_SUM[each]}" for each in natures_among(found)])


def sides_named(case: Case) -> list[int]:
    """The sides that findings are usually listed under: 0 for payer, 1 for payee. It skips a side with one party."""
    sides = chief_sides(case.ledger.graph, case.state.beliefs.rule)
    lone = case.ledger.graph.derived(lone_roles)
    return [side for side in sides if side not in lone] or [0 if lone == {1} else 1]


def ends_named(case: Case, row: int) -> list[int]:
    """A row's parties on `sides_named`, the payee first. On a statement, it is whoever the holder dealt with."""
    ends = case.ledger.graph.ends(row)
    holder = case.ledger.graph.derived(account_holder)
    if holder in ends and ends[0] != ends[1]:
        return [party for party in ends if party != holder]
    return [ends[side] for side in reversed(sides_named(case))]


class _Claim(NamedTuple):
    """How strong a party's claim to a finding is. The fields are compared in this order."""

    is_corrupt: bool
    is_unsettled: bool
    is_an_end: bool
    involved_in: Decimal


def by_party(case: Case) -> list[Party]:
    """Each finding under the party with the strongest claim to it. The party with the largest sum comes first."""
    amounts = figures.confirmed(case.state)
    candidates = {row: _candidates(case, row) for row in _oldest_first(case, list(amounts))}
    involved_in = defaultdict[int, Decimal](Decimal)
    for row, parties in candidates.items():
        for party in set(parties):
            involved_in[party] += amounts[row]
    sides = {0, 1} - case.ledger.graph.derived(lone_roles)

    def claim(party: int, row: int) -> _Claim:
        status = case.state.status(party)
        is_an_end = party in (case.ledger.graph.ends(row)[side] for side in sides)
        return _Claim(status is True, status is None, is_an_end, involved_in[party])

    listed_under = defaultdict(list)
    for row, parties in candidates.items():
        audit = case.casework.audits[row]
        listed_under[max(parties, key=partial(claim, row=row))].append(Found(audit, amounts[row], nature_of(audit)))
    return sorted((Party(*each) for each in listed_under.items()), key=lambda party: -sum_of(party.found))


def _candidates(case: Case, row: int) -> list[int]:
    """The parties that a finding could be listed under."""
    if row in case.state.beliefs.errors:  # it is no sign against a corrupt party
        return ends_named(case, row)
    graph = case.ledger.graph
    parties = (party for role, party in enumerate(graph.parties(row)) if role not in graph.derived(lone_roles))
    others = (party for party in parties if party not in (NOBODY, graph.derived(account_holder)))
    return ends_named(case, row) + [party for party in others if case.state.corrupt[party]]


def _oldest_first(case: Case, rows: list[int]) -> list[int]:
    in_file_order = np.sort(np.array(rows, np.intp))
    dates = case.ledger.transactions.get("date")
    order = slice(None) if dates is None else np.argsort(dates.to_numpy()[in_file_order], kind="stable")
    return in_file_order[order].tolist()


def outcomes_in_words(case: Case, rows: Collection[int]) -> str:
    """Such as "1 was improper and 2 were proper." What only the rule decides is told apart from a verdict."""
    counts = Counter(case.verdicts[row] for row in rows)
    told = listed([f"{counted(counts[each], 'was', 'were')} {each}" for each in Verdict if counts[each]])
    by_rule = Counter(case.verdicts[row] for row in rows if case.casework.audits[row].outcome.verdict is None)
    decided = [f"{by_rule[each]:,} of the {each}" for each in (Verdict.IMPROPER, Verdict.PROPER) if by_rule[each]]
    if not decided:
        return f"{told}."
    which = "That" if by_rule.total() == len(rows) else f"For {listed(decided)}, that"
    return f"{told}. {which} is no auditor's verdict, but follows from the case's rule and the parties' records."


def nature_of(audit: Audit) -> Nature:
    if audit.outcome.verdict is None:
        return Nature.CORRUPT_PARTIES
    return Nature.ERROR if audit.outcome.is_error else Nature.FRAUD


def audits_of(case: Case, party: int) -> str:
    rows = case.casework.results.rows_with(party)
    if len(rows) < 2:
        return f"Its one audit {outcomes_in_words(case, rows).removeprefix('1 ')}" if rows else "It has had no audit."
    return f"Of its {len(rows):,} audits, {outcomes_in_words(case, rows)}"


def how_listed(case: Case) -> str:
    usual = {(0,): "its payer", (1,): "its payee", (0, 1): "whichever of its parties has the larger improper sum"}
    holder = case.ledger.graph.derived(account_holder)
    under = usual[tuple(sides_named(case))]
    if holder is not None:
        under = f"the party that {case.ledger.label(holder)} dealt with"
    return paragraph(
        f"Each finding is listed once, under {under}.",
        "Unless it is an error, a party recorded as corrupt comes first." if case.totals.corrupt_entities else "",
        "Being listed does not by itself say that a party was at fault.",
    )
