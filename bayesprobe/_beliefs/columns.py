"""Which further columns of the entities file can be learned from, and which to warn of."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._beliefs.model import Model
from bayesprobe._network.graph import Floats
from bayesprobe._network.ledger import Ledger, own_headers

_IDENTIFYING = (
    "id|ids|uuid|guid|key|ref|reference|name|names|surname|forename|alias|iban|bic|swift|ssn|tin|ein|duns|lei|"
    "phone|telephone|mobile|fax|email|address|street|zip|postcode|url|website|passport"
)
_ID_HEADER = re.compile(rf"\b({_IDENTIFYING})\b|\w (no|nr|num|number)$|\b(account|acct|vat)$|sort code|postal code")
_ANSWER_HEADER = re.compile(
    r"fraud|corrupt|improper|launder|illicit|guilty|convict|"
    r"\b(label|truth|verdict|outcome|finding|result|answer|class|target|bad|sar|confirmed)\b"
)
_ANSWER_VALUES = {"fraud", "fraudulent", "corrupt", "improper", "illicit", "guilty"}
_PROTECTED_HEADER = re.compile(
    r"ethnic|religio|nationalit|citizenship|disab|pregnan|birth|marital|"
    r"\b(sex|gender|race|caste|faith|dob|sexual|political|union)\b|^age$"
)
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    texts: pd.Series  # NaN where blank
    numbers: Floats | None
    unsuitable: str  # why nothing can be learned from it, or empty
    looks_like_answer: bool
    looks_protected: bool

    def is_used_by(self, model: Model) -> bool:
        return model.learn and not self.unsuitable and self.header not in model.ignore


def columns_of(ledger: Ledger) -> list[Column]:
    return ledger.derived(_columns)


def answer_warnings(ledger: Ledger, model: Model) -> list[str]:
    return [
        f'Learning uses the column "{column.header}", which looks like the answer. If it was filled in after audits, '
        "results will flatter the model: ignore it (--ignore)."
        for column in columns_of(ledger)
        if column.looks_like_answer and column.is_used_by(model)
    ]


def _columns(ledger: Ledger) -> list[Column]:
    return [_column(header, ledger.entities) for header in own_headers(ledger.entities)]


def _column(header: str, entities: pd.DataFrame) -> Column:
    stripped = entities[header].astype("str").str.strip()
    texts, words = stripped.where(stripped != ""), _words(header)
    given = texts.dropna()
    distinct = given.unique()
    numbers = _numbers(texts) if len(distinct) > 2 else None
    if len(distinct) == 0 or (len(distinct) == 1 and len(given) == len(texts)):
        unsuitable = "it is the same for every entity"
    elif _ID_HEADER.search(words) or texts.equals(entities["entity"]) or _is_serial(given, len(distinct), numbers):
        unsuitable = "it looks like an id, a name or an address"
    elif numbers is None and len(distinct) > max(10, len(given) / 3):
        unsuitable = "nearly every value is different"
    else:
        unsuitable = ""
    says_fraud = len(distinct) <= 5 and any(value.lower() in _ANSWER_VALUES for value in distinct)
    is_answer = says_fraud or bool(_ANSWER_HEADER.search(words))
    return Column(header, texts, numbers, unsuitable, is_answer, bool(_PROTECTED_HEADER.search(words)))


def _words(header: str) -> str:
    """ "VendorID" and "vendor_id" are both "vendor id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.removesuffix(" (as written)"))
    return re.sub(r"[\W_]+", " ", spaced).strip().lower()


def _numbers(texts: pd.Series) -> Floats | None:
    """Only their order matters, so signs of money and marks between thousands are dropped. Dates count as numbers."""
    written = pa.array(texts)
    bare = pc.replace_substring_regex(written, r"^(\d{4})-(\d\d)-(\d\d)([ T].*)?$", r"\1\2\3")
    bare = pc.replace_substring_regex(bare, r"[\p{Sc}%\s']", "")
    if pc.any(pc.match_substring_regex(bare, r",(\d{1,2}|\d{4,})$")).as_py():  # a decimal comma
        bare = pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", ".")
    bare = pc.replace_substring(bare, ",", "")
    is_number = pc.match_substring_regex(bare, _NUMBER)
    is_missing = pc.is_in(pc.utf8_lower(bare), pa.array(["n/a", "na", "nan", "null", "none", "-", "?", "unknown"]))
    if pc.mean(pc.or_(is_number, is_missing)).as_py() < _NEARLY_ALL:
        return None
    return pc.cast(pc.if_else(is_number, bare, None), pa.float64()).to_numpy(zero_copy_only=False)


def _is_serial(given: pd.Series, distinct: int, numbers: Floats | None) -> bool:
    """Whole numbers that never repeat, and either count upwards or are all of one length."""
    if numbers is None or len(given) < 10 or distinct < len(given) or not given.str.isdigit().all():
        return False
    return bool(np.nanmax(numbers) - np.nanmin(numbers) < 2 * distinct or given.str.len().nunique() == 1)
