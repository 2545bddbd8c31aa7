"""Is the model holding up? Compares what audits found with what it said just before each of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayesprobe._beliefs.rivals import Rival, better_rule
from bayesprobe._network.graph import NOBODY
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import Expected
from bayesprobe._work.record import Audit
from bayesprobe._work.state import State

# Stricter than the usual 5%, because the analyst sees this test again after every audit.
ALARM_LEVEL = 0.01
FEWEST_TRIED = 3  # one surprise is no pattern


@dataclass(frozen=True)
class Count:
    """Of `tried` entities or transactions, `found` proved corrupt or improper."""

    tried: int
    found: int
    expected: float
    p_value: float

    @classmethod
    def of(cls, chances: list[float], found: int) -> "Count":
        return cls(len(chances), found, sum(chances), two_sided_p_value(chances, found))

    @property
    def beyond_chance(self) -> bool:
        return self.tried >= FEWEST_TRIED and self.p_value < ALARM_LEVEL


@dataclass(frozen=True)
class Calibration:
    entities: Count
    verdicts: Count
    misfits: list[int]  # rows whose outcome the model calls impossible
    rival: Rival | None

    @property
    def is_alarming(self) -> bool:
        return self.entities.beyond_chance or self.verdicts.beyond_chance or bool(self.misfits or self.rival)


def expectations(state: State, rows: Sequence[int]) -> list[Expected]:
    """What the model says now of audits that are about to be recorded together.

    The test below takes each chance as known just before its own audit. So a row gets none if it shares a party in
    doubt with an earlier one, whose verdict would have moved it.
    """
    chances = state.chance(np.array(rows, np.intp)).tolist()
    expected = []
    met = set[int]()
    for row, chance in zip(rows, chances, strict=True):
        parties = state.graph.parties(row)
        mattering = {parties[role] for role in state.beliefs.rule.relevant} - {NOBODY}
        in_doubt = {party for party in mattering if 0 < state.belief[party] < 1}
        expected.append(Expected(None if in_doubt & met else chance, tuple(state.belief[list(parties)].tolist())))
        met |= in_doubt
    return expected


def calibration(casework: Casework) -> Calibration:
    return Calibration(_entities(casework), _verdicts(casework), misfits(casework), better_rule(casework.state.beliefs))


def _entities(casework: Casework) -> Count:
    promised: dict[int, float] = {}
    for audit in casework.audits.values():
        for role, entity in enumerate(casework.ledger.graph.parties(audit.row)):
            if audit.findings[role].flag is not None and not audit.settled_before[role]:
                promised.setdefault(entity, audit.expected.beliefs[role])
    return Count.of(list(promised.values()), sum(casework.state.status(entity) is True for entity in promised))


def _verdicts(casework: Casework) -> Count:
    chances = []
    found = 0
    for row, improper in casework.state.beliefs.verdicts.items():
        audit = casework.audits[row]
        if audit.expected.chance is not None and _same_assumptions(casework, audit):
            chances.append(audit.expected.chance)
            found += improper
    return Count.of(chances, found)


def _same_assumptions(casework: Casework, audit: Audit) -> bool:
    """A verdict that was foretold under another rule, or other rates, is no test of today's."""
    then, now = audit.model, casework.state.model
    return (then.rule, then.hit_rate, then.background_rate) == (now.rule, now.hit_rate, now.background_rate)


def misfits(casework: Casework) -> list[int]:
    """The rows with a verdict that the model rules out, given the findings and the other verdicts."""
    beliefs = casework.state.beliefs
    verdicts = beliefs.telling_verdicts
    posterior = beliefs.posterior
    rows, improper = np.fromiter(verdicts, np.intp), np.fromiter(verdicts.values(), bool)
    chance, *_, (hit, background) = posterior.prospects(rows)
    # Where a rate is 0 or 1, a verdict that fits leaves no doubt about its own group.
    ruled_out_improper = improper & ((chance < 0.999 * hit) | (chance == 0)) & (background == 0)
    ruled_out_proper = ~improper & (chance > background + 0.001 * (hit - background)) & (posterior.rates.hit == 1)
    return rows[ruled_out_improper | ruled_out_proper].tolist()


def two_sided_p_value(chances: list[float], found: int) -> float:
    """Twice the smaller tail of the exact distribution of the count."""
    distribution = np.ones(1)
    for chance in chances:
        distribution = np.convolve(distribution, [1 - chance, chance])
    return float(min(1, 2 * min(distribution[: found + 1].sum(), distribution[found:].sum())))
