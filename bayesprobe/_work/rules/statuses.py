"""Whether a firm is corrupt. Each has one status, so a new ground must agree with the others or overrule them."""

from collections.abc import Iterable, Sequence

from bayesprobe._errors import AuditError, ContradictionError
from bayesprobe._work import events
from bayesprobe._work.grounds import Ground
from bayesprobe._work.record import Record


def enter(record: Record, number: int, event: events.StatusEntered) -> None:
    entity = event.entity
    check_not_merged(record, entity)
    counting = list(record.grounds.counting(record.ids_with(entity)))
    entered = [ground for ground in counting if not ground.is_from_audit]
    if event.corrupt is None and not entered:
        raise AuditError(f"No status was entered for {record.label(entity)}, so none can be withdrawn.")
    if opposed := [ground for ground in counting if ground.is_from_audit and event.corrupt is (not ground.corrupt)]:
        raise _contradiction(record, opposed)

    if event.corrupt is None and all(ground.entity != entity for ground in entered):
        for ground in entered:  # it can only mean those of the firm's other ids
            record.grounds.remove(ground)
    else:
        _replace_entered(record, entity, number)
    if event.corrupt is not None:
        record.grounds.add(Ground(entity, event.corrupt, number))
    release_waiting(record, entity)


def _replace_entered(record: Record, entity: int, number: int) -> None:
    """Removes this id's entered status. Those entered for the firm's other ids only stop counting."""
    for ground in list(record.grounds.on(record.ids_with(entity))):
        if ground.is_from_audit:
            continue
        if ground.entity == entity:
            record.grounds.remove(ground)
        else:
            record.grounds.replace(ground, ground.overruled([entity], number))


def release_waiting(record: Record, entity: int) -> None:
    """Lets the firm's waiting listings count, if nothing in it says legitimate any more."""
    if record.status(entity) is not False:
        for ground in list(record.grounds.on(record.ids_with(entity))):
            if ground.is_waiting:
                record.grounds.replace(ground, ground.restored())


def enter_listed(record: Record, number: int, entities: Sequence[int]) -> None:
    """Enter these ids as corrupt. Where another id of the firm was found legitimate, the listing waits behind that."""
    for entity in entities:
        if record.grounds.status([entity]) is False:
            check_agrees(record, entity, True)
    for entity in entities:
        if any(not ground.is_from_audit for ground in record.grounds.counting([entity])):
            continue
        listing = Ground(entity, True, number)
        cleared = holders(record, record.ids_with(entity), False)
        record.grounds.add(listing.overruled(cleared, number) if cleared else listing)


def holders(record: Record, ids: Iterable[int], corrupt: bool) -> set[int]:
    """Those of the ids on which this status rests."""
    return {ground.entity for ground in record.grounds.counting(ids) if ground.corrupt == corrupt}


def overrule(record: Record, ids: Iterable[int], corrupt: bool, by: Iterable[int], number: int) -> None:
    """Whatever says the opposite of these ids stops counting, for as long as it shares a firm with any of `by`."""
    for ground in list(record.grounds.on(ids)):
        if ground.corrupt != corrupt:
            record.grounds.replace(ground, ground.overruled(by, number))


def check_not_merged(record: Record, entity: int) -> None:
    firm = record.footing.merges.firm_of(entity)
    if firm != entity:
        raise AuditError(f"{record.label(entity)} was merged into {record.label(firm)}. Use that one.")


def check_agrees(record: Record, entity: int, corrupt: bool) -> None:
    if record.status(entity) is (not corrupt):
        raise contradiction(record, entity)


def contradiction(record: Record, entity: int) -> ContradictionError:
    """What to tell someone who finds the opposite of this entity's status."""
    return _contradiction(record, record.grounds.counting(record.ids_with(entity)))


def _contradiction(record: Record, grounds: Iterable[Ground]) -> ContradictionError:
    first = min(grounds, key=lambda ground: ground.number)
    firm = record.footing.merges.firm_of(first.entity)
    where = "" if first.row is None else f', the audit of "{record.footing.as_written.transaction_id(first.row)}"'
    message = (
        f"{record.label(firm)} was recorded as {events.Finding.of(first.corrupt)} in log entry {first.number}{where}. "
        "If that was wrong, correct it first."
    )
    return ContradictionError(message, firm, first.number)
