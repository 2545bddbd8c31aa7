"""Why an audit is worth making."""

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, percent, with_unit
from bayesprobe._wording.transactions import share_in_words, what_stands_out
from bayesprobe._work.state import State


def reason(ledger: Ledger, state: State, row: int, role: str = "", cost_unit: str = "") -> str:
    graph, chance = state.graph, state.chance_of(row)
    amount, cost = money(graph.amount[row], ledger.currency), with_unit(graph.cost[row], cost_unit)
    part = f" (for {share} of it)" if (share := share_in_words(state, row)) else ""
    what = "improper" if state.model.transaction_signals or state.beliefs.errors else "fraud"
    opening = f"The chance that this {amount} is {what} is {percent(chance)}{part} and the audit costs {cost}"
    unsure = _taught_about(state, row)
    linked = linked_rows(state, row, unsure)
    linked = linked[~state.beliefs.posterior.is_cleared(linked)]
    if len(linked):
        names, others = listed([*map(ledger.label, unsure)]), count_and_worth(ledger, linked, "other transaction")
        if state.model.audits_reveal == "parties":
            certain = state.beliefs.is_papers_model
            effect = f"settling {names} would {'open up or rule out' if certain else 'bear on'} {others}"
        else:
            effect = f"its verdict would move the risk of {names}, and so of {others}"
    elif chance == 1:
        effect = "it would confirm the amount without changing the chance of anything else"
    elif state.model.audits_reveal == "verdict" or state.model.learn:
        effect = "its outcome would barely change the chance of any other transaction"
    else:
        effect = "its outcome would not change the chance of any other transaction"
    return f"{what_stands_out(ledger, state, row)} {'; '.join(filter(None, [opening, effect, role]))}.".lstrip()


def _taught_about(state: State, row: int) -> list[int]:
    """The parties in doubt that the audit could tell something about."""
    chance, parties, beliefs, if_corrupt, _ = state.beliefs.posterior.prospects(np.array([row]))
    unsure = (beliefs > 0) & (beliefs < 1)
    if state.model.audits_reveal == "verdict":
        unsure &= if_corrupt > chance
    return list(dict.fromkeys(parties[unsure].tolist()))


def linked_rows(state: State, row: int, entities: list[int]) -> Indices:
    """The entities' unaudited transactions, apart from `row`, each once."""
    rows = np.unique(state.graph.rows_at_each(np.array(entities, np.intp)))
    return rows[state.pending(rows) & (rows != row)]


def count_and_worth(ledger: Ledger, rows: Indices, noun: str) -> str:
    worth = money(ledger.graph.amount[rows].sum(), ledger.currency, whole=True)
    return f"{counted(len(rows), noun)} worth {worth}"


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def first_few(names: list[str], most: int = 5) -> str:
    return listed([*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names)
