"""A work list that has come back filled in."""

import re
from decimal import Decimal

import numpy as np

from bayesprobe._advisor import WORK_LIST
from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_EVIDENCE, MAX_NOTE
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._errors import AuditError, InputError, Problem
from bayesprobe._ingest import limits
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.text_columns import is_blank
from bayesprobe._ingest.values import verdicts
from bayesprobe._ingest.values.numbers import read_quantities
from bayesprobe._numbers import counted, exact
from bayesprobe._wording.models import role_in_words
from bayesprobe._work import events, rules
from bayesprobe._work.events import Finding, Verdict
from bayesprobe._work.outcomes import outcome_from
from bayesprobe._work.record import Logged

_PLAIN_ROLES = ("transaction id", "verdict", "improper amount", "findings", "cost", "note", "evidence", "rank")
_FINDINGS = {each.value: each for each in (Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE)}
_OF_PARTY = "finding on "
_ON_THE_LIST = "It was on a work list that came back filled in."


def record_outcomes(case: Case, table: Table, author: str, decimal: str | None = None) -> Change:
    """Every row is checked as if it were being recorded, so that all the bad ones are listed at once."""
    form = _Form(case, table, Reading(ReadOptions(decimal=decimal)))
    filled = np.flatnonzero(form.is_filled & ~form.sheet.bad).tolist()
    earlier = _received_in(case, table.file.sha256)
    if earlier and all(form.rows[at] in case.casework.audits for at in filled):
        return Change(case, [f"{table.name} was recorded already, in log entry {earlier}. There is nothing new."])

    audits: list[events.Audited] = []
    trial, repeats = case.casework.record.copy(), 0
    for at in filled:
        try:
            event = form.audit(at)
            if _is_recorded(case, event):
                repeats += 1
                continue
            rules.apply(trial, Logged(case.head + 2 + len(audits), author, event))
            audits.append(event)
        except (AuditError, InputError) as error:
            line, header = int(table.lines[at]), form.sheet.roles["transaction id"]
            problem = Problem(
                table.name, line, header, table.cell(header, at), str(error), "Mend the row, or clear it."
            )
            form.sheet.reading.row_problems.append(problem)
    if problems := form.sheet.reading.problems:
        raise InputError(f"Nothing was recorded, because of {counted(len(problems), 'problem')}.", problems)

    passed = f"Passed over: {repeats:,} already recorded just so, and {int(np.sum(~form.is_filled)):,} with no outcome."
    if not audits:
        return Change(case, [f"{table.name} has no new outcome. {passed}"])
    steps: list[events.Work] = [events.OutcomesReceived(table.file, len(audits)), *audits]
    improper = sum(event.verdict is Verdict.IMPROPER for event in audits)
    cost = case.cost(sum((event.cost for event in audits), Decimal(0)))
    preview = (
        f"This records {counted(len(audits), 'audit')}, {improper:,} with an improper verdict, at a cost of {cost}. "
        f"{passed}"
    )
    return Change(
        case,
        [preview, effect_on_totals(case, case.after(steps, author=author))],
        steps,
        notices=[notice.text for notice in form.sheet.reading.notices],
    )


def _received_in(case: Case, sha256: str) -> int | None:
    for record, event in case.entries:
        if (
            isinstance(event, events.OutcomesReceived)
            and event.file.sha256 == sha256
            and record.number not in case.casework.undone
        ):
            return record.number
    return None


def _is_recorded(case: Case, event: events.Audited) -> bool:
    """Against the audit as it now stands, or as it was first recorded before a correction."""
    audit = case.casework.audits.get(event.row)
    if audit is None:
        return False
    roles, first = len(case.ledger.graph.roles), case.entries[audit.number - 1].event
    outcome = events.outcome_of(event, roles)
    return outcome == audit.outcome or (
        isinstance(first, events.Audited) and outcome == events.outcome_of(first, roles)
    )


