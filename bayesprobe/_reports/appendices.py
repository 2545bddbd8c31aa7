"""For a reviewer: the model, what it learned, how the files were read, and the log."""

from functools import partial

from bayesprobe._beliefs.columns import has_row_signals, used_of_entities, used_of_transactions
from bayesprobe._cases.case import Case
from bayesprobe._policies import POLICIES
from bayesprobe._reports import outlook, tables
from bayesprobe._reports.log_table import log_table
from bayesprobe._reports.model import PRINTED_ROWS, Block, Column, In, Section, Table
from bayesprobe._reports.pictures import fraud_chart
from bayesprobe._wording import checks, risks
from bayesprobe._wording.lists import listed, paragraph
from bayesprobe._wording.messages import without_advice
from bayesprobe._wording.models import model_in_words

_LIMITS = (
    "The model also assumes that, before any audit, each party is corrupt or not independently of the others, with "
    "the chance given by its risk score; that an improper transaction is improper for its whole amount, unless "
    "learning has shown otherwise; and that audits are right. Its estimates are only as good as these assumptions.",
    "Audits that were aimed at risk are not a representative sample. The share of them that found something says "
    "nothing about the improper share of the ledger. Only a random sample bounds that.",
    "To repeat the work, import the case file into BayesProbe, which checks every hash and step, and compare its last "
    "hash with the one printed here. Or check the input files against their hashes, open a case with the same budget, "
    "model, policy, seed and version, and enter the log's steps in order.",
)


def method(case: Case) -> Section:
    model = case.state.model
    chosen = paragraph(
        f'The policy that suggests audits is "{POLICIES[case.casework.policy].label}".',
        case.ranking.fallback,
        f"BayesProbe {case.opening.version} opened the case, with seed {case.opening.seed}.",
        'Its model extends that of Gupta, Moseley and Zhou, "Bayesian Probing on Graphs".',
    )
    modelled = [model_in_words(model, case.ledger.graph.roles)]
    if has_row_signals(model):
        used = listed([f'"{column.header}"' for column in used_of_transactions(case.ledger, model)])
        columns = f"these columns of the ledger: {used}" if used else "no other column of the ledger"
        modelled.append(f"A payment's signals are its red flags, amount, date and parties, and {columns}.")
    if number := case.casework.record.model_number:
        modelled.append(f"The model was last changed in log entry {number}, which altered no earlier finding.")
    return Section("Method and limits", [chosen, " ".join(modelled), *_LIMITS])


def estimates(case: Case) -> Section:
    tested = " ".join(checks.holding_up(case.casework, case.calibration)) if case.totals.audits else ""
    chart = fraud_chart(case) if case.totals.fraud_found else ""
    has_rest = bool(case.estimates.rest().value)
    blocks: list[Block] = [*outlook.expectations(case)] if has_rest else [_no_rest(case)]
    slow_tables = [partial(outlook.next_audits, case)]
    if outlook.is_quick_to_weigh_more_budget(case):
        blocks.append(outlook.more_budget(case))
    else:
        blocks.append("The Excel report has what more budget would be expected to find." if has_rest else "")
        slow_tables.append(partial(outlook.more_budget, case))
    return Section("What the model only estimates", [*blocks, tested, chart], slow_tables=slow_tables)


def _no_rest(case: Case) -> str:
    if not case.state.pending().any():
        return "No transaction is left to audit, so there is nothing to estimate."
    return f"The model finds no unaudited transaction suspect. {checks.rests_on_rule(case.casework)}"


def learned(case: Case) -> Section | None:
    if not case.state.model.learn:
        return None
    used = listed([f'"{column.header}"' for column in used_of_entities(case.ledger, case.state.model)])
    caution = (
        "The model looks for patterns among what was audited. They steer the next audits, and are findings on nobody. "
        "It looked at each party's activity and red flags"
    ) + (f", and at these columns of the entities file: {used}." if used else ".")
    lessons = " ".join(risks.lessons(case.casework))
    return Section("What has been learned", [caution, lessons], is_empty=not case.totals.audits)


def cleared(case: Case) -> Section:
    table = tables.settled_entities(case, corrupt=False)
    return Section("Parties recorded as legitimate", [table], is_empty=not table.rows)


def reading(case: Case) -> Section:
    column = Column("notice", "Notice")
    notices = [notice.text for notice in case.ledger.notices]
    for_people = [[text] for text in map(without_advice, notices) if text]
    blocks = [
        Table("notices", "", [column], [[text] for text in notices], In.JSON),
        Table("", "Import notices", [column], for_people, In.PAGES | In.WORKBOOK, PRINTED_ROWS),
    ]
    return Section("Import notices", blocks, is_empty=not for_people)


def log(case: Case) -> Section:
    lead = "This is every step, in order. An undo or a correction adds an entry, and never changes an earlier one."
    return Section("The full log", [lead, log_table(case)], is_wide=True)
