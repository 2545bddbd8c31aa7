"""What each row of a returned work list says that its audit found."""

import re
from decimal import Decimal

import numpy as np

from bayesprobe._advisor import WORK_LIST
from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_EVIDENCE, MAX_NOTE
from bayesprobe._changes.work_list_columns import finding_role, outcome_roles
from bayesprobe._changes.work_list_rows import rows_named
from bayesprobe._errors import AuditError
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.table.columns import squeezed
from bayesprobe._ingest.text_columns import is_blank
from bayesprobe._ingest.values import verdicts
from bayesprobe._ingest.values.numbers import read_quantities
from bayesprobe._network.graph import Flags, Floats, Indices
from bayesprobe._network.ledger import own_headers
from bayesprobe._numbers import exact
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Kind, Verdict
from bayesprobe._work.outcomes import outcome_from

_FINDINGS = {each.value: each for each in (Finding.CORRUPT, Finding.LEGITIMATE, Finding.INCONCLUSIVE)}
_ON_THE_LIST = "It was on a work list that came back filled in."
# Neither kind says which verdict it is. People type the first; programs write the second, and mean improper by true.
_YES_OR_NO = ["yes", "y", "no", "n"]
_TRUE_OR_FALSE = ["true", "t", "1", "1.0", "false", "f", "0", "0.0"]


