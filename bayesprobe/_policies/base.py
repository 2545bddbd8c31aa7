"""What every policy offers."""

from typing import NamedTuple, Protocol

from bayesprobe._errors import PolicyError
from bayesprobe._network.graph import Indices
from bayesprobe._work.state import State


class Choice(NamedTuple):
    row: int
    learning: float = 0.0  # what the policy expects the outcome to add to later finds, in money
    role: str = ""  # a clause for a policy that follows a plan, such as "it is next in the fixed plan"


class Policy(Protocol):
    """Ranks audits. The ranking depends only on `start`, `seed` and the state that is passed in.

    A policy may keep work between calls, but never in a way that changes its answer: a case that is reopened,
    undone or corrected must get the suggestion that it would have got anyway.
    """

    name: str
    label: str
    summary: str
    follows_plan: bool  # if so, it can end while worthwhile audits are still affordable
    random: bool  # whether the seed makes any difference

    def __init__(self, start: State, seed: int) -> None:
        """`start` is the state when the policy took over, and never changes. Raises PolicyError if it is unfit."""

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        """Up to `count` open, affordable audits, best first. The first never depends on `count`."""


def require_papers_model(name: str, start: State) -> None:
    if not start.beliefs.is_papers_model:
        raise PolicyError(
            f'"{name}" works only under the paper\'s model: two parties, fraud exactly when both are corrupt, and '
            'audits that reveal both. This model is another one: choose "lookahead" or "greedy".'
        )


def follow(plan: Indices, state: State, count: int, role: str) -> list[Choice]:
    """The next steps of a fixed plan, passing over any that were audited, set aside or priced out meanwhile."""
    return [Choice(row, role=role) for row in plan[state.can_audit(plan)][:count].tolist()]
