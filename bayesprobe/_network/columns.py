"""What the further columns of either file hold, and which of them nothing should be learned from."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger, own_headers
from bayesprobe._network.references import is_reference

_IDENTIFYING = (
    "id|ids|uuid|guid|key|ref|reference|name|names|surname|forename|alias|iban|bic|swift|ssn|tin|ein|duns|lei|"
    "phone|telephone|mobile|fax|email|address|street|zip|postcode|url|website|passport"
)
_ID_HEADER = re.compile(rf"\b({_IDENTIFYING})\b|\w (no|nr|num|number)$|\b(account|acct|vat)$|sort code|postal code")
_ANSWER_HEADER = re.compile(
    r"fraud|corrupt|improper|launder|illicit|guilty|convict|"
    r"\b((label|verdict|outcome|finding|result|answer)s?|truth|class|target|bad|sar|confirmed)\b"
)
_ANSWER_VALUES = {"fraud", "fraudulent", "corrupt", "improper", "illicit", "guilty"}
_PROTECTED_HEADER = re.compile(
    r"ethnic|religio|nationalit|citizenship|disab|pregnan|birth|marital|minority|wom[ae]n|veteran|salutation|"
    r"\b(sex|gender|bame|lgbt|race|caste|faith|dob|sexual|political|union|age)\b"
)
# A ledger that was exported after its audits, or that was labelled for a test, has these too.
_AFTERMATH_HEADER = re.compile(
    r"disallow|irregular|recover|overpa|chargeback|suspicious|anomalous|anomaly$|"
    r"clawback|writ(e|ten) off|police|referred|exception|"
    r"\b(audit|audited|auditor|investigation|investigated|errors?|duplicates?|y|gt)\b"
)
_ANSWER_PHRASE = re.compile(r"\b(fraud|fraudulent|corrupt|improper|proper|illicit|guilty)\b")
_PERSONAL_HEADER = re.compile(
    r"\b(surname|forename|iban|ssn|tin|ein|phone|telephone|mobile|fax|email|address|street|url|passport|uuid|guid)\b"
    r"|\b(invoice|inv|document|doc|voucher|receipt|transaction|cheque|row|line)( (no|nr|num|number|id|ref|reference))?$"
)
_REMARKS_HEADER = re.compile(r"\b(notes?|comments?|remarks?|memo)\b")
_CODE_HEADER = re.compile(
    r"\b(id|code|no|nr|num|number|type|kind|category|class|group|centre|center|account|gl|mode|method|office|branch|"
    r"region|department|dept|mcc|zip|postcode|indicator)$|\bmode\b"
)
_LEVELS = {"very low": 0, "low": 1, "medium": 2, "moderate": 2, "high": 3, "very high": 4, "critical": 5}
_LEVELS |= dict.fromkeys(["no", "n", "false"], 0) | dict.fromkeys(["yes", "y", "true"], 4)
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Column:
    """One of a file's further columns, with what decides whether and how learning may use it."""

    header: str
    codes: Indices  # each line's place in `values`, or -1 where it is blank
    values: pd.Index
    numbers: Floats | None
    unsuitable: str  # why nothing can be learned from it, or empty
    looks_like_answer: bool

    @property
    def words(self) -> str:
        return _words(self.header)

    @property
    def looks_protected(self) -> bool:
        return bool(_PROTECTED_HEADER.search(self.words))

    @property
    def needs_permission(self) -> bool:
        """Whether the analyst has to allow it before anything is learned from it."""
        return self.looks_like_answer or self.looks_protected

    @property
    def is_code(self) -> bool:
        """Whether its values name things, even if they are written as numbers."""
        return self.numbers is None or bool(_CODE_HEADER.search(self.words))


def entity_columns(ledger: Ledger) -> list[Column]:
    return ledger.derived(_entity_columns)


def transaction_columns(ledger: Ledger) -> list[Column]:
    return ledger.derived(_transaction_columns)


def _entity_columns(ledger: Ledger) -> list[Column]:
    return [_entity_column(header, ledger.entities) for header in own_headers(ledger.entities)]


def _transaction_columns(ledger: Ledger) -> list[Column]:
    standard = {"date", WRITTEN_ID, *ledger.graph.further}
    headers = [header for header in own_headers(ledger.transactions) if header not in standard]
    return [_transaction_column(header, ledger) for header in headers]


