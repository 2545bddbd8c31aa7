"""Which column plays which role."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from bayesprobe._errors import InputError, Problem
from bayesprobe._ingest.options import Choice, ReadOptions
from bayesprobe._ingest.table.roles import FURTHER, NETWORK_FILES, ROLE_NAMES, Role, needed_roles
from bayesprobe._ingest.table.table import Table

Chosen = Mapping[str, Choice]
_NOT_A_PARTY = {"source", "target", "payer", "payee", "all", "any", "transaction_id", "amount", "cost", "date"}
# These often mean something else, so they do not win over a header that would otherwise be second best.
_VAGUE = re.compile(r"^(source|start|end|weight\b.*)$|\b(vat|tax)\b", re.IGNORECASE)


@dataclass
class ColumnMap:
    """The roles that a table's columns have been given so far."""

    table: Table
    found: dict[str, str] = field(default_factory=dict)  # role -> header
    repeated: dict[str, list[str]] = field(default_factory=dict)  # a role that several columns can have -> headers
    undecided: set[str] = field(default_factory=set)  # roles that the analyst has to settle
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def free_headers(self) -> list[str]:
        taken = {*self.found.values(), *(header for headers in self.repeated.values() for header in headers)}
        return [header for header in self.table.columns if header not in taken]

    def notice(self, text: str) -> None:
        self.notices.append(f"{self.table.name}: {text}")

    def refuse(self, fault: str, remedy: str) -> None:
        self.problems.append(self.table.header_problem(fault, remedy))

    def ask(self, role: Role, fault: str) -> None:
        self.undecided.add(role.name)
        self.refuse(fault, f"Choose the column (--column {role.name}=NAME, or its position counted from 1).")


@lru_cache(maxsize=4096)
def squeezed(header: str) -> str:
    """Lower-case letters and digits alone, without a unit in brackets or a Neo4j type."""
    header = re.sub(r"\(.*?\)|\[.*?\]", "", unicodedata.normalize("NFKC", header[:200])).lower().strip()
    if marker := re.search(r":(start_id|end_id|id)$", header):
        header = marker[1]
    elif header == ":label":
        return ""
    header = re.sub(r":(float|double|int|long|string|boolean|date|datetime|localdatetime)$", "", header)
    return re.sub(r"[\W_]", "", re.sub(r"^([a-z]|rel|txn?)\.(?=\w\w)", "", header))  # "t.amount" is a query's alias


def _candidates(role: Role, headers: Sequence[str]) -> list[str]:
    for pattern in filter(None, (role.usual, role.fallback)):
        if matches := [header for header in headers if re.fullmatch(pattern, squeezed(header))]:
            return matches
    return []


def _named(choice: str | int, headers: Sequence[str]) -> str | None:
    if choice in headers:
        return str(choice)
    wanted = " ".join(str(choice).split()).casefold()
    return next((header for header in headers if header.strip().casefold() == wanted), None)


def header_for(choice: str | int, headers: Sequence[str]) -> str | None:
    """The header that a choice means: by name, or else by position counted from 1."""
    is_position = str(choice).isdecimal() and 1 <= int(choice) <= len(headers)
    return _named(choice, headers) or (headers[int(choice) - 1] if is_position else None)


def words_of(header: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]).lower())


def spaced(header: str) -> str:
    """Its words with one space between them, for a pattern to search."""
    return " ".join(words_of(header))


def recognised(cells: Sequence[str], kind: str, chosen: Chosen) -> int:
    """How many of the needed roles this row would name, were it the header."""

    def is_named(role: Role) -> bool:
        written = [each for each in _as_list(chosen.get(role.name)) if isinstance(each, str)]
        return bool(_candidates(role, cells)) or any(_named(each, cells) for each in written)

    return sum(any(map(is_named, group)) for group in needed_roles(kind))


def required_count(kind: str) -> int:
    return len(needed_roles(kind))


def _as_list(choice: Choice) -> Sequence[str | int]:
    if choice is None:
        return []
    return choice if isinstance(choice, list | tuple) else [choice]


