"""Which column plays which role."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from bayesprobe._errors import InputError, Problem
from bayesprobe._ingest.options import Choice, ReadOptions
from bayesprobe._ingest.table.roles import FURTHER, NETWORK_FILES, ROLE_NAMES, Role, needed_roles
from bayesprobe._ingest.table.table import Table

Chosen = Mapping[str, Choice]
_NOT_A_PARTY = {"source", "target", "payer", "payee", "all", "any", "transaction_id", "amount", "cost", "date"}
# These often mean something else, so they do not win over a header that would otherwise be second best.
_VAGUE = re.compile(r"^(source|start|end|weight\b.*)$|\b(vat|tax)\b", re.IGNORECASE)


class ColumnMap(NamedTuple):
    found: dict[str, str]  # role -> header
    problems: list[Problem]
    notices: list[str]
    undecided: set[str]
    repeated: dict[str, list[str]]  # a role that several columns can have -> their headers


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
    """By name, or else by position counted from 1."""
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
    return choice if isinstance(choice, list | tuple) else [] if choice is None else [choice]


def map_columns(
    table: Table, roles: Sequence[Role], options: ReadOptions, passed_over: Collection[str] = ()
) -> ColumnMap:
    """The columns that were chosen, and then those that their headers suggest, unless they are `passed_over`."""
    file, line, kind = table.name, table.detected.header_line or None, table.file.role
    headers, chosen = list(table.columns), options.columns
    allowed = ROLE_NAMES if kind in NETWORK_FILES else [role.name for role in roles]
    if unknown := [role for role in chosen if role not in allowed]:
        raise InputError(f'"{unknown[0]}" is not a role that a column can have. Use: {", ".join(allowed)}.')
    result = ColumnMap({}, [], [], set(), {})
    listed = quoted(headers[:30])

    def ask(role: Role, fault: str) -> None:
        remedy = f"Choose the column (--column {role.name}=NAME, or its position counted from 1)."
        result.undecided.add(role.name)
        result.problems.append(Problem(file, line, None, None, fault, remedy))

    for role in roles:
        for choice in _as_list(chosen.get(role.name)):
            header = header_for(choice, headers)
            if header is None:
                ask(role, f'There is no column "{choice}" for the {role.name}. The columns are {listed}.')
            elif header in result.found.values():
                ask(role, f'Column "{header}" cannot be the {role.name} as well as something else.')
            elif role.repeats:
                result.repeated.setdefault(role.name, []).append(header)
            else:
                result.found[role.name] = header

    for party in options.parties if kind == "transactions" else ():
        header = _named(party, headers)
        if header is None:
            fault, remedy = f'There is no column "{party}" for a further party.', f"Choose one of {listed} (--party)."
        elif header in result.found.values():
            fault, remedy = f'Column "{header}" cannot be a further party as well as something else.', "Name it once."
        elif header.lower() in _NOT_A_PARTY or '"' in header:
            fault, remedy = f'A further party cannot be called "{header}".', "Give the column another header."
        else:
            result.found[FURTHER + header] = header
            continue
        result.problems.append(Problem(file, line, None, None, fault, remedy))

    required = [role.name for role in roles if role.required]
    standard = bool(required) and all(name in map(squeezed, headers) for name in required)
    taken = {*passed_over, *(header for each in result.repeated.values() for header in each)}
    headers = [header for header in headers if header not in taken]
    for role in roles:
        if role.name in chosen and (chosen[role.name] is not None or not role.required or role.name == "prior"):
            continue
        matches = _candidates(role, [header for header in headers if header not in result.found.values()])
        if role.repeats:
            result.repeated[role.name] = matches
            continue
        if len(matches) == 1 and role.required and not standard and _VAGUE.search(matches[0]):
            free = [header for header in headers if header not in [*matches, *result.found.values()]]
            matches += _candidates(role, free)
        own = [header for header in matches if squeezed(header) == squeezed(role.name)]
        if len(matches) > 1 and not role.cosmetic and not (standard and len(own) == 1):
            ask(role, f"More than one column could be the {role.spoken}: {quoted(matches)}.")
        elif matches:
            result.found[role.name] = header = (own or matches)[0]
            if others := [match for match in matches if match != header]:
                result.notices.append(f'{file}: "{header}" was read as the {role.name}, not {quoted(others)}.')
        elif role.name == "prior" and options.default_prior is not None:
            result.notices.append(f"{file}: no column was recognised as a risk score (--column prior=NAME).")
        elif role.required:
            ask(role, f"No column was recognised as the {role.spoken}. The columns are {listed}.")
    named = {role: header for role, header in result.found.items() if not role.startswith(FURTHER)}
    if renamed := [f'"{h}" as {role}' for role, h in named.items() if squeezed(h) != squeezed(role)]:
        result.notices.append(f"{file}: read {', '.join(renamed)}.")
    return result


def quoted(names: Sequence[str], between: str = ", ") -> str:
    return between.join(f'"{name[:60]}"' for name in names)
