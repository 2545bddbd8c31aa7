"""Why an entity's risk is what it is, and what the audits have taught so far. Nothing here is a finding."""

import math

import numpy as np

from bayesprobe._beliefs.learning import Lesson
from bayesprobe._beliefs.signals import Signal, signals_of
from bayesprobe._flags import leads_of
from bayesprobe._numbers import counted, percent, risk_percent
from bayesprobe._wording.lists import listed
from bayesprobe._wording.models import rate_in_words
from bayesprobe._wording.results import in_a_sentence
from bayesprobe._wording.transactions import CLEAR, TENTATIVE, transaction_lessons
from bayesprobe._work.casework import Casework
from bayesprobe._work.results import Result

# Fewer than these, and the weights say more about luck than about the ledger.
ENOUGH_ENTITIES = 30
ENOUGH_OF_EACH = 5  # corrupt and not
SIGNALS_NAMED = 5
ROWS_NAMED = 6
_UNLIKELY = 0.3
_NOTABLE_SHIFT = 0.2  # in log odds


def risk_in_full(casework: Casework, entity: int) -> list[str]:
    state = casework.state
    results = casework.results.of_party(entity)
    audited = in_a_sentence(results)
    if not state.known[entity] and not state.beliefs.judged[entity]:
        return [audited, "This case's rule does not look at its role, so it has no risk of its own."]
    sentences = [_start(casework, entity)]
    if state.known[entity]:
        status = "corrupt" if state.corrupt[entity] else "legitimate"
        return [*sentences, f"It was recorded as {status} in log entry {casework.settled_by[entity]}.", audited]
    lesson = state.beliefs.lesson
    learned = risk_percent(state.beliefs.risk[entity])
    if lesson and lesson.entities and learned != percent(casework.prior(entity)):
        sentences.append(f"What audits have taught makes that {learned}{_chief_causes(casework, lesson, entity)}.")
    sentences.append(audited)
    if results[Result.ERROR]:
        sentences.append("An error is no evidence of corruption.")
    if results[Result.FRAUD] and state.belief[entity] < _UNLIKELY:
        sentences.append("The model puts that down mostly to the transactions themselves, or to other parties.")
    if state.belief[entity] != state.beliefs.risk[entity]:
        sentences.append(f"So its risk is {risk_percent(state.belief[entity])}. That is an inference, not a finding.")
    return sentences


def _start(casework: Casework, entity: int) -> str:
    """Where its risk stood before any audit, and why."""
    prior = percent(casework.prior(entity))
    opening = casework.footing.opening_prior[entity]
    if casework.prior(entity) != opening:
        number = casework.footing.scored_in(entity)
        when = f"in log entry {number}" if number else "by a merge"
        return f"Its risk score is {prior}, given {when} in place of {percent(opening)}."
    if entity not in casework.ledger.unscored:
        return f"Its risk score is {prior}."
    first = casework.footing.first or casework.ledger
    if entity in first.unscored and opening > 1.01 * first.graph.prior[first.unscored].min():
        return f"It has no risk score, so its red flags made it start higher, at {prior}."
    return f"It has no risk score, so it started at {prior}."


def leads_on(casework: Casework, entity: int) -> list[str]:
    """Each red flag, with the transactions behind it."""
    sentences = []
    for lead in leads_of(casework.ledger, entity):
        names = [casework.ledger.transaction_id(row) for row in lead.rows[:ROWS_NAMED]]
        more = f" and {len(lead.rows) - ROWS_NAMED:,} more" if len(lead.rows) > ROWS_NAMED else ""
        sentences.append(f"{lead.detail} See {', '.join(names)}{more}." if names else lead.detail)
    return sentences


