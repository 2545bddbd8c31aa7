"""Which column plays which role."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from bayesprobe._errors import InputError, Problem
from bayesprobe._ingest.options import Choice, ReadOptions
from bayesprobe._ingest.values.currencies import ISO_CODES

Chosen = Mapping[str, Choice]
PAIR_ROLES = ("debit", "credit", "sign")  # only ever chosen, never guessed
FURTHER = "party:"  # starts the role of a further party, whose header follows
_NOT_A_PARTY = {"source", "target", "payer", "payee", "all", "any", "transaction_id", "amount", "cost", "date"}


@dataclass(frozen=True)
class Role:
    """The patterns match a squeezed header. A `fallback` counts only when no header is a `usual` one."""

    name: str
    label: str
    usual: str
    fallback: str = ""
    required: bool = False
    cosmetic: bool = False  # it changes no result, so with two candidates the first will do

    @property
    def spoken(self) -> str:
        """By the screen's name for it, and the command line's where that differs."""
        return self.name if self.label.lower() == self.name else f"{self.label.lower()} ({self.name})"


_PAYER = (
    "source|src|from|payer|payor|sender|sending|originator|origin|orig|debtor|remitter|buyer|paidby|start|debit(?=acc)"
)
_PAYEE = (
    "target|tgt|dst|to|payee|receiver|receiving|recipient|beneficiary|bene|destination|dest|creditor|supplier|vendor"
    "|seller|merchant|paidto|end|credit(?=acc)"
)
_PARTY = "(name|id)?({})(account|acct|acc|node|entity|party|customer|company)?(name|id|number|num|no|code|iban)?"
_RISK = (
    "prior|priorprobability|probability|prob|fraud(score|probability)"
    "|(fraud|corruption)?risk(score|rating|level|band|probability|prob|pct|percent)?"
)
TRANSACTION_ID = "(transaction|txn|tx|trans|payment)(id|number|num|no|ref)?"
_CODE = "|".join(sorted(ISO_CODES)).lower()
# These often mean something else, so they do not win over a header that would otherwise be second best.
_VAGUE = re.compile(r"^(source|start|end|weight\b.*)$|\b(vat|tax)\b", re.IGNORECASE)
_ENTITY = Role(
    "entity",
    "Entity id",
    "(entity|account|acct|node|party|customer|supplier|vendor|company|counterparty)(id|number|num|no|code)?|id|iban",
    "(entity|account|party|customer|supplier|vendor|company|counterparty)?name|label|organi[sz]ation|payee|payer",
    required=True,
)

ROLES: dict[str, tuple[Role, ...]] = {
    "transactions": (
        Role(
            "source",
            "Payer",
            _PARTY.format(_PAYER),
            "(department|directorate|body|entity|customer|account|organi[sz]ation|authority|agency)(name|id)?",
            required=True,
        ),
        Role("target", "Payee", _PARTY.format(_PAYEE), "counterparty(name|id|account)?", required=True),
        Role(
            "amount",
            "Amount",
            f"({_CODE})?(transaction|txn|tx|trans|payment|transfer|invoice|net|gross|total|base)?"
            f"(amount|amt|value|weight)(paid|received|sent)?(in)?({_CODE})?",
            "(?!vat|tax).*amount.*|total(paid)?|sum|paid|spend|betrag|montant|importe|valor|bedrag",
            required=True,
        ),
        Role(
            "cost",
            "Audit cost",
            f"((audit|review|investigation)?cost|costtoaudit|costofaudit)(in)?({_CODE}|hours|days)?|audithours",
        ),
        Role(
            "transaction_id",
            "Transaction id",
            "(transaction|txn|tx|trans|tran|payment|transfer|edge)(id|number|num|no|ref|reference)|id",
            "(document|doc|invoice|voucher)(id|number|num|no|ref)|reference|ref|transaction",
            cosmetic=True,
        ),
        Role(
            "date",
            "Date",
            "(transaction|txn|tx|trans|payment|paid|posting|posted|booking)?(date|datetime|timestamp)|date(paid|ofpayment)",
            "(value|invoice|document|effective|entry|created)date|createdat|time|datum|data|fecha",
            cosmetic=True,
        ),
        Role("currency", "Currency", "(transaction|payment|amount)?(currency|ccy|curr)(code)?"),
        Role("source_prior", "Payer's risk score", f"({_PAYER})({_RISK}|score)|({_RISK})({_PAYER})"),
        Role("target_prior", "Payee's risk score", f"({_PAYEE})({_RISK}|score)|({_RISK})({_PAYEE})"),
    ),
    "entities": (
        _ENTITY,
        Role("prior", "Risk score", f"{_RISK}|score", "p|rating|likelihood|chance", required=True),
        Role(
            "name", "Name", "(entity|account|party|customer|supplier|vendor|company|full)?name", "label", cosmetic=True
        ),
    ),
    "outcomes": (
        Role("transaction_id", "Transaction id", TRANSACTION_ID, required=True),
        Role("verdict", "Verdict", "verdict", ".*findings?", required=True),
    ),
    "truth": (
        replace(
            _ENTITY, fallback=f"{_ENTITY.fallback}|{TRANSACTION_ID}|(invoice|document|doc|voucher)(id|number|no)|ref"
        ),
        Role("corrupt", "Corrupt", "(is)?(corrupt|fraud)|truth", "status|label|flag|verdict|improper", required=True),
    ),
}
ROLE_NAMES = tuple(dict.fromkeys(role.name for roles in ROLES.values() for role in roles)) + PAIR_ROLES


class ColumnMap(NamedTuple):
    found: dict[str, str]  # role -> header
    problems: list[Problem]
    notices: list[str]
    undecided: set[str]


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


def recognised(cells: Sequence[str], kind: str, chosen: Chosen) -> int:
    """How many of the required roles this row would name, were it the header."""
    return sum(
        bool(_candidates(role, cells) or (isinstance(choice := chosen.get(role.name), str) and _named(choice, cells)))
        for role in ROLES[kind]
        if role.required
    )


def required_count(kind: str) -> int:
    return sum(role.required for role in ROLES[kind])


def map_columns(file: str, line: int | None, headers: Sequence[str], kind: str, options: ReadOptions) -> ColumnMap:
    chosen = options.columns
    if unknown := [role for role in chosen if role not in ROLE_NAMES]:
        raise InputError(f'"{unknown[0]}" is not a role that a column can have. Use: {", ".join(ROLE_NAMES)}.')
    result = ColumnMap({}, [], [], set())
    listed = quoted(headers[:30])

    def ask(role: Role, fault: str) -> None:
        remedy = f"Choose the column (--column {role.name}=NAME, or its position counted from 1)."
        result.undecided.add(role.name)
        result.problems.append(Problem(file, line, None, None, fault, remedy))

    for role in ROLES[kind]:
        if (choice := chosen.get(role.name)) is None:
            continue
        header = header_for(choice, headers) if isinstance(choice, str | int) else None
        if header is None:
            ask(role, f'There is no column "{choice}" for the {role.name}. The columns are {listed}.')
        elif header in result.found.values():
            ask(role, f'Column "{header}" cannot be the {role.name} as well as something else.')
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

    standard = all(role.name in map(squeezed, headers) for role in ROLES[kind] if role.required)
    for role in ROLES[kind]:
        if role.name in chosen and (chosen[role.name] is not None or not role.required or role.name == "prior"):
            continue
        matches = _candidates(role, [header for header in headers if header not in result.found.values()])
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
