"""Layouts in which a role is not simply one column. Each is turned into the plain layout."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest import limits
from bayesprobe._ingest.options import Choice, ReadOptions
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.table.columns import header_for
from bayesprobe._ingest.table.roles import PAIR_ROLES, ROLES
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.text_columns import flags, is_blank, trimmed
from bayesprobe._network.graph import ENDS, Flags
from bayesprobe._numbers import counted

# The keys of a table's marks.
INCOMING = "incoming"  # the money runs from the other party to the account
MINUS = "minus"  # the amount's sign is to be turned round
_BOTH_FILLED = "both filled"
_NOT_WANTED = "not wanted"  # empty in the one column of a pair that was chosen
_NEGATIVE = r"^[^0-9]*[-−–(]|[0-9][^0-9.,]*[-−–]$|(?i:dr)$"
_SPACE = pa.scalar(" ", pa.large_string())


class Plain(NamedTuple):
    table: Table  # with one column for each role
    options: ReadOptions  # naming those columns
    marker: str | None  # the column that says which rows are money in


def with_plain_roles(table: Table, options: ReadOptions) -> Plain:
    layout = _Layout(table, options)
    single_roles = {role.name for role in ROLES[table.file.role] if not role.repeats}
    for role, choice in options.columns.items():
        if role in single_roles and isinstance(choice, list | tuple):
            layout.join(role, [layout.header(each, role) for each in choice])
    if table.file.role == "transactions":
        layout.read_transactions(options)
    return Plain(layout.table, replace(options, columns=layout.chosen, payer=None, money_in=None), layout.marker)


class _Layout:
    """A table and its chosen columns, reworked one role at a time."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.marker: str | None = None
        self._headers = list(table.columns)
        self.chosen = {role: self._by_name(each) for role, each in options.columns.items() if role not in PAIR_ROLES}

    def _by_name(self, choice: Choice) -> Choice:
        """Positions count in the file as written, so they are settled before any column moves."""
        if choice is None or isinstance(choice, list | tuple):
            return choice
        return header_for(choice, self._headers) or choice

    def header(self, choice: object, role: str) -> str:
        header = header_for(choice, self._headers) if isinstance(choice, str | int) else None
        if header is None or header not in self.table.columns:
            fault = f'There is no free column "{choice}" for the {role}.'
            free = [each for each in self._headers if each in self.table.columns]
            raise limits.refusal(self.table.name, fault, f"Choose among: {', '.join(free[:30])}.")
        return header

    def _mark(self, marks: dict[str, Flags]) -> None:
        self.table = replace(self.table, marks=self.table.marks | marks)

    def _add(self, role: str, name: str, column: pa.Array, used: list[str], notice: str = "") -> str:
        """Puts a new column in place of the `used` ones, and gives the header that it got."""
        table = self.table
        columns = {header: each for header, each in table.columns.items() if header not in used}
        while name in columns:
            name += " (made)"
        notices = (*table.notices, f"{table.name}: {notice}") if notice else table.notices
        self.table = replace(table, columns=columns | {name: column}, notices=notices)
        self.chosen[role] = name
        return name

    def _constant(self, text: str) -> pa.Array:
        return pa.repeat(pa.scalar(text, pa.large_string()), len(self.table))

    def join(self, role: str, headers: list[str]) -> None:
        if not headers:
            raise limits.refusal(self.table.name, f"The list of columns for the {role} is empty.", "Name at least one.")
        if role == "amount":
            self._either(headers[0], headers[-1], turns_round=False)
            return
        joined = pc.binary_join_element_wise(*(self.table.columns[header] for header in headers), _SPACE)
        self._add(role, " + ".join(headers), trimmed(joined), headers)

    def read_transactions(self, options: ReadOptions) -> None:
        chosen = options.columns
        named = {role: self.header(chosen[role], role) for role in PAIR_ROLES if chosen.get(role) is not None}
        debit, credit = named.get("debit"), named.get("credit")
        if options.payer is not None:
            self._add("source", "payer", self._constant(options.payer), [], f'every payment is by "{options.payer}".')
        if debit and debit == credit:
            self._signed(debit)
        elif debit and credit:
            self._either(debit, credit, turns_round=True)
        elif one := debit or credit:
            self.chosen["amount"] = one
            self._mark({_NOT_WANTED: ~_nonzero(self.table.columns[one]), INCOMING: np.full(len(self.table), not debit)})
        elif "amount" in chosen and chosen["amount"] is None:
            notice = "there are no amounts, so every transaction is worth 1."
            self._add("amount", "amount", self._constant("1"), [], notice)
        if "sign" in named:  # asked again, since a pair of amounts may have used its column up
            self.marker = self.header(named["sign"], "sign")

    def _signed(self, header: str) -> None:
        is_out = written_negative(self.table.columns[header])
        notice = f'"{header}" was read as a statement: a negative amount is money out, and any other is money in.'
        self._add("amount", header, self.table.columns[header], [header], notice)
        self._mark({INCOMING: ~is_out, MINUS: is_out})

    def _either(self, first: str, second: str, turns_round: bool) -> None:
        table = self.table
        in_first, in_second = _nonzero(table.columns[first]), _nonzero(table.columns[second])
        takes_second = ~in_first & (in_second | is_blank(table.columns[first]))
        self._mark({_BOTH_FILLED: in_first & in_second & (first != second)})
        notice = f'the amount is whichever of "{first}" and "{second}" is filled in.'
        if turns_round:
            # Some statements write every debit with a minus sign, which then marks no reversal.
            has_minus = written_negative(table.columns[first])
            self._mark({INCOMING: takes_second, MINUS: in_first & (has_minus[in_first].sum() > in_first.sum() / 2)})
            notice += f' Money in ("{second}") runs from the other party to the account.'
        merged = pc.if_else(takes_second, table.columns[second], table.columns[first])
        name = self._add("amount", f"{first} / {second}", merged, [first, second], notice)
        typed = dict(table.typed)
        if first in typed and second in typed:
            typed[name] = np.where(takes_second, typed[second], typed[first])
        priced = dict(table.priced)
        taken_from = {first: ~takes_second, second: takes_second}
        for (header, currency), rows in table.priced.items():
            if header in taken_from:
                priced[name, currency] = priced.get((name, currency), False) | (rows & taken_from[header])
        self.table = replace(self.table, typed=typed, priced=priced)


