"""Which rows of a new export are already in the case.

Each side becomes a table of the values by which a row is known, and equal rows are paired off one for one.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayesprobe._ingest.table.columns import squeezed
from bayesprobe._network.graph import Flags, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger, own_headers
from bayesprobe._network.notices import Kind

# Columns that differ from one export of the same row to the next.
_VOLATILE = re.compile(
    r"^\W*(row|line|index|no|n|seq|column \d+)?\W*$|\b(row|line) ?(no|num)|balance|export|printed|run date|status",
    re.IGNORECASE,
)
# Headers of document numbers. Each supplier has its own run of these, and one can be paid twice.
_DOCUMENT_NUMBER = re.compile(
    r"inv|bill|doc|voucher|ref|che(que|ck)|order|^po(no|num|$)|receipt|rechnung|beleg|fa[ck]t|fattur|pi[eè]ce"
)
# Headers that say how or when an invoice was paid.
_OF_PAYING = re.compile(r"paid|pay(ment)?[\W_]?(date|ref|run|no|num|id)|bank|che(que|ck)|clear", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})")
_OWN_ID = re.compile(r"^(transaction|txn|tx|trans|tran|payment|transfer|edge|unique)")


class Overlap(NamedTuple):
    """How the incoming file's rows stand to the case's."""

    known: Flags
    changed: list[tuple[int, int]]  # a row, and the case's row that has its id but other values
    reused: Indices  # new rows whose id or document number the case has too
    paid_again: Indices  # those of them that also have its payee and amount
    look_alikes: int  # new rows that differ from one in the case only in a further column
    is_guess: bool  # with neither ids nor dates, a repeat looks just like a known row


def is_numbered(ledger: Ledger) -> bool:
    """Whether the ids were made up by the reader."""
    return ledger.has_notice(Kind.NUMBERED)


def written_ids(ledger: Ledger) -> pd.Series:
    """Each row's id as its file had it, before it was made unique."""
    ids = ledger.transactions["transaction_id"]
    if WRITTEN_ID not in ledger.transactions:
        return ids
    as_written = ledger.transactions[WRITTEN_ID]
    return as_written.where((as_written != "") | ids.str.startswith("row-"), ids)


def _has_true_ids(incoming: Ledger) -> bool:
    """Whether the id column names transactions, and not documents such as invoices."""
    header = squeezed(incoming.id_header)
    return bool(_OWN_ID.match(header)) or not _DOCUMENT_NUMBER.search(header)


def find_overlap(case: Ledger, incoming: Ledger, parties: Indices) -> Overlap:
    """Compares the two ledgers. `parties` are those of the incoming rows, as the case numbers its entities."""
    has_numbers = not is_numbered(case) and not is_numbered(incoming)
    has_ids = has_numbers and _has_true_ids(incoming)
    is_dated = "date" in case.transactions and "date" in incoming.transactions
    is_signed = bool(case.settings)  # the earliest cases did not keep which amounts were negative
    old_ids, new_ids = _without_zeros(written_ids(case)), _without_zeros(written_ids(incoming))

    could_match = old_ids.isin(new_ids) if has_numbers else np.isin(case.graph.amount, incoming.graph.amount)
    rows = np.flatnonzero(could_match)
    old = _values(case, rows, case.graph.parties_of(rows), is_dated, is_signed)
    new = _values(incoming, np.arange(incoming.graph.row_count), parties, is_dated, is_signed)
    if has_numbers:
        old["id"], new["id"] = old_ids.iloc[rows].to_numpy(), new_ids.to_numpy()
    if has_ids:
        old["cost"], new["cost"] = case.graph.cost[rows], incoming.graph.cost
    known, matched = _paired(old, new)

    alike_in_the_main = int(known.sum())
    if not has_ids:  # so further columns must tell equal payments apart
        for place, header in enumerate(_telling_headers(case, incoming, rows, has_numbers and is_dated)):
            old[place] = _comparable(case.transactions[header].iloc[rows])
            new[place] = _comparable(incoming.transactions[header])
        known, matched = _paired(old, new)

    reused = paid_again = np.zeros_like(known)
    if has_numbers:
        reused = ~known & (new_ids != "").to_numpy() & _also_in(old, new, ["id"])
    if reused.any():
        paid_again = reused & _also_in(old, new, ["id", "payee", "amount"])
    return Overlap(
        known,
        changed=_changed(old["id"][~matched], rows[~matched], new["id"][~known]) if has_ids else [],
        reused=np.flatnonzero(reused),
        paid_again=np.flatnonzero(paid_again),
        look_alikes=alike_in_the_main - int(known.sum()),
        is_guess=not has_ids and not is_dated,
    )


