"""Ids are text: 007 is not 7, and NA is a name."""

import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct, surely_unique
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import byte_lengths, content_of, flags, holds_only, is_blank, text_array
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted

# A character that is quick to look for, and the pattern of an id that has it -> what is wrong with such ids.
_SUSPECT_IDS = {
    ("+", r"^\d(\.\d+)?E\+\d+$"): "look like long numbers that Excel has rounded, so different ids may have become one",
    ("0", r"^\d{14,15}0{2,}$"): "look like long numbers whose last digits a spreadsheet has turned to zeros",
    ("l", r"(?i)(^| )total$"): "could be total rows, but were kept as parties because they do not add up like one",
    ("\n", r"\n"): "hold a line break, which can mean that a stray quote has joined two rows",
}


def canonical(ids: pa.Array) -> pa.Array:
    """One spelling for ids that look the same: accents composed, and no-break spaces made plain."""
    if holds_only(ids, "\0", "\x7f"):
        return ids
    special = ~flags(pc.string_is_ascii(ids))
    mended = [unicodedata.normalize("NFC", text).replace("\xa0", " ") for text in ids.filter(special).to_pylist()]
    return pc.replace_with_mask(ids, special, text_array(mended))


def notice_suspect_ids(sheet: Sheet, ids: pa.Array) -> None:
    is_long = byte_lengths(ids).max(initial=0) > 15
    for (telltale, pattern), worry in _SUSPECT_IDS.items():
        if (telltale == "0" and not is_long) or ord(telltale) not in content_of(ids):
            continue
        if len(suspects := ids.filter(pc.match_substring_regex(ids, pattern))):
            sheet.notice(f'some ids, such as "{suspects[0].as_py()[:80]}", {worry}.')


def transaction_ids(sheet: Sheet) -> tuple[pa.Array, pa.Array | None]:
    """A unique id for every row, and the ids as written if any had to change."""
    if "transaction_id" not in sheet.roles:
        sheet.notice("there is no id column, so the transactions were numbered from 1.", Kind.NUMBERED)
        return pc.cast(pa.array(np.arange(1, len(sheet.table) + 1)), pa.large_string()), None
    written = sheet.column("transaction_id")
    changed = is_blank(written)
    if not changed.any() and surely_unique(written):
        return written, None
    values, value_of = distinct(written)
    if len(values) == len(written) and not changed.any():
        return written, None

    changed[1:] |= value_of[1:] <= np.maximum.accumulate(value_of)[:-1]  # seen on an earlier row
    rows = np.flatnonzero(changed)
    taken = set(values.to_pylist())
    copies: dict[str, int] = {}
    fresh = []
    for row, old in zip(rows.tolist(), written.take(rows).to_pylist(), strict=True):
        base = new = old or f"row-{row + 1}"
        while new in taken:
            copies[base] = copies.get(base, 1) + 1
            new = f"{base}-{copies[base]}"
        taken.add(new)
        fresh.append(new)
    sheet.notice(
        f"{counted(len(rows), 'repeated or blank transaction id')} made unique, such as {fresh[0]} "
        f"({sheet.lines(rows)}). Every row was kept, with its id as written in original_transaction_id."
    )
    return pc.replace_with_mask(written, changed, text_array(fresh)), written
