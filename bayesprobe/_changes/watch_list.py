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
    """The change that raises the `matched` entities' risk scores to `risk`, or with None enters them as corrupt."""
    if not source.strip():
        raise InputError("Say where the list is from. The report gives that as the basis for what it changes.")
    if risk is not None and not 0 < risk <= 1:
        raise InputError("The risk for a listed entity is a chance above 0, up to 1.")
    status = case.casework.record.status
    notices = [_stays_legitimate(case, entity) for entity in matched if status(entity) is False]
    changed = [entity for entity in matched if _would_change(case, entity, risk)]
    if not changed:
        or_scored = "" if risk is None else ", or has that risk score or more"
        nothing_new = f"Nothing would change: each is settled{or_scored} already."
        preview = [nothing_new if matched else "No match counts, so there is nothing to apply."]
        return Change(case, preview, notices=notices)
    changing = set(changed)
    if unmoved := [case.ledger.label(each) for each in matched if each not in changing and status(each) is None]:
        notices.append(f"Left as it is, since its risk score is that high already: {first_few(unmoved)}.")

    packed = files.pack_scores(Scores(np.array(changed, np.intp), np.full(len(changed), risk or 1.0)))
    event = events.WatchListed(file, tuple(packed), len(changed), source.strip(), as_corrupt=risk is None)
    after = case.after([event], packed)
    firms = _firms_changed(case, changed, risk)
    preview = _what_it_does(case, changed, firms, risk) + _risks_moved(case, after, firms)
    warnings = _risks_lowered(case, after, firms)
    return Change(case, [*preview, effect_on_totals(case, after)], [event], packed, notices, warnings)


def _would_change(case: Case, entity: int, risk: float | None) -> bool:
    """Whether the listing changes this id or its firm. It stays with the id, for when a merge is taken apart."""
    record = case.casework.record
    own_status = record.grounds.status_alone(entity)
    is_settled_for_good = own_status is False or (own_status and record.status(entity) is not None)
    if is_settled_for_good:
        return False
    firm = record.footing.merges.firm_of(entity)
    return risk is None or min(record.footing.own_prior[entity], record.footing.prior[firm]) < risk


def _firms_changed(case: Case, changed: list[int], risk: float | None) -> list[int]:
    firms = dict.fromkeys(map(case.casework.footing.merges.firm_of, changed))
    return [firm for firm in firms if not case.state.known[firm] and (risk is None or case.casework.prior(firm) < risk)]


def _risks_moved(before: Case, after: Case, firms: list[int]) -> list[str]:
    """Says how the firms' risks move, where audits have made a risk differ from its score."""

    def differs_from_score(firm: int) -> bool:
        return any(case.state.belief[firm] != case.casework.prior(firm) for case in (before, after))

    moved = [firm for firm in firms if not after.state.known[firm] and differs_from_score(firm)]
    return [f"With what audits have shown, the risk goes: {_from_and_to(before, after, moved)}."] if moved else []


def _risks_lowered(before: Case, after: Case, firms: list[int]) -> list[str]:
    """Warns where learning makes a listing lower a risk, or the fraud expected in all."""
    if lowered := [firm for firm in firms if after.state.belief[firm] < before.state.belief[firm] - _NOTICEABLE]:
        because = "In this case's audits, higher scores have not meant more fraud."
        return [f"{because} So the listing lowers the risk: {_from_and_to(before, after, lowered)}."]
    if after.state.model.learn and after.totals.expected_fraud_unaudited < before.totals.expected_fraud_unaudited:
        return ["Less is expected in all, because the listing explains some of what audits had put down to others."]
    return []


def _from_and_to(before: Case, after: Case, firms: list[int]) -> str:
    was, now = before.state.belief, after.state.belief
    label = after.ledger.label
    return first_few([f"{label(firm)} {risk_percent(was[firm])} → {risk_percent(now[firm])}" for firm in firms])


def _what_it_does(case: Case, changed: list[int], firms: list[int], risk: float | None) -> list[str]:
    firm_of = case.casework.footing.merges.firm_of
    label = case.ledger.label
    sentences = []
    if firms:
        count = counted(len(firms), "entity", "entities")
        does = f"enters {count} as corrupt" if risk is None else f"sets the risk score of {count} to {percent(risk)}"
        sentences.append(f"This {does}: {first_few([label(firm) for firm in firms])}.")
    if merged := [entity for entity in changed if firm_of(entity) != entity and firm_of(entity) in firms]:
        pairs = first_few([f"{label(entity)} with {label(firm_of(entity))}" for entity in merged])
        sentences.append(f"A merged firm goes by the name that was kept, and you merged {pairs}.")
    ids_of_firms = {entity for firm in firms for entity in case.casework.record.ids_with(firm)}
    if waiting := sorted(set(changed) - ids_of_firms):
        names = first_few([label(entity) for entity in waiting])
        sentences.append(f"The listing of {names} is kept, and will count if the merge is taken apart.")
    return sentences


def _stays_legitimate(case: Case, entity: int) -> str:
    number = case.casework.settled_by[case.casework.footing.merges.firm_of(entity)]
    return (
        f"{case.ledger.label(entity)} is listed, but stays legitimate, as log entry {number} found. "
        "Correct that entry if it was wrong."
    )
