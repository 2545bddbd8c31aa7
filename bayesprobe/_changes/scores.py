"""New risk scores for entities that are in the case."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._changes.lookup import entities_named
from bayesprobe._errors import InputError
from bayesprobe._ingest import limits, settings
from bayesprobe._ingest.network.entities import read_listed
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import open_sheet
from bayesprobe._network.graph import top
from bayesprobe._numbers import counted, percent
from bayesprobe._wording.lists import first_few
from bayesprobe._work import events
from bayesprobe._work.scores import Scores

MOVES_NAMED = 3


def score_options(case: Case, table: Table, given: dict[str, Any]) -> ReadOptions:
    """How to read new scores: with the case's labels and columns, but never its scale, since 0.5 could be misread."""
    kept = settings.recalled(case.ledger.settings).options
    columns = {
        role: choice
        for role, choice in kept.columns.items()
        if role in ("entity", "prior") and isinstance(choice, str) and choice in table.columns
    }
    overrides = given | {"columns": columns | given.get("columns", {})}
    return replace(ReadOptions(prior_labels=kept.prior_labels), **overrides)


def load_scores(case: Case, table: Table, reading: Reading) -> Change:
    sheet = open_sheet(table, reading)
    if reading.blockers:
        reading.stop_at_problems()
    listed = read_listed(sheet)
    reading.stop_at_problems()
    found = entities_named(case.ledger, listed.ids)
    usable = (found >= 0) & ~np.isnan(listed.prior)
    if not usable.any():
        fault = "None of its ids is an entity of this case with a score beside it."
        remedy = f'Write the ids as the case has them, such as "{case.ledger.entity_id(0)}".'
        raise limits.refusal(table.name, fault, remedy)
    if conflicting := _listed_twice(found[usable], listed.prior[usable]):
        raise InputError(f'{table.name} gives two scores for "{case.ledger.entity_id(conflicting[0])}". Keep one.')

    notices = [notice.text for notice in reading.notices]
    if (unknown := np.flatnonzero(found < 0)).size:
        notices.append(
            f"{counted(len(unknown), 'id is', 'ids are')} not in the case and passed over, such as "
            f'"{listed.ids[int(unknown[0])].as_py()}".'
        )
    entities, first = np.unique(found[usable], return_index=True)
    scores = _worth_keeping(case, Scores(entities, listed.prior[usable][first]))
    if not len(scores.entities):
        return Change(case, [f"Every score in {table.name} is what the case has already."], notices=notices)
    packed = files.pack_scores(scores)
    event = events.ScoresLoaded(table.file, tuple(packed), len(scores.entities))
    after = case.after([event], packed)
    preview = [*_moves(case, after), effect_on_totals(case, after)]
    return Change(case, preview, [event], packed, notices, _if_listed(case, scores))


def _worth_keeping(case: Case, given: Scores) -> Scores:
    """The scores that are new. A firm takes the highest that one file gives its ids, so those are kept together."""
    footing = case.casework.footing
    firms = np.array([footing.merges.firm_of(entity) for entity in given.entities.tolist()], np.intp)
    highest = pd.Series(given.priors).groupby(firms).transform("max").to_numpy()
    is_new = (given.priors != footing.own_prior[given.entities]) | (highest != footing.prior[firms])
    kept = np.isin(firms, firms[is_new])
    return Scores(given.entities[kept], given.priors[kept])


def _if_listed(case: Case, scores: Scores) -> list[str]:
    footing = case.casework.footing
    lowered = scores.entities[scores.priors < footing.own_prior[scores.entities]]
    raised = [scoring.scores.entities for scoring in footing.scorings if scoring.only_raises]
    names = [case.ledger.label(entity) for entity in np.intersect1d(lowered, np.concatenate([lowered[:0], *raised]))]
    return [f"This lowers a risk that a watch list had raised: {first_few(names)}."] if names else []


def _moves(before: Case, after: Case) -> list[str]:
    was, now = before.casework.footing.prior, after.casework.footing.prior
    moves = now - was
    moves[list(before.casework.footing.merges.by_id)] = 0  # their firms stand for them
    if not moves.any():
        return ["This gives merged ids new scores of their own. The scores of their firms stay as they are."]
    largest = [
        f"{before.ledger.label(entity)} {percent(was[entity])} → {percent(now[entity])}"
        for entity in top(np.abs(moves), min(MOVES_NAMED, int(np.count_nonzero(moves))))
    ]
    return [
        f"This raises {counted(int(np.sum(moves > 0)), 'risk score')} and lowers {np.sum(moves < 0):,}. Findings "
        "stay as they are.",
        f"The largest moves: {'; '.join(largest)}.",
    ]


def _listed_twice(entities: np.ndarray, priors: np.ndarray) -> list[int]:
    """The entities given two scores under two spellings. The reader has refused any other repeat."""
    different = pd.Series(priors).groupby(entities).nunique()
    return different.index[different > 1].tolist()
