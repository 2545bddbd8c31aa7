"""Why an audit is worth making, and what to check, in an auditor's words."""

from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.recommending import chief_sides
from bayesprobe._flags import FLAGS, RowLead, flags_found, leads_at, resting_on
from bayesprobe._flags.base import Hit
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import counted, percent, risk_percent
from bayesprobe._policies.base import Choice
from bayesprobe._wording.lists import count_and_worth, first_few, linked_rows, listed
from bayesprobe._wording.transactions import pushes, share_in_words
from bayesprobe._work.casework import Casework
from bayesprobe._work.results import Result

TELLING = 0.1  # a party with a lower risk is no reason, whatever was found with it


class Why(NamedTuple):
    headline: str
    because: str
    check: str = ""
    flag: str = ""  # the red flag that it is about


def reason(casework: Casework, choice: Choice) -> str:
    """All of it as one text, for the log, the work list and programs."""
    headline, because, check, _ = why(casework, choice)
    return " ".join(filter(None, [f"{headline}.", because, check, f"{chance_in_words(casework, choice.row)}."]))


def chance_in_words(casework: Casework, row: int) -> str:
    state = casework.state
    part = f", for {share} of the amount" if (share := share_in_words(state, row)) else ""
    chance = percent(state.chance_of(row))
    return f"{chance[:1].upper()}{chance[1:]} chance that it is improper{part}"


def why(casework: Casework, choice: Choice) -> Why:
    row = choice.row
    if casework.is_sampled(row):
        return Why("Drawn for the random sample", "It needs a verdict, whatever its risk.", _usual_check(casework, row))
    found = _implied(casework, row) or _flagged(casework, row) or _by_its_parties(casework, row)
    found = found or _by_what_it_teaches(casework, choice) or _by_itself(casework, row) or _by_rank(casework, row)
    in_the_plan = f" {choice.role[:1].upper()}{choice.role[1:]}." if choice.role else ""
    # Only with signals, or every suggestion of a model that uses no flags would wait for them to be found.
    twice = (
        counted_already(casework, row) if casework.state.model.transaction_signals and found.flag != "duplicate" else ""
    )
    return found._replace(
        because=f"{found.because}{in_the_plan} {twice}".strip(), check=found.check or _usual_check(casework, row)
    )


def counting_flags(casework: Casework, row: int) -> list[RowLead]:
    """Those that the model goes by, the strongest first."""
    ledger, model = casework.ledger, casework.state.model
    leads = leads_at(ledger, row) if model.transaction_signals else []
    return [lead for lead in leads if lead.flag not in resting_on(ledger, model.ignore)]


def flag_detail(casework: Casework, name: str, hit: Hit) -> str:
    warning = counted_already(casework, hit.row) if name == "duplicate" else ""
    return f"{FLAGS[name].explain(casework.ledger, hit)} {warning}".strip()


def counted_already(casework: Casework, row: int) -> str:
    """A warning, if the other payment of a possible double is recorded as improper."""
    pairs = flags_found(casework.ledger).by_row["duplicate"]
    others = [*pairs.others[pairs.rows == row].tolist(), *pairs.rows[pairs.others == row].tolist()]
    improper = (Result.FRAUD, Result.ERROR)
    names = [
        casework.ledger.transaction_id(other) for other in others if casework.results.by_row.get(other) in improper
    ]
    return (
        f"Its possible double, {listed(names)}, is already recorded as improper, so take care not to count one "
        "overpayment twice."
    ) * bool(names)


def judged_parties(casework: Casework, row: int) -> list[int]:
    """The parties in the roles that the rule looks at."""
    parties = casework.ledger.graph.parties(row)
    judged = (parties[role] for role in casework.state.beliefs.rule.relevant)
    return [party for party in dict.fromkeys(judged) if party != NOBODY]


def _names(casework: Casework, parties: list[int]) -> str:
    return listed([casework.ledger.label(party) for party in parties])


def _usual_check(casework: Casework, row: int) -> str:
    state = casework.state
    unsettled = sum(not state.known[party] for party in judged_parties(casework, row))
    if state.model.audits_reveal == "parties" and unsettled and not casework.is_sampled(row):
        return f"Check the documents, and who is behind {'each party' if unsettled > 1 else 'the unsettled party'}."
    return "Check that documents support it, and that it was properly approved."