def _entity_column(header: str, entities: pd.DataFrame) -> Column:
    codes, values = coded(entities[header])
    numbers = _numbers(codes, values) if len(values) > 2 else None
    given = int(np.sum(codes >= 0))
    is_id = _ID_HEADER.search(_words(header)) or entities[header].equals(entities["entity"])
    if _is_constant(codes, values):
        unsuitable = "it is the same for every entity"
    elif is_id or _is_serial(given, values, numbers):
        unsuitable = "it looks like an id, a name or an address"
    elif numbers is None and len(values) > max(10, given / 3):
        unsuitable = "nearly every value is different"
    else:
        unsuitable = ""
    says_fraud = len(values) <= 5 and any(value.lower() in _ANSWER_VALUES for value in values)
    return Column(header, codes, values, numbers, unsuitable, says_fraud or bool(_ANSWER_HEADER.search(_words(header))))


def _transaction_column(header: str, ledger: Ledger) -> Column:
    """Judges a column. An id of something that many rows share, such as an office, is a code to learn from."""
    codes, values = coded(ledger.transactions[header])
    if header == ledger.score_header:
        return Column(header, codes, values, scores_in(values)[codes], "", looks_like_answer=False)
    words = _words(header)
    given = int(np.sum(codes >= 0))
    is_code = _CODE_HEADER.search(words) or _ID_HEADER.search(words)
    is_varied = len(values) > max(10, given / 3)
    has_references = is_reference(header) and len(values) > 30
    is_id = _PERSONAL_HEADER.search(words) or has_references or (is_varied and is_code)
    numbers = _numbers(codes, values) if len(values) > 2 and not is_id else None
    if _is_constant(codes, values):
        unsuitable = "it is the same for every transaction"
    elif is_id or _is_serial(given, values, numbers):
        unsuitable = "it looks like an id or an address"
    elif (numbers is None and is_varied) or _REMARKS_HEADER.search(words):
        unsuitable = "it looks like free text"
    else:
        unsuitable = ""
    says_fraud = len(values) <= 12 and any(_ANSWER_PHRASE.search(value.lower()) for value in values)
    is_answer = says_fraud or bool(_ANSWER_HEADER.search(words) or _AFTERMATH_HEADER.search(words))
    return Column(header, codes, values, numbers, unsuitable, is_answer)


def scores_in(values: pd.Index) -> Floats:
    """Another system's scores, as numbers or as levels such as "high". NaN for any other, and one more NaN last."""
    numbers = _parsed(values)
    levels = values.str.lower().map(_LEVELS).to_numpy(float, na_value=np.nan)
    return np.append(numbers if np.isnan(numbers).sum() <= np.isnan(levels).sum() else levels, np.nan)


def coded(written: pd.Series) -> tuple[Indices, pd.Index]:
    """Each line's place among the different values, or -1 where it is blank, and those values."""
    stripped = written.astype("str").str.strip()
    return pd.factorize(stripped.where(stripped != ""))


def _is_constant(codes: Indices, values: pd.Index) -> bool:
    return len(values) == 0 or (len(values) == 1 and bool(np.all(codes == 0)))


def _words(header: str) -> str:
    """The header as lower-case words: "VendorID" and "vendor_id" are both "vendor id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.removesuffix(" (as written)"))
    return re.sub(r"[\W_]+", " ", spaced).strip().lower()


def _numbers(codes: Indices, values: pd.Index) -> Floats | None:
    numbers = _parsed(values)
    if np.mean((~np.isnan(numbers) | is_missing(values))[codes[codes >= 0]]) < _NEARLY_ALL:
        return None
    return np.append(numbers, np.nan)[codes]


def is_missing(values: pd.Index) -> Flags:
    return values.str.lower().isin(["n/a", "na", "nan", "null", "none", "-", "?", "unknown"])


def _parsed(texts: pd.Index) -> Floats:
    """Each text as a number, or NaN. Only their order matters, so units are dropped and dates count as numbers."""
    written = pa.array(texts, pa.large_string())
    bare = pc.replace_substring_regex(written, r"^(\d{4})-(\d\d)-(\d\d)([ T].*)?$", r"\1\2\3")
    bare = pc.replace_substring_regex(bare, r"[\p{Sc}%\s']", "")
    if pc.any(pc.match_substring_regex(bare, r",(\d{1,2}|\d{4,})$")).as_py():  # a decimal comma
        bare = pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", ".")
    bare = pc.replace_substring(bare, ",", "")
    is_number = pc.match_substring_regex(bare, _NUMBER)
    return pc.cast(pc.if_else(is_number, bare, None), pa.float64()).to_numpy(zero_copy_only=False)


def _is_serial(given: int, values: pd.Index, numbers: Floats | None) -> bool:
    """Whether they are whole numbers that never repeat, and either count upwards or are all of one length."""
    never_repeat = 10 <= given <= len(values)
    if numbers is None or not never_repeat or not values.str.isdigit().all():
        return False
    return bool(np.nanmax(numbers) - np.nanmin(numbers) < 2 * given or values.str.len().nunique() == 1)
