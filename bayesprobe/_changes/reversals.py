"""Cancelling the reversals of a later export, whose payments may have come in an earlier one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bayesprobe._cases.case import Case
from bayesprobe._changes import overlap
from bayesprobe._errors import Problem
from bayesprobe._ingest.values.negatives import reversal_pairs
from bayesprobe._network.graph import Flags, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.revising import row_keys
from bayesprobe._numbers import counted, money, quantity


@dataclass
class Reversals:
    """What becomes of an export's negative rows. Rows are the incoming file's, except for the case's payments."""

    of_case: dict[int, int] = field(default_factory=dict)  # a reversal -> the case's payment that it cancels
    within_file: list[int] = field(default_factory=list)  # payments and reversals that cancel each other
    left_out: dict[int, Problem] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def keys_of(incoming: Ledger, rows: Sequence[int]) -> tuple[str, ...]:
    is_negative = np.isin(rows, incoming.negative_rows)
    has_ids = not overlap.is_numbered(incoming)
    return row_keys(incoming.transactions.iloc[list(rows)], is_negative, has_ids)


def cancelled_before(ledger: Ledger, incoming: Ledger, is_new: Flags) -> Flags:
    """The rows that an earlier export had too, where they cancelled each other and so never entered the case."""
    found = np.zeros(len(is_new), bool)
    waiting = Counter(ledger.cancelled_keys)
    rows = np.flatnonzero(is_new).tolist() if waiting else []
    for row, key in zip(rows, keys_of(incoming, rows), strict=True):
        found[row] = waiting[key] > 0
        waiting[key] -= 1
    return found


def cancel(case: Case, incoming: Ledger, parties: Indices, is_new: Flags) -> Reversals:
    """Pairs each new reversal with its payment. `parties` are the incoming rows', as the case numbers its entities."""
    found = Reversals()
    file = incoming.inputs[0].name
    first_new = case.ledger.graph.row_count
    negative = {row for row in incoming.negative_rows.tolist() if is_new[row]}

    def leave_out(row: int, fault: str, remedy: str) -> None:
        amount = ("-" if row in negative else "") + quantity(incoming.graph.amount[row])
        found.left_out[row] = Problem(file, incoming.line_of(row), "amount", amount, f'"{amount}" {fault}', remedy)

    unkeyed = _cancelled_with_no_key(case.inputs.ledger)
    for payment, reversal in _pairs(case, incoming, parties, is_new):
        row = reversal - first_new
        if payment >= first_new:
            found.within_file += [payment - first_new, row]
        elif why := _why_it_stays(case, payment) or _why_in_doubt(case, payment, incoming, row, unkeyed):
            name = case.ledger.transaction_id(payment)
            worth = money(incoming.graph.amount[row], case.ledger.currency)
            leave_out(row, f'may reverse "{name}", which stays because {why}.', "Note the reversal in its audit.")
            found.warnings.append(f'{file} may reverse "{name}", of {worth}. That payment stays, because {why}.')
        else:
            found.of_case[row] = payment
    for row in found.within_file:
        leave_out(row, "is one of a payment and its reversal.", "Nothing is owed.")
    unpaired = sorted(negative - found.left_out.keys() - found.of_case.keys())
    for row in unpaired:
        leave_out(row, "reverses no payment in this file or in the case.", "Check it.")
    if pairs := len(found.within_file) // 2:
        found.notices.append(f"{file}: {counted(pairs, 'reversal')} cancelled against a payment in the same file.")
    if unpaired:
        worth = money(incoming.graph.amount[unpaired].sum(), case.ledger.currency)
        found.notices.append(
            f"{file}: {counted(len(unpaired), 'negative amount')} worth {worth} left out, with no equal payment to "
            f"cancel. The first is on line {incoming.line_of(unpaired[0])}."
        )
    return found


def _why_in_doubt(case: Case, payment: int, incoming: Ledger, reversal: int, unkeyed: set[str]) -> str:
    ledger = case.casework.footing.as_written
    if "date" in ledger.transactions and "date" in incoming.transactions:
        paid, reversed_on = ledger.transactions["date"].iat[payment], incoming.transactions["date"].iat[reversal]
        if paid - reversed_on >= pd.Timedelta(days=1):
            return "it was paid later than the reversal"
    is_repeat = _digits(quantity(incoming.graph.amount[reversal])) in unkeyed
    return "an equal reversal has cancelled another payment already" if is_repeat else ""


def _cancelled_with_no_key(ledger: Ledger) -> set[str]:
    """The amounts of the rows that had cancelled each other, which is all that a case kept of them before format 3."""
    left_out = () if ledger.cancelled_keys else ledger.left_out
    return {_digits(each.value or "") for each in left_out if each.fault.endswith("a payment and its reversal.")}


def _digits(amount: str) -> str:
    return re.sub(r"\D", "", amount).strip("0")


def _why_it_stays(case: Case, row: int) -> str:
    casework = case.casework
    if row in casework.audits:
        return "it is audited already"
    if row in casework.claims:
        return "it is being audited"
    return "it is in the random sample" if casework.is_sampled(row) else ""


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