def _implied(casework: Casework, row: int) -> Why | None:
    if not casework.state.beliefs.settled(np.array([row]))[0][0]:
        return None
    corrupt = [party for party in judged_parties(casework, row) if casework.state.corrupt[party]]
    because = (
        f"{_names(casework, corrupt)} {'were' if corrupt[1:] else 'was'} found corrupt, which meets this case's rule."
    )
    return Why("Implied to be improper, but not yet shown", because, "Check the documents, to confirm the amount.")


def _flagged(casework: Casework, row: int) -> Why | None:
    for lead in counting_flags(casework, row)[:1]:
        return Why(lead.headline, flag_detail(casework, lead.flag, lead.hit), lead.check, lead.flag)
    if casework.state.model.transaction_signals and row in casework.ledger.credits:
        return Why("It may be a credit", "It was written with a minus sign.", "Check what it gives back, and to whom.")
    return None


def _by_its_parties(casework: Casework, row: int) -> Why | None:
    state, ledger, results, parties = casework.state, casework.ledger, casework.results, judged_parties(casework, row)
    if corrupt := [party for party in parties if state.corrupt[party]]:
        was = "were" if corrupt[1:] else "was"
        because = f"{_names(casework, corrupt)} {was} found corrupt. {_teaches(casework, row)}".strip()
        return Why("It involves a corrupt party", because)
    chief = [ledger.graph.ends(row)[side] for side in chief_sides(ledger.graph, state.beliefs.rule)]
    with_fraud = [party for party in chief if state.belief[party] >= TELLING and results.of_party(party)[Result.FRAUD]]
    if not with_fraud:
        return None
    party = max(with_fraud, key=state.belief.__getitem__)
    frauds = [ledger.transaction_id(each) for each in reversed(results.rows_with(party)) if each in results.fraud]
    because = f"Audits confirmed fraud in {counted(len(frauds), 'other transaction')} with {ledger.label(party)}."
    return Why("Fraud was found with this party before", because, f"Compare it with {first_few(frauds, 2)}.")


def _by_what_it_teaches(casework: Casework, choice: Choice) -> Why | None:
    is_for_leads = choice.learning > casework.state.expected(np.array([choice.row]))[0]
    teaches = _teaches(casework, choice.row) if is_for_leads else ""
    return Why("It could lead to more", teaches) if teaches else None


def _by_itself(casework: Casework, row: int) -> Why | None:
    causes = [push.cause for push in pushes(casework.ledger, casework.state, row) if push.size > 0][:2]
    return Why("It stands out", f"Its risk is raised by {' and by '.join(causes)}.") if causes else None


def _by_rank(casework: Casework, row: int) -> Why:
    state, because = casework.state, _teaches(casework, row)
    rows = np.array([row])
    if state.beliefs.posterior.is_cleared(rows)[0]:
        return Why("This case's rule does not make it suspect", "That is an assumption, and no all-clear.")
    with_honest_parties = state.beliefs.posterior.row_risk.rates_at(rows).chance(np.zeros(1))[0]
    is_any_risky = any(state.belief[party] >= TELLING for party in judged_parties(casework, row))
    if 2 * with_honest_parties > state.chance_of(row) and not is_any_risky:
        return Why(
            "Little points to its parties", "Most of its risk is that of any payment, so its amount matters most."
        )
    if not because and (unsettled := [party for party in judged_parties(casework, row) if not state.known[party]]):
        party = max(unsettled, key=state.belief.__getitem__)
        because = f"The risk of {casework.ledger.label(party)} is {risk_percent(state.belief[party])}."
    return Why("Its risk comes from its parties", because)


def _teaches(casework: Casework, row: int) -> str:
    """Empty if the audit would bear on no other transaction."""
    state = casework.state
    chance, parties, beliefs, if_corrupt, _ = state.beliefs.posterior.prospects(np.array([row]))
    in_doubt, by_verdict = (beliefs > 0) & (beliefs < 1), state.model.audits_reveal == "verdict"
    if by_verdict:  # it says a little about every party, so name only the one that it says most about
        said = beliefs * (if_corrupt - chance) * in_doubt
        in_doubt = (said > 0) & (said == said.max())
    unsure = list(dict.fromkeys(parties[in_doubt].tolist()))
    linked = linked_rows(state, row, unsure)
    linked = linked[~state.beliefs.posterior.is_cleared(linked)]
    if not len(linked):
        return ""
    names, others = _names(casework, unsure), count_and_worth(casework.ledger, linked, "other transaction")
    if by_verdict:
        return f"Its verdict would say something about {names}, and so about {others}."
    return f"Settling {names} would {'open up or rule out' if state.beliefs.is_papers_model else 'bear on'} {others}."
