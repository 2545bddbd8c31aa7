"""What the analyst has left out of a case. A party or a value covers transactions that are added later, too."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bayesprobe._errors import AuditError
from bayesprobe._network.graph import Flags, Indices, sums, top
from bayesprobe._network.ledger import WRITTEN_ID, Ledger, own_headers
from bayesprobe._work.events import LeftOut
from bayesprobe._work.merges import Merges


def covered(ledger: Ledger, merges: Merges, event: LeftOut) -> Flags:
    """The rows of the ledger, as written, that the event leaves out. An id stands for its whole firm, in any role."""
    rows = np.zeros(ledger.graph.row_count, bool)
    rows[list(event.rows)] = True
    ids = [each for entity in event.entities for each in merges.ids_with(entity)]
    rows[ledger.graph.rows_at_each(np.array(ids, np.intp))] = True
    for header, value in event.where:
        rows[ledger.derived(_Having(header, value))] = True
    return rows


def choosable_headers(ledger: Ledger) -> list[str]:
    headers = [*own_headers(ledger.transactions), *own_headers(ledger.entities)]
    return [header for header in dict.fromkeys(headers) if header != WRITTEN_ID]


def header_named(ledger: Ledger, name: str) -> str:
    headers = choosable_headers(ledger)
    for header in sorted(headers, key=lambda header: header != name):
        if header.casefold() == name.strip().casefold():
            return header
    known = f"Choose one of: {', '.join(headers)}." if headers else "These files have no further columns."
    raise AuditError(f'There is no column "{name}" to leave out by. {known} A payer or payee is left out by its id.')


def values_of(ledger: Ledger, header: str) -> pd.Series:
    """A column of the transactions, or else of the entities, as text."""
    column = (ledger.transactions if header in own_headers(ledger.transactions) else ledger.entities)[header]
    return (column.dt.strftime("%Y-%m-%d") if column.dtype.kind == "M" else column).fillna("").str.strip()


@dataclass(frozen=True)
class _Having:
    header: str
    value: str

    def __call__(self, ledger: Ledger) -> Indices:
        wanted = pd.Series([self.value.strip()], dtype="str").str.lower().iat[0]
        lines = np.flatnonzero(values_of(ledger, self.header).str.lower() == wanted)
        return lines if self.header in own_headers(ledger.transactions) else ledger.graph.rows_at_each(lines)


def rows_having(ledger: Ledger, header: str, value: str) -> Indices:
    return np.unique(ledger.derived(_Having(header, value)))


def largest_payees(ledger: Ledger, count: int, among: Flags) -> Sequence[tuple[int, float]]:
    """The payees that were paid most `among` some rows, each with that sum."""
    graph = ledger.graph
    paid = sums(graph.target, graph.amount * among, graph.entity_count)
    return [(entity, float(paid[entity])) for entity in top(paid, count).tolist() if paid[entity]]
