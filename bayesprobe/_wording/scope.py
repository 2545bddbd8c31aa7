"""What is left out of a case, and why."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import cents, counted, money
from bayesprobe._wording.lists import first_few, listed
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import LeftOut


class Exclusion(NamedTuple):
    """What one log entry leaves out. A transaction that several cover counts under the first, so values add up."""

    number: int
    what: str
    reason: str
    transactions: int
    value: Decimal


def chosen(ledger: Ledger, event: LeftOut, most: int = 5) -> str:
    parts = [first_few([ledger.label_with_id(entity) for entity in event.entities], most)]
    parts += [f'whatever has "{value}" under "{header}"' for header, value in event.where]
    if event.rows:
        noun = "transaction" if len(event.rows) == 1 else "transactions"
        parts.append(f"{noun} {first_few([ledger.transaction_id(row) for row in event.rows], most)}")
    return listed(list(filter(None, parts)))


def exclusions(casework: Casework, most: int = 5) -> list[Exclusion]:
    entries = []
    for number, event in casework.footing.exclusions.items():
        rows = np.flatnonzero(casework.state.left_out & (casework.footing.left_out_in == number))
        value = cents(casework.ledger.graph.amount[rows].sum())
        entries.append(Exclusion(number, chosen(casework.ledger, event, most), event.reason, len(rows), value))
    return entries


def in_full(exclusion: Exclusion, currency: str) -> str:
    size = f"{counted(exclusion.transactions, 'transaction')} worth {money(exclusion.value, currency)}"
    return f'Log entry {exclusion.number} leaves out {exclusion.what}: {size}. Reason: "{exclusion.reason}".'


def left_out_in_brief(casework: Casework) -> str:
    entries = exclusions(casework)
    if not (count := sum(entry.transactions for entry in entries)):
        return ""
    value = sum((entry.value for entry in entries), Decimal(0))
    whole = casework.ledger.graph.amount.sum()
    share = f", or {float(value) / whole:.1%} of the ledger's value" if whole else ""
    return f"Left out by choice: {counted(count, 'transaction')} worth {money(value, casework.ledger.currency)}{share}."


def left_out(casework: Casework) -> str:
    brief = left_out_in_brief(casework)
    return brief and f"{brief} What is left out is not suggested, estimated or sampled."
