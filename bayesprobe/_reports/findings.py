"""What audits found improper, each transaction under one party."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._cases.case import Case
from bayesprobe._network.lone_parties import lone_roles
from bayesprobe._numbers import cents, money
from bayesprobe._wording.lists import listed
from bayesprobe._work import figures
from bayesprobe._work.record import Audit


class Nature(StrEnum):
    """Programs read these values."""

    FRAUD = "fraud"
    ERROR = "error"
    CORRUPT_PARTIES = "corrupt parties"  # no auditor called it fraud: the findings on its parties meet the rule


HEADINGS = {Nature.FRAUD: "Fraud", Nature.ERROR: "Errors", Nature.CORRUPT_PARTIES: "With corrupt parties"}
_AFTER_A_SUM = {Nature.FRAUD: "of fraud", Nature.ERROR: "of errors", Nature.CORRUPT_PARTIES: "with corrupt parties"}


class Found(NamedTuple):
    audit: Audit
    improper: Decimal
    nature: Nature


class Party(NamedTuple):
    entity: int
    found: list[Found]  # in the ledger's order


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
    """Of payer (0) and payee (1), those that a finding can be listed under. Never the ledger's owner."""
    sides = chief_sides(case.ledger.graph, case.state.beliefs.rule)
    return [side for side in sides if side not in case.ledger.graph.derived(lone_roles)] or sides[-1:]


def by_party(case: Case) -> list[Party]:
    """The largest first. Of two parties, one recorded as corrupt has the finding, or else the one with more found."""
    amounts, graph, sides = figures.confirmed(case.state), case.ledger.graph, sides_named(case)
    candidates = {row: [graph.ends(row)[side] for side in reversed(sides)] for row in sorted(amounts)}
    involved_in: dict[int, Decimal] = defaultdict(Decimal)
    for row, parties in candidates.items():
        for party in parties:
            involved_in[party] += amounts[row]

    def claim(party: int) -> tuple[bool, bool, Decimal]:
        status = case.state.status(party)
        return status is True, status is None, involved_in[party]

    listed_under = defaultdict(list)
    for row, parties in candidates.items():
        audit = case.casework.audits[row]
        listed_under[max(parties, key=claim)].append(Found(audit, amounts[row], _nature(audit)))
    return sorted((Party(*each) for each in listed_under.items()), key=lambda party: -sum_of(party.found))


def _nature(audit: Audit) -> Nature:
    if audit.outcome.verdict is None:
        return Nature.CORRUPT_PARTIES
    return Nature.ERROR if audit.outcome.is_error else Nature.FRAUD
