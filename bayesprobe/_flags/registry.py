"""The red flags, by name, and what they find in one ledger."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from bayesprobe._flags.awakened import Awakened
from bayesprobe._flags.base import Flag, Hits
from bayesprobe._flags.cycle import Cycle
from bayesprobe._flags.duplicate import Duplicate
from bayesprobe._flags.outsize import Outsize
from bayesprobe._flags.pass_through import PassThrough
from bayesprobe._flags.payments import Payments
from bayesprobe._flags.round import Round
from bayesprobe._flags.split import Split
from bayesprobe._flags.twin import Twin
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Ledger

_ALL: tuple[Flag, ...] = (Duplicate(), Split(), Outsize(), Round(), Awakened(), PassThrough(), Cycle(), Twin())
FLAGS = {flag.name: flag for flag in _ALL}
# Published evidence for red flags is thin, so each counts for little, and alike. Learning then weighs them.
ODDS_FOR_EACH, MOST_COUNTED = 2.5, 3


class Lead(NamedTuple):
    flag: str
    label: str
    detail: str
    rows: list[int]


class RedFlags:
    """Keeps only what was found. Sentences are made when asked for, in the ledger's present currency."""

    def __init__(self, ledger: Ledger) -> None:
        payments = Payments(ledger)
        self.matrix = np.zeros((ledger.graph.entity_count, len(FLAGS)), bool)
        self._hits: list[Hits] = []
        for at, flag in enumerate(FLAGS.values()):
            hits = flag.find(payments)
            order = np.argsort(hits.entities, kind="stable")
            self._hits.append(Hits(hits.entities[order], hits.evidence[order]))
            self.matrix[hits.entities, at] = True

    def all_evidence(self, flag: int) -> Indices:
        return np.unique(self._hits[flag].evidence)

    def evidence(self, flag: int, entity: int) -> Indices:
        first, last = np.searchsorted(self._hits[flag].entities, [entity, entity + 1])
        return np.unique(self._hits[flag].evidence[first:last])


def flags_of(ledger: Ledger) -> RedFlags:
    return ledger.derived(RedFlags)


def leads_of(ledger: Ledger, entity: int) -> list[Lead]:
    found, leads = flags_of(ledger), []
    for at in np.flatnonzero(found.matrix[entity]).tolist():
        flag, evidence = _ALL[at], found.evidence(at, entity)
        rows = evidence.tolist() if flag.points_at_rows else []
        leads.append(Lead(flag.name, flag.label, flag.detail(ledger, entity, evidence), rows))
    return leads


def rows_flagged(ledger: Ledger, name: str) -> Indices:
    return flags_of(ledger).all_evidence(list(FLAGS).index(name))


def flag_table(ledger: Ledger) -> pd.DataFrame:
    flagged = np.flatnonzero(flags_of(ledger).matrix.any(axis=1)).tolist()
    rows = [
        (ledger.entity_id(entity), lead.flag, lead.detail) for entity in flagged for lead in leads_of(ledger, entity)
    ]
    return pd.DataFrame(rows, columns=["entity", "flag", "detail"], dtype="str")


def spread_priors(ledger: Ledger, average: float) -> Floats:
    """The ledger's priors, with those of the entities that have no score spread by their flags about `average`."""
    from scipy.optimize import brentq  # slow to load, and only needed here

    priors, counts = ledger.graph.prior.copy(), flags_of(ledger).matrix[ledger.unscored].sum(axis=1)
    if counts.any() and 0 < average < 1:
        counts = np.minimum(counts, MOST_COUNTED)
        shares = np.bincount(counts) / len(counts)
        raised = special.logit(average) + np.log(ODDS_FOR_EACH) * np.arange(len(shares))
        level = brentq(lambda level: shares @ special.expit(raised + level) - average, -10, 1, xtol=1e-14)
        priors[ledger.unscored] = special.expit(raised + level)[counts]
    return priors
