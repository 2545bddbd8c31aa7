"""Nearly the same name, or the same address or bank account, under two ids."""

import re

import numpy as np
import pandas as pd

from bayesprobe._flags.base import Evidence, Flag, Hit, Hits, Need
from bayesprobe._flags.payments import Payments
from bayesprobe._network import names
from bayesprobe._network.graph import NOBODY, Indices
from bayesprobe._network.ledger import Ledger, own_headers

MOST_TWINS = 2  # with more, they are branches, or tenants of one building
_SHARED = re.compile(r"address|\biban\b|bank.?(account|acct|details)|account.?(no|num)", re.IGNORECASE)
_SHORTEST = 6


class Twin(Flag):
    name = "twin"
    label = "a possible twin"
    headline = "A possible twin"
    check = "Check whether they are one firm, and who asked for the second record."
    needs = Need.NOTHING
    points_at_rows = False

    def find(self, payments: Payments) -> Hits:
        parts = twins(payments.ledger).values()
        hits = Hits.joined(*(Hits.on(NOBODY, *pair) for one, other in parts for pair in ((one, other), (other, one))))
        firm_of = payments.ledger.firm_of
        return hits if firm_of is None else hits.where(firm_of[hits.entities] != firm_of[hits.others])

    def test(self, ledger: Ledger) -> str:
        return "Two ids have nearly the same name, or the same address or bank account."

    def detail(self, ledger: Ledger, entity: int, evidence: Indices) -> str:
        shared = [what for what, pairs in twins(ledger).items() if entity in pairs[0] or entity in pairs[1]]
        return f"It has {' and '.join(shared)} as {' and '.join(map(ledger.label, evidence.tolist()))}."

    def explain(self, ledger: Ledger, hit: Hit) -> str:
        return self.detail(ledger, hit.entity, np.array([hit.other]))

    def evidence(self, ledger: Ledger, hit: Hit, peers: Hits) -> Evidence:
        return Evidence(np.empty(0, np.intp))


def twins(ledger: Ledger) -> dict[str, tuple[Indices, Indices]]:
    """Pairs of entities, by what they share."""
    return ledger.derived(_twins)


def _twins(ledger: Ledger) -> dict[str, tuple[Indices, Indices]]:
    one, other, _ = names.alike(ledger)
    namesakes = np.bincount(np.concatenate([one, other]), minlength=ledger.graph.entity_count)
    few = (namesakes[one] <= MOST_TWINS) & (namesakes[other] <= MOST_TWINS)
    pairs = {"nearly the same name": (one[few], other[few])}
    for header in filter(_SHARED.search, own_headers(ledger.entities)):
        pairs[f"the same {header.replace('_', ' ')}"] = _sharing(ledger.entities[header])
    return pairs


def _sharing(written: pd.Series) -> tuple[Indices, Indices]:
    bare = written.fillna("").str.lower().str.replace(r"[\s.,;:/-]+", "", regex=True)
    value = pd.factorize(bare)[0]
    sharers = np.bincount(value)[value]
    is_real = (bare.str.len() >= _SHORTEST) & ~bare.isin(["unknown", "redacted", "withheld", "notknown"])
    entities = np.flatnonzero(is_real.to_numpy() & (sharers > 1) & (sharers <= MOST_TWINS + 1))
    entities = entities[np.argsort(value[entities], kind="stable")]
    same = np.flatnonzero(np.diff(value[entities]) == 0)
    return entities[same], entities[same + 1]
