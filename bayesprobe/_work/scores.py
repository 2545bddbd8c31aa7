"""The risk scores that were given during a case, and the score that each firm has as a result."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._work.merges import Merges


class Scores(NamedTuple):
    entities: Indices
    priors: Floats


class Scoring(NamedTuple):
    """The scores of one log entry, under the ids that they were given for."""

    number: int
    scores: Scores
    only_raises: bool = False  # as a watch list does


def own_scores(opening: Floats, scorings: Sequence[Scoring]) -> Floats:
    """Each id's score, as it would be with no merge."""
    own = opening.copy()
    for scoring in scorings:
        entities, priors = scoring.scores
        own[entities] = np.maximum(own[entities], priors) if scoring.only_raises else priors
    return own


def firm_scores(opening: Floats, scorings: Sequence[Scoring], merges: Merges) -> dict[int, float]:
    """The score of each firm of several ids.

    A merge takes the higher of two scores. A score that is given later, for any of the ids, replaces that.
    """
    ids = [entity for members in merges.members.values() for entity in members]
    score = {entity: float(opening[entity]) for entity in ids}
    firm_then = {entity: entity for entity in ids}
    merged_in = {merge.number: other for other, merge in merges.by_id.items()}
    scored_in = {scoring.number: scoring for scoring in scorings}
    for number in sorted(merged_in.keys() | scored_in.keys()):
        if number in merged_in:
            other = merged_in[number]
            kept = merges.by_id[other].kept
            score[kept] = max(score[kept], score[other])
            firm_then |= {entity: kept for entity in merges.ids_with(kept) if firm_then[entity] == other}
            continue
        scoring = scored_in[number]
        for firm, given in _highest_by_firm(scoring.scores, firm_then).items():
            score[firm] = max(score[firm], given) if scoring.only_raises else given
    return {firm: score[firm] for firm in merges.members}


def _highest_by_firm(scores: Scores, firm_of: dict[int, int]) -> dict[int, float]:
    wanted = np.isin(scores.entities, list(firm_of))
    highest: dict[int, float] = {}
    for entity, prior in zip(scores.entities[wanted].tolist(), scores.priors[wanted].tolist(), strict=True):
        highest[firm_of[entity]] = max(prior, highest.get(firm_of[entity], 0.0))
    return highest