class Form:
    """A returned work list, read line by line. Making one rejects every cell of the sheet that cannot be read."""

    def __init__(self, case: Case, sheet: Sheet, yes_means: Verdict | None) -> None:
        self._case = case
        self._sheet = sheet
        self._yes_means = yes_means
        self.has_outcome = self._filled(*outcome_roles(case.ledger, sheet))
        named = verdicts.rows_with_ids(sheet, sheet.roles["transaction_id"], case.ledger)
        remarked = self._remarked("note", named) | self._remarked("evidence", named)
        self.has_remark = remarked & (named >= 0)
        self.stray_remarks = np.flatnonzero(remarked & (named < 0) & ~self.has_outcome).tolist()
        self.rows: list[int] = rows_named(case, sheet, named, self.has_outcome | self.has_remark).tolist()
        whole = case.casework.footing.as_written.graph.amount[self.rows]
        self._amounts = verdicts.improper_amounts(sheet, whole, case.ledger.currency)
        self._costs = self._read_costs()
        if "verdict" in sheet.roles:
            self._check_verdicts(sheet.roles["verdict"])
        if header := sheet.roles.get("kind"):
            unknown = ~verdicts.saying(sheet, header, [*Kind, ""])
            sheet.reject(unknown, header, "{value} is not a kind of improper payment.", "Write fraud or error.")
        for header in filter(None, (sheet.roles.get(finding_role(party)) for party in case.ledger.graph.roles)):
            unknown = ~verdicts.saying(sheet, header, [*_FINDINGS, ""])
            sheet.reject(unknown, header, "{value} is not a finding.", "Write corrupt, legitimate or inconclusive.")

    def _filled(self, *roles: str) -> Flags:
        filled = np.zeros(len(self._sheet.table), bool)
        for header in filter(None, map(self._sheet.roles.get, roles)):
            filled |= ~is_blank(self._sheet.table.columns[header])
        return filled

    def _remarked(self, role: str, rows: Indices) -> Flags:
        """The lines with a remark of the auditor's. The ledger's own export may come back, with notes of its own."""
        header = self._sheet.roles.get(role)
        if header not in own_headers(self._case.ledger.transactions) or f"{header} (file)" in self._sheet.table.columns:
            return self._filled(role)
        cells = self._sheet.table.columns[header].to_numpy(zero_copy_only=False)
        return self._filled(role) & (cells != self._case.ledger.transactions[header].iloc[rows].to_numpy())

    def _read_costs(self) -> Floats:
        if "cost" not in self._sheet.roles:
            return np.full(len(self._sheet.table), np.nan)
        verdicts.reject_percentages(self._sheet, self._sheet.roles["cost"], "Write the cost itself.")
        return read_quantities(self._sheet, "cost").values

    def _check_verdicts(self, header: str) -> None:
        sheet = self._sheet
        unknown = ~verdicts.saying(sheet, header, [*verdicts.YES, *verdicts.NO, "", "inconclusive", Kind.ERROR])
        sheet.reject(unknown, header, "{value} is not a verdict.", "Write improper, proper or inconclusive.")
        unclear = verdicts.saying(sheet, header, [*_YES_OR_NO, *_TRUE_OR_FALSE])
        header_says_which = re.fullmatch("(is)?(improper|fraud)", squeezed(header))
        if not unclear.any() or (header_says_which and not self._yes_means):
            return
        word = sheet.table.cell(header, int(unclear.argmax()))
        if self._yes_means:
            sheet.notice(f'"{word}" under "{header}" was read as {self._verdict(word.lower())}, as you chose.')
            return
        is_typed = bool(verdicts.saying(sheet, header, _YES_OR_NO).any())
        text = f'"{word}" under "{header}" ({sheet.lines(np.flatnonzero(unclear))}) could be either verdict.'
        remedy = "Write improper or proper, or say which yes means (--yes-means improper, or --yes-means proper)."
        taken = "" if is_typed else f" It was read as {self._verdict(word.lower())}."
        meanings = Verdict.IMPROPER, Verdict.PROPER
        fixes = [Fix(f"Yes, true or 1 means {meaning}", {"yes_means": meaning}) for meaning in meanings]
        sheet.doubt("yes", text + taken, remedy, *fixes, stops=is_typed)

    def _verdict(self, word: str) -> Verdict | None:
        if word in ("", "inconclusive"):
            return Verdict(word) if word else None
        if word == Kind.ERROR:
            return Verdict.IMPROPER
        is_turned = self._yes_means is Verdict.PROPER and word in (*_YES_OR_NO, *_TRUE_OR_FALSE)
        return Verdict.of((word in verdicts.YES) != is_turned)

    def _cell(self, role: str, at: int) -> str:
        return self._sheet.table.cell(self._sheet.roles[role], at) if role in self._sheet.roles else ""

    def remarks(self, at: int) -> tuple[str, str]:
        """The note and the evidence reference."""
        note = self._cell("note", at)
        evidence = self._cell("evidence", at)
        if len(note) > MAX_NOTE or len(evidence) > MAX_EVIDENCE:
            raise AuditError(f"A note may have {MAX_NOTE:,} characters, and an evidence reference {MAX_EVIDENCE}.")
        return note, evidence

    def audit(self, at: int) -> events.Audited:
        row = self.rows[at]
        verdict = self._verdict(self._cell("verdict", at).lower())
        amount = None if np.isnan(self._amounts[at]) else exact(self._amounts[at])
        outcome = outcome_from(self._case.ledger.graph.roles, self._findings(at), verdict, amount, self._kind(at))
        note, evidence = self.remarks(at)
        return events.Audited(
            row, cost=self._cost(at), note=note, evidence=evidence, advice=self._advice(at), **outcome.fields()
        )

    def _kind(self, at: int) -> Kind | None:
        said = {self._cell(role, at).lower() for role in ("kind", "verdict")}
        if said >= {*Kind}:
            raise AuditError("It is called both fraud and an error. Write one.")
        if Kind.ERROR in said:
            return Kind.ERROR
        return Kind.FRAUD if self._cell("kind", at) else None

    def _findings(self, at: int) -> list[tuple[str, Finding]]:
        written = [(party, self._cell(finding_role(party), at).lower()) for party in self._case.ledger.graph.roles]
        for part in filter(None, re.split(r"\s*[;,]\s*", self._cell("findings", at))):
            party, _, finding = re.sub(r"\s*[=:]\s*", "=", part).rpartition("=")
            if not party or finding.lower() not in _FINDINGS:
                raise AuditError(f'"{part}" is not a finding. Write it like payee=corrupt.')
            written.append((party, finding.lower()))
        return [(party, _FINDINGS[word]) for party, word in written if word]

    def _cost(self, at: int) -> Decimal:
        return self._case.state.listed_cost(self.rows[at]) if np.isnan(self._costs[at]) else exact(self._costs[at])

    def _advice(self, at: int) -> events.Advice | None:
        row = self.rows[at]
        if self._case.casework.is_sampled(row):
            return self._case.advice_on(row)
        was_added_by_hand = "rank" in self._sheet.roles and not self._cell("rank", at)
        return None if was_added_by_hand else events.Advice(row, WORK_LIST, _ON_THE_LIST)
