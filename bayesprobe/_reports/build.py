"""Puts the report together, in the order that it is read."""

import datetime
from collections.abc import Callable

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted
from bayesprobe._reports import appendices, basis, findings, first_page, open_section
from bayesprobe._reports.findings_section import findings_section, withdrawn_section
from bayesprobe._reports.flags_section import flags_section
from bayesprobe._reports.model import Labelled, Report
from bayesprobe._reports.sample_section import sample_section, sample_workings
from bayesprobe._work import sample

OnProgress = Callable[[float, str], object]  # the share that is done, and what is being done now
PRACTICE = "This is a practice case: its outcomes were filled in from a truth file, not found by audits."
_APPENDICES = (
    *(appendices.method, appendices.estimates, appendices.learned, sample_workings),
    *(appendices.cleared, appendices.reading, appendices.log),
)


def quietly(share: float, doing: str) -> None:
    pass


def build_report(case: Case, with_appendices: bool = True, on_progress: OnProgress = quietly) -> Report:
    on_progress(0, "Gathering the findings")
    parties = findings.by_party(case)
    body = [
        findings_section(case, parties),
        withdrawn_section(case),
        sample_section(case),
        flags_section(case),
        open_section.leads_section(case),
        open_section.unsettled_section(case),
        open_section.implied_section(case),
        basis.scope_section(case),
        basis.basis_section(case, parties, with_appendices),
    ]
    on_progress(0.25, "Estimating what is left")
    answers = first_page.answers(case, parties)
    sentences = [paragraph for section in answers for paragraph in section.paragraphs]
    warnings = [PRACTICE] if case.is_practice else []
    appended = []
    for done, build in enumerate(_APPENDICES if with_appendices else ()):
        on_progress(0.4 + 0.3 * done / len(_APPENDICES), "Writing the appendices")
        appended.append(build(case))
    return Report(
        case=case.name,
        confidentiality=case.details.confidentiality,
        currency=case.details.currency,
        facts=_facts(case),
        warnings=warnings,
        headlines=first_page.headlines(case, parties),
        first_page=answers,
        summary=case.details.summary,
        body=list(filter(None, body)),
        appendices=list(filter(None, appended)),
        results=[first_page.budget_used(case), *sentences, *warnings, basis.NO_OPINION],
        totals=case.totals,
        model=case.state.model,
        sample_estimate=sample.estimate(case.casework),
        total_estimate=sample.total(case.casework),
        rest_estimate=case.estimates.rest(),
        first_hash=case.digest,
        last_hash=case.last_hash,
    )


def _facts(case: Case) -> list[Labelled]:
    """Who made the report, when and of what. Programs find these facts by their labels."""
    entities = counted(case.ledger.graph.entity_count, "entity", "entities")
    facts = {
        "Author": case.details.author or "not stated",
        "Report made": f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M} UTC",
        "Work done": f"{case.entries[0].at:%Y-%m-%d} to {case.entries[-1].at:%Y-%m-%d}",
        "Ledger": f"{counted(case.transaction_count, 'transaction')}, {entities}",
        "Currency": case.details.currency or "not stated",
        "Cost unit": case.details.cost_unit or ("audits" if (case.ledger.graph.cost == 1).all() else "not stated"),
    }
    dates = case.ledger.transactions.get("date")
    if dates is not None and dates.notna().any():
        facts["Ledger covers"] = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    return [Labelled(label, text) for label, text in facts.items()]
