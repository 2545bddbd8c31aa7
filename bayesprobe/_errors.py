"""Every error that a user can cause. Each message is written to be shown as it is."""

from collections.abc import Sequence
from dataclasses import dataclass

PROBLEMS_IN_MESSAGE = 20


class BayesProbeError(Exception):
    """Something the user can put right."""


@dataclass(frozen=True)
class Problem:
    """One fault in an input file, and how to mend it."""

    file: str
    line: int | None
    column: str | None
    value: str | None
    fault: str
    remedy: str

    def __str__(self) -> str:
        place = [self.file]
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.column is not None:
            place.append(f'column "{self.column}"')
        return f"{', '.join(place)}: {self.fault} {self.remedy}"


class InputError(BayesProbeError, ValueError):
    """A file or a setting cannot be used."""

    def __init__(self, message: str = "", problems: Sequence[Problem] = ()) -> None:
        lines = [message] if message else []
        lines += map(str, problems[:PROBLEMS_IN_MESSAGE])
        if len(problems) > PROBLEMS_IN_MESSAGE:
            lines.append(f"... and {len(problems) - PROBLEMS_IN_MESSAGE:,} more problems.")
        super().__init__("\n".join(lines))
        self.problems = tuple(problems)


class PolicyError(InputError):
    """The chosen policy does not exist, or cannot work on this network."""


class AuditError(BayesProbeError, ValueError):
    """An audit or another step is not allowed. Nothing was changed."""


class ContradictionError(AuditError):
    """A finding disagrees with the one in log entry `earlier`."""

    def __init__(self, message: str, entity: int = -1, earlier: int = -1) -> None:
        super().__init__(message)
        self.entity = entity
        self.earlier = earlier


class CaseError(BayesProbeError):
    """A case is missing, damaged or closed to this user."""


class StorageError(BayesProbeError):
    """The database cannot be read or written. Nothing was half saved."""
