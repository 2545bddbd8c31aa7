"""How the audits turned out, row by row and party by party."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum

from bayesprobe._work import figures
from bayesprobe._work.events import Verdict
from bayesprobe._work.state import State


class Result(StrEnum):
    FRAUD = "fraud"
    ERROR = "error"
    PROPER = "proper"
    INCONCLUSIVE = "inconclusive"


_OF_VERDICT = {Verdict.IMPROPER: Result.FRAUD, Verdict.PROPER: Result.PROPER, Verdict.INCONCLUSIVE: Result.INCONCLUSIVE}


class Results:
    def __init__(self, state: State) -> None:
        errors = state.beliefs.errors
        self.by_row = {
            row: Result.ERROR if row in errors else _OF_VERDICT[verdict]
            for row, verdict in figures.verdicts(state).items()
        }
        self.fraud = figures.confirmed_fraud(state)  # by row
        self._rows_with: dict[int, list[int]] = defaultdict(list)
        for row in self.by_row:
            for party in state.graph.involved(row):
                self._rows_with[party].append(row)

    def rows_with(self, entity: int) -> list[int]:
        return self._rows_with.get(entity, [])

    def among(self, rows: Iterable[int]) -> Counter[Result]:
        return Counter(self.by_row[row] for row in rows if row in self.by_row)

    def of_party(self, entity: int) -> Counter[Result]:
        return self.among(self.rows_with(entity))

    def fraud_among(self, rows: Iterable[int]) -> Decimal:
        return sum((self.fraud[row] for row in rows if row in self.fraud), Decimal(0))
