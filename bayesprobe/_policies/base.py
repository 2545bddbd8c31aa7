"""What every policy offers."""

from typing import ClassVar, NamedTuple, Protocol

from bayesprobe._model.state import State


class Choice(NamedTuple):
    row: int
    learning: float = 0.0  # what the policy expects the outcome to add to later finds, in money
    role: str = ""  # a clause for a policy that follows a plan, such as "it is next in the fixed plan"


class Policy(Protocol):
    """Ranks audits. The ranking depends only on `start`, `seed` and the state that is passed in.

    A policy may keep work between calls, but never in a way that changes its answer: a case that is reopened,
    undone or corrected must get the suggestion that it would have got anyway.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    summary: ClassVar[str]
    follows_plan: ClassVar[bool]  # if so, it can end while worthwhile audits are still affordable

    def __init__(self, start: State, seed: int) -> None:
        """`start` is the state when the policy took over, and never changes. Raises PolicyError if it is unfit."""

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        """Up to `count` open, affordable audits, best first. The first never depends on `count`."""
