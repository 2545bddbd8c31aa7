"""How far the model can be trusted, and what rests on it alone."""

from bayesprobe._beliefs.model import Model
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.truth import Truth
from bayesprobe._numbers import counted, money
from bayesprobe._wording.lists import count_and_worth, paragraph
from bayesprobe._wording.models import assumption, rule_in_words
from bayesprobe._work import figures
from bayesprobe._work.calibration import FEWEST_TRIED, Calibration, Count
from bayesprobe._work.casework import Casework

MISFITS_NAMED = 5


def holding_up(casework: Casework, check: Calibration) -> list[str]:
    sentences = []
    if check.entities.tried:
        settled = counted(check.entities.tried, "entity", "entities")
        sentences.append(_against_chance(check.entities, f"{settled} settled by audits", "proved corrupt"))
    if check.verdicts.tried:
        given = counted(check.verdicts.tried, "verdict")
        sentences.append(_against_chance(check.verdicts, given, "found something improper"))
    if untested := len(casework.state.beliefs.verdicts) - check.verdicts.tried:
        sentences.append(
            f"This check leaves out {counted(untested, 'verdict')} that today's model did not forecast one at a time, "
            "as with a work list or before a change of rule."
        )
    if check.misfits:
        named = ", ".join(map(casework.ledger.transaction_id, check.misfits[:MISFITS_NAMED]))
        more = " and others" if len(check.misfits) > MISFITS_NAMED else ""
        sentences.append(
            f"{counted(len(check.misfits), 'verdict does', 'verdicts do')} not fit the rule ({named}{more}). "
            "Verdicts count as recorded, but the rule or its rates are probably too strict."
        )
    if check.rival:
        rule = rule_in_words(check.rival.rule, casework.ledger.graph.roles)
        sentences.append(f"Another rule fits the verdicts much better: that payments are improper when {rule}.")
    return sentences or ["No audit has tested the risk scores yet."]


def _against_chance(count: Count, tried: str, outcome: str) -> str:
    counts = f"Of {tried}, {count.found:,} {outcome}; the model expected {count.expected:.1f}."
    if count.tried < FEWEST_TRIED:
        return f"{counts} That is too few to judge it by."
    if not count.beyond_chance:
        return f"{counts} That is within chance."
    how = "too low" if count.found > count.expected else "too high"
    return f"{counts} That is beyond chance: the risks have been {how}, and the estimates may be too."


def rests_on_rule(casework: Casework) -> str:
    """A caution to put after anything that could be read as an all-clear."""
    assumed = assumption(casework.state.model, casework.ledger.graph.roles)
    return paragraph(f"That is no all-clear: it assumes that {assumed}.", left_with_corrupt_parties(casework))


def left_with_corrupt_parties(casework: Casework) -> str:
    rows = figures.unaudited_of_corrupt(casework.state)
    if not len(rows):
        return ""
    sentence = f"Parties found corrupt have {count_and_worth(casework.ledger, rows, 'unaudited transaction')}."
    cleared = figures.overlooked(casework.state)
    if not cleared.payments:
        return sentence
    worth = money(cleared.amount, casework.ledger.currency, whole=True)
    which = "them" if cleared.payments == len(rows) else f"{cleared.payments:,} of them, worth {worth}"
    return (
        f"{sentence} Only the rule clears {which}; under another rule, such as that one bad party is enough, they "
        "would be suspect."
    )


def back_test_remarks(ledger: Ledger, model: Model, truth: Truth) -> list[str]:
    remarks = []
    if truth.labels is not None and not truth.labels.labelled.all():
        labelled = counted(int(truth.labels.labelled.sum()), "transaction")
        remarks.append(f"Only the {labelled} with a verdict can be audited here, of {ledger.graph.row_count:,}.")
    if truth.corrupt is None and model.audits_reveal == "parties":
        remarks.append(
            "The truth file gives verdicts alone, but the model expects audits to reveal parties. "
            "Say that they give a verdict (--audits-reveal verdict)."
        )
    return remarks
