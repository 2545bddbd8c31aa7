"""The best possible policy, for networks small enough to search in full."""

from bayesprobe._errors import PolicyError
from bayesprobe._policies import exact
from bayesprobe._policies.base import Choice
from bayesprobe._work.state import State

MAX_ROWS = 40
MAX_POSITIONS = 2_000_000


class Optimal:
    name = "optimal"
    label = "Optimal (tiny networks)"
    summary = "Searches every course the audits could take. Exact, but only for about a dozen transactions."
    follows_plan = True  # it stops if new scores or a correction make the search too large
    random = False

    def __init__(self, start: State, seed: int) -> None:
        if not exact.within(start, exact.useful_rows(start), MAX_ROWS, MAX_POSITIONS):
            raise PolicyError(
                f'This network is too large for "optimal", which takes at most {MAX_ROWS} transactions and '
                f"{MAX_POSITIONS:,} positions (about a dozen transactions, unless the budget is small). "
                'Choose "lookahead".'
            )

    def rank(self, state: State, count: int = 1) -> list[Choice]:
        rows = exact.useful_rows(state)
        return exact.best_choices(state, rows, count) if exact.within(state, rows, MAX_ROWS, MAX_POSITIONS) else []
