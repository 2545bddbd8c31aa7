"""A network in one sentence."""

from bayesprobe._beliefs.beliefs import Beliefs
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, quantity
from bayesprobe._wording.estimates import about
from bayesprobe._wording.models import rule_in_words


def overview(ledger: Ledger, model: Model = PAPER) -> str:
    graph = ledger.graph
    expected = float(graph.amount @ Beliefs(graph, model).posterior.chance())
    low, high = quantity(graph.cost.min()), quantity(graph.cost.max())
    return (
        f"{counted(graph.row_count, 'transaction')} worth {money(graph.amount.sum(), ledger.currency)} among "
        f"{counted(graph.entity_count, 'entity', 'entities')}. An audit costs "
        f"{low if low == high else f'{low} to {high}'}. The risk scores expect about "
        f"{about(expected, ledger.currency)} of fraud, if it occurs when {rule_in_words(model.rule, graph.roles)}."
    )