def map_columns(
    table: Table, roles: Sequence[Role], options: ReadOptions, passed_over: Collection[str] = ()
) -> ColumnMap:
    """The columns that were chosen, and then those that their headers suggest, unless they are `passed_over`."""
    allowed = ROLE_NAMES if table.file.role in NETWORK_FILES else [role.name for role in roles]
    if unknown := [role for role in options.columns if role not in allowed]:
        raise InputError(f'"{unknown[0]}" is not a role that a column can have. Use: {", ".join(allowed)}.')
    mapping = ColumnMap(table)
    for role in roles:
        for choice in _as_list(options.columns.get(role.name)):
            _take_chosen(mapping, role, choice)
    if table.file.role == "transactions":
        for party in options.parties:
            _take_party(mapping, party)
    _take_suggested(mapping, roles, options, passed_over)
    named = {role: header for role, header in mapping.found.items() if not role.startswith(FURTHER)}
    if renamed := [f'"{header}" as {role}' for role, header in named.items() if squeezed(header) != squeezed(role)]:
        mapping.notice(f"read {', '.join(renamed)}.")
    return mapping


def _take_chosen(mapping: ColumnMap, role: Role, choice: str | int) -> None:
    headers = list(mapping.table.columns)
    header = header_for(choice, headers)
    if header is None:
        mapping.ask(role, f'There is no column "{choice}" for the {role.name}. The columns are {quoted(headers[:30])}.')
    elif header in mapping.found.values():
        mapping.ask(role, f'Column "{header}" cannot be the {role.name} as well as something else.')
    elif role.repeats:
        mapping.repeated.setdefault(role.name, []).append(header)
    else:
        mapping.found[role.name] = header


def _take_party(mapping: ColumnMap, party: str) -> None:
    headers = list(mapping.table.columns)
    header = _named(party, headers)
    if header is None:
        remedy = f"Choose one of {quoted(headers[:30])} (--party)."
        mapping.refuse(f'There is no column "{party}" for a further party.', remedy)
    elif header in mapping.found.values():
        mapping.refuse(f'Column "{header}" cannot be a further party as well as something else.', "Name it once.")
    elif header.lower() in _NOT_A_PARTY or '"' in header:
        mapping.refuse(f'A further party cannot be called "{header}".', "Give the column another header.")
    else:
        mapping.found[FURTHER + header] = header


def _take_suggested(
    mapping: ColumnMap, roles: Sequence[Role], options: ReadOptions, passed_over: Collection[str]
) -> None:
    headers = list(mapping.table.columns)
    required = [role.name for role in roles if role.required]
    is_standard = bool(required) and all(name in map(squeezed, headers) for name in required)
    free = [header for header in mapping.free_headers if header not in passed_over]
    for role in roles:
        may_have_none = not role.required or role.name == "prior"
        if role.name in options.columns and (options.columns[role.name] is not None or may_have_none):
            continue
        matches = _candidates(role, free)
        if role.repeats:
            mapping.repeated[role.name] = matches
            continue
        is_vague = len(matches) == 1 and _VAGUE.search(matches[0])
        if is_vague and role.required and not is_standard:
            matches += _candidates(role, [header for header in free if header not in matches])
        exact = [header for header in matches if squeezed(header) == squeezed(role.name)]
        one_will_do = role.cosmetic or (is_standard and len(exact) == 1)
        if len(matches) > 1 and not one_will_do:
            mapping.ask(role, f"More than one column could be the {role.spoken}: {quoted(matches)}.")
        elif matches:
            mapping.found[role.name] = header = (exact or matches)[0]
            free.remove(header)
            if others := [match for match in matches if match != header]:
                mapping.notice(f'"{header}" was read as the {role.name}, not {quoted(others)}.')
        elif role.name == "prior" and options.default_prior is not None:
            mapping.notice("no column was recognised as a risk score (--column prior=NAME).")
        elif role.required:
            listed = quoted(headers[:30])
            mapping.ask(role, f"No column was recognised as the {role.spoken}. The columns are {listed}.")


def quoted(names: Sequence[str], between: str = ", ") -> str:
    return between.join(f'"{name[:60]}"' for name in names)
