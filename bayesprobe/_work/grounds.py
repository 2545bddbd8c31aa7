"""Why an entity counts as corrupt or as legitimate: the findings of audits, and what was learned elsewhere."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


class Ground(NamedTuple):
    """One finding or entered status, on the id that it was given for."""

    entity: int
    corrupt: bool
    number: int  # of its log entry
    row: int | None = None  # of its audit; None for a status from elsewhere
    role: int = 0
    # It does not count while any of these ids is in its firm. So one that its own id overruled never counts again.
    overruled_by: frozenset[int] = frozenset()
    overruled_in: int = 0  # the log entry that did so

    @property
    def is_from_audit(self) -> bool:
        return self.row is not None

    @property
    def is_waiting(self) -> bool:
        """Whether it is a listing that has never counted, because another id of its firm had been found legitimate."""
        return self.overruled_in == self.number and self.entity not in self.overruled_by

    def overruled(self, by: Iterable[int], number: int) -> "Ground":
        return self._replace(overruled_by=self.overruled_by.union(by), overruled_in=self.overruled_in or number)

    def restored(self) -> "Ground":
        return self._replace(overruled_by=frozenset(), overruled_in=0)


@dataclass(frozen=True)
class Grounds:
    """Every ground, by id. The rules see to it that those which count in one firm never disagree."""

    by_id: dict[int, tuple[Ground, ...]] = field(default_factory=dict)

    def copy(self) -> "Grounds":
        return Grounds(self.by_id.copy())

    def __iter__(self) -> Iterator[Ground]:
        return self.on(self.by_id)

    def on(self, ids: Iterable[int]) -> Iterator[Ground]:
        return (ground for entity in ids for ground in self.by_id.get(entity, ()))

    def counting(self, ids: Iterable[int]) -> Iterator[Ground]:
        return (ground for ground in self.on(ids) if not ground.overruled_by)

    def status(self, ids: Iterable[int]) -> bool | None:
        return next((ground.corrupt for ground in self.counting(ids)), None)

    def status_alone(self, entity: int) -> bool | None:
        """What this id's own grounds say, whatever the other ids of its firm have overruled."""
        own = [ground for ground in self.on([entity]) if entity not in ground.overruled_by]
        return own[-1].corrupt if own else None

    def add(self, ground: Ground) -> None:
        self.by_id[ground.entity] = (*self.by_id.get(ground.entity, ()), ground)

    def remove(self, ground: Ground) -> None:
        self.by_id[ground.entity] = tuple(each for each in self.by_id[ground.entity] if each != ground)

    def replace(self, old: Ground, new: Ground) -> None:
        self.by_id[old.entity] = tuple(new if each == old else each for each in self.by_id[old.entity])
