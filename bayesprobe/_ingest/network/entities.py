"""Matching every party with an entity, and every entity with one prior."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct, positions_in, surely_unique
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Sheet
from bayesprobe._ingest.table.filler_rows import TOTAL
from bayesprobe._ingest.text_columns import content_of, flags, is_blank, text_array
from bayesprobe._ingest.values.ids import canonical, notice_suspect_ids
from bayesprobe._ingest.values.priors import read_priors
from bayesprobe._network.graph import ENDS, Flags, Floats, Indices
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted

_SPREADSHEET_ERROR = r"^#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|UNCALCULATED)$"
_ONE_PRIOR = "Keep one prior for each entity."


@dataclass(frozen=True)
class Listed:
    """The entities file, one row for each entity."""

    ids: pa.Array
    prior: Floats  # NaN where the file gives none
    rows: Indices


@dataclass(frozen=True)
class Parties:
    """Listed entities come first, then those that only the transactions name."""

    ids: pa.Array
    prior: Floats
    by_side: Indices  # a line for each of the sheet's sides; a blank is an entity with an empty id
    names: list[pa.Array]  # the same, as ids
    unscored: Flags


def read_listed(sheet: Sheet | None) -> Listed:
    if sheet is None:
        return Listed(text_array([]), np.empty(0), np.empty(0, np.intp))
    header = sheet.roles["entity"]
    written = canonical(sheet.table.columns[header])
    sheet.reject(is_blank(written), header, "The entity id is blank.", "Fill it in.")
    prior = read_priors(sheet, "prior") if "prior" in sheet.roles else np.full(len(written), np.nan)
    rows = np.flatnonzero(~sheet.bad)
    if len(rows) == len(written) and surely_unique(written):
        return Listed(written, prior, rows)
    ids, entity_of = distinct(written.take(rows))
    agreed = _agree(entity_of, prior[rows], len(ids))
    for at in agreed.conflicts[:LISTED_PER_FAULT]:
        earlier = rows[agreed.first[entity_of[at]]]
        fault = (
            f'The prior {{value}} for "{written[rows[at]].as_py()}" conflicts with '
            f'"{sheet.cell("prior", earlier)}" on line {sheet.table.lines[earlier]}.'
        )
        sheet.block(rows[at], sheet.roles["prior"], fault, _ONE_PRIOR)
    if len(ids) < len(rows):
        sheet.notice(f"{counted(len(rows) - len(ids), 'repeated entity row')} passed over; the first of each was kept.")
    return Listed(ids, agreed.prior, rows[np.unique(entity_of, return_index=True)[1]])


def without_total(sheet: Sheet, ledger: Sheet) -> Sheet:
    """Drops a last row of the entities file that is called Total, unless the transactions name it as a party."""
    last = len(sheet.table) - 1
    label = sheet.cell("entity", last) if last > 0 else ""
    if not TOTAL.fullmatch(label[:200]):
        return sheet
    for side in ledger.sides:
        if pc.index(pc.utf8_lower(ledger.column(side)), label.lower()).as_py() >= 0:
            return sheet
    sheet.notice(f"1 total row passed over (line {sheet.table.lines[last]}).")
    return sheet.over(sheet.table.without(np.arange(last + 1) == last))


class _Agreement(NamedTuple):
    prior: Floats  # the first that was given for each entity
    first: Indices  # its position
    conflicts: Indices  # the positions of priors that differ from their entity's


def _agree(entity_of: Indices, priors: Floats, count: int) -> _Agreement:
    given = np.flatnonzero(~np.isnan(priors))
    first = np.full(count, len(priors))
    np.minimum.at(first, entity_of[given], given)
    agreed = np.append(priors, np.nan)[first]
    return _Agreement(agreed, first, given[np.abs(priors[given] - agreed[entity_of[given]]) > 1e-12])


def written_ids(sheet: Sheet, listed: Listed) -> tuple[pa.Array, Indices]:
    """The listed ids and then any others as written, and which of them each party is, side after side."""
    columns = list(map(sheet.column, sheet.sides))
    if not len(listed.ids):
        return distinct(pa.concat_arrays(columns))
    entity_of = positions_in(listed.ids, columns)
    if not (unlisted := entity_of < 0).any():
        return listed.ids, entity_of
    others, other_of = distinct(pa.concat_arrays(columns).filter(unlisted))
    entity_of[unlisted] = len(listed.ids) + other_of
    return pa.concat_arrays([listed.ids, others]), entity_of


def match_parties(sheet: Sheet, listed: Listed, written: pa.Array, written_of: Indices) -> Parties:
    """Gives every party its entity and its prior. `written` and `written_of` come from `written_ids`."""
    _reject_nameless(sheet)
    inline = _inline_priors(sheet)
    ids, entity_of = _join_spellings(sheet, listed, written, written_of, inline)
    notice_suspect_ids(sheet, ids)
    by_side = entity_of.reshape(len(sheet.sides), len(sheet.table))
    prior = _one_prior_each(sheet, ids, listed, entity_of, inline)
    names = list(map(sheet.column, sheet.sides)) if ids is written else [ids.take(side) for side in by_side]
    parties = Parties(ids, prior, by_side, names, np.isnan(prior) & ~is_blank(ids))
    _fill_missing_priors(sheet, parties)
    return parties


def _reject_nameless(sheet: Sheet) -> None:
    for side in sheet.sides:
        column = sheet.column(side)
        if side in ENDS:
            sheet.reject(is_blank(column), sheet.roles[side], f"The {side} is blank.", "Fill in the party.")
        if ord("#") in content_of(column):
            broken = flags(pc.match_substring_regex(column, _SPREADSHEET_ERROR))
            remedy = "Mend the formula, and save the file from Excel."
            sheet.reject(broken, sheet.roles[side], "{value} is a spreadsheet error, not a party.", remedy)


def _inline_priors(sheet: Sheet) -> Floats | None:
    roles = [f"{side}_prior" for side in sheet.sides]
    if not any(role in sheet.roles for role in roles):
        return None
    none = np.full(len(sheet.table), np.nan)
    sides = [read_priors(sheet, role) if role in sheet.roles else none for role in roles]
    return np.where(sheet.bad, np.nan, sides).ravel()


def _join_spellings(
    sheet: Sheet, listed: Listed, written: pa.Array, written_of: Indices, inline: Floats | None
) -> tuple[pa.Array, Indices]:
    """The entities' ids, and which of them each party is. The ids are `written` itself if no spelling changed."""
    if len(written) == len(listed.ids):
        return written, written_of
    spellings, respelled = distinct(canonical(written))
    spelling_of = written_of if len(spellings) == len(written) else respelled[written_of]
    priors = np.full(len(spellings), np.nan) if inline is None else _agree(spelling_of, inline, len(spellings)).prior
    same_as, torn = _same_but_for_case(spellings, np.r_[listed.prior, priors[len(listed.ids) :]], len(listed.ids))
    kept = same_as == np.arange(len(spellings))
    if len(merged := np.flatnonzero(~kept)):
        count = counted(len(merged), "id")
        example = f'"{spellings[merged[0]].as_py()}" as "{spellings[same_as[merged[0]]].as_py()}"'
        sheet.notice(f"{count} differed only in letter case and joined one entity, such as {example}.")
    for side, rows in zip(sheet.sides, torn[spelling_of].reshape(len(sheet.sides), -1), strict=True):
        fault = "{value} could be either of two entities whose ids differ only in letter case."
        sheet.reject(rows, sheet.roles[side], fault, "Spell it exactly as one of them.")
    ids = spellings.filter(kept)
    if ids.equals(written):
        return written, written_of
    return ids, (np.cumsum(kept) - 1)[same_as][spelling_of]


