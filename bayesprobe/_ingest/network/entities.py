"""Matching every party with an entity, and every entity with one prior."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct, positions_in, surely_unique
from bayesprobe._ingest.reading import LISTED_PER_FAULT, Sheet
from bayesprobe._ingest.table.filler_rows import TOTAL
from bayesprobe._ingest.text_columns import content_of, flags, is_blank, text_array
from bayesprobe._ingest.values.ids import canonical, notice_suspect_ids
from bayesprobe._ingest.values.priors import read_priors
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted

_SPREADSHEET_ERROR = r"^#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|UNCALCULATED)$"
_SIDES = ("source", "target")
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
    agreed, first, conflicts = _agree(entity_of, prior[rows], len(ids))
    for at in conflicts[:LISTED_PER_FAULT]:
        earlier = rows[first[entity_of[at]]]
        fault = (
            f'The prior {{value}} for "{written[rows[at]].as_py()}" conflicts with '
            f'"{sheet.table.cell(sheet.roles["prior"], earlier)}" on line {sheet.table.lines[earlier]}.'
        )
        sheet.block(rows[at], sheet.roles["prior"], fault, _ONE_PRIOR)
    if len(ids) < len(rows):
        sheet.notice(f"{counted(len(rows) - len(ids), 'repeated entity row')} passed over; the first of each was kept.")
    return Listed(ids, agreed, rows[np.unique(entity_of, return_index=True)[1]])


def without_total(sheet: Sheet, ledger: Sheet) -> Sheet:
    """A last row called Total is a total, unless the transactions name it as a party."""
    last = len(sheet.table) - 1
    label = sheet.table.cell(sheet.roles["entity"], last) if last > 0 else ""
    if not TOTAL.fullmatch(label[:200]):
        return sheet
    for side in ledger.sides:
        if pc.index(pc.utf8_lower(ledger.table.columns[ledger.roles[side]]), label.lower()).as_py() >= 0:
            return sheet
    sheet.notice(f"1 total row passed over (line {sheet.table.lines[last]}).")
    return sheet.over(sheet.table.without(np.arange(last + 1) == last))


def _agree(group: Indices, values: Floats, count: int) -> tuple[Floats, Indices, Indices]:
    """Each group's first value and its position, and the positions of values that differ from their group's."""
    given = np.flatnonzero(~np.isnan(values))
    first = np.full(count, len(values))
    np.minimum.at(first, group[given], given)
    agreed = np.append(values, np.nan)[first]
    return agreed, first, given[np.abs(values[given] - agreed[group[given]]) > 1e-12]


def _party_columns(sheet: Sheet) -> list[pa.Array]:
    return [sheet.table.columns[sheet.roles[side]] for side in sheet.sides]


def written_ids(sheet: Sheet, listed: Listed) -> tuple[pa.Array, Indices]:
    """The listed ids and then any others as written, and which of them each party is, side after side."""
    columns = _party_columns(sheet)
    if not len(listed.ids):
        return distinct(pa.concat_arrays(columns))
    entity_of = positions_in(listed.ids, columns)
    if not (unlisted := entity_of < 0).any():
        return listed.ids, entity_of
    others, other_of = distinct(pa.concat_arrays(columns).filter(unlisted))
    entity_of[unlisted] = len(listed.ids) + other_of
    return pa.concat_arrays([listed.ids, others]), entity_of


def match_parties(sheet: Sheet, listed: Listed, known: pa.Array, entity_of: Indices) -> Parties:
    count, columns = len(sheet.table), _party_columns(sheet)
    for side, column in zip(sheet.sides, columns, strict=True):
        if side in _SIDES:
            sheet.reject(is_blank(column), sheet.roles[side], f"The {side} is blank.", "Fill in the party.")
        if ord("#") in content_of(column):
            broken = flags(pc.match_substring_regex(column, _SPREADSHEET_ERROR))
            sheet.reject(
                broken,
                sheet.roles[side],
                "{value} is a spreadsheet error, not a party.",
                "Mend the formula, and save the file from Excel.",
            )
    inline = _inline_priors(sheet)
    ids, as_written = listed.ids, len(known) == len(listed.ids)
    if not as_written:
        spellings, respelled = distinct(canonical(known))
        spelling_of = entity_of if len(spellings) == len(known) else respelled[entity_of]
        own_prior = (
            np.full(len(spellings), np.nan) if inline is None else _agree(spelling_of, inline, len(spellings))[0]
        )
        ids, entity_of_spelling, torn = _match_spellings(sheet, spellings, own_prior, listed)
        as_written = ids.equals(known)
        entity_of = entity_of if as_written else entity_of_spelling[spelling_of]
        for side, rows in zip(sheet.sides, torn[spelling_of].reshape(len(columns), count), strict=True):
            fault = "{value} could be either of two entities whose ids differ only in letter case."
            sheet.reject(rows, sheet.roles[side], fault, "Spell it exactly as one of them.")
    notice_suspect_ids(sheet, ids)
    by_side, prior = entity_of.reshape(len(columns), count), _one_prior_each(sheet, ids, listed, entity_of, inline)
    names = columns if as_written else [ids.take(side) for side in by_side]
    parties = Parties(ids, prior, by_side, names, np.isnan(prior) & ~is_blank(ids))
    _fill_missing_priors(sheet, parties)
    return parties


def _inline_priors(sheet: Sheet) -> Floats | None:
    roles = [f"{side}_prior" for side in sheet.sides]
    if not any(role in sheet.roles for role in roles):
        return None
    none = np.full(len(sheet.table), np.nan)
    sides = [read_priors(sheet, role) if role in sheet.roles else none for role in roles]
    return np.where(sheet.bad, np.nan, sides).ravel()


def _match_spellings(sheet: Sheet, ids: pa.Array, prior: Floats, listed: Listed) -> tuple[pa.Array, Indices, Flags]:
    """`ids` start with the listed ones. Gives the entity ids, each spelling's entity, and which fit several."""
    torn = np.zeros(len(ids), bool)
    priors = np.r_[listed.prior, prior[len(listed.ids) :]]
    family_of = distinct(pc.utf8_lower(pc.utf8_upper(ids)))[1]
    families = defaultdict(list)
    for member in np.flatnonzero(np.bincount(family_of)[family_of] > 1).tolist():
        families[family_of[member]].append(member)
    same_as = np.arange(len(ids))
    for members in families.values():
        heads = [member for member in members if member < len(listed.ids)]
        for member in sorted(members[len(heads) :], key=lambda member: np.isnan(priors[member])):
            fitting = [head for head in heads if not abs(priors[head] - priors[member]) > 1e-12]
            if fitting:
                same_as[member] = fitting[0]
                torn[member] = len(fitting) > 1
            else:
                heads.append(member)
    kept = same_as == np.arange(len(ids))
    if len(merged := np.flatnonzero(~kept)):
        example = f'"{ids[merged[0]].as_py()}" as "{ids[same_as[merged[0]]].as_py()}"'
        sheet.notice(
            f"{counted(len(merged), 'id')} differed only in letter case and joined one entity, such as {example}."
        )
    return ids.filter(kept), (np.cumsum(kept) - 1)[same_as], torn


