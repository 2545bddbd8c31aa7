"""New data in a case under way: more transactions, new scores, a watch list, and ids that are one firm."""

from __future__ import annotations

import weakref
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bayesprobe._beliefs.signals import signals_for
from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.revising import extended, with_merged
from bayesprobe._work import audits, events, statuses, terms

if TYPE_CHECKING:
    from bayesprobe._work.casework import Casework


class Scores(NamedTuple):
    entities: Indices
    priors: Floats


class Merge(NamedTuple):
    kept: int
    number: int  # of its log entry
    own_prior: float  # the kept entity's, before the merge


@dataclass(frozen=True, eq=False)
class Revision:
    """The network after some additions and merges."""

    added: tuple[str, ...]
    merges: tuple[tuple[int, int], ...]
    as_written: Ledger
    ledger: Ledger


@dataclass(frozen=True, eq=False)
class Shelf:
    """What events refer to by hash, unpacked. Replaying a log finds here any revision that is still in use."""

    contents: dict[Any, Any] = field(default_factory=dict)
    revisions: weakref.WeakValueDictionary[Any, Revision] = field(default_factory=weakref.WeakValueDictionary)


def add_transactions(casework: Casework, number: int, event: events.TransactionsAdded) -> None:
    _revise(casework, number, event)


def _revise(casework: Casework, number: int, addition: events.TransactionsAdded | None = None) -> None:
    before, merged = casework.revision, {other: merge.kept for other, merge in casework.merged.items()}
    key = (*before.added, "".join(addition.parts)) if addition else before.added, tuple(merged.items())
    revision = casework.shelf.revisions.get(key)
    if revision is None:
        try:
            as_written = (
                extended(before.as_written, casework.shelf.contents[addition.parts]) if addition else before.as_written
            )
        except (KeyError, ValueError, TypeError) as error:
            raise AuditError("These transactions are not for this network.") from error
        revision = casework.shelf.revisions[key] = Revision(*key, as_written, with_merged(as_written, merged))
    casework.revision, casework.ledger = revision, revision.ledger.in_currency(casework.ledger.currency)
    casework.state = casework.state.on(revision.ledger.graph, signals_for(revision.ledger, casework.state.model))
    terms.replan(casework, number)


def load_scores(casework: Casework, number: int, event: events.ScoresLoaded | events.WatchListed) -> None:
    entities, priors = casework.shelf.contents[event.parts]
    if np.any((entities < 0) | (entities >= casework.ledger.graph.entity_count)) or not np.all(
        (priors >= 0) & (priors <= 1)
    ):
        raise AuditError("These scores are not for this network.")
    if isinstance(event, events.ScoresLoaded) or not event.as_corrupt:
        casework.state.beliefs.set_priors(entities, priors)
        casework.scored_in = MappingProxyType({**casework.scored_in, **dict.fromkeys(entities.tolist(), number)})
        return
    for entity in entities.tolist():
        statuses.check_not_merged(casework, entity)
        statuses.check_agrees(casework, entity, True)
    for entity in entities.tolist():
        casework.entered.setdefault(entity, (number, True))
        statuses.settle(casework, entity)


def merge(casework: Casework, number: int, event: events.Merged) -> None:
    kept, other, state, label = event.entity, event.other, casework.state, casework.ledger.label
    if kept == other:
        raise AuditError("Choose two different ids to merge.")
    for entity in (kept, other):
        statuses.check_not_merged(casework, entity)
    conflicts = {state.status(kept), state.status(other)} == {True, False}
    if conflicts and event.corrupt is None:
        recorded = [
            f"{label(e)} is {events.Finding.of(state.status(e))} (log entry {casework.settled_by[e]})"
            for e in (kept, other)
        ]
        raise ContradictionError(
            f"{recorded[0]}, but {recorded[1]}. Say which stands.", other, casework.settled_by[other]
        )

    casework.merged[other] = Merge(kept, number, casework.prior(kept))
    state.beliefs.set_priors(kept, max(casework.prior(kept), casework.prior(other)))
    _revise(casework, number)
    if conflicts and event.corrupt is not None:
        audits.overrule(casework, kept, event.corrupt, number)
    _settle_again(casework, number, kept, other)


def unmerge(casework: Casework, number: int, event: events.Unmerged) -> None:
    """Each finding goes back to the id that its transaction names."""
    other = event.entity
    if other not in casework.merged:
        raise AuditError(f"{casework.ledger.label(other)} is not merged into another id.")
    whole = statuses.kept_for(casework, other)
    kept, _, own_prior = casework.merged.pop(other)
    if casework.prior(kept) == max(own_prior, casework.prior(other)):
        casework.state.beliefs.set_priors(kept, own_prior)
    _revise(casework, number)
    _settle_again(casework, number, whole, other)


def _settle_again(casework: Casework, number: int, *entities: int) -> None:
    for entity in entities:
        statuses.settle(casework, entity)
    terms.replan(casework, number)


def attach(casework: Casework, number: int, event: events.Attached) -> None:
    if event.row not in casework.audits:
        raise AuditError(f"{casework.transaction(event.row)} has no outcome yet. Record it, then attach the evidence.")
    for earlier, attached in casework.attachments.items():
        if (attached.row, attached.file.sha256) == (event.row, event.file.sha256):
            raise AuditError(f"That file is already attached to this audit, in log entry {earlier}.")
    casework.attachments[number] = event
