"""Why an audit is worth making, and what to check, in an auditor's words."""

from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._flags import FLAGS, RowLead, flags_found, leads_at, resting_on
from bayesprobe._flags.base import Hit
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import counted, percent, risk_percent
from bayesprobe._policies.base import Choice
from bayesprobe._wording.lists import capitalised, count_and_worth, first_few, linked_rows, listed, paragraph
from bayesprobe._wording.transactions import raised_by, share_in_words
from bayesprobe._work.casework import Casework
from bayesprobe._work.results import Result

TELLING = 0.1  # a party with a lower risk is no reason, whatever was found with it


class Why(NamedTuple):
    headline: str
    because: str
    check: str = ""
    flag: str = ""  # the red flag that it is about


def reason(casework: Casework, choice: Choice) -> str:
    """The `Why` and the chance as one text, for the log, the work list and programs."""
    headline, because, check, _ = why(casework, choice)
    return paragraph(f"{headline}.", because, check, f"{chance_in_words(casework, choice.row)}.")


def chance_in_words(casework: Casework, row: int) -> str:
    part = f", for {share} of the amount" if (share := share_in_words(casework.state, row)) else ""
    return f"{capitalised(percent(casework.state.chance_of(row)))} chance that it is improper{part}"


def why(casework: Casework, choice: Choice) -> Why:
    row = choice.row
    if casework.is_sampled(row):
        return Why("Drawn for the random sample", "It needs a verdict, whatever its risk.", _usual_check(casework, row))
    chief = _implied(casework, row) or _flagged(casework, row) or _by_its_parties(casework, row)
    chief = chief or _by_what_it_teaches(casework, choice) or _by_itself(casework, row) or _by_rank(casework, row)
    in_the_plan = f"{capitalised(choice.role)}." if choice.role else ""
    # Only with signals, or every suggestion of a model that uses no flags would wait for them to be found.
    warns_of_double = casework.state.model.transaction_signals and chief.flag != "duplicate"
    because = paragraph(chief.because, in_the_plan, counted_already(casework, row) if warns_of_double else "")
    return chief._replace(because=because.strip(), check=chief.check or _usual_check(casework, row))


def counting_flags(casework: Casework, row: int) -> list[RowLead]:
    """The transaction's red flags that the model goes by, the strongest first."""
    leads = leads_at(casework.ledger, row) if casework.state.model.transaction_signals else []
    return [lead for lead in leads if lead.flag not in resting_on(casework.ledger, casework.state.model.ignore)]


def flag_detail(casework: Casework, name: str, hit: Hit) -> str:
    warning = counted_already(casework, hit.row) if name == "duplicate" else ""
    return f"{FLAGS[name].explain(casework.ledger, hit)} {warning}".strip()


def counted_already(casework: Casework, row: int) -> str:
    """A warning, if the other payment of a possible double is recorded as improper."""
    pairs = flags_found(casework.ledger).by_row["duplicate"]
    others = [*pairs.others[pairs.rows == row].tolist(), *pairs.rows[pairs.others == row].tolist()]
    improper = [other for other in others if casework.results.by_row.get(other) in (Result.FRAUD, Result.ERROR)]
    if not improper:
        return ""
    names = listed([casework.ledger.transaction_id(other) for other in improper])
    advice = "take care not to count one overpayment twice"
    return f"Its possible double, {names}, is already recorded as improper, so {advice}."


def judged_parties(casework: Casework, row: int) -> list[int]:
    """The parties in the roles that the rule looks at."""
    parties = casework.ledger.graph.parties(row)
    judged = (parties[role] for role in casework.state.beliefs.rule.relevant)
    return [party for party in dict.fromkeys(judged) if party != NOBODY]


def _names(casework: Casework, parties: list[int]) -> str:
    return listed([casework.ledger.label(party) for party in parties])


def _found_corrupt(casework: Casework, row: int) -> str:
    """Such as "Fox Ltd was found corrupt", or empty if no party that the rule looks at was."""
    corrupt = [party for party in judged_parties(casework, row) if casework.state.corrupt[party]]
    return f"{_names(casework, corrupt)} {'were' if len(corrupt) > 1 else 'was'} found corrupt" if corrupt else ""


def _usual_check(casework: Casework, row: int) -> str:
    unsettled = sum(not casework.state.known[party] for party in judged_parties(casework, row))
    if casework.state.model.audits_reveal == "parties" and unsettled and not casework.is_sampled(row):
        return f"Check the documents, and who is behind {'each party' if unsettled > 1 else 'the unsettled party'}."
    return "Check that documents support it, and that it was properly approved."


