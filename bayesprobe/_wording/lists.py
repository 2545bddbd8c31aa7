"""Lists of names, of sentences and of transactions."""

import numpy as np

from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money
from bayesprobe._work.state import State


def linked_rows(state: State, row: int, entities: list[int]) -> Indices:
    """The entities' unaudited transactions, apart from `row`, each once."""
    rows = np.unique(state.graph.rows_at_each(np.array(entities, np.intp)))
    return rows[state.pending(rows) & (rows != row)]


def count_and_worth(ledger: Ledger, rows: Indices, noun: str) -> str:
    worth = money(ledger.graph.amount[rows].sum(), ledger.currency, whole=True)
    return f"{counted(len(rows), noun)} worth {worth}"


def paragraph(*sentences: str) -> str:
    """Joins the sentences that are not empty."""
    return " ".join(filter(None, sentences))


def capitalised(words: str) -> str:
    """Makes the first letter a capital. Unlike `str.capitalize`, it keeps any later ones."""
    return words[:1].upper() + words[1:]


def listed(names: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def first_few(names: list[str], most: int = 5) -> str:
    return listed([*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names)
