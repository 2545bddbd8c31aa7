"""The first page, which answers a manager's questions."""

from decimal import Decimal

import numpy as np

from bayesprobe._advisor import ending
from bayesprobe._cases.case import Case
from bayesprobe._flags.glance import by_period
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import cents, counted, money, percent, quantity
from bayesprobe._reports import findings
from bayesprobe._reports.findings import HEADINGS, Nature, Party
from bayesprobe._reports.flags_section import open_rows
from bayesprobe._reports.model import Column, Headline, In, Points, Rows, Section, Table, Value
from bayesprobe._reports.open_section import deferred_rows, inconclusive_rows
from bayesprobe._wording import samples, scope
from bayesprobe._wording.estimates import written
from bayesprobe._wording.lists import first_few, listed
from bayesprobe._wording.models import rule_in_words
from bayesprobe._wording.outlook import range_of, rest_shown
from bayesprobe._work import figures, flag_review
from bayesprobe._work.results import Result

PARTIES, REASONS, LONGEST_TEXT = 6, 3, 80  # so that it stays one page; the sections after it have the rest


def headlines(case: Case, parties: list[Party]) -> list[Headline]:
    graph, found = case.ledger.graph, findings.all_of(parties)
    tiles = [
        Headline("The ledger", cents(graph.amount.sum()), counted(case.transaction_count, "transaction")),
        Headline("Tested", cents(graph.amount[case.state.audited].sum()), counted(case.totals.audits, "transaction")),
    ]
    natures = findings.natures_among(found)
    if not natures:
        return [*tiles, Headline("Found improper", Decimal(0), "")]
    for nature in natures if Nature.CORRUPT_PARTIES in natures else (Nature.FRAUD, Nature.ERROR):
        count = sum(each.nature is nature for each in found)
        meaning = counted(count, "transaction") if count else ""
        tiles.append(Headline(HEADINGS[nature], findings.sum_of(found, nature), meaning, is_finding=bool(count)))
    return tiles


def answers(case: Case, parties: list[Party]) -> list[Section]:
    sampled = samples.sample_in_brief(case.casework)
    return [
        Section("What was examined", [_examined(case)]),
        Section("What was tested", [_tested(case)]),
        Section("What was found", [_found(case, parties), _largest(case, parties)], is_empty=not _any_work(case)),
        Section("What the random sample shows", sampled, is_empty=not sampled),
        Section("What is left to do", [Points(_to_do(case, parties))]),
    ]


def budget_used(case: Case) -> str:
    totals = case.totals
    status = "The case is still in progress." if case.queue else ending(case.casework).value
    return (
        f"{counted(totals.audits, 'audit')} used {quantity(totals.spent)} of a budget of {case.cost(totals.budget)}, "
        f"leaving {quantity(totals.remaining)}. {status}"
    )


def _any_work(case: Case) -> bool:
    return bool(case.totals.audits or case.totals.corrupt_entities)


def _worth(case: Case, rows: Indices, noun: str = "transaction") -> str:
    return f"{counted(len(rows), noun)} worth {money(case.ledger.graph.amount[rows].sum(), case.ledger.currency)}"


def _shortened(text: str) -> str:
    plain = " ".join(text.split())
    return plain if len(plain) <= LONGEST_TEXT else f"{plain[: LONGEST_TEXT - 1]}…"


def _examined(case: Case) -> str:
    ledger, period = case.ledger, case.ledger.derived(by_period)
    parties = counted(ledger.graph.entity_count - len(case.casework.footing.merges.by_id), "party", "parties")
    holds = f"The ledger holds {_worth(case, np.flatnonzero(~case.state.cancelled))}, among {parties}."
    if period is None:
        sentences = [holds, "It has no dates."]
    else:
        strays = f", apart from {period.others:,} with no date or one far from the rest" if period.others else ""
        sentences = [holds, f"They are dated {period.first} to {period.last}{strays}."]
    if len(credits := ledger.credits[~case.state.cancelled[ledger.credits]]):
        sentences.append(f"That total counts {_worth(case, credits, 'credit')} without the minus sign.")
    return " ".join([*sentences, *(_left_out(case) or ["Nothing was left out."])])


def _left_out(case: Case) -> list[str]:
    ledger, sentences = case.ledger, []
    if by_choice := scope.left_out_in_brief(case.casework):
        reasons = (f'"{_shortened(each.reason)}"' for each in scope.exclusions(case.casework) if each.transactions)
        sentences.append(f"{by_choice} The reason given is {first_few(list(dict.fromkeys(reasons)), REASONS)}.")
    if cancelled := len(case.casework.footing.cancelled):
        sentences.append(f"{counted(cancelled, 'payment and reversal', 'payments and reversals')} cancel each other.")
    if ledger.left_out:
        lines = {(problem.file, problem.line) for problem in ledger.left_out if problem.line is not None}
        more_than = "More than " if any(problem.line is None for problem in ledger.left_out) else ""
        first = ledger.left_out[0]
        sentences.append(
            f"{more_than}{counted(len(lines), 'row')} of the files never entered the case. The reason for "
            f"{'the first' if len(lines) > 1 else 'that'}: {_shortened(first.fault)}"
        )
    return sentences