def written_negative(column: pa.Array) -> Flags:
    return flags(pc.match_substring_regex(column, _NEGATIVE))


def _nonzero(column: pa.Array) -> Flags:
    return ~flags(pc.match_substring_regex(column, r"^[^\pL1-9]*$|^[A-Z]{3} ?[0.,]+$|^[0.,]+ ?[A-Z]{3}$"))


def filled_down(sheet: Sheet) -> Sheet:
    """Copies a party that is written once to the rows below it. A row that holds nothing else is a heading."""
    columns = dict(sheet.table.columns)
    parties = [sheet.roles[side] for side in ENDS]
    others = [column for header, column in columns.items() if header not in parties]
    is_heading = is_blank(columns[sheet.roles["amount"]]) & np.logical_and.reduce(list(map(is_blank, others)))
    filled = 0
    for header in parties:
        blank = is_blank(columns[header])
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
        columns[header] = columns[header].take(above)
        filled += int(np.sum(blank & ~is_heading & ~is_blank(columns[header])))
    sheet.notice(
        f"{counted(filled, 'blank party', 'blank parties')} filled in from above, and "
        f"{counted(int(is_heading.sum()), 'heading')} passed over."
    )
    return sheet.over(replace(sheet.table, columns=columns).without(is_heading))


def with_credits_turned(sheet: Sheet) -> Sheet:
    """Swaps the payer and the payee of money in, and drops the rows that a pair of amount columns cannot give."""
    table = sheet.table
    if (incoming := table.marks.get(INCOMING)) is not None:
        columns = dict(table.columns)
        for one, other in (ENDS, ("source_prior", "target_prior")):
            if one in sheet.roles and other in sheet.roles:
                account, party = sheet.column(one), sheet.column(other)
                columns[sheet.roles[one]] = pc.if_else(incoming, party, account)
                columns[sheet.roles[other]] = pc.if_else(incoming, account, party)
            elif one in sheet.roles or other in sheet.roles:
                fault = "A statement's rows run both ways, so one column of risk scores cannot say whose they are."
                raise limits.refusal(table.name, fault, "Give the scores in an entities file.")
        sheet = sheet.over(replace(table, columns=columns))
    if (both := table.marks.get(_BOTH_FILLED)) is not None:
        sheet.reject(both, sheet.roles["amount"], "Both columns have an amount.", "Make it two rows.")
    if (empty := table.marks.get(_NOT_WANTED)) is not None:
        sheet.leave_out(empty, sheet.roles["amount"], "This column is empty here.", "Read both columns.")
    return sheet
