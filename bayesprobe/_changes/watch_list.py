"""A list of names or ids from outside, such as debarred suppliers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from rapidfuzz import fuzz, process

from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._changes.lookup import entities_named
from bayesprobe._errors import InputError
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.guessing import guess_columns
from bayesprobe._ingest.table.table import Table
from bayesprobe._network import names
from bayesprobe._numbers import counted, percent
from bayesprobe._wording.reasons import listed
from bayesprobe._work import events
from bayesprobe._work.scores import Scores

DOUBTFUL_FROM = 85  # likeness, out of 100
MOST_FOR_EACH_NAME = 3
ENTITIES_NAMED = 5
_CELLS_AT_ONCE = 20_000_000


class Match(NamedTuple):
    entity: int
    listed_as: str
    line: int
    is_sure: bool  # the id, or a name that only this entity has; any other needs the analyst's word


def find_matches(case: Case, table: Table) -> list[Match]:
    """One for each entity, the sure ones first."""
    Reading(ReadOptions(), row_problems=list(table.broken)).stop_at_problems()
    found = guess_columns(table, ReadOptions(default_prior=0)).found
    ids = table.columns[found.get("entity") or found.get("name") or next(iter(table.columns))]
    written = table.columns[found["name"]] if "name" in found else ids
    wanted, known = _in_word_order(names.plain(written)), _in_word_order(case.ledger.derived(names.plain_names))

    pairs = []  # the list's row, the entity, and whether the match is sure
    for row, entity in enumerate(entities_named(case.ledger, ids).tolist()):
        if entity >= 0:  # beside a name that is quite different, the id may be only the list's own numbering
            pairs.append(
                (
                    row,
                    entity,
                    written is ids or not wanted[row] or fuzz.ratio(wanted[row], known[entity]) >= DOUBTFUL_FROM,
                )
            )
    step = max(1, _CELLS_AT_ONCE // len(known))
    for first in range(0, len(wanted), step):
        likeness = process.cdist(
            wanted[first : first + step], known, scorer=fuzz.ratio, score_cutoff=DOUBTFUL_FROM, dtype=np.uint8
        )
        for row in (first + np.flatnonzero(likeness.any(axis=1))).tolist():
            pairs += [(row, *match) for match in _by_name(wanted[row], known, likeness[row - first])]

    matches: dict[int, Match] = {}
    kept = [entity for _, entity, _ in pairs]
    for (row, _, is_sure), entity in sorted(zip(pairs, kept, strict=True), key=lambda each: not each[0][2]):
        matches.setdefault(
            entity, Match(entity, written[row].as_py() or ids[row].as_py(), int(table.lines[row]), is_sure)
        )
    return list(matches.values())


def _in_word_order(plain: pa.Array) -> list[str]:
    """So that "Smith, John" meets "John Smith"."""
    return [" ".join(sorted(name.split())) for name in plain.to_pylist()]


def _by_name(wanted: str, known: list[str], likeness: np.ndarray) -> list[tuple[int, bool]]:
    if not any(character.isalpha() for character in wanted):
        return []
    close = np.flatnonzero(likeness).tolist()
    same = [entity for entity in close if known[entity] == wanted]
    others = sorted(set(close) - set(same), key=lambda entity: -int(likeness[entity]))[:MOST_FOR_EACH_NAME]
    return [(entity, len(same) == 1) for entity in same] or [(entity, False) for entity in others]


def load_watch_list(case: Case, table: Table, matches: Sequence[Match], source: str, risk: float | None) -> Change:
    """`matches` are those that stand. With no `risk`, they are entered as corrupt."""
    if not source.strip():
        raise InputError("Say where the list is from. The report gives that as the basis for what it changes.")
    if risk is not None and not 0 < risk <= 1:
        raise InputError("The risk for a listed entity is a chance above 0, up to 1.")
    state, label = case.state, case.ledger.label
    cleared = [match.entity for match in matches if state.status(match.entity) is False]
    notices = [
        f"{label(entity)} is listed, but stays legitimate, as log entry {case.casework.settled_by[entity]} found. "
        "Correct that entry if it was wrong."
        for entity in cleared
    ]
    changed = [
        m.entity
        for m in matches
        if not state.known[m.entity] and (risk is None or state.beliefs.prior[m.entity] < risk)
    ]
    if not changed:
        return Change(
            case,
            [f"{counted(len(matches), 'entity matches', 'entities match')} the list, and none would change."],
            notices=notices,
        )
    packed = files.pack_scores(Scores(np.array(changed, np.intp), np.full(len(changed), risk or 1.0)))
    event = events.WatchListed(table.file, tuple(packed), len(changed), source.strip(), risk is None)
    count = counted(len(changed), "entity", "entities")
    does = f"enters {count} as corrupt" if risk is None else f"raises the risk score of {count} to {percent(risk)}"
    shown = [
        *map(label, changed[:ENTITIES_NAMED]),
        *([f"{len(changed) - ENTITIES_NAMED:,} more"] * (len(changed) > ENTITIES_NAMED)),
    ]
    preview = [f"This {does}: {listed(shown)}.", effect_on_totals(case, case.after([event], packed))]
    return Change(case, preview, [event], packed, notices)
