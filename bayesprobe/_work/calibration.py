"""Are the priors holding up? Compares the corrupt entities that audits found with the number the priors promised."""

from dataclasses import dataclass

import numpy as np

from bayesprobe._numbers import counted
from bayesprobe._work.casework import Casework

# Stricter than the usual 5%, because the analyst sees this test again after every audit.
ALARM_LEVEL = 0.01


@dataclass(frozen=True)
class Calibration:
    settled: int
    found: int
    expected: float
    p_value: float

    @property
    def beyond_chance(self) -> bool:
        return self.p_value < ALARM_LEVEL

    def __str__(self) -> str:
        if not self.settled:
            return "No audit has settled an entity yet, so the priors are untested."
        counts = (
            f"Of {counted(self.settled, 'entity', 'entities')} settled by audits, {self.found:,} proved corrupt; "
            f"the priors expected {self.expected:.1f}."
        )
        if not self.beyond_chance:
            return f"{counts} That is within chance."
        verdict = "too low" if self.found > self.expected else "too high"
        return f"{counts} That is beyond chance: the priors look {verdict}, and so do the estimates."


def calibration(casework: Casework) -> Calibration:
    promised: dict[int, float] = {}
    for audit in casework.audits.values():
        parties = casework.ledger.graph.ends(audit.row)
        for entity, finding, belief in zip(parties, audit.findings, audit.beliefs, strict=True):
            if finding.flag is not None and belief is not None:
                promised.setdefault(entity, belief)
    found = sum(casework.state.status(entity) is True for entity in promised)
    chances = list(promised.values())
    return Calibration(len(chances), found, sum(chances), two_sided_p_value(chances, found))


def two_sided_p_value(chances: list[float], found: int) -> float:
    """Twice the smaller tail of the exact distribution of the count."""
    distribution = np.ones(1)
    for chance in chances:
        distribution = np.convolve(distribution, [1 - chance, chance])
    return float(min(1, 2 * min(distribution[: found + 1].sum(), distribution[found:].sum())))
