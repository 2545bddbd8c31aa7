"""What each event does to the record, with a file for each family of events. No rule does any inference."""

from typing import assert_never

from bayesprobe._errors import AuditError
from bayesprobe._work import events
from bayesprobe._work.record import Logged, Record
from bayesprobe._work.rules import (
    assignments,
    audits,
    dismissing,
    merging,
    new_data,
    sampling,
    scoping,
    statuses,
    terms,
)


def apply(record: Record, logged: Logged) -> None:
    """Makes the whole change, or raises AuditError and makes none."""
    number, author, event = logged
    _check_references(record, event)
    match event:
        case events.Audited():
            audits.add(record, number, author, event)
        case events.Corrected():
            audits.correct(record, number, event)
        case events.Attached():
            audits.attach(record, number, event)
        case events.Deferred():
            assignments.defer(record, event)
        case events.Restored():
            assignments.restore(record, event)
        case events.Claimed():
            assignments.claim(record, author, event)
        case events.Released():
            assignments.release(record, event)
        case events.BudgetChanged():
            terms.change_budget(record, event)
        case events.PolicyChanged():
            record.policy = event.policy
        case events.ModelChanged():
            terms.change_model(record, number, event)
        case events.SampleDrawn():
            sampling.draw(record, number, event)
        case events.StatusEntered():
            statuses.enter(record, number, event)
        case events.PriorEntered():
            new_data.enter_score(record, number, event)
        case events.TransactionsAdded():
            new_data.add_transactions(record, number, event)
        case events.ScoresLoaded():
            new_data.load_scores(record, number, event)
        case events.WatchListed():
            new_data.load_watch_list(record, number, event)
        case events.Merged():
            merging.merge(record, number, event)
        case events.Unmerged():
            merging.unmerge(record, number, event)
        case events.LeftOut():
            scoping.leave_out(record, number, event)
        case events.BroughtBack():
            scoping.bring_back(record, event)
        case events.FlagDismissed():
            dismissing.dismiss(record, number, event)
        case events.FlagRestored():
            dismissing.restore(record, event)
        case events.OutcomesReceived():
            pass  # it only puts the file's hash in the log
        case events.Undone():
            raise AuditError("An undo changes no record: the log is replayed without the step.")
        case _:
            assert_never(event)


def _check_references(record: Record, event: events.Work) -> None:
    graph = record.footing.as_written.graph
    for field, count in (("row", graph.row_count), ("entity", graph.entity_count), ("other", graph.entity_count)):
        if hasattr(event, field) and not 0 <= getattr(event, field) < count:
            raise AuditError(f"This network has no {field} {getattr(event, field)}.")
