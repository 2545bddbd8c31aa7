"""Cancelling the reversals of a later export, whose payments may have come in an earlier one."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._changes import overlap
from bayesprobe._errors import Problem
from bayesprobe._ingest.values.negatives import reversal_pairs
from bayesprobe._network.graph import Flags, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money, quantity


@dataclass
class Reversals:
    of_case: dict[int, int] = field(default_factory=dict)  # an incoming reversal -> the case's payment that it cancels
    left_out: dict[int, Problem] = field(default_factory=dict)  # by incoming row
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def cancel(case: Case, incoming: Ledger, parties: Indices, is_new: Flags) -> Reversals:
    """`parties` are the incoming rows' own, by the case's numbers."""
    found, file, first_new = Reversals(), incoming.inputs[0].name, case.ledger.graph.row_count

    def leave_out(row: int, fault: str, remedy: str) -> None:
        amount = ("-" if row in unpaired else "") + quantity(incoming.graph.amount[row])
        found.left_out[row] = Problem(file, incoming.line_of(row), "amount", amount, f'"{amount}" {fault}', remedy)

    unpaired, within_file = {row for row in incoming.negative_rows.tolist() if is_new[row]}, 0
    for payment, reversal in _pairs(case, incoming, parties, is_new):
        row = reversal - first_new
        if payment >= first_new:
            for each in (payment - first_new, row):
                leave_out(each, "is one of a payment and its reversal.", "Nothing is owed.")
            within_file += 1
        elif why := _why_it_stays(case, payment):
            name = case.ledger.transaction_id(payment)
            leave_out(row, f'reverses "{name}", which stays because it is {why}.', "Note the reversal in its audit.")
            worth = money(incoming.graph.amount[row], case.ledger.currency)
            found.warnings.append(f'{file} reverses "{name}", of {worth}. That payment stays, because it is {why}.')
        else:
            found.of_case[row] = payment
        unpaired.remove(row)
    for row in sorted(unpaired):
        leave_out(row, "reverses no payment in this file or in the case.", "Check it.")
    if within_file:
        found.notices.append(
            f"{file}: {counted(within_file, 'reversal')} cancelled against a payment in the same file."
        )
    if unpaired:
        found.notices.append(f"{file}: {counted(len(unpaired), 'negative amount')} with no equal payment left out.")
    return found


def _why_it_stays(case: Case, row: int) -> str:
    casework = case.casework
    if row in casework.audits:
        return "audited already"
    if row in casework.claims:
        return "being audited"
    return "in the random sample" if casework.is_sampled(row) else ""


def _pairs(case: Case, incoming: Ledger, parties: Indices, is_new: Flags) -> list[tuple[int, int]]:
    """Each payment with its reversal, counting the incoming rows on from the case's own."""
    ledger = case.casework.footing.as_written
    if not len(incoming.negative_rows):
        return []
    signed = np.concatenate([ledger.graph.amount, incoming.graph.amount])
    signed[ledger.graph.row_count + incoming.negative_rows] *= -1
    usable = np.concatenate([np.ones(ledger.graph.row_count, bool), is_new])
    usable[[*ledger.negative_rows, *case.casework.footing.cancelled]] = False
    rows = np.flatnonzero(usable & np.isin(np.abs(signed), -signed[signed < 0]))
    if "date" in ledger.transactions and "date" in incoming.transactions:
        days = np.concatenate([each.transactions["date"].to_numpy("datetime64[D]") for each in (ledger, incoming)])
        rows = rows[np.lexsort((signed[rows] < 0, days[rows]))]
    ends = np.concatenate([ledger.graph.parties_of(slice(None)), parties], axis=1)[:2, rows]

    pairs: list[tuple[int, int]] = []
    if not overlap.is_numbered(ledger) and not overlap.is_numbered(incoming):  # one under the same id goes first
        ids = pd.concat([overlap.written_ids(ledger), overlap.written_ids(incoming)]).iloc[rows]
        pairs = reversal_pairs(rows, signed[rows], np.vstack([ends, pd.factorize(ids)[0]]))
    rest = ~np.isin(rows, pairs)
    return pairs + reversal_pairs(rows[rest], signed[rows[rest]], ends[:, rest])