class _Form:
    def __init__(self, case: Case, table: Table, reading: Reading) -> None:
        self._case, roles = case, _roles(case, table)
        if "transaction id" not in roles or not {
            "verdict",
            "findings",
            *filter(lambda role: role.startswith(_OF_PARTY), roles),
        } & set(roles):
            fault = (
                "A work list needs the columns transaction_id and verdict. This has: "
                f"{', '.join(list(table.columns)[:20])}."
            )
            raise limits.refusal(
                table.name, fault, "Put those headers on its first line.", table.detected.header_line or None
            )
        reading.row_problems += table.broken
        self.sheet = sheet = Sheet(table, roles, reading)
        outcome_roles = [
            role for role in roles if role in ("verdict", "findings", "improper amount") or role.startswith(_OF_PARTY)
        ]
        self.is_filled = ~np.logical_and.reduce([is_blank(table.columns[roles[role]]) for role in outcome_roles])
        self.rows = verdicts.rows_named(sheet, roles["transaction id"], case.ledger, self.is_filled).tolist()
        self._amounts = verdicts.improper_amounts(sheet, case.ledger.graph.amount[self.rows])
        self._costs = read_quantities(sheet, "cost").values if "cost" in roles else np.full(len(table), np.nan)
        for role in outcome_roles:
            if role == "verdict":
                words, remedy = (
                    [*verdicts.YES, *verdicts.NO, "", "inconclusive"],
                    "Write improper, proper or inconclusive.",
                )
                sheet.reject(
                    ~verdicts.saying(sheet, roles[role], words), roles[role], "{value} is not a verdict.", remedy
                )
            elif role.startswith(_OF_PARTY):
                unknown, remedy = (
                    ~verdicts.saying(sheet, roles[role], [*_FINDINGS, ""]),
                    "Write corrupt, legitimate or inconclusive.",
                )
                sheet.reject(unknown, roles[role], "{value} is not a finding.", remedy)

    def _cell(self, role: str, at: int) -> str:
        return self.sheet.table.cell(self.sheet.roles[role], at) if role in self.sheet.roles else ""

    def audit(self, at: int) -> events.Audited:
        row, word, roles = self.rows[at], self._cell("verdict", at).lower(), self._case.ledger.graph.roles
        verdict = Verdict.of(None if word == "inconclusive" else word in verdicts.YES) if word else None
        written = [(role, self._cell(_OF_PARTY + role, at).lower()) for role in roles]
        for part in filter(None, re.split(r"\s*[;,]\s*", self._cell("findings", at))):
            role, _, finding = re.sub(r"\s*[=:]\s*", "=", part).rpartition("=")
            if not role or finding.lower() not in _FINDINGS:
                raise AuditError(f'"{part}" is not a finding. Write it like payee=corrupt.')
            written.append((role, finding.lower()))
        amount = None if np.isnan(self._amounts[at]) else exact(self._amounts[at])
        outcome = outcome_from(roles, [(role, _FINDINGS[word]) for role, word in written if word], verdict, amount)
        note, evidence = self._cell("note", at), self._cell("evidence", at)
        if len(note) > MAX_NOTE or len(evidence) > MAX_EVIDENCE:
            raise AuditError(f"A note may have {MAX_NOTE:,} characters, and an evidence reference {MAX_EVIDENCE}.")
        cost = self._case.state.listed_cost(row) if np.isnan(self._costs[at]) else exact(self._costs[at])
        return events.Audited(
            row, cost=cost, note=note, evidence=evidence, advice=self._advice(row, at), **outcome.fields()
        )

    def _advice(self, row: int, at: int) -> events.Advice | None:
        if self._case.casework.is_sampled(row):
            return self._case.advice_on(row)
        was_added_by_hand = "rank" in self.sheet.roles and not self._cell("rank", at)
        return None if was_added_by_hand else events.Advice(row, WORK_LIST, _ON_THE_LIST)


def _roles(case: Case, table: Table) -> dict[str, str]:
    """Headers must match exactly but for case and spacing, since the ledger's own columns ride along on a work list."""
    headers = {re.sub(r"('s)?[\s_]+", " ", header.lower()): header for header in reversed(table.columns)}
    roles = {role: headers[role] for role in _PLAIN_ROLES if role in headers}
    if "transaction" in headers:
        roles.setdefault("transaction id", headers["transaction"])
    for role in case.ledger.graph.roles:
        spellings = dict.fromkeys(name.lower().replace("_", " ") for name in (role, role_in_words(role)))
        header = next((headers[f"{name} finding"] for name in spellings if f"{name} finding" in headers), None)
        # Under the role's bare name, a column holds findings only if some value is one.
        for bare in (headers[name] for name in spellings if name in headers):
            values = {value.lower() for value in table.columns[bare].unique().to_pylist()} - {""}
            header = header or (bare if values & set(_FINDINGS) else None)
        if header:
            roles[_OF_PARTY + role] = header
    return roles