def _tested(case: Case) -> str:
    audited, amount = np.flatnonzero(case.state.audited), case.ledger.graph.amount
    if not len(audited):
        return "No transaction has been audited yet, so this report says nothing of whether any is proper."
    by_count, by_value = len(audited) / case.transaction_count, amount[audited].sum() / (amount.sum() or 1)
    sentences = [
        f"Auditors tested {_worth(case, audited)}: {percent(by_count)} of the ledger by count, and "
        f"{percent(min(1, round(by_value, 12)))} by value."
    ]
    drawn = sum(map(case.casework.is_sampled, audited.tolist()))
    if drawn == len(audited):
        sentences.append("The choice was made at random.")
    elif drawn:
        sentences.append(f"A random sample chose {drawn:,} of them, and risk or judgement the others.")
    elif by_count < 1:
        sentences.append("The choice went by risk or judgement, so the share found improper cannot be scaled up.")
    return " ".join(sentences)


def _found(case: Case, parties: list[Party]) -> str:
    found, totals, results = findings.all_of(parties), case.totals, case.casework.results
    outcomes, sentences = results.among(results.by_row), []
    if totals.audits:
        counts = {
            "improper": len(found),
            "proper": outcomes[Result.PROPER],
            "inconclusive": outcomes[Result.INCONCLUSIVE],
        }
        told = listed([f"{counted(count, 'was', 'were')} {how}" for how, count in counts.items() if count])
        sentences.append(f"Of the transactions tested, {told}.")
    if found:
        sentences.append(f"Audits found {findings.in_sums(found, case.ledger.currency)}.")
    if any(case.casework.audits[row].outcome.verdict is None for row in results.by_row):
        rule = rule_in_words(case.state.model.rule, case.ledger.graph.roles)
        sentences.append(f"An audit that judged only the parties counts as improper when {rule}.")
    if left_open := [each for each in found if each.audit.left_open]:
        sentences.append(
            f"Of that sum, {money(findings.sum_of(left_open), case.ledger.currency)} is in "
            f"{counted(len(left_open), 'audit')} that left a party inconclusive. It counts because other log entries "
            "record that party as corrupt."
        )
    if totals.corrupt_entities or totals.cleared_entities:
        corrupt = counted(totals.corrupt_entities, "party is", "parties are")
        sentences.append(f"{corrupt} recorded as corrupt, and {totals.cleared_entities:,} as legitimate.")
    return " ".join(sentences)


def _largest(case: Case, parties: list[Party]) -> Table:
    natures = findings.natures_among(findings.all_of(parties))
    sums: list[Nature | None] = [*natures, None] if len(natures) > 1 else [*natures]

    def line(label: str, among: list[Party]) -> list[Value]:
        found = findings.all_of(among)
        return [label, len(found), *(findings.sum_of(found, nature) or "–" for nature in sums)]

    named = parties if len(parties) <= PARTIES + 1 else parties[:PARTIES]
    rows: Rows = [line(_shortened(case.ledger.label_with_id(party.entity)), [party]) for party in named]
    if others := parties[len(named) :]:
        rows.append(line(counted(len(others), "other party", "other parties"), others))
    if len(parties) > 1:
        rows.append(line("In all", parties))
    columns = [Column("", "Party"), Column("", "Findings", "integer")]
    columns += [Column("", HEADINGS[nature] if nature else "Improper in all", "money") for nature in sums]
    return Table("", "", columns, rows, In.PAGES, ends_in_total=len(parties) > 1)


def _to_do(case: Case, parties: list[Party]) -> list[str]:
    state, implied = case.state, figures.implied_rows(case.state)
    of_parties = np.unique(state.graph.rows_at_each(np.array([party.entity for party in parties], np.intp)))
    of_parties = np.union1d(of_parties[state.pending(of_parties)], figures.unaudited_of_corrupt(state))
    whose = "have findings or are recorded as corrupt" if case.totals.corrupt_entities else "have findings"
    tasks = [
        ("Finish the audits that are claimed or sampled", np.fromiter(state.held, np.intp)),
        ("Settle the inconclusive audits", inconclusive_rows(case)),
        ("Return to what was deferred", deferred_rows(case)),
        ("Confirm what the findings imply, though nobody has audited it", implied),
        (f"Review what is unaudited with the parties that {whose}", np.setdiff1d(of_parties, implied)),
        ("Audit or dismiss the open red flags", open_rows(flag_review.reviews(case.casework))),
    ]
    points = [f"{task}: {_worth(case, rows)}." for task, rows in tasks if len(rows)]
    if len(points) > 1:
        points[-1] += " These lists can overlap."
    return [*points, *_estimate(case), _budget_left(case)]


def _budget_left(case: Case) -> str:
    totals = case.totals
    if not totals.remaining:
        return f"The budget of {case.cost(totals.budget)} is spent."
    return f"The budget is {case.cost(totals.budget)}, with {quantity(totals.remaining)} left."


def _estimate(case: Case) -> list[str]:
    casework, rest = case.casework, case.estimates.rest()
    if not case.state.pending().any():
        return ["No transaction is left to audit."]
    if not rest.value:
        return ["The model finds no unaudited transaction suspect. That is an assumption, and no all-clear."]
    sentences = [
        f"The model estimates that about {written(rest_shown(casework, rest.value), case.ledger.currency)} of what is "
        f"unaudited is improper ({range_of(casework, rest)}). That is no finding."
    ]
    if case.totals.fraud_implied:
        sentences.append("It includes what is implied.")
    if case.calibration.is_alarming:
        sentences.append("The outcomes so far do not fit the model, so treat it with care.")
    if samples.disagreement(casework):
        sentences.append("The model and the random sample disagree, so rely on the sample.")
    return [" ".join(sentences)]
