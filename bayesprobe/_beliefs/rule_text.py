"""Reading a fraud rule as it is written: "any", "at least 2", "target and (source or approver)"."""

import re
from typing import NamedTuple

from bayesprobe._errors import InputError

MAX_LENGTH = 300
_TOKENS = re.compile(r'("[^"]*"|[()]|(?<![^\s()])(?:and|or)(?![^\s()]))', re.IGNORECASE)
_AT_LEAST = re.compile(r"at\s+least\s+([0-9]+)")
_HELP = 'Write "all", "any", "at least 2", or roles joined by and, or and brackets: "target and (source or approver)".'


class AtLeast(NamedTuple):
    """True when `needed` of the parts are. With no parts it counts every role, and None needs them all."""

    needed: int | None
    parts: "tuple[Clause, ...]" = ()


Clause = AtLeast | str  # a string is a role


def parse_rule(text: str) -> Clause:
    if not isinstance(text, str) or not text.strip() or len(text) > MAX_LENGTH:
        raise InputError(f"A rule is some text of at most {MAX_LENGTH} characters. {_HELP}")
    whole = text.strip().lower()
    if whole in ("all", "any"):
        return AtLeast(None if whole == "all" else 1)
    if count := _AT_LEAST.fullmatch(whole):
        return AtLeast(int(count[1]))
    tokens = [token.strip() for token in _TOKENS.split(text) if token.strip()]
    try:
        clause = _either(tokens)
    except ValueError:
        clause = None
    if clause is None or tokens:
        raise InputError(f'The rule "{text}" cannot be read. {_HELP}')
    return clause


def written(role: str) -> str:
    """The role as a rule must spell it."""
    return f'"{role}"' if _TOKENS.search(role) else role


def _either(tokens: list[str]) -> Clause:
    parts = [_both(tokens)]
    while _take(tokens, "or"):
        parts.append(_both(tokens))
    return AtLeast(1, tuple(parts)) if len(parts) > 1 else parts[0]


def _both(tokens: list[str]) -> Clause:
    parts = [_one(tokens)]
    while _take(tokens, "and"):
        parts.append(_one(tokens))
    return AtLeast(len(parts), tuple(parts)) if len(parts) > 1 else parts[0]


def _one(tokens: list[str]) -> Clause:
    if _take(tokens, "("):
        inside = _either(tokens)
        if not _take(tokens, ")"):
            raise ValueError("a bracket is not closed")
        return inside
    if not tokens or tokens[0].lower() in ("and", "or", ")"):
        raise ValueError("a role is missing")
    return tokens.pop(0).strip('"')


def _take(tokens: list[str], word: str) -> bool:
    found = bool(tokens) and tokens[0].lower() == word
    if found:
        del tokens[0]
    return found
