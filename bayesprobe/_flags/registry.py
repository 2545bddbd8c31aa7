"""The red flags, by name, and what they find in one ledger."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from bayesprobe._flags.awakened import Awakened
from bayesprobe._flags.base import Flag, Hits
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
from bayesprobe._network.graph import NOBODY, Floats, Indices
from bayesprobe._network.ledger import Ledger

_ALL: tuple[Flag, ...] = (
    *(Duplicate(), Split(), Outsize(), Round(), Awakened()),
    *(PassThrough(), Cycle(), Twin(), Invented(), Jump()),
)
FLAGS = {flag.name: flag for flag in _ALL}
# Published evidence for red flags is thin, so each counts for little, and alike. Learning then weighs them.
ODDS_FOR_EACH, MOST_COUNTED = 2.5, 3


class Lead(NamedTuple):
    flag: str
    label: str
    detail: str
    rows: list[int]


class RowLead(NamedTuple):
    flag: str
    headline: str
    detail: str
    other: int  # the row to compare it with, or NOBODY


class RedFlags:
    """Keeps only what was found. Sentences are made when asked for, in the ledger's present currency."""

    def __init__(self, ledger: Ledger) -> None:
        payments = Payments(ledger)
        # A line for each entity and a column for each flag: whether it has the flag, and more than its size explains.
        self.matrix, self.telling = np.zeros((2, ledger.graph.entity_count, len(FLAGS)), bool)
        self.by_entity: dict[str, Hits] = {}
        self.by_row: dict[str, Hits] = {}  # each row once
        for at, flag in enumerate(_ALL):
            hits = flag.find(payments)
            self.matrix[hits.entities, at] = self.telling[hits.entities[hits.telling], at] = True
            self.by_entity[flag.name] = hits.where(np.argsort(hits.entities, kind="stable"))
            if flag.points_at_rows:
                self.by_row[flag.name] = hits.where(np.unique(hits.rows, return_index=True)[1])


def flags_of(ledger: Ledger) -> RedFlags:
    return ledger.derived(RedFlags)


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
    return [RowLead(flag.name, flag.headline, flag.explain(ledger, hit), hit.other) for flag, hit in found]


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


def spread_priors(ledger: Ledger, average: float) -> Floats:
    """The ledger's priors, with those of the entities that have no score spread by their flags about `average`."""
    from scipy.optimize import brentq  # slow to load, and only needed here

    priors, counts = ledger.graph.prior.copy(), flags_of(ledger).telling[ledger.unscored].sum(axis=1)
    if counts.any() and 0 < average < 1:
        counts = np.minimum(counts, MOST_COUNTED)
        shares = np.bincount(counts) / len(counts)
        raised = special.logit(average) + np.log(ODDS_FOR_EACH) * np.arange(len(shares))
        level = brentq(lambda level: shares @ special.expit(raised + level) - average, -10, 1, xtol=1e-14)
        priors[ledger.unscored] = special.expit(raised + level)[counts]
    return priors
