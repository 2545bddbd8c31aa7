"""The random sample in the report, with all that another auditor needs to repeat it."""

from decimal import Decimal

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._numbers import cents, counted, money
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, Section, Table
from bayesprobe._wording.samples import disagreement, sample_result
from bayesprobe._work import sample, sample_bounds
from bayesprobe._work.record import Sample


def sample_section(case: Case) -> Section | None:
    drawn = case.casework.sample
    if drawn is None:
        return None
    shares = sample.shares(drawn, case.state)
    paragraphs = [" ".join(sample_result(case.casework)), disagreement(case.casework), _drawing(case, drawn)]
    paragraphs += [*_arithmetic(case, drawn, shares), _without_verdicts(case, drawn)]
    return Section("The random sample", list(filter(None, paragraphs)), [_steps(shares), _draws(case, drawn, shares)])


def _drawing(case: Case, drawn: Sample) -> str:
    cancelled = case.casework.footing.cancelled.values()
    done = "audited or cancelled" if any(number < drawn.number for number in cancelled) else "audited"
    done += " or left out" * bool(len(drawn.left_out))
    whence = (
        "The computer made that seed at random in the same step, so nobody could know the draws beforehand."
        if getattr(case.entries[drawn.number - 1].event, "is_fresh", False)
        else "That seed was fixed when the case was opened, so the draws could be known beforehand."
    )
    return (
        f"It was drawn in log entry {drawn.number}, with seed {drawn.seed}. {whence} The population is the "
        f"{counted(drawn.population, 'transaction')} not {done} before that entry, in file order, worth "
        f"{money(drawn.value, case.ledger.currency)}. For draw i, take the first 12 hexadecimal digits of the SHA-256 "
        f'of the text "{drawn.seed}:i", divide by 16^12, and multiply by that worth. The transaction drawn is the '
        "first "
        "at which the running total of amounts passes this point. One drawn twice is audited once and counts twice."
    )


def _arithmetic(case: Case, drawn: Sample, shares: list[float | None]) -> list[str]:
    mean, low, high = sample_bounds.estimate(shares)
    judged = [share for share in shares if share is not None]

    def of_population(share: float) -> str:
        return f"{share:.6f} of the population, or {money(share * drawn.value, case.ledger.currency, whole=True)}"

    return [
        f"The estimate is the mean improper share of the draws with a verdict: {sum(judged):.6f} over {len(judged):,}, "
        f"which is {of_population(mean)}."
        if judged
        else "",
        "The upper bound is Stringer's. Let L(k) be the Clopper-Pearson upper limit, at 95%, for k improper draws in "
        f"{len(shares):,}; L(0) is {sample_bounds.limits(len(shares))[0]:.6f}. Add to L(0), for the k-th largest "
        "share, that share times L(k) - L(k-1), counting a draw with no verdict as 1. That gives "
        f"{of_population(high)}. The lower bound is 1 less the same sum for the proper shares, counting a draw with "
        f"no verdict as proper. That gives {of_population(low)}. Both bounds hold together at least 90% of the time.",
    ]


def _without_verdicts(case: Case, drawn: Sample) -> str:
    audits = [case.casework.audits[row] for row in drawn.times_drawn if row in case.casework.audits]
    by_rule = [audit for audit in audits if not audit.outcome.verdict and case.verdicts[audit.row].flag is not None]
    if not by_rule:
        return ""
    return f"{counted(len(by_rule), 'sampled audit')} gave no verdict, and findings decide them by the case's rule."


def _six_places(number: float) -> Decimal:
    return Decimal(f"{number:.6f}")


def _steps(shares: list[float | None]) -> Table:
    limits = sample_bounds.limits(len(shares))
    worst_first = sorted((1.0 if share is None else share for share in shares if share != 0), reverse=True)
    rows: tables.Rows = [[0, None, _six_places(limits[0]), _six_places(limits[0])]]
    for rank, share in enumerate(worst_first, 1):
        added = share * (limits[rank] - limits[rank - 1])
        rows.append([rank, *map(_six_places, (share, limits[rank], added))])
    columns = [
        Column("rank", "k", "integer", 0.5),
        Column("share", "Improper share", "quantity", 1),
        Column("limit", "L(k)", "quantity", 1),
        Column("added", "Adds to the upper bound", "quantity", 1),
    ]
    return Table("sample_upper_bound", "Steps of the upper bound", columns, rows)


def _draws(case: Case, drawn: Sample, shares: list[float | None]) -> Table:
    columns = [
        Column("draw", "Draw", "integer", 0.65),
        Column("point", "Point", "money", 1.6),
        Column("verdict", "Verdict", width=1.2),
        Column("improper_share", "Improper share", "quantity", 1.05),
    ]
    cells: tables.Rows = []
    for number, (row, point, share) in enumerate(zip(drawn.rows, drawn.points, shares, strict=True), 1):
        verdict = case.verdicts[row].value if row in case.verdicts else "not audited"
        cells.append([number, cents(point), verdict, None if share is None else _six_places(share)])
    return tables.transactions(case, "sample_draws", "Draws", np.array(drawn.rows), columns, cells, whole=True)
