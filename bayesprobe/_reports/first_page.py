"""The first page, which answers a manager's questions."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from bayesprobe._advisor import ending
from bayesprobe._cases.case import Case
from bayesprobe._errors import Problem
from bayesprobe._flags.glance import by_period
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import cents, counted, money, percent, quantity, with_unit
from bayesprobe._reports import findings
from bayesprobe._reports.findings import HEADINGS, Nature, Party
from bayesprobe._reports.flags_section import open_rows
from bayesprobe._reports.model import Column, Headline, In, Points, Rows, Section, Table, Value
from bayesprobe._reports.open_section import deferred_rows, inconclusive_rows
from bayesprobe._wording import samples, scope
from bayesprobe._wording.estimates import written
from bayesprobe._wording.lists import first_few, paragraph
from bayesprobe._wording.messages import in_screen_words
from bayesprobe._wording.outlook import range_of, rest_shown
from bayesprobe._work import figures, flag_review, sample
from bayesprobe._work.events import Finding

# Limits that keep it to one page. The sections after it have the rest.
PARTIES = 6
REASONS = 3
LONGEST_TEXT = 80


def headlines(case: Case, parties: list[Party]) -> list[Headline]:
    amount = case.ledger.graph.amount
    found = findings.all_of(parties)
    tiles = [
        Headline("The ledger", cents(amount.sum()), counted(case.transaction_count, "transaction")),
        Headline("Tested", cents(amount[case.state.audited].sum()), _count(case.totals.audits)),
    ]
    natures = findings.natures_among(found)
    if not natures:
        return [*tiles, Headline("Found improper", Decimal(0), "")]
    for nature in natures if Nature.CORRUPT_PARTIES in natures else (Nature.FRAUD, Nature.ERROR):
        count = sum(each.nature is nature for each in found)
        tiles.append(Headline(HEADINGS[nature], findings.sum_of(found, nature), _count(count), is_finding=bool(count)))
    return tiles


def _count(transactions: int) -> str:
    return counted(transactions, "transaction") if transactions else ""


def answers(case: Case, parties: list[Party]) -> list[Section]:
    sampled = samples.sample_in_brief(case.casework)
    has_work = case.totals.audits or case.totals.corrupt_entities
    return [
        Section("What was examined", [_examined(case)]),
        Section("What was tested", [_tested(case)]),
        Section("What was found", [_found(case, parties), _largest(case, parties)], is_empty=not has_work),
        Section("What the random sample shows", sampled, is_empty=not sampled),
        Section("What is left to do", [Points(_to_do(case, parties)), paragraph(_budget_left(case), _estimate(case))]),
    ]


def budget_used(case: Case) -> str:
    totals = case.totals
    status = "The case is still in progress." if case.queue else ending(case.casework).value
    return (
        f"{counted(totals.audits, 'audit')} used {quantity(totals.spent)} of a budget of {case.cost(totals.budget)}, "
        f"leaving {quantity(totals.remaining)}. {status}"
    )


def _worth(case: Case, rows: Indices, noun: str = "transaction") -> str:
    return f"{counted(len(rows), noun)} worth {money(case.ledger.graph.amount[rows].sum(), case.ledger.currency)}"


def _shortened(text: str) -> str:
    plain = " ".join(text.split())
    return plain if len(plain) <= LONGEST_TEXT else f"{plain[: LONGEST_TEXT - 1]}…"


def _examined(case: Case) -> str:
    ledger = case.ledger
    parties = counted(ledger.graph.entity_count - len(case.casework.footing.merges.by_id), "party", "parties")
    holds = f"The ledger holds {_worth(case, np.flatnonzero(~case.state.cancelled))}, among {parties}."
    if (period := ledger.derived(by_period)) is None:
        sentences = [holds, "It has no dates."]
    else:
        strays = f", apart from {period.others:,} with no date or one far from the rest" if period.others else ""
        sentences = [holds, f"They are dated {period.first} to {period.last}{strays}."]
    if len(credits := ledger.credits[~case.state.cancelled[ledger.credits]]):
        sentences.append(f"That total counts {_worth(case, credits, 'credit')} without the minus sign.")
    return " ".join([*sentences, *(_left_out(case) or ["Nothing was left out."])])


def _left_out(case: Case) -> list[str]:
    sentences = []
    if by_choice := scope.left_out_in_brief(case.casework):
        reasons = (f'"{_shortened(each.reason)}"' for each in scope.exclusions(case.casework) if each.transactions)
        sentences.append(f"{by_choice} The reason given is {first_few(list(dict.fromkeys(reasons)), REASONS)}.")
    if cancelled := case.casework.footing.cancelled:
        value = money(case.casework.footing.as_written.graph.amount[list(cancelled)].sum() / 2, case.ledger.currency)
        pairs = counted(len(cancelled) // 2, "payment", "payments")
        sentences.append(f"Reversals cancelled {pairs} worth {value}, and neither is counted.")
    if case.ledger.left_out:
        sentences.append(_never_entered(case.ledger.left_out))
    return sentences


def _never_entered(problems: Sequence[Problem]) -> str:
    """Counts each row under its first fault. Faults that differ only in the text that they quote count as one."""
    by_row = {(each.file, each.line): each.fault for each in reversed(problems) if each.line is not None}
    faults = Counter(re.sub(r' "[^"]*"', "", re.sub('^"[^"]*"', "It", fault)).rstrip(".") for fault in by_row.values())
    reasons = [
        f"{_shortened(in_screen_words(fault[:1].lower() + fault[1:]))} ({count:,})"
        for fault, count in faults.most_common(REASONS)
    ]
    more_than = "More than " if any(each.line is None for each in problems) else ""
    others = ", among other reasons" if len(faults) > REASONS else ""
    rows = counted(len(by_row), "row")
    return f"{more_than}{rows} of the files never entered the case: {'; '.join(reasons)}{others}."


def _tested(case: Case) -> str:
    audited = np.flatnonzero(case.state.audited)
    if not len(audited):
        return "No transaction has been audited yet, so this report says nothing of whether any is proper."
    by_count = len(audited) / case.transaction_count
    by_value = case.ledger.graph.amount[audited].sum() / (case.ledger.graph.amount.sum() or 1)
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
    found = findings.all_of(parties)
    sentences = []
    if case.totals.audits:
        sentences.append(f"Of the transactions tested, {findings.outcomes_in_words(case, case.verdicts)}")
    if found:
        sentences.append(f"Audits found {findings.in_sums(found, case.ledger.currency)}.")
    if credits := [each for each in found if each.audit.row in case.ledger.credits]:
        worth = money(findings.sum_of(credits), case.ledger.currency)
        sentences.append(f"That includes {worth} on {counted(len(credits), 'credit')}, counted without the minus sign.")
    if left_open := [each for each in found if each.audit.left_open]:
        sentences.append(
            f"Of the improper sum, {money(findings.sum_of(left_open), case.ledger.currency)} is in "
            f"{counted(len(left_open), 'audit')} that left a party inconclusive. It counts because other log entries "
            "record that party as corrupt."
        )
    if case.totals.corrupt_entities or case.totals.cleared_entities:
        corrupt = counted(case.totals.corrupt_entities, "party is", "parties are")
        sentences.append(f"{corrupt} recorded as corrupt, and {case.totals.cleared_entities:,} as legitimate.")
    if found:
        sentences.append("Being listed below does not by itself say that a party was at fault.")
    return " ".join(sentences)


def _largest(case: Case, parties: list[Party]) -> Table:
    natures = findings.natures_among(findings.all_of(parties))
    sums: list[Nature | None] = [*natures, None] if len(natures) > 1 else [*natures]

    def line(label: str, among: list[Party]) -> list[Value]:
        found = findings.all_of(among)
        return [label, len(found), *(findings.sum_of(found, nature) or "–" for nature in sums)]

    named = parties if len(parties) <= PARTIES + 1 else parties[:PARTIES]
    rows: Rows = [line(_name(case, party.entity), [party]) for party in named]
    if others := parties[len(named) :]:
        rows.append(line(counted(len(others), "other party", "other parties"), others))
    if len(parties) > 1:
        rows.append(line("In all", parties))
    columns = [Column("", "Party"), Column("", "Findings", "integer")]
    columns += [Column("", HEADINGS[nature] if nature else "Improper in all", "money") for nature in sums]
    return Table("", "", columns, rows, In.PAGES, ends_in_total=len(parties) > 1)


def _name(case: Case, party: int) -> str:
    name = _shortened(case.ledger.label_with_id(party))
    status = case.state.status(party)
    return name if status is None else f"{name}, recorded as {Finding.of(status)}"


def _to_do(case: Case, parties: list[Party]) -> list[str]:
    state = case.state
    implied = figures.implied_rows(state)
    usual = (findings.ends_named(case, each.audit.row) for each in findings.all_of(parties))
    with_findings = {party.entity for party in parties}.union(*usual)
    not_cleared = [party for party in with_findings if state.status(party) is not False]
    of_parties = np.unique(state.graph.rows_at_each(np.array(not_cleared, np.intp)))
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
    conclusions = [sample.conclusion(each, state) for each in case.casework.samples]
    if sample.Conclusion.NOT_SHOWN in conclusions and not sample.waiting(case.casework):
        points.append("Settle what the random sample has left open.")
    return points


def _budget_left(case: Case) -> str:
    counts_audits = (case.ledger.graph.cost == 1).all()
    budget = with_unit(case.totals.budget, case.details.cost_unit or ("audits" if counts_audits else ""))
    if not case.totals.remaining:
        return f"The budget of {budget} is spent."
    return f"The budget is {budget}, with {quantity(case.totals.remaining)} left."


def _estimate(case: Case) -> str:
    casework = case.casework
    rest = case.estimates.rest()  # the slowest step, so it is made while the progress bar says so
    if not case.state.pending().any():
        return "No transaction is left to audit."
    is_sampled = casework.samples and not sample.waiting(casework)
    if is_sampled and not sample.any_is_refuted(casework) and sample.has_verdicts(casework):
        return ""  # the sample's total is the better guide, and two figures would be set against each other
    if not rest.value:
        return "The model finds no unaudited transaction suspect. That is an assumption, and no all-clear."
    shown = written(rest_shown(casework, rest.value), case.ledger.currency)
    return paragraph(
        f"The model puts the improper sum in what is unaudited at about {shown} ({range_of(casework, rest)}).",
        "That is an estimate, and no finding.",
        "It includes what is implied." if case.totals.fraud_implied else "",
        "The outcomes so far do not fit the model, so treat it with care." if case.calibration.is_alarming else "",
    )
