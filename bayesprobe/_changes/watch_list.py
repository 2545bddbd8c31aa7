"""Applying a list of names or ids from outside, such as debarred suppliers."""

from collections.abc import Sequence

import numpy as np

from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._errors import InputError
from bayesprobe._network.ledger import InputFile
from bayesprobe._numbers import counted, percent, risk_percent
from bayesprobe._wording.lists import first_few
from bayesprobe._work import events
from bayesprobe._work.scores import Scores

_NOTICEABLE = 0.001


def load_watch_list(case: Case, file: InputFile, matched: Sequence[int], source: str, risk: float | None) -> Change:
    """`matched` are the ids whose matches stand. With no `risk`, they are entered as corrupt."""
    if not source.strip():
        raise InputError("Say where the list is from. The report gives that as the basis for what it changes.")
    if risk is not None and not 0 < risk <= 1:
        raise InputError("The risk for a listed entity is a chance above 0, up to 1.")
    notices = [_stays_legitimate(case, entity) for entity in matched if case.casework.record.status(entity) is False]
    changed = [entity for entity in matched if _would_change(case, entity, risk)]
    if not changed:
        already = (
            "each is settled already" if risk is None else "each is settled, or has that risk score or more already"
        )
        why = f"Nothing would change: {already}." if matched else "No match counts, so there is nothing to apply."
        return Change(case, [why], notices=notices)
    changing = set(changed)
    if unmoved := [
        case.ledger.label(each)
        for each in matched
        if each not in changing and case.casework.record.status(each) is None
    ]:
        notices.append(f"Left as it is, since its risk score is that high already: {first_few(unmoved)}.")
    packed = files.pack_scores(Scores(np.array(changed, np.intp), np.full(len(changed), risk or 1.0)))
    event = events.WatchListed(file, tuple(packed), len(changed), source.strip(), risk is None)
    after = case.after([event], packed)
    firms = _firms_changed(case, changed, risk)
    preview = [
        *_what_it_does(case, changed, firms, risk),
        *_risks_moved(case, after, firms),
        effect_on_totals(case, after),
    ]
    return Change(case, preview, [event], packed, notices, _risks_lowered(case, after, firms))


def _would_change(case: Case, entity: int, risk: float | None) -> bool:
    """The id itself or its firm. A listing stays with its id, for the day when a merge is taken apart."""
    record, footing = case.casework.record, case.casework.footing
    alone = record.grounds.status_alone(entity)
    if alone is False or (alone and record.status(entity) is not None):
        return False
    return risk is None or min(footing.own_prior[entity], footing.prior[footing.merges.firm_of(entity)]) < risk


def _firms_changed(case: Case, changed: list[int], risk: float | None) -> list[int]:
    firms = dict.fromkeys(map(case.casework.footing.merges.firm_of, changed))
    return [firm for firm in firms if not case.state.known[firm] and (risk is None or case.casework.prior(firm) < risk)]


def _risks_moved(before: Case, after: Case, firms: list[int]) -> list[str]:
    """A score is only where a risk starts. Nothing is said while the two are the same."""
    cases, unsettled = (before, after), [firm for firm in firms if not after.state.known[firm]]
    moved = [firm for firm in unsettled if any(each.state.belief[firm] != each.casework.prior(firm) for each in cases)]
    return [f"With what audits have shown, the risk goes: {_from_and_to(before, after, moved)}."] if moved else []


def _risks_lowered(before: Case, after: Case, firms: list[int]) -> list[str]:
    lowered = [firm for firm in firms if after.state.belief[firm] < before.state.belief[firm] - _NOTICEABLE]
    because = "In this case's audits, higher scores have not meant more fraud. So the listing lowers the risk"
    if lowered:
        return [f"{because}: {_from_and_to(before, after, lowered)}."]
    is_less = after.totals.expected_fraud_unaudited < before.totals.expected_fraud_unaudited and after.state.model.learn
    return [
        "Less is expected in all, because the listing explains some of what audits had put down to others."
    ] * is_less


def _from_and_to(before: Case, after: Case, firms: list[int]) -> str:
    was, now = ([risk_percent(case.state.belief[firm]) for firm in firms] for case in (before, after))
    return first_few([f"{after.ledger.label(firm)} {was[at]} → {now[at]}" for at, firm in enumerate(firms)])


def _what_it_does(case: Case, changed: list[int], firms: list[int], risk: float | None) -> list[str]:
    firm_of, label = case.casework.footing.merges.firm_of, case.ledger.label
    sentences = []
    if firms:
        count = counted(len(firms), "entity", "entities")
        does = f"enters {count} as corrupt" if risk is None else f"sets the risk score of {count} to {percent(risk)}"
        sentences.append(f"This {does}: {first_few([label(firm) for firm in firms])}.")
    if merged := [entity for entity in changed if firm_of(entity) != entity and firm_of(entity) in firms]:
        pairs = first_few([f"{label(entity)} with {label(firm_of(entity))}" for entity in merged])
        sentences.append(f"A merged firm goes by the name that was kept, and you merged {pairs}.")
    if waiting := sorted(set(changed) - {entity for firm in firms for entity in case.casework.record.ids_with(firm)}):
        names = first_few([label(entity) for entity in waiting])
        sentences.append(f"The listing of {names} is kept, and will count if the merge is taken apart.")
    return sentences


def _stays_legitimate(case: Case, entity: int) -> str:
    number = case.casework.settled_by[case.casework.footing.merges.firm_of(entity)]
    return (
        f"{case.ledger.label(entity)} is listed, but stays legitimate, as log entry {number} found. "
        "Correct that entry if it was wrong."
    )
