"""What one attempt to read a network has found so far: notices, problems, and questions for the analyst."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from bayesprobe._errors import InputError, Problem
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.table.roles import FURTHER
from bayesprobe._ingest.table.table import Table
from bayesprobe._network.graph import ENDS, Flags, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.notices import Kind, Notice

LISTED_PER_FAULT = 10_000


class Fix(NamedTuple):
    label: str
    settings: dict[str, Any]  # fields of ReadOptions; `columns` adds to those already chosen


def column_fixes(role: str, headers: Iterable[str]) -> list[Fix]:
    return [Fix(f'Use "{header}"', {"columns": {role: header}}) for header in headers]


class Doubt(NamedTuple):
    """A sign that the file may not mean what it was taken to. Programs get it as a notice, and the app asks."""

    topic: str
    text: str
    notice: str
    fixes: tuple[Fix, ...]


class StatedTotal(NamedTuple):
    line: int
    amount: float
    says_overall: bool


@dataclass
class Habits:
    """What a file's values settled. A later export may not show it, but must be read alike for its rows to be known."""

    date_header: str = ""  # where the date's column was found by what it holds
    money_in: tuple[str, ...] = ()  # the values of the sign column that mean so
    turns_money_in: bool = False  # or else those rows count as negative
    # Whether money out, and money in, is written with a minus sign. None where the file had no such row.
    minus_on: tuple[bool | None, bool | None] = (None, None)


@dataclass
class Reading:
    options: ReadOptions
    earlier: Ledger | None = None  # that of the case which the file is added to
    notices: list[Notice] = field(default_factory=list)
    blockers: list[Problem] = field(default_factory=list)  # leaving rows out would not help
    row_problems: list[Problem] = field(default_factory=list)
    unwanted: list[Problem] = field(default_factory=list)
    questions: dict[str, tuple[str, ...]] = field(default_factory=dict)  # option that would help -> its choices
    doubts: list[Doubt] = field(default_factory=list)
    roles: dict[str, dict[str, str]] = field(default_factory=dict)  # for each kind of file, role -> header
    repeated: dict[str, list[str]] = field(default_factory=dict)  # a role that several columns have -> their headers
    habits: Habits = field(default_factory=Habits)
    decided: dict[str, Any] = field(default_factory=dict)  # options that the transactions themselves settled

    @property
    def leaves_reversals(self) -> bool:
        """Whether cancelling reversals is left to the case, which may hold their payments."""
        return self.earlier is not None and self.options.negatives == "cancel"

    @property
    def problems(self) -> list[Problem]:
        return self.blockers + sorted(self.row_problems, key=lambda problem: (problem.file, problem.line or np.inf))

    def stop_at_problems(self) -> None:
        if self.blockers or (self.row_problems and not self.options.skip_bad_rows):
            can_skip = not self.blockers and "transactions" in self.roles
            hint = " Mend them, or leave those rows out (--skip-bad-rows)." if can_skip else ""
            opening = [f"The input has several problems.{hint}"] if len(self.problems) > 1 else []
            causes = [doubt.notice for doubt in self.doubts if not any(doubt.text in p.fault for p in self.blockers)]
            raise InputError("\n".join([*opening, *causes]), self.problems)


class Sheet:
    """A table with its columns mapped to roles, and the rows that have been rejected."""

    def __init__(
        self, table: Table, roles: dict[str, str], reading: Reading, options: ReadOptions | None = None
    ) -> None:
        self.table = table
        self.roles = roles
        self.reading = reading
        self.options = options or reading.options
        self.bad: Flags = np.zeros(len(table), bool)
        self.stated: list[StatedTotal] = []

    def over(self, table: Table) -> "Sheet":
        """The same roles on a reworked table. Rejections carry over if its rows are the same."""
        sheet = Sheet(table, self.roles, self.reading, self.options)
        sheet.stated = self.stated
        if len(table) == len(self.table):
            sheet.bad = self.bad
        return sheet

    def column(self, role: str) -> pa.Array:
        return self.table.columns[self.roles[role]]

    def cell(self, role: str, row: int | np.integer) -> str:
        return self.table.cell(self.roles[role], row)

    @property
    def free_headers(self) -> list[str]:
        return [header for header in self.table.columns if header not in self.roles.values()]

    def doubt(self, topic: str, text: str, remedy: str, *fixes: Fix, stops: bool = False) -> None:
        """Raises a doubt, with a notice. `stops` is for a reading that is certainly wrong."""
        self.notice(f"{text} {remedy}")
        self.reading.doubts.append(Doubt(topic, text, self.reading.notices[-1].text, fixes))
        if stops:
            self.reading.blockers.append(self.table.header_problem(text, remedy))

    @property
    def sides(self) -> list[str]:
        """The roles that hold parties: the payer, the payee, and any further ones."""
        return [*ENDS, *(role for role in self.roles if role.startswith(FURTHER))]

    def notice(self, text: str, kind: Kind = Kind.OTHER) -> None:
        self.reading.notices.append(Notice(f"{self.table.name}: {text}", kind))

    def problem(self, row: int, column: str, fault: str, remedy: str) -> Problem:
        """A problem with one cell, which `{value}` in `fault` stands for."""
        value = self.table.cell(column, row)[:200]
        fault = fault.replace("{value}", f'"{value}"', 1)
        return Problem(self.table.name, int(self.table.lines[row]), column, value, fault, remedy)

    def reject(self, rows: Flags, column: str, fault: str, remedy: str) -> None:
        """Marks rows as bad. They stop the reading, unless the analyst chose to leave bad rows out."""
        self.reading.row_problems += self._drop(rows, column, fault, remedy)

    def reject_row(self, row: int, column: str, fault: str, remedy: str) -> None:
        self.bad[row] = True
        self.reading.row_problems.append(self.problem(row, column, fault, remedy))

    def leave_out(self, rows: Flags, column: str, fault: str, remedy: str) -> None:
        """Drops rows that the analyst has already chosen to do without."""
        self.reading.unwanted += self._drop(rows, column, fault, remedy)

    def _drop(self, rows: Flags, column: str, fault: str, remedy: str) -> list[Problem]:
        self.bad |= rows
        dropped = np.flatnonzero(rows)
        problems = [self.problem(row, column, fault, remedy) for row in dropped[:LISTED_PER_FAULT]]
        if (more := len(dropped) - LISTED_PER_FAULT) > 0:
            fault = f"{more:,} more rows have the same fault as line {self.table.lines[dropped[0]]}."
            problems.append(Problem(self.table.name, None, column, None, fault, remedy))
        return problems

    def block(self, row: int, column: str, fault: str, remedy: str) -> None:
        self.reading.blockers.append(self.problem(row, column, fault, remedy))

    def offer(self, option: str, choices: Iterable[str] = ()) -> None:
        """Notes that a field of ReadOptions has something to act on in this file."""
        questions = self.reading.questions
        questions[option] = tuple(dict.fromkeys([*questions.get(option, ()), *choices]))

    def lines(self, rows: Indices) -> str:
        shown = ", ".join(map(str, self.table.lines[rows[:5]]))
        return f"line{'s' * (len(rows) > 1)} {shown}" + (f" and {len(rows) - 5:,} more" if len(rows) > 5 else "")
