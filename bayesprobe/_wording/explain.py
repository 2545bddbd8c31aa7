"""The plain sentences that say why an audit is worth making, and what its outcome changed."""

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, percent, quantity
from bayesprobe._work.casework import Casework
from bayesprobe._work.figures import between_corrupt, expected_fraud_unaudited
from bayesprobe._work.state import State


def reason(ledger: Ledger, state: State, row: int, role: str = "") -> str:
    graph = state.graph
    amount, cost = money(graph.amount[row], ledger.currency), quantity(graph.cost[row])
    opening = f"The chance that this {amount} is fraud is {percent(state.chance_of(row))} and the audit costs {cost}"
    unsure = [entity for entity in dict.fromkeys(graph.ends(row)) if 0 < state.belief[entity] < 1]
    linked = _linked(state, row, unsure)
    linked = linked[state.chance(linked) > 0]
    if len(linked):
        names = " and ".join(map(ledger.label, unsure))
        effect = f"settling {names} would open up or rule out {_count_and_worth(ledger, linked, 'other transaction')}"
    elif unsure or state.chance_of(row) == 0:
        effect = "its outcome would not open up or rule out any other transaction"
    else:
        effect = "it would confirm the amount without opening up or ruling out anything else"
    return "; ".join(filter(None, [opening, effect, role])) + "."


def what_changed(casework: Casework, before: State, row: int) -> str:
    """What the audit of `row` found, and what that did to the other transactions."""
    ledger, after = casework.ledger, casework.state
    parties = dict.fromkeys(after.graph.ends(row))
    name, amount = ledger.transaction_id(row), money(after.graph.amount[row], ledger.currency)
    if between_corrupt(after, np.array([row]))[0]:
        verdict = f"{name}: fraud of {amount} confirmed."
        if casework.audits[row].inconclusive:
            verdict = (
                f"{name}: inconclusive, but both parties are recorded as corrupt, so {amount} counts as confirmed."
            )
    elif any(after.status(entity) is False for entity in parties):
        verdict = f"{name}: not fraud."
    else:
        verdict = f"{name}: inconclusive."
    linked = _linked(after, row, [entity for entity in parties if after.known[entity] and not before.known[entity]])
    was, now, implied = before.chance(linked), after.chance(linked), between_corrupt(after, linked)
    effects = [
        f"{_count_and_worth(ledger, linked[affected], 'transaction')} {effect}"
        for affected, effect in (
            (implied, "now implied as fraud"),
            ((now > was) & ~implied, "now likelier"),
            ((now == 0) & (was > 0), "ruled out"),
        )
        if affected.any()
    ]
    return f"{verdict} {'; '.join(effects) or 'No other transaction changed'}."


def _linked(state: State, row: int, entities: list[int]) -> Indices:
    """The entities' unaudited transactions, apart from `row`, each once."""
    if not entities:
        return np.empty(0, np.intp)
    graph = state.graph
    rows = graph.rows_at(entities[0])
    for other in entities[1:]:
        more = graph.rows_at(other)
        rows = np.concatenate([rows, more[graph.counterparties(other, more) != entities[0]]])
    return rows[~state.audited[rows] & (rows != row)]


def _count_and_worth(ledger: Ledger, rows: Indices, noun: str) -> str:
    worth = money(ledger.graph.amount[rows].sum(), ledger.currency, whole=True)
    return f"{counted(len(rows), noun)} worth {worth}"


def overview(ledger: Ledger) -> str:
    graph = ledger.graph
    expected = expected_fraud_unaudited(State(graph, 0))
    low, high = quantity(graph.cost.min()), quantity(graph.cost.max())
    return (
        f"{counted(graph.row_count, 'transaction')} worth {money(graph.amount.sum(), ledger.currency)} among "
        f"{counted(graph.entity_count, 'entity', 'entities')}. An audit costs "
        f"{low if low == high else f'{low} to {high}'}. "
        f"The priors expect {money(expected, ledger.currency, whole=True)} of fraud."
    )
