"""The findings, party by party."""

from dataclasses import replace
from functools import partial

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import Commented
from bayesprobe._numbers import cents, counted, money
from bayesprobe._reports import findings, tables
from bayesprobe._reports.diagram import flow_diagram
from bayesprobe._reports.findings import HEADINGS, Nature, Party
from bayesprobe._reports.model import Block, Column, In, Labelled, Rows, Section, Table
from bayesprobe._reports.particulars import Particulars, flattened
from bayesprobe._reports.party_timeline import party_timeline
from bayesprobe._wording.lists import first_few
from bayesprobe._wording.results import in_a_sentence
from bayesprobe._work import figures
from bayesprobe._work.events import Finding
from bayesprobe._work.results import Result

_OUTCOME = (Column("improper_amount", "Improper", "money"), Column("kind", "Kind"))
_LISTED_UNDER = {
    (0,): "Each is listed under its payer.",
    (1,): "Each is listed under its payee.",
    (0, 1): "Each is listed once: under a party recorded as corrupt, or else the one with more found.",
}


def findings_section(case: Case, parties: list[Party]) -> Section:
    found, sides, about = findings.all_of(parties), findings.sides_named(case), Particulars(case)
    corrupt = tables.settled_entities(case, corrupt=True)
    lead = "No audit has found anything improper."
    if found:
        lead = (
            f"Audits found {findings.in_sums(found, case.ledger.currency)}, in {counted(len(found), 'transaction')}. "
            f"{_LISTED_UNDER[tuple(sides)]} That alone does not say that the party was at fault."
        )
    diagram = flow_diagram(case) if len(sides) > 1 else None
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


def comments_on(case: Case, firm: int) -> list[Commented]:
    """A comment stays with the id that it was written for, so a merged firm can have several."""
    ids = map(case.ledger.entity_id, case.casework.footing.merges.ids_with(firm))
    return [case.comments[each] for each in ids if each in case.comments]


def _comment(case: Case, firm: int) -> list[Labelled]:
    written = comments_on(case, firm)
    return [
        Labelled("The analyst's comment", "\n".join(filter(None, (each.paragraph for each in written)))),
        Labelled("Recommendation", "\n".join(filter(None, (each.recommendation for each in written)))),
    ]


def _party(case: Case, party: Party, about: Particulars) -> Section:
    cells: Rows = [[each.improper, each.nature.capitalize()] for each in party.found]
    details = [about.of_audit(each.audit) for each in party.found]
    table = about.table("", [each.audit.row for each in party.found], _OUTCOME, cells, details)
    blocks: list[Block] = [
        _standing(case, party),
        *_comment(case, party.entity),
        party_timeline(case, party.entity) or "",
        table,
    ]
    return Section(case.ledger.label_with_id(party.entity), blocks)


def _standing(case: Case, party: Party) -> str:
    ledger, casework, entity = case.ledger, case.casework, party.entity
    rows = np.unique(ledger.graph.rows_at(entity))
    rows = rows[~case.state.cancelled[rows]]
    sentences = [
        f"Audits found {findings.in_sums(party.found, ledger.currency)}.",
        f"It has {counted(len(rows), 'transaction')} worth {money(ledger.graph.amount[rows].sum(), ledger.currency)}.",
        in_a_sentence(results := casework.results.of_party(entity)),
    ]
    if elsewhere := results[Result.FRAUD] + results[Result.ERROR] - len(party.found):
        sentences.append(f"{counted(elsewhere, 'of those is', 'of those are')} listed under another party.")
    if (status := case.state.status(entity)) is not None:
        sentences.append(f"It is recorded as {Finding.of(status)} in log entry {tables.cited(case, entity)}.")
    if merged := [ledger.label_with_id(each) for each in casework.footing.merges.ids_with(entity) if each != entity]:
        sentences.append(f"These figures include {first_few(merged, 20)}, which the analyst took to be the same party.")
    return " ".join(sentences)


def _every_party(case: Case, parties: list[Party]) -> Table:
    columns = [
        Column("entity", "Entity id"),
        Column("name", "Party"),
        Column("findings", "Findings", "integer"),
        *(Column(nature.name.lower(), HEADINGS[nature], "money") for nature in Nature),
        Column("improper_amount", "Improper in all", "money"),
        Column("comment", "The analyst's comment"),
        Column("recommendation", "Recommendation"),
    ]
    rows: Rows = [
        [
            *(case.ledger.entity_id(entity), case.ledger.label(entity), len(found)),
            *(findings.sum_of(found, nature) for nature in [*Nature, None]),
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
    table = flattened(about.table("", rows, columns, cells, details), "findings", "Findings")
    undated = case.ledger.transactions.drop(columns="date", errors="ignore")
    own, own_cells = tables.own_columns(undated, np.array(rows, np.intp), table.columns)
    lines = [[*line, *extras] for line, extras in zip(table.rows, own_cells, strict=True)]
    return replace(table, columns=[*table.columns, *own], rows=lines)
