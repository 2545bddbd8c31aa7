"""Which rows of a new export are already in the case."""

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


# Each supplier has its own run of these, and one can be paid twice.
_DOCUMENT_NUMBER = re.compile(
    r"inv|bill|doc|voucher|ref|che(que|ck)|order|^po(no|num|$)|receipt|rechnung|beleg|fa[ck]t|fattur|pi[eè]ce"
)
_OF_PAYING = re.compile(r"paid|pay(ment)?[\W_]?(date|ref|run|no|num|id)|bank|che(que|ck)|clear", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})")
_OWN_ID = re.compile(r"^(transaction|txn|tx|trans|tran|payment|transfer|edge|unique)")


class Overlap(NamedTuple):
    """Rows are the incoming file's."""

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
    ids = ledger.transactions["transaction_id"]
    if WRITTEN_ID not in ledger.transactions:
        return ids
    as_written = ledger.transactions[WRITTEN_ID]
    return as_written.where((as_written != "") | ids.str.startswith("row-"), ids)


def _has_true_ids(incoming: Ledger) -> bool:
    header = squeezed(incoming.id_header)
    return bool(_OWN_ID.match(header)) or not _DOCUMENT_NUMBER.search(header)


def find_overlap(case: Ledger, incoming: Ledger, parties: Indices) -> Overlap:
    """`parties` are the incoming rows' own, by the case's numbers. Equal rows are paired off one for one."""
    has_numbers = not is_numbered(case) and not is_numbered(incoming)
    has_ids = has_numbers and _has_true_ids(incoming)
    is_dated = "date" in case.transactions and "date" in incoming.transactions
    is_signed = bool(case.settings)  # the earliest cases did not keep which amounts were negative
    old_ids, new_ids = (_without_zeros(written_ids(each)) for each in (case, incoming))
    rows = np.flatnonzero(old_ids.isin(new_ids) if has_numbers else np.isin(case.graph.amount, incoming.graph.amount))
    old = _values(case, rows, case.graph.parties_of(rows), is_dated, is_signed)
    new = _values(incoming, np.arange(incoming.graph.row_count), parties, is_dated, is_signed)
    if has_numbers:
        old["id"], new["id"] = old_ids.iloc[rows].to_numpy(), new_ids.to_numpy()
    if has_ids:
        old["cost"], new["cost"] = case.graph.cost[rows], incoming.graph.cost

    known, matched = _paired(old, new)
    same_in_the_main = int(known.sum())
    if not has_ids:
        for header in _telling_headers(case, incoming, rows, only_of_paying=has_numbers and is_dated):
            old[f"own {header}"] = _comparable(case.transactions[header].iloc[rows])
            new[f"own {header}"] = _comparable(incoming.transactions[header])
        known, matched = _paired(old, new)
    reused = ~known & _also_in(old, new, ["id"]) & (new_ids != "").to_numpy() if has_numbers else np.zeros_like(known)
    return Overlap(
        known,
        changed=_changed(old["id"], new["id"], known, matched, rows) if has_ids else [],
        reused=np.flatnonzero(reused),
        paid_again=np.flatnonzero(reused & _also_in(old, new, ["id", "party 1", "amount"]) if reused.any() else reused),
        look_alikes=same_in_the_main - int(known.sum()),
        is_guess=not has_ids and not is_dated,
    )


def _without_zeros(ids: pd.Series) -> pd.Series:
    """A spreadsheet takes the leading zeros off a number."""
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
    """Equal for a number or a date, whichever way a spreadsheet has written it again."""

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
    values = pd.DataFrame({f"party {role}": line for role, line in enumerate(parties)})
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


def _changed(
    old_ids: pd.Series, new_ids: pd.Series, known: Flags, matched: Flags, rows: Indices
) -> list[tuple[int, int]]:
    """A further line under a known id is new, not changed, if the export has all the known lines too."""
    unmatched = dict(zip(old_ids[~matched], rows[~matched].tolist(), strict=True))
    unmatched.pop("", None)
    return [(row, unmatched[name]) for row, name in new_ids[~known & new_ids.isin(unmatched)].items()]
