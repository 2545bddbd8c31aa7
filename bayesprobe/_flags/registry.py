"""The red flags, by name, and what they find in one ledger."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._flags.awakened import Awakened
from bayesprobe._flags.base import Evidence, Flag, Hit, Hits
from bayesprobe._flags.cycle import Cycle
from bayesprobe._flags.duplicate import Duplicate
from bayesprobe._flags.invented import Invented
from bayesprobe._flags.jump import Jump
from bayesprobe._flags.outsize import Outsize
from bayesprobe._flags.pass_through import PassThrough
from bayesprobe._flags.payments import Payments
from bayesprobe._flags.quantities import named_units
from bayesprobe._flags.round import Round
from bayesprobe._flags.split import Split
from bayesprobe._flags.twin import Twin
from bayesprobe._network.graph import NOBODY, Flags, Indices
from bayesprobe._network.ledger import Ledger

_ALL: tuple[Flag, ...] = (
    *(Duplicate(), Split(), Outsize(), Round(), Awakened()),
    *(PassThrough(), Cycle(), Twin(), Invented(), Jump()),
)
FLAGS = {flag.name: flag for flag in _ALL}


class Lead(NamedTuple):
    flag: str
    label: str
    detail: str
    rows: list[int]


class RowLead(NamedTuple):
    flag: str
    headline: str
    check: str
    hit: Hit


class RedFlags(NamedTuple):
    """Keeps only what was found. Sentences are made when asked for, in the ledger's present currency."""

    matrix: Flags  # a line for each entity and a column for each flag: whether it has the flag
    telling: Flags  # likewise: whether it has more of it than its size explains
    by_entity: dict[str, Hits]
    by_row: dict[str, Hits]  # each row once

    @classmethod
    def of(cls, entity_count: int, by_entity: dict[str, Hits], by_row: dict[str, Hits]) -> "RedFlags":
        matrix, telling = np.zeros((2, entity_count, len(FLAGS)), bool)
        for at, hits in enumerate(by_entity.values()):
            matrix[hits.entities, at] = telling[hits.entities[hits.telling], at] = True
        return cls(matrix, telling, by_entity, by_row)


def flags_found(ledger: Ledger) -> RedFlags:
    """Even those that were dismissed."""
    return ledger.derived(_found)


def flags_of(ledger: Ledger) -> RedFlags:
    """Those that stand."""
    return ledger.derived_from_flags(_standing) if ledger.dismissals else flags_found(ledger)


def _found(ledger: Ledger) -> RedFlags:
    payments, by_entity, by_row = Payments(ledger), {}, {}
    for flag in _ALL:
        hits = flag.find(payments)
        by_entity[flag.name] = hits.where(np.argsort(hits.entities, kind="stable"))
        if flag.points_at_rows:
            by_row[flag.name] = hits.where(np.unique(hits.rows, return_index=True)[1])
    return RedFlags.of(ledger.graph.entity_count, by_entity, by_row)


def _standing(ledger: Ledger) -> RedFlags:
    found = flags_found(ledger)
    by_entity, by_row = (
        {name: hits.where(dismissed_in(ledger, name, hits) == 0) for name, hits in each.items()}
        for each in (found.by_entity, found.by_row)
    )
    return RedFlags.of(ledger.graph.entity_count, by_entity, by_row)


def dismissed_in(ledger: Ledger, name: str, hits: Hits) -> Indices:
    """For each hit, the first standing log entry that dismisses it, or 0. A pair of entities goes only as a pair."""
    numbers, every = np.zeros(len(hits.rows), np.intp), flags_found(ledger).by_entity[name]
    for each in (each for each in reversed(ledger.dismissals) if each.flag == name):
        if FLAGS[name].points_at_rows:
            covered = np.isin(hits.rows, [*each.rows, *every.rows[np.isin(every.entities, each.entities)].tolist()])
        else:
            covered = np.isin(hits.entities, each.entities) & np.isin(hits.others, each.entities)
        numbers[covered | each.is_of_the_kind] = each.number
    return numbers


def evidence_for(ledger: Ledger, name: str, hit: Hit) -> Evidence:
    hits = flags_found(ledger).by_entity[name]
    return FLAGS[name].evidence(ledger, hit, hits.where(hits.entities == hit.entity))


def leads_of(ledger: Ledger, entity: int) -> list[Lead]:
    found, leads = flags_of(ledger), []
    for flag in (_ALL[at] for at in np.flatnonzero(found.matrix[entity]).tolist()):
        hits = found.by_entity[flag.name]
        own = slice(*np.searchsorted(hits.entities, [entity, entity + 1]))
        rows, others = np.unique(hits.rows[own]), np.unique(hits.others[own])
        behind = np.setdiff1d(np.union1d(rows, others), NOBODY).tolist() if flag.points_at_rows else []
        detail = flag.detail(ledger, entity, rows if flag.points_at_rows else others)
        leads.append(Lead(flag.name, flag.label, detail, behind))
    return leads


def leads_at(ledger: Ledger, row: int) -> list[RowLead]:
    """The strongest first."""
    found = []
    for name, hits in flags_of(ledger).by_row.items():
        at = int(np.searchsorted(hits.rows, row))
        if at < len(hits.rows) and hits.rows[at] == row:
            found.append((FLAGS[name], hits.at(at)))
    found.sort(key=lambda each: -each[1].strength)
    return [RowLead(flag.name, flag.headline, flag.check, hit) for flag, hit in found]


def resting_on(ledger: Ledger, headers: Collection[str]) -> set[str]:
    """The flags that must not count if these columns are ignored."""
    units = named_units(ledger) if headers else None
    return {Jump.name} if units and units.header in headers else set()


def rows_flagged(ledger: Ledger, name: str) -> Indices:
    return flags_of(ledger).by_row[name].rows


def flagged_transactions(ledger: Ledger) -> pd.DataFrame:
    """In file order."""
    found = [
        (row, ledger.transaction_id(row), name, FLAGS[name].explain(ledger, hits.at(at)))
        for name, hits in flags_of(ledger).by_row.items()
        for at, row in enumerate(hits.rows.tolist())
    ]
    lines = [line[1:] for line in sorted(found)]
    return pd.DataFrame(lines, columns=["transaction_id", "flag", "detail"], dtype="str")


def flag_table(ledger: Ledger) -> pd.DataFrame:
    flagged = np.flatnonzero(flags_of(ledger).matrix.any(axis=1)).tolist()
    rows = [
        (ledger.entity_id(entity), lead.flag, lead.detail) for entity in flagged for lead in leads_of(ledger, entity)
    ]
    return pd.DataFrame(rows, columns=["entity", "flag", "detail"], dtype="str")
