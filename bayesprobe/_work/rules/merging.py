"""Reading two ids as one firm, and taking them apart again."""

from dataclasses import replace

from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._work import events
from bayesprobe._work.merges import Merge
from bayesprobe._work.record import Record
from bayesprobe._work.rules import statuses


def merge(record: Record, number: int, event: events.Merged) -> None:
    kept, other = event.entity, event.other
    if kept == other:
        raise AuditError("Choose two different ids to merge.")
    statuses.check_not_merged(record, kept)
    statuses.check_not_merged(record, other)
    if {record.status(kept), record.status(other)} == {True, False}:
        if event.corrupt is None:
            raise _conflict(record, kept, other)
        ids = [*record.ids_with(kept), *record.ids_with(other)]
        statuses.overrule(record, ids, event.corrupt, statuses.holders(record, ids, event.corrupt), number)
    record.footing = replace(record.footing, merges=record.footing.merges.with_merge(other, Merge(kept, number)))


def unmerge(record: Record, number: int, event: events.Unmerged) -> None:
    merges = record.footing.merges
    if event.entity not in merges.by_id:
        raise AuditError(f"{record.label(event.entity)} is not merged into another id.")
    record.footing = replace(record.footing, merges=merges.without(event.entity))
    for firm in (merges.firm_of(event.entity), event.entity):
        _review_overruled(record, record.ids_with(firm), number, event.restores)


def _review_overruled(record: Record, ids: list[int], number: int, restores: bool) -> None:
    """A ground counts again once all that overruled it has left its firm, unless a later one there contradicts it."""
    overruled = [ground for ground in record.grounds.on(ids) if ground.overruled_by]
    for ground in sorted(overruled, key=lambda ground: -ground.overruled_in):
        otherwise = statuses.holders(record, ids, not ground.corrupt) if restores else {ground.entity}
        by = ground.overruled_by.intersection(ids) or frozenset(otherwise)
        record.grounds.replace(ground, ground._replace(overruled_by=by) if by else ground.restored())


def _conflict(record: Record, kept: int, other: int) -> ContradictionError:
    def first_entry(entity: int) -> int:
        return min(ground.number for ground in record.grounds.counting(record.ids_with(entity)))

    def recorded(entity: int) -> str:
        return f"{record.label(entity)} is {events.Finding.of(record.status(entity))} (log entry {first_entry(entity)})"

    return ContradictionError(f"{recorded(kept)}, but {recorded(other)}. Say which stands.", other, first_entry(other))
