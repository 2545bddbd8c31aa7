"""The red flags, by name, and what they find in one ledger."""

from collections.abc import Collection
from itertools import compress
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

_KINDS = (Duplicate, Split, Outsize, Round, Awakened, PassThrough, Cycle, Twin, Invented, Jump)
FLAGS: dict[str, Flag] = {kind.name: kind() for kind in _KINDS}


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
    """The hits of every flag in one ledger. Sentences are made when asked for, in the ledger's present currency."""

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

    def leads_at(self, row: int) -> list[RowLead]:
        """The flags on one transaction, the strongest first."""
        leads = []
        for name, hits in self.by_row.items():
            at = int(np.searchsorted(hits.rows, row))
            if at < len(hits.rows) and hits.rows[at] == row:
                leads.append(RowLead(name, FLAGS[name].headline, FLAGS[name].check, hits.at(at)))
        return sorted(leads, key=lambda lead: -lead.hit.strength)


def flags_found(ledger: Ledger) -> RedFlags:
    """The ledger's red flags, including those that were dismissed."""
    return ledger.derived(_found)


def flags_of(ledger: Ledger) -> RedFlags:
    """The ledger's red flags, without those that were dismissed."""
    return ledger.derived_from_flags(_standing) if ledger.dismissals else flags_found(ledger)


def _found(ledger: Ledger) -> RedFlags:
    payments = Payments(ledger)
    by_entity, by_row = {}, {}
    for flag in FLAGS.values():
        hits = flag.find(payments)
        by_entity[flag.name] = hits.where(np.argsort(hits.entities, kind="stable"))
        if flag.points_at_rows:
            by_row[flag.name] = hits.where(np.unique(hits.rows, return_index=True)[1])
    return RedFlags.of(ledger.graph.entity_count, by_entity, by_row)


def _standing(ledger: Ledger) -> RedFlags:
    def undismissed(by_flag: dict[str, Hits]) -> dict[str, Hits]:
        return {name: hits.where(dismissed_in(ledger, name, hits) == 0) for name, hits in by_flag.items()}

    flags = flags_found(ledger)
    return RedFlags.of(ledger.graph.entity_count, undismissed(flags.by_entity), undismissed(flags.by_row))


def dismissed_in(ledger: Ledger, name: str, hits: Hits) -> Indices:
    """For each hit, the first standing log entry that dismisses it, or 0. A pair of entities goes only as a pair."""
    numbers = np.zeros(len(hits.rows), np.intp)
    all_hits = flags_found(ledger).by_entity[name]
    for dismissal in (each for each in reversed(ledger.dismissals) if each.flag == name):
        if FLAGS[name].points_at_rows:
            rows_of_parties = all_hits.rows[np.isin(all_hits.entities, dismissal.entities)]
            covered = np.isin(hits.rows, [*dismissal.rows, *rows_of_parties.tolist()])
        else:
            covered = np.isin(hits.entities, dismissal.entities) & np.isin(hits.others, dismissal.entities)
        numbers[covered | dismissal.is_switch_off] = dismissal.number
    return numbers


def evidence_for(ledger: Ledger, name: str, hit: Hit) -> Evidence:
    hits = flags_found(ledger).by_entity[name]
    return FLAGS[name].evidence(ledger, hit, hits.where(hits.entities == hit.entity))


def leads_of(ledger: Ledger, entity: int) -> list[Lead]:
    flags = flags_of(ledger)
    leads = []
    for flag in compress(FLAGS.values(), flags.matrix[entity]):
        hits = flags.by_entity[flag.name]
        of_entity = slice(*np.searchsorted(hits.entities, [entity, entity + 1]))
        rows, others = np.unique(hits.rows[of_entity]), np.unique(hits.others[of_entity])
        behind = np.setdiff1d(np.union1d(rows, others), NOBODY).tolist() if flag.points_at_rows else []
        detail = flag.detail(ledger, entity, rows if flag.points_at_rows else others)
        leads.append(Lead(flag.name, flag.label, detail, behind))
    return leads


def leads_at(ledger: Ledger, row: int) -> list[RowLead]:
    return flags_of(ledger).leads_at(row)


def resting_on(ledger: Ledger, headers: Collection[str]) -> set[str]:
    """The flags that must not count if these columns are ignored."""
    units = named_units(ledger) if headers else None
    return {Jump.name} if units and units.header in headers else set()


def rows_flagged(ledger: Ledger, name: str) -> Indices:
    return flags_of(ledger).by_row[name].rows


def flagged_transactions(ledger: Ledger) -> pd.DataFrame:
    """A line for each flag on a transaction, in file order."""
    by_row = flags_of(ledger).by_row
    leads = [(name, hits.at(at)) for name, hits in by_row.items() for at in range(len(hits.rows))]
    leads.sort(key=lambda lead: (lead[1].row, lead[0]))
    lines = [(ledger.transaction_id(hit.row), name, FLAGS[name].explain(ledger, hit)) for name, hit in leads]
    return pd.DataFrame(lines, columns=["transaction_id", "flag", "detail"], dtype="str")


def flag_table(ledger: Ledger) -> pd.DataFrame:
    flagged = np.flatnonzero(flags_of(ledger).matrix.any(axis=1)).tolist()
    rows = [
        (ledger.entity_id(entity), lead.flag, lead.detail) for entity in flagged for lead in leads_of(ledger, entity)
    ]
    return pd.DataFrame(rows, columns=["entity", "flag", "detail"], dtype="str")