def _without_zeros(ids: pd.Series) -> pd.Series:
    """The ids without the leading zeros that a spreadsheet takes off a number."""
    return ids.str.replace(r"^0+(\d+)$", r"\1", regex=True) if ids.str.startswith("0").any() else ids


def _telling_headers(case: Ledger, incoming: Ledger, rows: Indices, only_of_paying: bool) -> list[str]:
    """The further columns that can tell two equal payments apart.

    With the same number and date it is one invoice, so only how and when it was paid can, once that is filled in.
    """
    shared = set(own_headers(case.transactions)) & set(own_headers(incoming.transactions))
    shared -= {"date", WRITTEN_ID, *case.graph.further}
    telling = [header for header in shared if not _VOLATILE.search(header.replace("_", " "))]
    if not only_of_paying:
        return telling
    return [each for each in telling if _OF_PAYING.search(each) and (case.transactions[each].iloc[rows] != "").all()]


def _comparable(cells: pd.Series) -> np.ndarray:
    """The cells, spelled so that a number or a date is equal however a spreadsheet has written it again."""

    def respelled(cell: str) -> str:
        if day := _NUMERIC_DATE.fullmatch(cell):
            return str(sorted(map(int, day.groups())))
        return cell.lstrip("0") if cell.isdecimal() else cell

    codes, distinct = pd.factorize(cells.fillna(""))
    return np.array([respelled(cell) for cell in distinct], object)[codes]


def _also_in(old: pd.DataFrame, new: pd.DataFrame, columns: list[str]) -> Flags:
    return new[columns].merge(old[columns].drop_duplicates(), "left", indicator=True)["_merge"].eq("both").to_numpy()


def _values(ledger: Ledger, rows: Indices, parties: Indices, is_dated: bool, is_signed: bool) -> pd.DataFrame:
    sign = np.where(np.isin(rows, ledger.negative_rows), -1, 1)
    payers, payees, *further = parties
    values = pd.DataFrame({"payer": payers, "payee": payees} | {f"party {at}": line for at, line in enumerate(further)})
    values["amount"] = ledger.graph.amount[rows] * (sign if is_signed else 1)
    if is_dated:
        values["date"] = ledger.transactions["date"].to_numpy("datetime64[s]")[rows].view(np.int64)
    return values


def _paired(old: pd.DataFrame, new: pd.DataFrame) -> tuple[Flags, Flags]:
    """Which new rows, and which old ones, have a partner. A row that is there twice needs two."""
    both = pd.concat([old, new], ignore_index=True)
    kind = both.groupby(list(both.columns), sort=False, dropna=False).ngroup().to_numpy()
    old_kind, new_kind = kind[: len(old)], kind[len(old) :]

    def partnered(own: Indices, other: Indices) -> Flags:
        turn = pd.Series(own).groupby(own).cumcount().to_numpy()
        return turn < np.bincount(other, minlength=len(kind))[own]

    return partnered(new_kind, old_kind), partnered(old_kind, new_kind)


def _changed(old_ids: pd.Series, old_rows: Indices, new_ids: pd.Series) -> list[tuple[int, int]]:
    """Pairs up, by id, the new and old rows that found no equal. A further line under a matched id is simply new."""
    row_of = dict(zip(old_ids, old_rows.tolist(), strict=True))
    row_of.pop("", None)
    return [(row, row_of[name]) for row, name in new_ids[new_ids.isin(row_of)].items()]
