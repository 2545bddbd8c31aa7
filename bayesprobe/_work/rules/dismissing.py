"""Dismissing red flags, and restoring them.

No rule here asks what is flagged, since a later release may flag other things and every log must still replay.
"""

from dataclasses import replace

from bayesprobe._errors import AuditError
from bayesprobe._flags import FLAGS
from bayesprobe._network.ledger import Dismissal
from bayesprobe._work import events
from bayesprobe._work.record import Record


def dismiss(record: Record, number: int, event: events.FlagDismissed) -> None:
    footing = record.footing
    if event.flag not in FLAGS:
        raise AuditError(f'There is no red flag "{event.flag}". The kinds are: {", ".join(FLAGS)}.')
    if not event.reason.strip():
        raise AuditError("Give a reason. The report states it.")
    if not record.has_all(event.entities, event.rows):
        raise AuditError("What is to be dismissed is not in this network.")
    for row in event.rows:
        if row in record.audits:
            raise AuditError(f"{record.transaction(row)} was audited, so its outcome answers the flag.")
    for earlier in footing.dismissals:
        if earlier.flag == event.flag and (earlier.rows, earlier.entities) == (event.rows, event.entities):
            raise AuditError(f"Log entry {earlier.number} has dismissed that already.")
    dismissal = Dismissal(number, event.flag, event.reason, event.rows, event.entities)
    record.footing = replace(footing, dismissals=(*footing.dismissals, dismissal))


def restore(record: Record, event: events.FlagRestored) -> None:
    standing = tuple(each for each in record.footing.dismissals if each.number != event.number)
    if standing == record.footing.dismissals:
        raise AuditError(f"Log entry {event.number} does not dismiss any flag now.")
    record.footing = replace(record.footing, dismissals=standing)
