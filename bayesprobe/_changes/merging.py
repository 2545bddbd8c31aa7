"""Two ids that are one firm."""

from typing import NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._flags.twin import twins
from bayesprobe._numbers import counted, percent
from bayesprobe._work import events


class LikelyPair(NamedTuple):
    kept: int  # the busier
    other: int
    because: str


def likely_pairs(case: Case) -> list[LikelyPair]:
    """The busiest first."""
    degree, reasons = case.ledger.graph.degree, dict[tuple[int, int], list[str]]()
    for shared, (ones, others) in twins(case.ledger).items():
        for pair in zip(ones.tolist(), others.tolist(), strict=True):
            if not case.casework.footing.merges.by_id.keys() & set(pair):
                kept, other = sorted(pair, key=lambda entity: (-degree[entity], entity))
                reasons.setdefault((kept, other), []).append(shared)
    pairs = [LikelyPair(kept, other, " and ".join(shared)) for (kept, other), shared in reasons.items()]
    return sorted(pairs, key=lambda pair: -degree[pair.kept] - degree[pair.other])


def merge(case: Case, kept: int, other: int, corrupt: bool | None = None, reason: str = "") -> Change:
    """Raises ContradictionError if their findings conflict and `corrupt` does not say which stands."""
    event = events.Merged(kept, other, corrupt, reason.strip())
    after, label = case.after([event]), case.ledger.label
    status = after.state.status(kept)
    standing = (
        f"is {events.Finding.of(status)}"
        if status is not None
        else f"takes the higher risk score, {percent(after.casework.prior(kept))}"
    )
    moved = counted(int(case.ledger.graph.degree[other]), "transaction")
    preview = [
        f"This reads {label(other)} as {label(kept)}, which takes over its {moved} and {standing}. It can be undone."
    ]
    return Change(case, [*preview, effect_on_totals(case, after)], [event])


def unmerge(case: Case, other: int) -> Change:
    event = events.Unmerged(other, restores=True)
    after, name = case.after([event]), case.ledger.label(other)
    preview = f"This gives {name} back its own transactions, with the findings that audits of them made."
    return Change(case, [preview, effect_on_totals(case, after)], [event])
