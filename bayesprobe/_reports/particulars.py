"""What a reader needs to know of one transaction, to find it in the books and to see what was done about it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from bayesprobe._advisor import SAMPLE
from bayesprobe._cases.case import Case
from bayesprobe._changes.work_list_outcomes import WORK_LIST
from bayesprobe._flags import FLAGS, flags_found
from bayesprobe._network import references
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import cents
from bayesprobe._reports import tables
from bayesprobe._reports.model import Column, In, Labelled, Rows, Table, Value
from bayesprobe._reports.narrative import as_recorded
from bayesprobe._wording.lists import listed
from bayesprobe._wording.models import role_title
from bayesprobe._work.events import Audited
from bayesprobe._work.record import Audit

COLUMNS = (
    Column("date", "Date", "time"),
    Column("transaction_id", "Transaction"),
    Column("invoice", "Invoice"),
    Column("document", "Document"),
    Column("amount", "Amount", "money"),
)


class Particulars:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._ledger = case.ledger
        self._references = references.invoices(case.ledger), references.documents(case.ledger)
        self._attached = defaultdict(list)
        for number, attached in case.casework.attachments.items():
            self._attached[attached.row].append(f"{attached.file.name} (attached in log entry {number})")

    def _cells(self, row: int) -> list[Value]:
        """A cell for each of COLUMNS. A reference that only repeats the id is left blank."""
        dates = self._ledger.transactions.get("date")
        date = None if dates is None or pd.isna(dates.iloc[row]) else dates.iloc[row]
        name = self._ledger.transaction_id(row)
        numbers = ("" if column is None else column.iloc[row] for column in self._references)
        return [date, name, *("" if each == name else each for each in numbers), cents(self._ledger.graph.amount[row])]

    def table(
        self, title: str, rows: Sequence[int], columns: Sequence[Column], cells: Rows, details: list[list[Labelled]]
    ) -> Table:
        """For the pages: a line for each transaction, with its details under it."""
        lines = [[*self._cells(row), *more] for row, more in zip(rows, cells, strict=True)]
        return Table("", title, [*COLUMNS, *columns], lines, In.PAGES, details=details)

    def as_data(self, table: Table, rows: Sequence[int], key: str, title: str) -> Table:
        """The same for the workbook and JSON: a column for each party, each detail and each of the file's own."""
        labels = [each.label for each in table.details[0]] if table.details else []
        columns = [*table.columns, *tables.TRANSACTION[1:-1]]  # the id and amount are there already
        columns += [Column(label.lower().replace(" ", "_"), label) for label in labels]
        at = np.array(rows, np.intp)
        undated = self._ledger.transactions.drop(columns="date", errors="ignore")
        own, own_cells = tables.own_columns(undated, at, columns)
        parts = zip(table.rows, tables.transaction_cells(self._ledger, at), table.details, own_cells, strict=True)
        lines = [[*line, *ends[1:-1], *(each.text for each in told), *extras] for line, ends, told, extras in parts]
        return Table(key, title, [*columns, *own], lines, In.DATA if key else In.WORKBOOK)

    def of_audit(self, audit: Audit) -> list[Labelled]:
        """The details of an audit. Every audit has the same labels, some with no text."""
        return [
            *self.of_transaction(audit.row),
            Labelled("Note", audit.note),
            Labelled("Evidence", "; ".join(filter(None, [audit.evidence, *self._attached[audit.row]]))),
            Labelled("Record", self._record(audit)),
            Labelled("Corrected", self._corrections(audit)),
        ]

    def of_transaction(self, row: int) -> list[Labelled]:
        leads = flags_found(self._ledger).leads_at(row)  # a flag that was dismissed may have led to the audit
        flags = (f"{lead.headline}. {FLAGS[lead.flag].explain(self._ledger, lead.hit)}" for lead in leads)
        is_credit = row in self._ledger.credits
        return [
            Labelled("Parties", self._parties(row)),
            Labelled("Recorded as corrupt", self._recorded_as(True, row)),
            Labelled("Recorded as legitimate", self._recorded_as(False, row)),
            Labelled("Sign", "The ledger has it with a minus sign, so it may be a credit." if is_credit else ""),
            Labelled("Red flags", "\n".join(flags)),
        ]

    def _parties(self, row: int) -> str:
        """Who paid whom, as the ledger names them, whatever they have been merged into."""
        as_written = self._case.casework.footing.as_written
        payer, payee, *further = as_written.graph.parties(row)
        sentences = [f"{as_written.label_with_id(payer)} paid {as_written.label_with_id(payee)}"]
        for role, party in zip(as_written.graph.further, further, strict=True):
            if party != NOBODY:
                sentences.append(f"{role_title(role)}: {as_written.label_with_id(party)}")
        return " ".join(f"{each.removesuffix('.')}." for each in sentences)

    def _recorded_as(self, corrupt: bool, row: int) -> str:
        firms = [firm for firm in self._ledger.graph.involved(row) if self._case.state.status(firm) is corrupt]
        return "; ".join(f"{self._ledger.label(firm)} (log entry {tables.cited(self._case, firm)})" for firm in firms)

    def _record(self, audit: Audit) -> str:
        support = {"note": audit.note, "evidence": audit.evidence or self._attached[audit.row]}
        lacking = listed([name for name, given in support.items() if not given], "or")
        without = f", with no {lacking}" if lacking else ""
        return f"{self._chosen(audit)} Recorded in {self._entry(audit.number)}{without}."

    def _chosen(self, audit: Audit) -> str:
        if audit.advice is None or not audit.suggested:
            return "Chosen by the auditor."
        if audit.advice.policy == SAMPLE:
            return "Drawn for the random sample."
        if audit.advice.policy == WORK_LIST:
            return "Entered from a file of outcomes."
        for flag in FLAGS.values():
            if audit.advice.reason.startswith(f"{flag.headline}."):  # the log keeps the suggestion only in words
                return f'Suggested for the red flag "{flag.headline}".'
        return "Suggested by BayesProbe."

    def _corrections(self, audit: Audit) -> str:
        entry = self._case.entries[audit.number - 1]
        if not audit.corrections or not isinstance(entry.event, Audited):
            return ""
        at_first = as_recorded(self._case, entry, entry.event)
        return " ".join([*map(self._correction, audit.corrections), f'The audit first said: "{at_first}"'])

    def _correction(self, number: int) -> str:
        reason = getattr(self._case.entries[number - 1].event, "reason", "")
        return f"In {self._entry(number)}" + (f', with the reason "{reason}".' if reason else ".")

    def _entry(self, number: int) -> str:
        entry = self._case.entries[number - 1]
        return f"log entry {number}, by {entry.record.author} on {entry.at:%Y-%m-%d}"