def _one_prior_each(sheet: Sheet, ids: pa.Array, listed: Listed, entity_of: Indices, inline: Floats | None) -> Floats:
    ahead, count = len(listed.ids), len(sheet.table)
    if inline is None:
        return np.r_[listed.prior, np.full(len(ids) - ahead, np.nan)]
    prior, first, conflicts = _agree(np.r_[np.arange(ahead), entity_of], np.r_[listed.prior, inline], len(ids))
    for at in conflicts[:LISTED_PER_FAULT] - ahead:
        entity = entity_of[at]
        earlier = first[entity] - ahead
        place = f"on line {sheet.table.lines[earlier % count]}" if earlier >= 0 else "in the entities file"
        fault = f'The prior {{value}} for "{ids[entity].as_py()}" conflicts with {prior[entity]:g} {place}.'
        sheet.block(at % count, sheet.roles[f"{_SIDES[at // count]}_prior"], fault, _ONE_PRIOR)
    return prior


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
        sheet.notice(
            f'{count} had no prior and got the default of {default:g}, such as "{example}".', Kind.DEFAULT_PRIOR
        )
    elif np.any(ends):
        sheet.offer("default_prior")
        remedy = "List it with its prior in an entities file, or set a default prior (--default-prior)."
        if np.isnan(parties.prior).all():
            sheet.block(
                int(ends[0].argmax()), sheet.roles["source"], "{value} has no prior, nor has any other entity.", remedy
            )
            return
        for side, rows in zip(sheet.sides, ends, strict=True):
            sheet.reject(rows, sheet.roles[side], "{value} has no prior.", remedy)
