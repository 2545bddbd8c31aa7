"""Which ids are read as one firm. A firm goes by the number of the id that was kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple


class Merge(NamedTuple):
    kept: int
    number: int  # of its log entry


@dataclass(frozen=True, eq=False)
class Merges:
    """The merges that stand, as a mapping. Nothing recorded of an id moves, so nothing has to be moved back."""

    by_id: Mapping[int, Merge] = field(default_factory=dict)  # by the id that is read as another, oldest first

    def with_merge(self, other: int, merge: Merge) -> "Merges":
        return Merges({**self.by_id, other: merge})

    def without(self, other: int) -> "Merges":
        return Merges({entity: merge for entity, merge in self.by_id.items() if entity != other})

    @cached_property
    def firms(self) -> dict[int, int]:
        """The firm of each id that is read as another."""
        firms: dict[int, int] = {}
        for other, merge in reversed(list(self.by_id.items())):  # a kept id can itself be merged only later
            firms[other] = firms.get(merge.kept, merge.kept)
        return firms

    @cached_property
    def members(self) -> dict[int, list[int]]:
        """The ids of each firm that has several."""
        members: dict[int, list[int]] = {}
        for other, firm in self.firms.items():
            members.setdefault(firm, [firm]).append(other)
        return members

    def firm_of(self, entity: int) -> int:
        return self.firms.get(entity, entity)

    def ids_with(self, entity: int) -> list[int]:
        """All the ids of this one's firm, its own among them."""
        return self.members.get(self.firm_of(entity), [entity])
