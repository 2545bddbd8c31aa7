"""What the report says."""

import datetime
from decimal import Decimal

from bayesprobe._advisor import ending
from bayesprobe._beliefs.columns import has_row_signals, used_of_entities, used_of_transactions
from bayesprobe._cases.case import Case
from bayesprobe._numbers import cents, counted, money, quantity, total
from bayesprobe._policies import POLICIES
from bayesprobe._reports import outlook, pictures, tables
from bayesprobe._reports.diagram import fraud_diagram
from bayesprobe._reports.flags_section import flags_section
from bayesprobe._reports.log_table import log_table
from bayesprobe._reports.model import Column, Headline, Report, Section, Table
from bayesprobe._reports.sample_section import sample_section
from bayesprobe._version import __version__
from bayesprobe._wording import checks, estimates, risks, samples, scope
from bayesprobe._wording.found import fraud_and_errors
from bayesprobe._wording.models import assumption, model_in_words
from bayesprobe._work import figures, sample

NO_OPINION = (
    'This report sets out the outcomes that were recorded. "Corrupt", "legitimate" and "fraud" are labels for those '
    "outcomes; it gives no opinion on anyone's guilt."
)
_IF_IT_HOLDS = "In the other unaudited ones, if the model holds."
_ALLOWING = "In the other unaudited ones. It could be several times more or less."
_LIMITS = (
    "The model also assumes that, before any audit, each entity is corrupt or not independently of the others, with "
    "the chance given by its risk score; that fraud not yet found is for a transaction's whole amount, unless learning "
    "has shown otherwise; and that audits are right."
    " Its estimates are only as good as these assumptions. Confirmed fraud is what auditors recorded.",
    "Audits that were aimed at risk are not a representative sample. The share of them that found fraud says nothing "
    "about the share of fraud in the ledger. Only a random sample bounds that.",
    "Each log entry is hashed with the one before it, back to the inputs. If the last hash of the stored case is the "
    "one printed here, neither has changed since. That does not show that the recorded outcomes are true.",
    "To repeat the work, import the case file and run bayesprobe verify. Or check the input files against their "
    "hashes, open a case with the same budget, model, policy, seed and version, and enter the log's steps in order. "
    "A random sample is checked from the seed in its own log entry.",
)


def build_report(case: Case) -> Report:
    details = case.details
    return Report(
        case=case.name,
        confidentiality=details.confidentiality,
        currency=details.currency,
        facts=_facts(case),
        summary=details.summary,
        results=_results(case),
        sample=list(filter(None, [*samples.sample_result(case.casework), samples.disagreement(case.casework)])),
        headlines=_headlines(case),
        model=case.state.model,
        sample_estimate=sample.estimate(case.casework),
        total_estimate=sample.total(case.casework),
        rest_estimate=case.estimates.rest(),
        totals=case.totals,
        pictures=list(filter(None, [pictures.fraud_chart(case), fraud_diagram(case)])),
        sections=[section for build in _SECTIONS if (section := build(case))],
        inputs=case.ledger.inputs,
        first_hash=case.digest,
        last_hash=case.last_hash,
    )


