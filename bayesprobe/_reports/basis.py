"""What the report rests on: its scope, its terms, and the files that went into it."""

from bayesprobe._cases.case import Case
from bayesprobe._reports import findings, tables
from bayesprobe._reports.findings import Nature, Party
from bayesprobe._reports.model import Block, Column, Rows, Section, Table, unprinted
from bayesprobe._version import __version__
from bayesprobe._wording import scope
from bayesprobe._wording.models import assumption

NO_OPINION = "This report sets out the outcomes that auditors recorded. It gives no opinion on anyone's guilt."
_TERMS = {
    Nature.FRAUD: '"Fraud" is what an auditor recorded as improper, and not as an error.',
    Nature.ERROR: 'An "error" is what an auditor recorded as improper, with no sign of intent.',
    Nature.CORRUPT_PARTIES: (
        '"With corrupt parties" marks an audited transaction that got no verdict of its own. Its whole amount counts '
        "as improper because of what is recorded of its parties."
    ),
}
_LOG = (
    "Every step of the work is an entry in the case's log. Each entry is hashed with the one before it, back to the "
    "input files, so the last hash shows whether any has changed since. It does not show that the outcomes are true."
)


def scope_section(case: Case) -> Section:
    by_choice = tables.out_of_scope(case)
    never_entered = tables.never_entered(case)
    kept = "An audit that was made counts, even where its transaction is of a kind that was left out."
    lead = f"{scope.left_out(case.casework)} {kept}".strip() if by_choice.rows else ""
    return Section("What was left out", [lead, by_choice, never_entered], is_empty=not lead and not never_entered.rows)


def basis_section(case: Case, parties: list[Party], with_appendices: bool) -> Section:
    terms = [_TERMS[nature] for nature in findings.natures_among(findings.all_of(parties))]
    if case.totals.corrupt_entities or case.totals.cleared_entities:
        terms.append('"Corrupt" and "legitimate" are labels for what was recorded of a party.')
    estimates = (
        "What is implied or estimated is no finding and no all-clear. It comes from a model, which assumes that "
        f"{assumption(case.state.model, case.ledger.graph.roles)}."
    )
    rest = (
        "The appendices hold the method and the log."
        if with_appendices
        else "This is the short version, without the appendices that hold the method and the log."
    )
    made = f"{_LOG} BayesProbe {__version__} made this report. {rest}"
    blocks: list[Block] = [" ".join([NO_OPINION, *terms]), estimates, made, _input_files(case), tables.evidence(case)]
    return Section("Basis of this report", blocks)


def _input_files(case: Case) -> Table:
    columns = [
        Column("role", "Holds"),
        Column("file", "File"),
        unprinted("bytes", "Bytes", "integer"),
        Column("sha256", "SHA-256"),
        Column("entry", "Log entry", "integer"),
    ]
    rows: Rows = [
        [file.role, file.name, file.size, file.sha256, n] for n, file in case.files_used if file.role != "evidence"
    ]
    return Table("inputs", "Input files", columns, rows)
