"""Which column names the amount's currency, and which only looks as if it does."""

import re
from difflib import SequenceMatcher

import numpy as np

from bayesprobe._ingest.table.columns import ColumnMap, quoted, spaced, squeezed, words_of
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.values.currencies import CRYPTO_UNITS, currency_of, is_currency_code, is_unmistakable
from bayesprobe._ingest.values.number_shapes import shape_of

_CURRENCY_WORDS = {"currency", "ccy", "curr", "cur"}
_TOKEN_WORDS = {"token", "coin", "symbol"}
_HINT = re.compile(
    r"asset|symbol|ticker|(?<!business)unit|denom|crypto|devise|w(ä|ae|a)hrung|wkz|waers|moneda|moeda|divisa|[vw]alut"
    r"|валют"
)
# Words that tie a currency column to one of several amounts, as "Receiving Currency" goes with "Amount Received".
_KINDS = (
    "receiv|bought|buy|credit",
    "pay|paid|sent|send|sold|sell|debit",
    "foreign|fx|orig|doc|source|fc$",
    "local|base|home|report|account|lc$|settle|billing",
    "fee|commission|charge",
    "target|dest",
)
_OTHER_THING = re.compile(
    r"\borg|\bby\b|agency|business|department|dept|office|team|division|region|program|category|class"
)
_A_SUM = re.compile(r"amount|amt|value|total|sum|betrag|umsatz|montant|importe|valor|bedrag")
_MONEY_TOO = re.compile(r"fee|commission|charge|price|balance|paid|received|sent|sold|bought|debit|credit|foreign")
_NO_SUM = re.compile(r"\b(no|nr|num|number|id|code|terms|days|rate|ref|reference)\b")
_A_PART = re.compile(r"\b(vat|tax|gst|discount|mwst|tva|iva)\b")  # of the amount, and so in its currency
_BEST_KNOWN = frozenset(("USD", "EUR", "GBP", "JPY", "CHF", "BTC", "ETH"))
_STEM = 5  # letters that two headers share, as "Idevise" and "Montantdevise" do


def currency_columns(mapping: ColumnMap, sample: Sample, wanted: str | None) -> list[str]:
    """The columns of currencies that could belong to the amount. Any other that looks like one gets a notice."""
    amount = mapping.found["amount"]
    named = mapping.found.get("currency")
    free = mapping.free_headers
    coded = [*(header for header in free if _holds_codes(header, sample)), *filter(None, [named])]
    sums = [header for header in free if header not in coded and sample.is_numeric(header)] if coded else []
    kept = []
    for header in coded:
        is_named = header == named or (wanted or "").upper() in sample.values(header)
        if reason := _why_not(header, amount, sums, sample, is_named):
            listed = quoted(sample.values(header)[:3])
            after_all = " after all" if header == named else ""  # an earlier notice took it by its header
            text = f'"{header}" ({listed}) was not read as the currency{after_all}, since {reason}.'
            mapping.notice(f'{text} If it is, choose it (--column "currency={header}").')
        else:
            kept.append(header)
    return [header for header in kept if _kinds(header) & _kinds(amount)] or kept


def _holds_codes(header: str, sample: Sample) -> bool:
    values = sample.values(header)
    if not values or sample.is_numeric(header):
        return False
    if _names_units(header) or _holds_tokens(header, sample) or all(map(is_currency_code, values)):
        return True
    # A local short form or a retired code, such as TL or DEM, must not hide the others.
    sure = sum(map(is_unmistakable, values))
    is_borne_out = sure > 1 or all(map(currency_of, values)) or bool(_HINT.search(squeezed(header)))
    return 2 * sure >= len(values) and is_borne_out


def _names_units(header: str) -> bool:
    return not _CURRENCY_WORDS.isdisjoint(words_of(header)) or _names_tokens(header)


def _names_tokens(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & {"token", "coin"}) and words <= _TOKEN_WORDS


def _holds_tokens(header: str, sample: Sample) -> bool:
    return share(cell.upper() in CRYPTO_UNITS for cell in sample.cells(header)) >= 0.5


def _why_not(header: str, amount: str, sums: list[str], sample: Sample, is_named: bool) -> str:
    is_vouched = is_named or _names_units(header) or _HINT.search(squeezed(header))
    values = sample.values(header)
    is_another_thing = _OTHER_THING.search(header.lower()) and _BEST_KNOWN.isdisjoint(values)
    if not is_vouched and (is_another_thing or not any(map(is_unmistakable, values))):
        return "such codes mean other things too"
    if (_names_tokens(header) or _holds_tokens(header, sample)) and _written_as_money(amount, sample):
        return "the amounts have a currency of their own"
    if _kinds(header) & _kinds(amount):
        return ""
    owner = next((other for other in sums if _goes_with(header, other, amount, sample)), None)
    return f'it seems to belong to "{owner}"' if owner else ""


def _written_as_money(amount: str, sample: Sample) -> bool:
    units = (shape_of(value).currency for value in sample.values(amount)[:50])
    return share(unit and unit not in CRYPTO_UNITS for unit in units) > 0.5


def _goes_with(header: str, other: str, amount: str, sample: Sample) -> bool:
    shares_a_stem = _shared(header, other) >= max(_STEM, _shared(header, amount) + 1)
    if _A_PART.search(spaced(other)) and not _A_PART.search(spaced(header)):
        return False
    if _kinds(header) & _kinds(other) and _is_a_sum(other, sample):
        return True
    if shares_a_stem and _A_SUM.search(squeezed(other)) and not _is_bare(header):
        return True
    filled = np.array([bool(cell) for cell in sample.cells(header)])
    return bool((sample.nonzero(amount) & ~filled).any() and (filled == sample.nonzero(other)).all())


def _is_a_sum(header: str, sample: Sample) -> bool:
    """Whether a column of numbers holds money, and not a year, an account or a payment run."""
    has_cents = any(re.search(r"[.,]\d\d$", value) for value in sample.values(header))
    is_named_so = _A_SUM.search(squeezed(header)) or _MONEY_TOO.search(squeezed(header))
    return bool(has_cents or is_named_so) and not _NO_SUM.search(header.lower())


def _is_bare(header: str) -> bool:
    """Whether it says "currency" and no more, in some language, and so is the amount's."""
    return squeezed(header) in _CURRENCY_WORDS or bool(re.fullmatch(f"({_HINT.pattern})[ae]?", squeezed(header)))


def _shared(one: str, other: str) -> int:
    """The longest run of letters in both, leaving aside the words that only say that it is a currency."""
    one, other = (re.sub("currency|code|transaction", "", squeezed(each)) for each in (one, other))
    return SequenceMatcher(None, one, other).find_longest_match().size


def _kinds(header: str) -> set[str]:
    return {kind for kind in _KINDS for word in words_of(header) if re.match(kind, word)}
