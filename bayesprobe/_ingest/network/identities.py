"""Ids that do not stand for one entity each: placeholders, two numberings in one file, and lost zeros."""

import hashlib
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.table.columns import quoted, squeezed
from bayesprobe._ingest.table.party_doubts import BLANK
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import flags, is_blank, text_array
from bayesprobe._numbers import counted

Sheets = tuple[Sheet, Sheet | None]  # the transactions and the entities
_HIDDEN = re.compile(
    r"redact|withheld|anonymi[sz]ed|personal (data|information|details)|name removed|not disclosed|undisclosed|"
    r"^\W*(confidential|anonymous|private (individual|person)|individual|various|misc(ellaneous)?|sundry|x{3,})"
    r"( (suppliers?|vendors?|payees?|creditors?))?\W*$|one[- ]?(time|off) (vendor|supplier|payee)|^\*{3,}$",
    re.IGNORECASE,
)
_MISSING = re.compile(
    r"\W*(null|none|nan|n/a|unknown|not (available|applicable|known)|tbc|blank|\\N|[-?.]+)\W*", re.IGNORECASE
)
_BUYER = re.compile(r"customer|client|buyer|department|employee|user|member|store|company|entity|directorate")
_SELLER = re.compile(r"vendor|supplier|merchant|seller|creditor|product|provider")
_PREFIXES = {"source": "payer ", "target": "payee "}


def with_own_identities(sheet: Sheet, listing: Sheet | None) -> Sheets:
    sample = Sample(sheet.table)
    _question_placeholders(sheet, sample)
    listing = listing and _with_zeros_matched(sheet, listing, sample)
    _question_lost_zeros(sheet, sample)
    if sheet.options.unnamed:
        sheet, listing = _with_unnamed_apart(sheet, listing)
    if sheet.options.separate_ids:
        return _with_sides_apart(sheet, listing)
    _question_numbering(sheet, sample)
    return sheet, listing


def _with_column(sheet: Sheet, role: str, column: pa.Array) -> Sheet:
    return sheet.over(replace(sheet.table, columns=sheet.table.columns | {sheet.roles[role]: column}))


def _also_listed(listing: Sheet | None, new_ids: pa.Array, old_ids: pa.Array) -> Sheet | None:
    """Gives each new id a copy of the row that lists its old one, if any does."""
    if listing is None:
        return None
    ids = listing.column("entity")
    copied = pc.index_in(pc.utf8_lower(old_ids), value_set=pc.utf8_lower(ids))
    has_row = pc.and_(pc.is_valid(copied), pc.invert(pc.is_in(new_ids, ids)))
    rows = np.concatenate([np.arange(len(ids)), copied.filter(has_row).to_numpy()])
    longer = Sheet(listing.table.taking(rows), listing.roles, listing.reading, listing.options)
    return _with_column(longer, "entity", pa.concat_arrays([ids, new_ids.filter(has_row)]))


def _question_placeholders(sheet: Sheet, sample: Sample) -> None:
    named = {name.casefold() for name in sheet.options.unnamed}
    cells = {cell for side in sheet.sides for cell in sample.cells(sheet.roles[side])}
    placeholders = (cell for cell in cells if _HIDDEN.search(cell) or _MISSING.fullmatch(cell))
    suspects = sorted(cell for cell in placeholders if cell.casefold() not in named)
    columns = list(map(sheet.column, sheet.sides))
    rows = {name: sum(pc.sum(pc.equal(column, name)).as_py() for column in columns) for name in suspects[:20]}
    if shared := [name for name in rows if rows[name] > 1]:
        count = counted(sum(rows[name] for name in shared), "row")
        text = (
            f"{quoted(shared)} may stand for many different parties, on {count}. "
            "Read as one party, a single finding would settle them all."
        )
        fix = Fix("Give each row its own party", {"unnamed": [*sheet.options.unnamed, *shared]})
        sheet.doubt("unnamed", text, f'Give each row its own (--unnamed "{shared[0]}").', fix)


def _with_unnamed_apart(sheet: Sheet, listing: Sheet | None) -> Sheets:
    """Gives each placeholder an id made from its row's cells, so that it gets the same in an export that overlaps."""
    wanted = text_array([name.strip().lower() for name in sheet.options.unnamed])
    seen: Counter[str] = Counter()
    original = sheet.table
    for side in sheet.sides:
        column = original.columns[sheet.roles[side]]
        if side in _PREFIXES and BLANK in wanted.to_pylist():
            column = pc.if_else(is_blank(column), pa.scalar(BLANK, column.type), column)
        is_unnamed = flags(pc.is_in(pc.utf8_lower(column), wanted))
        cells = zip(*(each.filter(is_unnamed).to_pylist() for each in original.columns.values()), strict=True)
        new_ids = []
        for name, row in zip(column.filter(is_unnamed).to_pylist(), cells, strict=True):
            content = "\n".join([side, *row])
            seen[content] += 1
            new_ids.append(f"{name} {hashlib.sha256(f'{seen[content]} {content}'.encode()).hexdigest()[:12]}".strip())
        sheet = _with_column(sheet, side, pc.replace_with_mask(column, is_unnamed, text_array(new_ids)))
        listing = _also_listed(listing, text_array(new_ids), column.filter(is_unnamed))
    names = quoted(sheet.options.unnamed)
    if seen:
        sheet.notice(f"{counted(seen.total(), 'placeholder')} ({names}) became a party each.")
    else:
        sheet.notice(f"no party is written as {names}, so naming that as a placeholder changed nothing.")
    return sheet, listing


