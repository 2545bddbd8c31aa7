"""The numbers that a ledger quotes for a payment: the supplier's invoice, and the payer's own document."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger, own_headers

UNKNOWN = -1
_LOOK_ALIKE = str.maketrans("oil", "011")
_ROUNDED = r"^\d(?:[.,]\d+)?E\+\d+$"  # by a spreadsheet, so that many numbers became one
_NUMBER = r"(no|nr|num|number|id|ref|reference)"
_INVOICE = re.compile(
    rf"(supplier|vendor|external)?s?(invoice|inv|bill|receipt){_NUMBER}?|(supplier|vendor)s?(ref|reference)(no|number)?"
    rf"|rechnungs?{_NUMBER}?|rechnungsnummer|factuurnummer|(numero|no|n)?(de)?(facture|factura|fattura)"
)
_DOCUMENT = re.compile(
    rf"(accounting)?(document|doc|voucher|journal|cheque|check|beleg){_NUMBER}?|belegnummer"
    rf"|(transaction|trans|txn|payment|internal){_NUMBER}|ref|reference"
)


def _bare(header: str) -> str:
    return re.sub(r"[\W_]", "", header.lower())


def is_reference(header: str) -> bool:
    return bool(_INVOICE.fullmatch(_bare(header)) or _DOCUMENT.fullmatch(_bare(header)))


def invoices(ledger: Ledger) -> pd.Series | None:
    """Each row's invoice number, if the ledger has them."""
    return ledger.derived(_invoices)


def _invoices(ledger: Ledger) -> pd.Series | None:
    if (own := _own_column(ledger, _INVOICE)) is not None:
        return own
    return _ids_as_written(ledger) if _INVOICE.fullmatch(_bare(ledger.id_header)) else None


def documents(ledger: Ledger) -> pd.Series | None:
    """Each row's document number, if the ledger has them. Rows that share a transaction id are one document too."""
    return ledger.derived(_documents)


def _documents(ledger: Ledger) -> pd.Series | None:
    if (own := _own_column(ledger, _DOCUMENT)) is not None:
        return own
    repeats = WRITTEN_ID in ledger.transactions
    return _ids_as_written(ledger) if repeats and not _INVOICE.fullmatch(_bare(ledger.id_header)) else None


def _own_column(ledger: Ledger, pattern: re.Pattern[str]) -> pd.Series | None:
    """The first column of numbers under such a header. One that says "yes" or names a kind is passed over."""
    for header in own_headers(ledger.transactions):
        written = ledger.transactions[header]
        if pattern.fullmatch(_bare(header)) and written.iloc[:: 1 + len(written) // 1000].str.contains(r"\d\d").any():
            return written
    return None


def _ids_as_written(ledger: Ledger) -> pd.Series:
    ids = ledger.transactions["transaction_id"]
    written = ledger.transactions.get(WRITTEN_ID, ids)
    return written.where(written != "", ids)  # it is blank for a file that was added with no repeats


def codes(written: pd.Series | None, count: int) -> Indices:
    """A code for each row, equal for equal numbers. UNKNOWN for a blank, and for a word such as "none"."""
    if written is None:
        return np.full(count, UNKNOWN)
    return pd.factorize(written.where(written.str.contains("[1-9]") & ~written.str.contains(_ROUNDED)))[0]


def digits(written: pd.Series) -> pd.Series:
    """What is left of a number however it is retyped: "A-771", "A771" and "0771" are all "771"."""
    return written.str.replace(f"{_ROUNDED}|[^0-9]+", "", regex=True).str.lstrip("0")


def could_be_retyped(one: str, other: str) -> bool:
    """Whether numbers with the same digits may be one. A letter may be dropped or added, but 771A is not 771B."""
    parts = [[part.lstrip("0") for part in re.findall("[0-9]+", text)] for text in (one, other)]
    if min(map(len, parts)) > 1 and parts[0] != parts[1]:  # 1-12 and 11-2
        return False
    shorter, longer = sorted((re.sub(r"[\W\d_]", "", text).lower() for text in (one, other)), key=len)
    return shorter in longer


def could_be_mistyped(one: str, other: str) -> bool:
    """Whether they differ by a swap, a letter for a digit, or a part left off. The next number does not count."""
    bare = (re.sub(r"[\W_]", "", text).lower().translate(_LOOK_ALIKE).lstrip("0") for text in (one, other))
    shorter, longer = sorted(bare, key=len)
    if len(shorter) == len(longer):
        return sorted(shorter) == sorted(longer) and sum(map(str.__ne__, shorter, longer)) <= 2
    return len(shorter) >= 3 and (longer.startswith(shorter) or longer.endswith(shorter))


def counts(written: pd.Series) -> Floats:
    """The last digits as a number, to tell whether one follows another. NaN where there are none."""
    last = digits(written).str[-12:]
    return pc.cast(pa.array(last.where(last != "")), pa.float64()).to_numpy(zero_copy_only=False)