def _chief_causes(casework: Casework, lesson: Lesson, entity: int) -> str:
    features = casework.state.beliefs.learner.features(np.array([entity]))[0]
    shifts = features * lesson.weights
    signals = signals_of(casework.ledger, casework.state.model).described
    more = "more" if shifts[0] > 0 else "less"
    causes = [f"audits finding {more} fraud than expected", "how well the scores have done"]  # the first two weights
    causes += [_trait(signal, value) for signal, value in zip(signals, features[2:], strict=True)]
    chief = [at for at in np.argsort(-np.abs(shifts))[:3] if abs(shifts[at]) >= _NOTABLE_SHIFT]
    parts = []
    for verb, sign in (("raised", 1), ("lowered", -1)):
        if named := [causes[at] for at in chief if shifts[at] * sign > 0]:
            parts.append(f"{verb} by {listed(named)}")
    return f": {', and '.join(parts)}" if parts else ""


def _trait(signal: Signal, value: float) -> str:
    if signal.kind == "flag":
        return f'{"its" if value > 0 else "having no"} red flag for "{signal.name}"'
    if signal.kind == "category":
        return f'its {signal.name} {"being" if value > 0 else "not being"} "{signal.category}"'
    return f"its {'high' if value > 0 else 'low'} {signal.name}"


def lessons(casework: Casework) -> list[str]:
    lesson = casework.state.beliefs.lesson
    if lesson is None:
        return ["Learning is off, so an outcome changes only the risk of the entities that audits tie it to."]
    of_transactions = transaction_lessons(casework.ledger, casework.state)
    if not lesson.entities:
        return of_transactions or [
            "Nothing has been learned yet. As outcomes come in, they will revise the risk of similar entities."
        ]
    touched = counted(lesson.entities, "entity", "entities")
    basis = f"{touched}, of which the model expects about {lesson.corrupt:.0f} to be corrupt"
    of_rarer_kind = min(lesson.corrupt, lesson.entities - lesson.corrupt)
    enough = lesson.entities >= ENOUGH_ENTITIES and of_rarer_kind >= ENOUGH_OF_EACH
    opening = f"Audits have touched {basis}." + ("" if enough else " That is still too little to trust what follows.")
    patterns = _patterns(casework, lesson) or ["No kind of entity stands out yet beyond its risk score."]
    return [opening, *patterns, *_rates(casework), *of_transactions]


def _patterns(casework: Casework, lesson: Lesson) -> list[str]:
    signals = signals_of(casework.ledger, casework.state.model).described
    strength = np.abs(lesson.weights) / lesson.errors
    sentences = []
    for at in np.argsort(-strength)[:SIGNALS_NAMED]:
        if strength[at] < TENTATIVE:
            break
        weight = lesson.weights[at]
        more = "more" if weight > 0 else "less"
        odds = f"odds about {math.exp(abs(weight)):.1f} times {'higher' if weight > 0 else 'lower'}"
        if at == 0:
            claim = f"Corruption looks {more} common than the starting risks said ({odds})"
        elif at == 1:
            better = "better" if weight > 0 else "less well"
            claim = f"The starting risks seem to tell entities apart {better} than they claim"
        elif (signal := signals[at - 2]).kind == "flag":
            claim = f'Entities with the red flag "{signal.name}" look {more} risky ({odds})'
        elif signal.kind == "category":
            claim = f'Entities whose {signal.name} is "{signal.category}" look {more} risky ({odds})'
        else:
            claim = f"Entities with a higher {signal.name} look {more} risky"
        sentences.append(f"{claim}." if strength[at] >= CLEAR else f"{claim}, but that could be chance.")
    return sentences


def _rates(casework: Casework) -> list[str]:
    beliefs = casework.state.beliefs
    kinds = ("that the rule makes suspect", "that the rule does not make suspect")
    sentences = []
    for which, was, now in zip(kinds, beliefs.stated_rates, beliefs.posterior.rates, strict=True):
        if abs(now - was) > 0.1 * min(was, 1 - was):
            share = rate_in_words(float(f"{now:.2g}"))
            sentences.append(f"Of transactions {which}, about {share} seem improper; {rate_in_words(was)} was assumed.")
    return sentences
