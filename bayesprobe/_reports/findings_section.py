"""The findings, party by party."""

from functools import partial

from bayesprobe._cases.case import Case
from bayesprobe._numbers import cents, counted
from bayesprobe._reports import findings, tables
from bayesprobe._reports.diagram import flow_diagram
from bayesprobe._reports.findings import HEADINGS, Nature, Party
from bayesprobe._reports.model import Block, Column, In, Labelled, Rows, Section, Table
from bayesprobe._reports.particulars import Particulars
from bayesprobe._reports.party_timeline import party_timeline, rows_of
from bayesprobe._wording.lists import count_and_worth, first_few
from bayesprobe._work import figures
from bayesprobe._work.events import Audited, Corrected, Finding, Verdict, outcome_of
from bayesprobe._work.record import Audit
from bayesprobe._work.results import Result

_OUTCOME = (Column("improper_amount", "Improper", "money"), Column("kind", "Kind"))


def findings_section(case: Case, parties: list[Party]) -> Section:
    found = findings.all_of(parties)
    about = Particulars(case)
    corrupt = tables.settled_entities(case, corrupt=True)
    lead = "No audit has found anything improper."
    if found:
        sums = findings.in_sums(found, case.ledger.currency)
        lead = f"Audits found {sums}, in {counted(len(found), 'transaction')}. {findings.how_listed(case)}"
    diagram = flow_diagram(case) if len(findings.sides_named(case)) > 1 else None
    return Section(
        "Findings",
        [lead, diagram or "", *(_party(case, party, about) for party in parties), corrupt],
        key="What audits confirmed",
        is_empty=not found and not corrupt.rows,
        slow_tables=[
            partial(_every_party, case, parties),
            partial(_every_finding, case, parties, about),
            partial(tables.improper, case, "confirmed", figures.confirmed(case.state)),
            partial(tables.improper, case, "errors", figures.confirmed_errors(case.state)),
        ],
    )


def _comment(case: Case, firm: int) -> list[Labelled]:
    """What the analyst wrote of a firm. A comment stays with its id, so a merged firm can have several."""
    ids = map(case.ledger.entity_id, case.casework.footing.merges.ids_with(firm))
    written = [case.comments[entity_id] for entity_id in ids if entity_id in case.comments]
    return [
        Labelled("The analyst's comment", "\n".join(filter(None, (each.paragraph for each in written)))),
        Labelled("Recommendation", "\n".join(filter(None, (each.recommendation for each in written)))),
    ]


def _party(case: Case, party: Party, about: Particulars) -> Section:
    cells: Rows = [[each.improper, each.nature.capitalize()] for each in party.found]
    details = [about.of_audit(each.audit) for each in party.found]
    table = about.table("", [each.audit.row for each in party.found], _OUTCOME, cells, details)
    timeline = party_timeline(case, party.entity)
    blocks: list[Block] = [_standing(case, party), *_comment(case, party.entity), timeline or "", table]
    return Section(case.ledger.label_with_id(party.entity), blocks)


def _standing(case: Case, party: Party) -> str:
    ledger = case.ledger
    entity = party.entity
    sentences = [
        f"Audits found {findings.in_sums(party.found, ledger.currency)}.",
        f"The party has {count_and_worth(ledger, rows_of(case, entity), 'transaction')}.",
        findings.audits_of(case, entity),
    ]
    results = case.casework.results.of_party(entity)
    if elsewhere := results[Result.FRAUD] + results[Result.ERROR] - len(party.found):
        others = counted(elsewhere, "of the improper ones is", "of the improper ones are")
        sentences.append(f"{others} listed under another party.")
    if (status := case.state.status(entity)) is not None:
        sentences.append(f"It is recorded as {Finding.of(status)} in log entry {tables.cited(case, entity)}.")
    ids = case.casework.footing.merges.ids_with(entity)
    if merged := [ledger.label_with_id(other) for other in ids if other != entity]:
        sentences.append(f"These figures include {first_few(merged, 20)}, which the analyst took to be the same party.")
    return " ".join(sentences)


def _every_party(case: Case, parties: list[Party]) -> Table:
    columns = [
        Column("entity", "Entity id"),
        Column("name", "Party"),
        Column("findings", "Findings", "integer"),
        *(Column(nature.name.lower(), HEADINGS[nature], "money") for nature in Nature),
        Column("improper_amount", "Improper in all", "money"),
        Column("summary", "Summary"),
        Column("comment", "The analyst's comment"),
        Column("recommendation", "Recommendation"),
    ]
    rows: Rows = [
        [
            *(case.ledger.entity_id(entity), case.ledger.label(entity), len(found)),
            *(findings.sum_of(found, nature) for nature in [*Nature, None]),
            _standing(case, Party(entity, found)),
            *(each.text for each in _comment(case, entity)),
        ]
        for entity, found in parties
    ]
    return Table("findings_by_party", "Findings by party", columns, rows, In.DATA)


def _every_finding(case: Case, parties: list[Party], about: Particulars) -> Table:
    found = findings.all_of(parties)
    rows = [each.audit.row for each in found]
    cells: Rows = [
        [cents(each.improper), each.nature.value, case.ledger.label_with_id(party.entity), each.audit.number]
        for party in parties
        for each in party.found
    ]
    columns = [*_OUTCOME, Column("party", "Listed under"), Column("entry", "Log entry", "integer")]
    details = [about.of_audit(each.audit) for each in found]
    return about.as_data(about.table("", rows, columns, cells, details), rows, "findings", "Findings")


def withdrawn_section(case: Case) -> Section:
    """Findings that a correction took back. An earlier report may have named them, so this one says so."""
    withdrawn = [audit for audit in case.casework.audits.values() if _was_withdrawn(case, audit)]
    rows = [audit.row for audit in withdrawn]
    about = Particulars(case)
    cells: Rows = [[case.verdicts[row].capitalize()] for row in rows]
    table = about.table("", rows, [Column("now", "Now counts as")], cells, list(map(about.of_audit, withdrawn)))
    lead = "These audits once recorded something improper or a corrupt party. As corrected, none counts as improper."
    blocks = lead, table, about.as_data(table, rows, "withdrawn", "Withdrawn findings")
    return Section("Findings that were withdrawn", blocks, is_empty=not rows)


def _was_withdrawn(case: Case, audit: Audit) -> bool:
    if not audit.corrections or case.verdicts[audit.row] is Verdict.IMPROPER:
        return False
    logged = (case.entries[number - 1].event for number in (audit.number, *audit.corrections))
    versions = (event for event in logged if isinstance(event, Audited | Corrected) and event.row == audit.row)
    outcomes = [outcome_of(event, len(audit.findings)) for event in versions]
    if any(outcome.verdict is Verdict.IMPROPER for outcome in outcomes):
        return True
    has_gained_a_verdict = audit.outcome.verdict is not None and outcomes[0].verdict is None
    still_standing = 0 if has_gained_a_verdict else audit.findings.count(Finding.CORRUPT)
    return any(outcome.findings.count(Finding.CORRUPT) > still_standing for outcome in outcomes)