def _question_numbering(sheet: Sheet, sample: Sample) -> None:
    payer, payee = sheet.roles["source"], sheet.roles["target"]
    are_unlike = any(
        bool(kind.search(squeezed(payer))) != bool(kind.search(squeezed(payee))) for kind in (_BUYER, _SELLER)
    )
    payers, payees = sample.values(payer), set(sample.values(payee))
    shared = [value for value in payers if value in payees]
    if are_unlike and shared and share(value.isdecimal() for value in [*payers, *payees]) > 0.9:
        text = (
            f'"{payer}" and "{payee}" share numbers, such as {shared[0]}, and each was read as the same party in both.'
        )
        fix = Fix("They are numbered apart", {"separate_ids": True})
        sheet.doubt("numbering", text, "If they are numbered apart, say so (--separate-ids).", fix)


def _listed_side(listing: Sheet) -> str | None:
    """The one side that the header of the entities' ids names, if it names one."""
    header = squeezed(listing.roles["entity"])
    if _SELLER.search(header):
        return "target"
    return "source" if _BUYER.search(header) and "entity" not in header else None


def _with_sides_apart(sheet: Sheet, listing: Sheet | None) -> Sheets:
    """Puts its side before every id. A score goes to the side that its file names, or else to any with that id."""
    only = _listed_side(listing) if listing else None
    old_ids = {}
    for side, prefix in _PREFIXES.items():
        column = sheet.column(side)
        prefixed = pc.if_else(is_blank(column), column, pc.utf8_replace_slice(column, 0, 0, prefix))
        sheet = _with_column(sheet, side, prefixed)
        old_ids[side] = distinct(column)[0]
        if only in (None, side):
            listing = _also_listed(listing, pc.utf8_replace_slice(old_ids[side], 0, 0, prefix), old_ids[side])
    sheet.notice('payers and payees are numbered apart, so their ids start with "payer" and "payee".')
    if listing is None:
        return sheet, None
    ids = listing.column("entity")
    is_payer, is_payee = (flags(pc.is_in(ids, old_ids[side])) for side in _PREFIXES)
    if only is None and np.any(is_payer & is_payee):
        listing.notice(
            'some ids are both a payer and a payee, and each got that score. Write "payee 1" to tell them apart.'
        )
    replaced = is_payer | is_payee
    for side in sheet.sides[2:]:
        replaced &= ~flags(pc.is_in(ids, sheet.column(side)))
    return sheet, listing.over(listing.table.without(replaced))


def _sampled_parties(sheet: Sheet, sample: Sample) -> list[str]:
    return [value for side in sheet.sides for value in sample.values(sheet.roles[side])]


def _with_zeros_matched(sheet: Sheet, listing: Sheet, sample: Sample) -> Sheet:
    """Matches the ids that one file pads with zeros and the other does not, or else offers to."""
    sampled = Sample(listing.table).values(listing.roles["entity"]) + _sampled_parties(sheet, sample)
    if not sheet.options.match_zeros and not any(re.match(r"0\d+$", value) for value in sampled):
        return listing
    ids = listing.column("entity")
    used = distinct(pa.concat_arrays(list(map(sheet.column, sheet.sides))))[0]
    unlisted = used.filter(pc.and_(pc.invert(pc.is_in(used, ids)), pc.utf8_is_digit(used)))
    partner = pc.index_in(pc.utf8_ltrim(ids, "0"), value_set=pc.utf8_ltrim(unlisted, "0"))
    fits = flags(pc.is_valid(partner)) & ~flags(pc.is_in(ids, used)) & ~is_blank(ids)
    if not fits.any():
        return listing
    respelled = unlisted.take(partner.filter(fits))
    example = f'"{respelled[0].as_py()}" and "{ids.filter(fits)[0].as_py()}"'
    if sheet.options.match_zeros:
        listing.notice(f"{counted(int(fits.sum()), 'id')} matched in spite of leading zeros, such as {example}.")
        return _with_column(listing, "entity", pc.replace_with_mask(ids, fits, respelled))
    text = (
        f"The two files write {counted(int(fits.sum()), 'id')} with and without leading zeros, such as {example}, so "
        "those scores were not used."
    )
    sheet.doubt("zeros", text, "Match them (--match-zeros).", Fix("Match them", {"match_zeros": True}))
    return listing


def _question_lost_zeros(sheet: Sheet, sample: Sample) -> None:
    """Asks about an id in a later export that differs from one of its case's only in leading zeros."""
    if sheet.reading.earlier is None or sheet.options.match_zeros:
        return
    known = sheet.reading.earlier.entity_ids
    used = text_array(list(filter(str.isdecimal, _sampled_parties(sheet, sample))))
    unknown = used.filter(pc.invert(pc.is_in(used, known)))
    partner = pc.index_in(pc.utf8_ltrim(unknown, "0"), value_set=pc.utf8_ltrim(known, "0")) if len(unknown) else []
    for written, entity in zip(unknown, partner, strict=True):
        if entity.is_valid:
            in_case = known[entity.as_py()]
            text = f'This file has the id "{written}" and the case has "{in_case}", which count as two entities.'
            remedy = "If only leading zeros were lost, match them (--match-zeros)."
            sheet.doubt("zeros", text, remedy, Fix("Match them", {"match_zeros": True}))
            return