def _same_but_for_case(ids: pa.Array, priors: Floats, listed_count: int) -> tuple[Indices, Flags]:
    """The id that each joins, and whether several fit. Listed ids, which come first, and unlike priors stay apart."""
    torn = np.zeros(len(ids), bool)
    family_of = distinct(pc.utf8_lower(pc.utf8_upper(ids)))[1]
    families = defaultdict(list)
    for member in np.flatnonzero(np.bincount(family_of)[family_of] > 1).tolist():
        families[family_of[member]].append(member)
    same_as = np.arange(len(ids))
    for members in families.values():
        heads = [member for member in members if member < listed_count]
        for member in sorted(members[len(heads) :], key=lambda member: np.isnan(priors[member])):
            fitting = [head for head in heads if not abs(priors[head] - priors[member]) > 1e-12]  # NaN fits any
            if fitting:
                same_as[member] = fitting[0]
                torn[member] = len(fitting) > 1
            else:
                heads.append(member)
    return same_as, torn


def _one_prior_each(sheet: Sheet, ids: pa.Array, listed: Listed, entity_of: Indices, inline: Floats | None) -> Floats:
    ahead = len(listed.ids)
    if inline is None:
        return np.r_[listed.prior, np.full(len(ids) - ahead, np.nan)]
    agreed = _agree(np.r_[np.arange(ahead), entity_of], np.r_[listed.prior, inline], len(ids))
    for at in agreed.conflicts[:LISTED_PER_FAULT] - ahead:
        entity = entity_of[at]
        earlier = agreed.first[entity] - ahead
        place = f"on line {sheet.table.lines[earlier % len(sheet.table)]}" if earlier >= 0 else "in the entities file"
        fault = f'The prior {{value}} for "{ids[entity].as_py()}" conflicts with {agreed.prior[entity]:g} {place}.'
        side, row = divmod(at, len(sheet.table))
        sheet.block(row, sheet.roles[f"{ENDS[side]}_prior"], fault, _ONE_PRIOR)
    return agreed.prior


def _fill_missing_priors(sheet: Sheet, parties: Parties) -> None:
    missing = parties.unscored
    if not missing.any():
        return
    ends = [missing[side] & ~sheet.bad for side in parties.by_side]
    default = sheet.options.default_prior
    if default is not None:
        sheet.offer("default_prior")
        parties.prior[missing] = default
        example = parties.ids[int(missing.argmax())].as_py()
        count = counted(int(missing.sum()), "entity", "entities")
        text = f'{count} had no prior and got the default of {default:g}, such as "{example}".'
        sheet.notice(text, Kind.DEFAULT_PRIOR)
    elif np.any(ends):
        sheet.offer("default_prior")
        remedy = "List it with its prior in an entities file, or set a default prior (--default-prior)."
        if np.isnan(parties.prior).all():
            fault = "{value} has no prior, nor has any other entity."
            sheet.block(int(ends[0].argmax()), sheet.roles["source"], fault, remedy)
            return
        for side, rows in zip(sheet.sides, ends, strict=True):
            sheet.reject(rows, sheet.roles[side], "{value} has no prior.", remedy)
