"""The columns of a work list that has come back. The ledger's own columns ride along, and must not be misread."""

import re
from dataclasses import replace

import numpy as np

from bayesprobe._errors import Problem
from bayesprobe._ingest.options import Choice
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.columns import quoted, squeezed
from bayesprobe._ingest.table.roles import ROLES, Role
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import open_sheet
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._wording.models import role_in_words

_FILLED_IN = re.compile("transaction(id)?|verdict|improperamount|cost|note|evidence|rank|.+finding|date")
_ONLY_FOR_READING = ("chance", "reason", "red_flags", "red_flags (case)")  # on a list that the case wrote
_WORDS = re.compile(r"[^\W\d_]{4}")
_FINDING = "(corrupt|legitimate|inconclusive)"
_LIST_OF_FINDINGS = rf"[^=:]+[=:]\s*{_FINDING}([;,].*)?"  # as in "payee=corrupt; payer=legitimate"


def finding_role(party: str) -> str:
    return f"{party}_finding"


def roles_of(ledger: Ledger) -> list[Role]:
    further = [
        Role(finding_role(party), f"Finding on the {party}", f"{re.escape(squeezed(party))}s?finding")
        for party in ledger.graph.further
    ]
    return [*ROLES["outcomes"], *further]


def outcome_roles(ledger: Ledger, sheet: Sheet) -> list[str]:
    """Those of the sheet's columns in which an outcome can be given."""
    wanted = ["verdict", "improper_amount", "kind", "findings", *map(finding_role, ledger.graph.roles)]
    return [role for role in wanted if role in sheet.roles]


def open_work_list(ledger: Ledger, table: Table, reading: Reading) -> Sheet:
    """The table with a role for each column. Raises InputError unless it has a column of ids and one of outcomes."""
    chosen = reading.options.columns
    reading.options = replace(reading.options, columns={**_bare_findings(ledger, table), **chosen})
    sheet = open_sheet(table, reading, roles_of(ledger), _riding_along(ledger, table) | _other_kinds(table))
    if "transaction_id" not in sheet.roles or not outcome_roles(ledger, sheet):
        fault = (
            f"A work list needs the columns transaction_id and verdict. This has {quoted(list(table.columns)[:20])}."
        )
        remedy = "Choose them (--column transaction_id=HEADER --column verdict=HEADER)."
        lacking = Problem(table.name, table.detected.header_line or None, None, None, fault, remedy)
        is_about_a_choice = reading.blockers and (chosen or "transaction_id" in sheet.roles)
        reading.blockers = reading.blockers if is_about_a_choice else [lacking]
    if reading.blockers:
        reading.stop_at_problems()
    return sheet


def _holds(table: Table, header: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, value, re.IGNORECASE) for value in table.columns[header].unique().to_pylist())


def _other_kinds(table: Table) -> set[str]:
    """The columns called "kind" that are the ledger's own. Ours says fraud or error, and the list has only one."""
    bare = {header for header in table.columns if squeezed(header) == "kind"}
    has_ours = any(re.fullmatch("(improper|verdict)kind", squeezed(header)) for header in table.columns)
    return {header for header in bare if has_ours or not _holds(table, header, "fraud|error")}


def _bare_findings(ledger: Ledger, table: Table) -> dict[str, Choice]:
    """The columns of findings that go by a role's bare name, such as "payee". Some value must be a finding."""
    headers = {squeezed(header): header for header in reversed(table.columns)}
    found: dict[str, Choice] = {}
    for party in ledger.graph.roles:
        spellings = [squeezed(party), squeezed(role_in_words(party))]
        if any(f"{name}finding" in headers or f"{name}sfinding" in headers for name in spellings):
            continue
        for header in filter(None, map(headers.get, spellings)):
            if _holds(table, header, _FINDING):
                found[finding_role(party)] = header
    return found


def _own_columns(ledger: Ledger, table: Table) -> dict[str, str]:
    """The list's headers for the ledger's own columns, each with its header there."""
    own = own_headers(ledger.transactions)
    written = {f"{header} (file)" if f"{header} (file)" in table.columns else header: header for header in own}
    return {header: there for header, there in written.items() if header in table.columns}


def unread_columns(ledger: Ledger, sheet: Sheet, rows: Indices) -> list[str]:
    """The columns with no role in which the auditor has written something. `rows` has each line's row, or -1."""
    lines = np.flatnonzero(rows >= 0)
    own = _own_columns(ledger, sheet.table)

    def is_written_in(header: str) -> bool:
        cells = sheet.table.columns[header].take(lines).to_pylist()
        if header not in own:
            return any(cells) and header not in _ONLY_FOR_READING
        # A spreadsheet respells numbers and dates, so only other words show the auditor's hand.
        pairs = zip(cells, ledger.transactions[own[header]].iloc[rows[lines]].astype("str"), strict=True)
        return any(_WORDS.search(now) and not is_saved_form(now, str(was)) for now, was in pairs)

    return list(filter(is_written_in, sheet.free_headers))


def is_saved_form(cell: str, text: str) -> bool:
    """Whether it is that text, apart from spacing, and the ? that an old encoding puts for a letter that it lacks."""
    pattern = re.escape(" ".join(cell.lstrip("'").split())).replace(r"\?", ".")
    return bool(re.fullmatch(pattern, " ".join(text.lstrip("'").split()), re.IGNORECASE))


def _riding_along(ledger: Ledger, table: Table) -> set[str]:
    """The ledger's own columns, which get no role. One that was to be filled in does, unless its header is taken."""
    own = _own_columns(ledger, table).keys()
    others = {squeezed(header) for header in table.columns.keys() - own}

    def is_filled_in(header: str) -> bool:
        return bool(_FILLED_IN.fullmatch(squeezed(header))) or _holds(table, header, _LIST_OF_FINDINGS)

    return {header for header in own if squeezed(header) in others or not is_filled_in(header)}