def _facts(case: Case) -> list[tuple[str, str]]:
    graph, details = case.ledger.graph, case.details
    facts = [
        ("Author", details.author or "not stated"),
        ("Report made", f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M} UTC"),
        ("Work done", f"{case.entries[0].at:%Y-%m-%d} to {case.entries[-1].at:%Y-%m-%d}"),
        (
            "Ledger",
            f"{counted(case.transaction_count, 'transaction')}, {counted(graph.entity_count, 'entity', 'entities')}",
        ),
        ("Currency", details.currency or "not stated"),
        ("Cost unit", details.cost_unit or ("audits" if (graph.cost == 1).all() else "not stated")),
    ]
    dates = case.ledger.transactions.get("date")
    if dates is not None and dates.notna().any():
        facts.append(("Ledger covers", f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"))
    return facts


def _results(case: Case) -> list[str]:
    totals = case.totals
    status = "The case is still in progress." if case.queue else ending(case.casework).value
    sentences = [
        f"{counted(totals.audits, 'audit')} used {quantity(totals.spent)} of a budget of {case.cost(totals.budget)}, "
        f"leaving {quantity(totals.remaining)}. The log records "
        f"{counted(totals.corrupt_entities, 'entity', 'entities')} "
        f"as corrupt and {totals.cleared_entities:,} as legitimate. {status}"
    ]
    sentences += filter(None, [scope.left_out(case.casework)])
    sentences += _resting_on_other_entries(case)
    assumed = assumption(case.state.model, case.ledger.graph.roles)
    caveat = f"What is implied or estimated is no finding and no all-clear: it assumes that {assumed}."
    sentences.append(f"{caveat} {checks.left_with_corrupt_parties(case.casework)}".strip())
    if case.calibration.is_alarming:
        sentences.append(" ".join(checks.holding_up(case.casework, case.calibration)))
    if case.is_practice:
        sentences.append("This is a practice case: its outcomes were filled in from a truth file, not found by audits.")
    return [*sentences, NO_OPINION]


def _resting_on_other_entries(case: Case) -> list[str]:
    rows = [row for row in figures.confirmed_rows(case.state).tolist() if case.casework.audits[row].left_open]
    if not rows:
        return []
    amount = money(total(case.ledger.graph.amount[rows]), case.ledger.currency)
    return [
        f"Of the confirmed sum, {amount} is in {counted(len(rows), 'audit')} that left a party inconclusive. "
        "It counts because other log entries record that party as corrupt."
    ]


def _headlines(case: Case) -> list[Headline]:
    totals = case.totals
    confirmed, implied = counted(totals.confirmed_count, "transaction"), counted(totals.implied_count, "transaction")
    estimated = estimates.rounded(max(Decimal(0), cents(case.estimates.rest().value) - totals.fraud_implied))
    parts = f": {_fraud_and_errors(case)}" if totals.errors_found else ""
    caution = _ALLOWING if case.state.model.learn else _IF_IT_HOLDS
    if not case.state.pending().any():
        caution = "No transaction is left to audit."
    return [
        Headline("Confirmed by audit", totals.fraud_found, f"In {confirmed}, as auditors recorded{parts}."),
        Headline("Implied, not audited", totals.fraud_implied, f"In {implied} more, by the findings and the rule."),
        Headline("Estimated by the model", estimated, caution, True),
    ]


def _fraud_and_errors(case: Case) -> str:
    return fraud_and_errors(case.totals.fraud_found, case.totals.errors_found, case.ledger.currency)


def _confirmed(case: Case) -> Section:
    parts = f": {_fraud_and_errors(case)}" if case.totals.errors_found else ""
    lead = (
        f"Audits confirmed {money(case.totals.fraud_found, case.ledger.currency)}{parts}. "
        "Each row names the log entry that it rests on."
    )
    improper = filter(None, [tables.confirmed(case), tables.errors(case)])
    entities = [tables.settled_entities(case, corrupt) for corrupt in (True, False)]
    return Section(
        "What audits confirmed", [lead], [*improper, tables.inconclusive(case), *entities, tables.evidence(case)]
    )


def _left_out(case: Case) -> Section | None:
    if not case.casework.footing.exclusions:
        return None
    kept = (
        "An audit that was made counts, even where its transaction is of a kind that was left out. Any rows of the "
        "files that never entered the case are listed apart, under Method and limits."
    )
    lead = f"{scope.left_out(case.casework)} {kept}".strip()
    return Section("What was left out", [lead], [tables.out_of_scope(case)])


def _implied(case: Case) -> Section:
    lead = "This model never takes fraud as certain from findings alone, so none is implied."
    if case.state.model.hit_rate == 1:
        lead = (
            f"Findings on their parties meet the rule for {money(case.totals.fraud_implied, case.ledger.currency)} of "
            "transactions that nobody has audited. The model counts them as fraud; no audit has shown it."
        )
    paragraphs = list(filter(None, [lead, checks.left_with_corrupt_parties(case.casework)]))
    return Section(
        "What follows, but was not audited", paragraphs, [tables.implied(case), tables.with_corrupt_parties(case)]
    )


def _estimated(case: Case) -> Section:
    paragraphs = [*outlook.expectations(case), " ".join(checks.holding_up(case.casework, case.calibration))]
    return Section("What the model only estimates", paragraphs, [outlook.leads(case), outlook.more_budget(case)])


def _learned(case: Case) -> Section | None:
    if not case.state.model.learn:
        return None
    caution = "These are patterns among what was audited. They steer the next audits, and are findings on nobody."
    used = [column.header for column in used_of_entities(case.ledger, case.state.model)]
    sources = (
        f"and these columns of the entities file: {', '.join(used)}" if used else "and no column of the entities file"
    )
    caution += f" Learning looked at each entity's activity and red flags, {sources}."
    return Section("What has been learned", [*risks.lessons(case.casework), caution])


def _log(case: Case) -> Section:
    lead = "Every step in order. An undo or a correction adds an entry and never changes an earlier one."
    return Section("The full log", [lead], [log_table(case)], wide=True)


def _method(case: Case) -> Section:
    ledger, policy = case.ledger, POLICIES[case.casework.policy]
    model = model_in_words(case.state.model, ledger.graph.roles)
    if number := case.casework.record.model_number:
        model += f" It was last changed in log entry {number}. A change never alters what earlier audits confirmed."
    if has_row_signals(case.state.model):
        own = ", ".join(column.header for column in used_of_transactions(ledger, case.state.model))
        columns = f"these columns of the ledger: {own}" if own else "no other column of the ledger"
        model += f" The signals are its red flags, amount, date and parties, and {columns}."
    used = (
        f"BayesProbe {__version__} made this report; version {case.opening.version} opened the case, with seed "
        f"{case.opening.seed}. The policy is {policy.label} ({policy.name}). {policy.summary} "
        f"{case.ranking.fallback + ' ' if case.ranking.fallback else ''}"
        'The model extends that of Gupta, Moseley and Zhou, "Bayesian Probing on Graphs".'
    )
    files = Table(
        "inputs",
        "Input files",
        [
            Column("role", "Role", width=1),
            Column("file", "File", width=1.5),
            Column("bytes", "Bytes", "integer", 1),
            Column("sha256", "SHA-256", width=5.2),
            Column("entry", "Log entry", "integer", 0.6),
        ],
        [[file.role, file.name, file.size, file.sha256, n] for n, file in case.files_used if file.role != "evidence"],
    )
    notices = Table(
        "notices", "Import notices", [Column("notice", "Notice", width=1)], [[each.text] for each in ledger.notices]
    )
    left_out = Table(
        "left_out",
        "Rows left out",
        [
            Column("file", "File", width=1.5),
            Column("line", "Line", "integer", 0.7),
            Column("column", "Column", width=1),
            Column("fault", "Reason", width=4),
        ],
        [[problem.file, problem.line, problem.column, problem.fault] for problem in ledger.left_out],
    )
    return Section("Method and limits", [used, model, *_LIMITS], [files, notices, left_out])


_SECTIONS = (_confirmed, _left_out, _implied, sample_section, flags_section, _estimated, _learned, _log, _method)
