"""What an audit found, and what that changed."""

import numpy as np

from bayesprobe._network.graph import Flags, top
from bayesprobe._numbers import counted, exact, money, risk_percent
from bayesprobe._wording.conclusions import conclusion_in_full
from bayesprobe._wording.lists import count_and_worth, linked_rows, listed, paragraph
from bayesprobe._wording.models import rule_in_words
from bayesprobe._work import calibration, figures, sample
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Finding, Verdict
from bayesprobe._work.state import State

MOVES_NAMED = 3
_NOTABLE_MOVE = 0.1  # for an entity that is not a party


def what_changed(casework: Casework, before: State, row: int) -> str:
    return paragraph(
        f"{casework.ledger.transaction_id(row)}: {verdict_in_words(casework, row)}.",
        _findings(casework, before, row),
        _moves(casework, before, row),
        _effects(casework, before, row),
        misfit(casework, row),
        _sample_done(casework, row),
        "It had been left out, and now counts." if before.left_out[row] else "",
    )


def _sample_done(casework: Casework, row: int) -> str:
    for drawn in casework.samples:
        if row in drawn.times_drawn and not sample.waiting(casework, [drawn]):
            return paragraph("That completes the random sample.", conclusion_in_full(casework, drawn))
    return ""


def confirmed_moved(before: Casework, after: Casework) -> str:
    def sums(state: State) -> list[str]:
        errors = figures.errors_found(state)
        return [money(amount, after.ledger.currency) for amount in (figures.fraud_found(state) - errors, errors)]

    moves = zip(("Fraud", "Errors"), sums(before.state), sums(after.state), strict=True)
    return " ".join(f"{what} confirmed went from {was} to {now}." for what, was, now in moves if was != now)


def misfit(casework: Casework, row: int) -> str:
    if row not in calibration.misfits(casework):
        return ""
    rule = rule_in_words(casework.state.model.rule, casework.ledger.graph.roles)
    return f"This outcome counts as recorded, but does not fit the rule that fraud occurs when {rule}."


def verdict_in_words(casework: Casework, row: int) -> str:
    outcome = casework.audits[row].outcome
    verdict = figures.verdicts(casework.state)[row]
    if verdict is Verdict.INCONCLUSIVE:
        return "inconclusive" if outcome.verdict or Finding.INCONCLUSIVE in outcome.findings else "no verdict"
    if verdict is Verdict.PROPER:
        return "proper" if outcome.verdict else "no verdict, and not fraud under this case's rule"
    what = "an error" if outcome.is_error else "fraud"
    whole = money(casework.ledger.graph.amount[row], casework.ledger.currency)
    if outcome.improper_amount not in (None, exact(casework.ledger.graph.amount[row])):
        return f"{what} of {money(outcome.improper_amount or 0, casework.ledger.currency)} confirmed, out of {whole}"
    if not outcome.verdict and Finding.INCONCLUSIVE in outcome.findings:
        return f"inconclusive, but the findings on its parties meet the rule, so {whole} counts as confirmed"
    return f"{what} of {whole} confirmed"


def _findings(casework: Casework, before: State, row: int) -> str:
    sentences = []
    for corrupt in (True, False):
        parties = [p for p in before.graph.involved(row) if casework.state.status(p) is corrupt and not before.known[p]]
        names = [f"{casework.ledger.label(p)} (risk was {risk_percent(before.belief[p])})" for p in parties]
        if names:
            sentences.append(f"Found {Finding.of(corrupt)}: {listed(names)}.")
    return " ".join(sentences)


def _moves(casework: Casework, before: State, row: int) -> str:
    after = casework.state
    move = np.abs(after.belief - before.belief) * ~after.known * after.beliefs.judged
    parties = after.graph.involved(row)
    notable = np.where(move >= _NOTABLE_MOVE, move, 0)
    notable[parties] = move[parties] + (move[parties] >= 0.01)  # its own parties come first
    moves = []
    for entity in top(notable, MOVES_NAMED).tolist():
        was, now = risk_percent(before.belief[entity]), risk_percent(after.belief[entity])
        if notable[entity] >= _NOTABLE_MOVE and was != now:
            moves.append(f"{casework.ledger.label(entity)} {was} → {now}")
    return f"Risk moved: {'; '.join(moves)}." if moves else ""


def _effects(casework: Casework, before: State, row: int) -> str:
    """What changed for the other transactions of the parties that this audit settled."""
    after = casework.state
    settled = [party for party in after.graph.involved(row) if after.known[party] and not before.known[party]]
    linked = linked_rows(after, row, settled)
    was, now = before.chance(linked), after.chance(linked)
    implied = after.beliefs.settled(linked)[0]
    of_corrupt = np.isin(linked, linked_rows(after, row, [party for party in settled if after.corrupt[party]]))
    cleared = after.beliefs.posterior.is_cleared(linked)

    def effect(affected: Flags, words: str) -> list[str]:
        rows = linked[affected]
        return [f"{count_and_worth(casework.ledger, rows, 'transaction')} {words}"] if len(rows) else []

    effects = effect(implied, "now implied as fraud") + effect((now > was) & of_corrupt & ~implied, "now likelier")
    if count := int(np.sum(cleared & of_corrupt)):
        effects.append(f"{counted(count, 'transaction')} of a corrupt party cleared only by the rule")
    effects = effects or effect(cleared & (was > now), "no longer suspect under the rule")
    return f"{'; '.join(effects)}." if effects else ""
