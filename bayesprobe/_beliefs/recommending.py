"""The model that suits a ledger's shape, as a place to start."""

from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.evidence import Rates
from bayesprobe._beliefs.rivals import collusion, supplier_with_insider
from bayesprobe._beliefs.rule import Rule
from bayesprobe._network.graph import Graph, Indices

# A corrupt supplier still sends some honest invoices, and now and then a payment is improper with no such cause.
USUAL_RATES = Rates(0.7, 0.003)
_LOPSIDED = 4  # times as many entities on one side as on the other
_APART = 0.9  # of the transactions


class Recommendation(NamedTuple):
    rule: str
    audits_reveal: str
    because: str


def _is_lopsided(few: Indices, many: Indices, entity_count: int) -> bool:
    in_few, in_many = (np.bincount(side, minlength=entity_count) > 0 for side in (few, many))
    is_uneven = in_many.sum() >= _LOPSIDED * in_few.sum() or in_few.sum() == 1 < in_many.sum()
    return bool(is_uneven and np.mean(~in_few[many]) >= _APART)


def is_payables(graph: Graph) -> bool:
    """Whether a few payers pay many payees, who pay nobody."""
    return _is_lopsided(graph.source, graph.target, graph.entity_count)


def recommend(graph: Graph) -> Recommendation:
    if is_payables(graph):
        if graph.further:
            because = "a few payers pay many suppliers, and your own people have a part in each payment"
            return Recommendation(supplier_with_insider(graph.roles), "verdict", because)
        return Recommendation("target", "verdict", "a few payers pay many suppliers")
    if _is_lopsided(graph.target, graph.source, graph.entity_count):
        return Recommendation("any", "verdict", "many payers deal with a few payees, who cannot all be in on it")
    return Recommendation(collusion(graph.roles), "parties", "it is a network in which neither side is just your own")


def default_rates(rule: Rule, audits_reveal: str) -> Rates:
    return Rates(1.0, 0.0) if rule.is_both_ends and audits_reveal == "parties" else USUAL_RATES


def chief_sides(graph: Graph, rule: Rule) -> list[int]:
    """The sides, payer (0) or payee (1), that a transaction's fraud is put with. A company's own units are not."""
    sides: list[int] = [side for side in (0, 1) if side in rule.relevant] or [1]
    return [1] if sides == [0, 1] and graph.derived(is_payables) else sides
