"""A transaction's chance as a start, and the push of each piece of evidence in turn."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.posterior import Posterior
from bayesprobe._beliefs.row_risk import RowRates, RowRisk, moved
from bayesprobe._network.graph import Floats
from bayesprobe._wording.lists import capitalised
from bayesprobe._wording.transactions import every_push
from bayesprobe._wording.why import judged_parties
from bayesprobe._work.casework import Casework

MOST_SIGNALS = 5
SLIGHT = 0.1  # in log odds
UNMOVED = 0.03  # of the chance


class Stage(NamedTuple):
    cause: str
    chance: float  # after it


def waterfall(casework: Casework, row: int) -> list[Stage]:
    """The stages from the start to the transaction's chance. A slight move goes with its neighbour."""
    stages = [*_by_parties(casework, row), *_by_signals(casework, row)]
    shown = stages[:1]
    for before, stage in pairwise(stages):
        if abs(stage.chance - before.chance) > UNMOVED * min(before.chance, 1 - before.chance):
            shown.append(stage)
    return [*shown[:-1], shown[-1]._replace(chance=stages[-1].chance)]


def _by_parties(casework: Casework, row: int) -> list[Stage]:
    beliefs = casework.state.beliefs

    def chance(risk: Floats, row_risk: RowRisk) -> float:
        return float(Posterior(casework.ledger.graph, beliefs.rule, row_risk, risk, []).chance(np.array([row]))[0])

    parties = judged_parties(casework, row)
    stated = RowRisk(beliefs.stated_rates)
    risk = np.full(casework.ledger.graph.entity_count, beliefs.prior[beliefs.judged].mean() if parties else 0.0)
    stages = [Stage("With parties of average risk", chance(risk, stated))]
    for party in parties:
        risk[party] = beliefs.prior[party]
        stages.append(Stage(f"The starting risk of {casework.ledger.label(party)}", chance(risk, stated)))
    return [*stages, Stage("What all the audits have taught", chance(beliefs.risk, RowRisk(beliefs.posterior.rates)))]


def _by_signals(casework: Casework, row: int) -> list[Stage]:
    pushes = every_push(casework.ledger, casework.state, row)
    of_row = [push for push in pushes if not push.is_party]
    named = [push for push in of_row if abs(push.size) >= SLIGHT and push.cause][:MOST_SIGNALS]
    steps = [("What was found about its parties", sum(push.size for push in pushes if push.is_party))]
    steps += [(capitalised(push.cause), push.size) for push in named]
    steps.append(("Smaller things together", sum(push.size for push in of_row if push not in named)))
    posterior = casework.state.beliefs.posterior
    suspect = posterior.suspect(np.array([row]))
    offset = 0.0
    stages = []
    for cause, size in steps:
        offset += size
        rates = RowRates(*(moved(rate, np.array([offset])) for rate in posterior.rates))
        stages.append(Stage(cause, float(rates.chance(suspect)[0])))
    return stages
