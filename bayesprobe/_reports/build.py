"""What the report says."""

import datetime

from bayesprobe._advisor import ending
from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money, quantity, total
from bayesprobe._policies import POLICIES
from bayesprobe._reports import outlook, pictures, tables
from bayesprobe._reports.log_table import log_table
from bayesprobe._reports.model import Column, Headline, Report, Section, Table
from bayesprobe._version import __version__
from bayesprobe._work import figures
from bayesprobe._work.calibration import calibration

NO_OPINION = (
    'This report sets out the outcomes that were recorded. "Corrupt", "legitimate" and "fraud" are the labels of its '
    "model; it gives no opinion on anyone's guilt."
)
_LIMITS = (
    "The model assumes that each entity is corrupt or not independently of all others, with the chance given by its "
    "prior; that a transaction is fraud, for its whole amount, exactly when both parties are corrupt; and that an "
    "audit reports each party correctly. The estimates are only as good as these assumptions and the priors.",
    "The audits were aimed at risk, so they are not a representative sample. The share of audits that found fraud "
    "says nothing about the share of fraud in the ledger.",
    "Each log entry is hashed with the one before it, back to the inputs. If the last hash of the stored case is the "
    "one printed here, neither has changed since. That does not show that the recorded outcomes are true.",
    "To repeat the work, import the case file and run bayesprobe verify. Or check the input files against their "
    "hashes, open a case with the same budget, policy, seed and version, and enter the log's steps in order.",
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
        headlines=_headlines(case),
        totals=case.totals,
        pictures=list(filter(None, [pictures.fraud_chart(case), pictures.confirmed_network(case)])),
        sections=[_confirmed(case), _implied(case), _estimated(case), _log(case), _method(case)],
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
        ("Ledger", f"{counted(graph.row_count, 'transaction')}, {counted(graph.entity_count, 'entity', 'entities')}"),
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
        f"{counted(totals.audits, 'audit')} used {quantity(totals.spent)} of a budget of {quantity(totals.budget)}, "
        f"leaving {quantity(totals.remaining)}. The log records "
        f"{counted(totals.corrupt_entities, 'entity', 'entities')} "
        f"as corrupt and {totals.cleared_entities:,} as legitimate. {status}"
    ]
    sentences += _resting_on_other_entries(case)
    if (check := calibration(case.casework)).beyond_chance:
        sentences.append(str(check))
    if case.is_practice:
        sentences.append("This is a practice case: its outcomes were filled in from a truth file, not found by audits.")
    return [*sentences, NO_OPINION]


def _resting_on_other_entries(case: Case) -> list[str]:
    rows = [row for row in figures.confirmed_rows(case.state).tolist() if case.casework.audits[row].inconclusive]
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
    rest = money(totals.expected_fraud_unaudited, case.ledger.currency)
    return [
        Headline("Confirmed by audit", totals.fraud_found, f"{confirmed} audited, both parties recorded as corrupt."),
        Headline("Implied, not audited", totals.fraud_implied, f"{implied} more between parties recorded as corrupt."),
        Headline(
            "Estimated by the model",
            totals.fraud_estimated,
            f"In the other unaudited transactions; {rest} with the implied.",
        ),
    ]


def _confirmed(case: Case) -> Section:
    lead = (
        f"Audits confirmed {money(case.totals.fraud_found, case.ledger.currency)}. "
        "Each row names the log entry that it rests on."
    )
    entities = [tables.settled_entities(case, corrupt) for corrupt in (True, False)]
    return Section("What audits confirmed", [lead], [tables.confirmed(case), tables.inconclusive(case), *entities])


def _implied(case: Case) -> Section:
    lead = (
        f"{money(case.totals.fraud_implied, case.ledger.currency)} passed between parties that were both recorded as "
        "corrupt, in transactions that nobody has audited. The model counts them as fraud; no audit has shown it."
    )
    return Section("What follows, but was not audited", [lead], [tables.implied(case)])


def _estimated(case: Case) -> Section:
    totals, currency = case.totals, case.ledger.currency
    lead = (
        f"The model expects {money(totals.expected_fraud_unaudited, currency)} of fraud in the unaudited rest: the "
        f"{money(totals.fraud_implied, currency)} implied, and {money(totals.fraud_estimated, currency)} that rests on "
        "priors. Nothing in this section is a finding."
    )
    budgets, method = outlook.more_budget(case)
    paragraphs = [lead, str(calibration(case.casework)), f"More budget: {method}"]
    return Section("What the model only estimates", paragraphs, [outlook.leads(case), budgets])


def _log(case: Case) -> Section:
    lead = "Every step in order. An undo or a correction adds an entry and never changes an earlier one."
    return Section("The full log", [lead], [log_table(case)], wide=True)


def _method(case: Case) -> Section:
    ledger, policy = case.ledger, POLICIES[case.casework.policy]
    used = (
        f"BayesProbe {__version__} made this report; version {case.opening.version} opened the case, with seed "
        f"{case.opening.seed}. The policy is {policy.label} ({policy.name}). {policy.summary} "
        'The model is from Gupta, Moseley and Zhou, "Bayesian Probing on Graphs".'
    )
    files = Table(
        "inputs",
        "Input files",
        [
            Column("role", "Role", width=1),
            Column("file", "File", width=1.5),
            Column("bytes", "Bytes", "integer", 1),
            Column("sha256", "SHA-256", width=5.2),
        ],
        [[file.role, file.name, file.size, file.sha256] for file in ledger.inputs],
    )
    notices = Table("notices", "Import notices", [Column("notice", "Notice", width=1)], [[n] for n in ledger.notices])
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
    return Section("Method and limits", [used, *_LIMITS], [files, notices, left_out])