def _implied(casework: Casework, row: int) -> Why | None:
    if not casework.state.beliefs.settled(np.array([row]))[0][0]:
        return None
    because = f"{_found_corrupt(casework, row)}, which meets this case's rule."
    return Why("Implied to be improper, but not yet shown", because, "Check the documents, to confirm the amount.")


def _flagged(casework: Casework, row: int) -> Why | None:
    if leads := counting_flags(casework, row):
        lead = leads[0]
        return Why(lead.headline, flag_detail(casework, lead.flag, lead.hit), lead.check, lead.flag)
    if casework.state.model.transaction_signals and row in casework.ledger.credits:
        return Why("It may be a credit", "It was written with a minus sign.", "Check what it gives back, and to whom.")
    return None


def _by_its_parties(casework: Casework, row: int) -> Why | None:
    if found_corrupt := _found_corrupt(casework, row):
        return Why("It involves a corrupt party", paragraph(f"{found_corrupt}.", _teaches(casework, row)))
    ledger = casework.ledger
    belief = casework.state.belief
    results = casework.results
    chief = [ledger.graph.ends(row)[side] for side in chief_sides(ledger.graph, casework.state.beliefs.rule)]
    with_fraud = [party for party in chief if belief[party] >= TELLING and results.of_party(party)[Result.FRAUD]]
    if not with_fraud:
        return None
    party = max(with_fraud, key=belief.__getitem__)
    frauds = [ledger.transaction_id(other) for other in reversed(results.rows_with(party)) if other in results.fraud]
    because = f"Audits confirmed fraud in {counted(len(frauds), 'other transaction')} with {ledger.label(party)}."
    return Why("Fraud was found with this party before", because, f"Compare it with {first_few(frauds, 2)}.")


def _by_what_it_teaches(casework: Casework, choice: Choice) -> Why | None:
    is_for_leads = choice.learning > casework.state.expected(np.array([choice.row]))[0]
    teaches = _teaches(casework, choice.row) if is_for_leads else ""
    return Why("It could lead to more", teaches) if teaches else None


def _by_itself(casework: Casework, row: int) -> Why | None:
    causes = raised_by(casework.ledger, casework.state, row)[:2]
    return Why("It stands out", f"Its risk is raised by {' and by '.join(causes)}.") if causes else None


def _by_rank(casework: Casework, row: int) -> Why:
    state = casework.state
    rows = np.array([row])
    if state.beliefs.posterior.is_cleared(rows)[0]:
        return Why("This case's rule does not make it suspect", "That is an assumption, and no all-clear.")
    with_honest_parties = state.beliefs.posterior.row_risk.rates_at(rows).chance(np.zeros(1))[0]
    parties = judged_parties(casework, row)
    is_any_risky = any(state.belief[party] >= TELLING for party in parties)
    if 2 * with_honest_parties > state.chance_of(row) and not is_any_risky:
        because = "Most of its risk is that of any payment, so its amount matters most."
        return Why("Little points to its parties", because)
    because = _teaches(casework, row)
    unsettled = [party for party in parties if not state.known[party]]
    if unsettled and not because:
        party = max(unsettled, key=state.belief.__getitem__)
        because = f"The risk of {casework.ledger.label(party)} is {risk_percent(state.belief[party])}."
    return Why("Its risk comes from its parties", because)


def _teaches(casework: Casework, row: int) -> str:
    """Which other transactions the audit would bear on. It is empty if there are none."""
    state = casework.state
    chance, parties, beliefs, if_corrupt, _ = state.beliefs.posterior.prospects(np.array([row]))
    in_doubt = (beliefs > 0) & (beliefs < 1)
    by_verdict = state.model.audits_reveal == "verdict"
    if by_verdict:  # it says a little about every party, so name only the one that it says most about
        bearing = beliefs * (if_corrupt - chance) * in_doubt
        in_doubt = (bearing > 0) & (bearing == bearing.max())
    unsure = list(dict.fromkeys(parties[in_doubt].tolist()))
    linked = linked_rows(state, row, unsure)
    linked = linked[~state.beliefs.posterior.is_cleared(linked)]
    if not len(linked):
        return ""
    names = _names(casework, unsure)
    others = count_and_worth(casework.ledger, linked, "other transaction")
    if by_verdict:
        return f"Its verdict would say something about {names}, and so about {others}."
    return f"Settling {names} would {'open up or rule out' if state.beliefs.is_papers_model else 'bear on'} {others}."
