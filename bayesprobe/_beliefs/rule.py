"""The fraud rule as a truth table. Only this knows which corrupt parties make a transaction suspect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from bayesprobe._beliefs.rule_text import AtLeast, Clause, parse_rule
from bayesprobe._errors import InputError
from bayesprobe._network.graph import NOBODY, Flags, Floats, Indices

_ALIASES = {"payer": "source", "payee": "target"}


@dataclass(frozen=True)
class Rule:
    """A rule's truth table, by pattern: a number whose bit `j` says that the party in role `j` is corrupt.

    One more corrupt party never makes a transaction less suspect.
    """

    roles: tuple[str, ...]
    table: tuple[bool, ...]  # by pattern
    blank: bool  # what a blank role counts as: "all" leaves it out, which is to count it as corrupt

    @cached_property
    def relevant(self) -> tuple[int, ...]:
        """The roles that can make a difference."""
        patterns = range(len(self.table))
        roles = range(len(self.roles))
        return tuple(role for role in roles if any(self.table[p] != self.table[p | 1 << role] for p in patterns))

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether only the number of corrupt parties matters."""
        return all(suspect == self.table[2 ** pattern.bit_count() - 1] for pattern, suspect in enumerate(self.table))

    @cached_property
    def terms(self) -> tuple[tuple[int, int], ...]:
        """The rule as a sum of products: pairs of a set of roles, as a pattern, and its weight.

        "any" of two roles is `a + b - a b`. The chance of a suspect pattern is the same sum of the chances that each
        set is wholly corrupt.
        """
        weights = [int(suspect) for suspect in self.table]
        for role in range(len(self.roles)):
            for pattern in range(len(weights)):
                if pattern >> role & 1:
                    weights[pattern] -= weights[pattern ^ 1 << role]
        return tuple((pattern, weight) for pattern, weight in enumerate(weights) if weight)

    @property
    def is_both_ends(self) -> bool:
        return self.table == (False, False, False, True)

    def chance(self, acting: Sequence[Floats] | Floats) -> Floats:
        """The chance of a suspect pattern, where each role's party acts with this chance, and independently."""
        total = np.zeros(1)
        for pattern, weight in self.terms:
            total = total + math.prod((acting[role] for role in self.relevant if pattern >> role & 1), start=weight)
        return np.clip(total, 0, 1)

    def holds_for(self, corrupt: Sequence[bool | None]) -> bool:
        """Whether a transaction is suspect, given a flag for each role and None where it is blank."""
        return self.table[sum((self.blank if flag is None else flag) << role for role, flag in enumerate(corrupt))]

    def suspect(self, parties: Sequence[Indices] | Indices, corrupt: Flags) -> Flags:
        """Which rows are suspect. `parties` has a line for each role. `corrupt` is by entity, with any more axes."""
        pattern = np.zeros((len(parties[0]), *corrupt.shape[1:]), np.uint8)
        for role in self.relevant:
            flags = corrupt[parties[role]]
            if role > 1:
                flags[parties[role] == NOBODY] = self.blank
            pattern |= flags.view(np.uint8) << role
        return np.array(self.table)[pattern]


@lru_cache(maxsize=256)
def rule_for(text: str, roles: tuple[str, ...]) -> Rule:
    """The rule that this text states. Raises InputError if it does not fit a ledger with these roles."""
    clause = parse_rule(text)
    most = len(roles)
    if isinstance(clause, AtLeast) and not clause.parts and clause.needed not in (None, *range(1, most + 1)):
        raise InputError(f'The rule "{text}" must count from 1 to {most}, as a transaction has that many parties.')
    table = tuple(_holds(clause, roles, pattern) for pattern in range(2 ** len(roles)))
    return Rule(roles, table, blank=clause == AtLeast(None))


def role_number(name: str, roles: Sequence[str]) -> int:
    """The role's position. Letter case does not matter, and payer and payee stand for source and target."""
    if name in roles:
        return roles.index(name)
    folded = [role.casefold() for role in roles]
    wanted = str(name).strip().casefold()
    for candidate in (wanted, _ALIASES.get(wanted)):
        if candidate in folded:
            return folded.index(candidate)
    raise InputError(
        f'"{name}" is not a party to these transactions. The parties are: {", ".join(roles)}. '
        "To add one, name its column when the ledger is read (--party)."
    )


def _holds(clause: Clause, roles: tuple[str, ...], pattern: int) -> bool:
    if isinstance(clause, str):
        return bool(pattern >> role_number(clause, roles) & 1)
    met = sum(_holds(part, roles, pattern) for part in clause.parts or roles)
    return met >= (len(roles) if clause.needed is None else clause.needed)
