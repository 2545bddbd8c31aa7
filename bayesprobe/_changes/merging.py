"""Two ids that are one firm."""

from typing import NamedTuple

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._flags.twin import twins
from bayesprobe._numbers import counted, percent
from bayesprobe._wording.lists import count_and_worth
from bayesprobe._wording.models import role_in_words
from bayesprobe._work import events
from bayesprobe._work.grounds import Ground


class LikelyPair(NamedTuple):
    kept: int  # the busier
    other: int
    because: str


def likely_pairs(case: Case) -> list[LikelyPair]:
    """The pairs of ids that look like one firm and are not merged yet, the busiest first."""
    degree = case.ledger.graph.degree
    reasons: dict[tuple[int, int], list[str]] = {}
    for shared, (ones, others) in twins(case.ledger).items():
        for pair in zip(ones.tolist(), others.tolist(), strict=True):
            if not case.casework.footing.merges.by_id.keys() & set(pair):
                kept, other = sorted(pair, key=lambda entity: (-degree[entity], entity))
                reasons.setdefault((kept, other), []).append(shared)
    pairs = [LikelyPair(kept, other, " and ".join(shared)) for (kept, other), shared in reasons.items()]
    return sorted(pairs, key=lambda pair: -degree[pair.kept] - degree[pair.other])


def merge(case: Case, kept: int, other: int, corrupt: bool | None = None, reason: str = "") -> Change:
    """The change that reads `other` as `kept`. Raises ContradictionError for a conflict that `corrupt` leaves open."""
    event = events.Merged(kept, other, corrupt, reason.strip())
    after = case.after([event])
    label = case.ledger.label
    status = after.state.status(kept)
    higher_score = f"takes the higher risk score, {percent(after.casework.prior(kept))}"
    standing = higher_score if status is None else f"is {events.Finding.of(status)}"
    moved = counted(int(case.ledger.graph.degree[other]), "transaction")
    preview = [
        f"This reads {label(other)} as {label(kept)}, which takes over its {moved} and {standing}. It can be undone."
    ]
    if overruled := _counting(case) - _counting(after):
        preview.append(f"While they are merged, this does not count: {_in_words(case, overruled)}.")
    return Change(case, [*preview, effect_on_totals(case, after)], [event], warnings=_if_they_trade(case, kept, other))


def _if_they_trade(case: Case, kept: int, other: int) -> list[str]:
    graph = case.ledger.graph
    label = case.ledger.label
    shared = np.intersect1d(graph.rows_at(kept), graph.rows_at(other))
    if not len(shared):
        return []
    parties = graph.parties(shared[0])
    one, another = (role_in_words(graph.roles[parties.index(entity)]) for entity in (kept, other))
    return [
        f"{label(kept)} and {label(other)} are both parties to {count_and_worth(case.ledger, shared, 'transaction')}, "
        f"as {one} and {another}. Merged, the firm is its own {another} there, and a finding on either settles both. "
        "Go ahead only if they really are one firm."
    ]


def unmerge(case: Case, other: int) -> Change:
    event = events.Unmerged(other, restores=True)
    after = case.after([event])
    name = case.ledger.label(other)
    preview = [f"This gives {name} back its own transactions, and the findings, listings and scores given for it."]
    if restored := _counting(after) - _counting(case):
        preview.append(f"This counts again: {_in_words(case, restored)}.")
    firm = case.casework.footing.merges.firm_of(other)
    for entity in (firm, other):
        if case.state.known[firm] and not after.state.known[entity]:
            was = events.Finding.of(case.state.status(firm))
            preview.append(f"{case.ledger.label(entity)} is then no longer {was}, since nothing of its own says so.")
    grounds = case.casework.record.grounds.on(case.casework.record.ids_with(other))
    overruled_by_merge = [each for each in grounds if each.overruled_by and each.entity not in each.overruled_by]
    status_after = after.casework.record.grounds.status
    superseded = {each.restored() for each in overruled_by_merge if status_after([each.entity]) is (not each.corrupt)}
    later = f"A later entry on the same id says the opposite, so this stays overruled: {_in_words(case, superseded)}."
    return Change(case, [*preview, effect_on_totals(case, after)], [event], warnings=[later] if superseded else [])


def _counting(case: Case) -> set[Ground]:
    return {ground for ground in case.casework.record.grounds if not ground.overruled_by}


def _in_words(case: Case, grounds: set[Ground]) -> str:
    first: dict[int, Ground] = {}
    for ground in sorted(grounds, key=lambda ground: ground.number):
        first.setdefault(ground.entity, ground)
    return "; ".join(
        f"{case.ledger.label(entity)} as {events.Finding.of(ground.corrupt)}, from log entry {ground.number}"
        for entity, ground in first.items()
    )
