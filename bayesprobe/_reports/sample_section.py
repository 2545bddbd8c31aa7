"""The random samples in the report, with all that another auditor needs to repeat them."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._numbers import cents, counted, money
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, In, Rows, Section, Table
from bayesprobe._wording.conclusions import confidence_in_words
from bayesprobe._wording.samples import disagreement, sample_result
from bayesprobe._work import sample, sample_bounds
from bayesprobe._work.record import Sample, Stage
from bayesprobe._work.sample import Look, Shares

KEY = "The random sample"


def sample_section(case: Case) -> Section | None:
    if not case.casework.samples:
        return None
    return Section(KEY, [*sample_result(case.casework), disagreement(case.casework)])


def sample_workings(case: Case) -> Section | None:
    if not case.casework.samples:
        return None
    paragraphs = []
    listed = []
    for place, drawn in enumerate(case.casework.samples, 1):
        shares = sample.shares(drawn, case.state)
        looks = sample.looks(drawn, shares)
        paragraphs += [_drawing(case, drawn), _plan(case, drawn), *(_second(case, each) for each in drawn.stages[1:])]
        paragraphs += [_estimate(case, drawn, shares), *(_bounds(case, drawn, look) for look in looks)]
        paragraphs.append(_without_verdicts(case, drawn))
        tightest = min(looks, key=lambda look: sample_bounds.estimate(*look).high)
        for table in (_steps(tightest), _draws(case, drawn, shares)):
            numbered = replace(table, key=f"{table.key}_{place}", title=f"{table.title} {place}")
            listed.append(table if place == 1 else numbered)
    return Section("How the sample was drawn and judged", [*paragraphs, *listed], KEY)


def _seed(case: Case, stage: Stage) -> str:
    whence = (
        "The computer made that seed at random in the same step, so nobody could know the draws beforehand."
        if getattr(case.entries[stage.number - 1].event, "is_fresh", False)
        else "That seed was fixed when the case was opened, so the draws could be known beforehand."
    )
    draws = f"Draws {stage.first_draw:,} to {stage.first_draw + len(stage.rows) - 1:,}"
    return f"{draws} were made in log entry {stage.number}, with seed {stage.seed}. {whence}"


def _drawing(case: Case, drawn: Sample) -> str:
    cancelled = case.casework.footing.cancelled.values()
    done = "audited or cancelled" if any(number < drawn.number for number in cancelled) else "audited"
    done += " or left out" if len(drawn.left_out) else ""
    since = " added since the sample before, and" if drawn.span.start else ""
    without = ", without credits" if len(drawn.credits) else ""
    return (
        f"{_seed(case, drawn.stages[0])} The population is the {counted(len(drawn.members), 'transaction')}{since} not "
        f"{done} before that entry{without}, in file order, worth {money(drawn.value, case.ledger.currency)}. For draw "
        f'i, take the first 12 hexadecimal digits of the SHA-256 of the text "{drawn.stages[0].seed}:i", divide by '
        "16^12, and multiply by that worth. The transaction drawn is the first at which the running total of amounts "
        "passes this point. One drawn twice is audited once and counts twice."
    )


def _plan(case: Case, drawn: Sample) -> str:
    if (plan := drawn.plan) is None:
        return ""
    currency = case.ledger.currency
    risk = 1 - drawn.confidence
    first, second = map(confidence_in_words, (plan.first_risk, risk - plan.first_risk))
    return (
        f"It was planned for a tolerable misstatement of {money(plan.tolerable, currency)}, an expected one of "
        f"{money(plan.expected, currency)}, and {confidence_in_words(drawn.confidence)} confidence. Before any draw, "
        f"the {confidence_in_words(risk)} risk of a wrong bound was shared: {first} to the first stage, and {second} "
        f"to a second stage of {counted(plan.second_size, 'draw')}, should one be needed. So the better of the two "
        "stages' bounds can be used."
    )


def _second(case: Case, stage: Stage) -> str:
    return (
        f"The second stage is from the same population. {_seed(case, stage)} A transaction that was audited already "
        "counts with its verdict, and one that has been cancelled counts as proper."
    )


def _of_population(case: Case, drawn: Sample, share: float) -> str:
    return f"{share:.6f} of the population, or {money(share * drawn.value, case.ledger.currency, whole=True)}"


def _estimate(case: Case, drawn: Sample, shares: Shares) -> str:
    if not (judged := [share for share in shares if share is not None]):
        return ""
    return (
        f"The projection is the mean improper share of the draws with a verdict: {sum(judged):.6f} over "
        f"{len(judged):,}, which is {_of_population(case, drawn, sum(judged) / len(judged))}."
    )


def _bounds(case: Case, drawn: Sample, look: Look) -> str:
    _, low, high = sample_bounds.estimate(*look)
    draws = len(look.shares)
    return (
        f"The upper bound from {counted(draws, 'draw')} is Stringer's. Let L(k) be the Clopper-Pearson upper limit, at "
        f"{confidence_in_words(look.confidence)}, for k improper draws in {draws:,}; L(0) is "
        f"{sample_bounds.limits(draws, look.confidence)[0]:.6f}. Add to L(0), for the k-th largest share, that share "
        "times L(k) - L(k-1), counting a draw with no verdict as 1. That gives "
        f"{_of_population(case, drawn, high)}. The lower bound is 1 less the same sum for the proper shares, counting "
        f"a draw with no verdict as proper. That gives {_of_population(case, drawn, low)}. Both bounds hold together "
        f"at least {confidence_in_words(2 * drawn.confidence - 1)} of the time."
    )


def _without_verdicts(case: Case, drawn: Sample) -> str:
    audits = [case.casework.audits[row] for row in drawn.times_drawn if row in case.casework.audits]
    by_rule = [audit for audit in audits if not audit.outcome.verdict and case.verdicts[audit.row].flag is not None]
    if not by_rule:
        return ""
    return f"{counted(len(by_rule), 'sampled audit')} gave no verdict, and findings decide them by the case's rule."


def _six_places(number: float) -> Decimal:
    return Decimal(f"{number:.6f}")


def _steps(look: Look) -> Table:
    limits = sample_bounds.limits(len(look.shares), look.confidence)
    worst_first = sorted((1.0 if share is None else share for share in look.shares if share != 0), reverse=True)
    rows: Rows = [[0, None, _six_places(limits[0]), _six_places(limits[0])]]
    for rank, share in enumerate(worst_first, 1):
        added = share * (limits[rank] - limits[rank - 1])
        rows.append([rank, *map(_six_places, (share, limits[rank], added))])
    columns = [
        Column("rank", "k", "integer"),
        Column("share", "Improper share", "quantity"),
        Column("limit", "L(k)", "quantity"),
        Column("added", "Adds to the upper bound", "quantity"),
    ]
    has_verdicts = any(share is not None for share in look.shares)
    return Table("sample_upper_bound", "Steps of the upper bound", columns, rows, In.ALL if has_verdicts else In.DATA)


def _draws(case: Case, drawn: Sample, shares: Shares) -> Table:
    columns = [
        Column("draw", "Draw", "integer"),
        Column("point", "Point", "money"),
        Column("verdict", "Verdict"),
        Column("improper_share", "Improper share", "quantity"),
    ]
    points = [each for stage in drawn.stages for each in enumerate(stage.points, stage.first_draw)]
    cells: Rows = []
    for row, (number, point), share in zip(drawn.rows, points, shares, strict=True):
        unjudged = "cancelled" if case.state.cancelled[row] else "not audited"
        verdict = case.verdicts[row].value if row in case.verdicts else unjudged
        cells.append([number, cents(point), verdict, None if share is None else _six_places(share)])
    return tables.transactions(case, "sample_draws", "Draws", np.array(drawn.rows), columns, cells)
