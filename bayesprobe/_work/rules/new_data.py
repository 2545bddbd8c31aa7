"""New data in a case under way: more transactions, new risk scores, and a watch list."""

from dataclasses import replace

import numpy as np

from bayesprobe._errors import AuditError
from bayesprobe._network.revising import extended
from bayesprobe._work import events
from bayesprobe._work.record import Record
from bayesprobe._work.rules import assignments, statuses
from bayesprobe._work.scores import Scores, Scoring


def add_transactions(record: Record, number: int, event: events.TransactionsAdded) -> None:
    footing = record.footing
    added = (*record.footing.added, event.parts)
    cancelled = [row for pair in event.cancelled for row in pair]
    try:
        longer = footing.shelf.ledger(added, lambda: extended(footing.as_written, footing.shelf.contents[event.parts]))
    except (KeyError, ValueError, TypeError) as error:
        raise AuditError("These transactions are not for this network.") from error
    unknown = set(event.ignored) - {*longer.entities, *longer.transactions}
    if unknown or not all(0 <= row < longer.graph.row_count for row in cancelled):
        raise AuditError("These transactions are not for this network.")
    for row in cancelled:
        assignments.check_free(record, row)
        if record.is_sampled(row):
            raise AuditError(f"{record.transaction(row)} is in the random sample, so it cannot be cancelled.")

    for row in cancelled:
        record.deferred.pop(row, None)
    record.footing = replace(
        footing,
        as_written=longer,
        first=footing.first or footing.as_written,
        added=added,
        cancelled={**footing.cancelled, **dict.fromkeys(cancelled, number)},
        model=replace(footing.model, ignore=tuple(dict.fromkeys([*footing.model.ignore, *event.ignored]))),
    )


def enter_score(record: Record, number: int, event: events.PriorEntered) -> None:
    statuses.check_not_merged(record, event.entity)
    if not 0 <= event.prior <= 1:
        raise AuditError("A prior is a chance between 0 and 1.")
    if record.status(event.entity) is not None:
        raise AuditError(f"{record.label(event.entity)} is already settled, so a prior would change nothing.")
    _add_scoring(record, Scoring(number, Scores(np.array([event.entity]), np.array([event.prior], float))))


def load_scores(record: Record, number: int, event: events.ScoresLoaded) -> None:
    _add_scoring(record, Scoring(number, _checked_scores(record, event)))


def load_watch_list(record: Record, number: int, event: events.WatchListed) -> None:
    scores = _checked_scores(record, event)
    if event.as_corrupt:
        statuses.enter_listed(record, number, scores.entities.tolist())
    else:
        _add_scoring(record, Scoring(number, scores, only_raises=True))


def _add_scoring(record: Record, scoring: Scoring) -> None:
    record.footing = replace(record.footing, scorings=(*record.footing.scorings, scoring))


def _checked_scores(record: Record, event: events.ScoresLoaded | events.WatchListed) -> Scores:
    scores: Scores = record.footing.shelf.contents[event.parts]
    are_entities = (scores.entities >= 0) & (scores.entities < record.footing.as_written.graph.entity_count)
    are_chances = (scores.priors >= 0) & (scores.priors <= 1)
    if not np.all(are_entities & are_chances):
        raise AuditError("These scores are not for this network.")
    return scores
