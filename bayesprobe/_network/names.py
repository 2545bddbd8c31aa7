"""Comparing the names of firms, whatever their letter case, punctuation and legal form."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rapidfuzz import fuzz, process

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Ledger

_LEGAL_FORMS = (
    "ltd|limited|plc|llp|llc|lp|inc|incorporated|corp|corporation|co|company|and|gmbh|mbh|ag|kg|ug|sa|sas|sarl|srl|spa|"
    "sl|bv|nv|ab|as|aps|oy|pty|pvt|pte|sdn|bhd|kk|ltda|cic"
)
_ENDS_IN_A_FORM = re.compile(rf"\w[ ,]+({_LEGAL_FORMS})\W*$", re.IGNORECASE)
_SAME_FORM = {"limited": "ltd", "incorporated": "inc", "corporation": "inc", "corp": "inc", "mbh": "gmbh"}
_NO_FORM = ("co", "company", "and")
NEARLY_THE_SAME = 92  # out of 100
_NEIGHBOURS = 3  # in alphabetical order
_SHORTEST = 4


class Pairs(NamedTuple):
    one: Indices
    other: Indices
    likeness: Floats  # out of 100

    @classmethod
    def joined(cls, parts: list["Pairs"]) -> "Pairs":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def _words(names: pa.Array | pa.ChunkedArray) -> pa.Array:
    names = names.combine_chunks() if isinstance(names, pa.ChunkedArray) else names
    words = pc.fill_null(names, "")
    if not pc.all(pc.string_is_ascii(words)).as_py():
        words = pc.replace_substring_regex(pc.utf8_normalize(words, "NFKD"), r"[\p{Mn}’]+", "")
    words = pc.replace_substring(pc.replace_substring(pc.utf8_lower(words), ".", ""), "'", "")
    # A single space is left alone, since replacing each one takes most of the time.
    gaps = r" ?[^\p{L}\p{N}\p{M} ][^\p{L}\p{N}\p{M}]*|  [^\p{L}\p{N}\p{M}]*"
    return pc.utf8_trim_whitespace(pc.replace_substring_regex(words, gaps, " "))


def plain(names: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Each name as it is compared: "The Acme Co., Ltd." and "ACME" are both "acme"."""
    return pc.replace_substring_regex(_words(names), rf"^the |( ({_LEGAL_FORMS}))+$", "")


def has_legal_form(name: str) -> bool:
    return bool(_ENDS_IN_A_FORM.search(name.replace(".", "")))


def legal_forms(names: pa.Array) -> list[str]:
    """The form that each name ends in, such as "ltd" for "Limited", or else nothing."""
    forms = set(_LEGAL_FORMS.split("|")).difference(_NO_FORM)
    endings = (name.partition(" ")[2].rpartition(" ")[2] for name in _words(names).to_pylist())
    return [_SAME_FORM.get(word, word) if word in forms else "" for word in endings]


def names_of(ledger: Ledger) -> pa.Array:
    """Each entity's name, or its id where it has none."""
    entities = ledger.entities
    if "name" not in entities:
        return ledger.entity_ids
    return pa.array(entities["name"].where(entities["name"].fillna("") != "", entities["entity"]))


def plain_names(ledger: Ledger) -> pa.Array:
    return plain(names_of(ledger))


def alike(ledger: Ledger) -> Pairs:
    """Entities with nearly the same name. Only neighbours in alphabetical order are compared, to keep it quick."""
    names = ledger.derived(plain_names)
    is_name = np.asarray(pc.match_substring_regex(names, r"\p{L}{2}")) & (pc.utf8_length(names).to_numpy() >= _SHORTEST)
    named = np.flatnonzero(is_name)
    order = named[pc.sort_indices(names.take(named)).to_numpy()]
    in_order = names.take(order)
    starts = pc.utf8_slice_codeunits(in_order, 0, 2)
    digits = pc.replace_substring_regex(in_order, r"\D+", "")
    found = [Pairs(order[:0], order[:0], np.empty(0))]
    for gap in range(1, min(_NEIGHBOURS + 1, len(order))):
        # Names that differ in a number, such as "Store 12" and "Store 13", are meant to differ.
        comparable = pc.and_(pc.equal(starts[:-gap], starts[gap:]), pc.equal(digits[:-gap], digits[gap:]))
        at = np.flatnonzero(np.asarray(comparable))
        likeness = process.cpdist(in_order.take(at).to_pylist(), in_order.take(at + gap).to_pylist(), scorer=fuzz.ratio)
        close = likeness >= NEARLY_THE_SAME
        found.append(Pairs(order[at[close]], order[at[close] + gap], likeness[close]))
    return Pairs.joined(found)
