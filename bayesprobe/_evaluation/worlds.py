"""Where a simulated or practice audit gets its outcome."""

import math
import random
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesprobe._beliefs.row_risk import RowRisk
from bayesprobe._network.graph import NOBODY
from bayesprobe._network.truth import Truth
from bayesprobe._numbers import exact
from bayesprobe._work.events import Finding, Outcome, Verdict
from bayesprobe._work.state import State


class Result(NamedTuple):
    corrupt: tuple[bool | None, ...]  # by role; empty where audits give only a verdict
    improper: bool | None  # None for a transaction that a truth file does not label
    amount: float  # the improper part


@dataclass(frozen=True)
class Reality:
    """One truth. A verdict's luck goes by its row, so every policy meets the same one."""

    truth: Truth
    row_risk: RowRisk
    luck: str

    def audit(self, state: State, row: int) -> Result:
        corrupt = self.truth.corrupt
        labels = self.truth.labels
        flags: tuple[bool | None, ...] = ()
        if corrupt is not None:
            flags = tuple(None if party == NOBODY else bool(corrupt[party]) for party in state.graph.parties(row))
        if labels is not None:
            improper = bool(labels.improper[row]) if labels.labelled[row] else None
            amount = float(labels.amount[row])
        else:
            rows = np.array([row])
            risk = self.row_risk
            if risk.weights is None and risk.pace is None:
                rate = risk.rates.hit if state.beliefs.rule.holds_for(flags) else risk.rates.background
            else:
                suspect = risk.suspect(state.beliefs.rule, state.graph.parties_of(rows), np.array(flags, bool)[:, None])
                rate = float(risk.rates_at(rows).chance(suspect)[0])
            improper = rate == 1 or (rate > 0 and random.Random(f"{self.luck}:{row}").random() < rate)
            amount = float((state.graph.amount[rows] * risk.share(rows))[0]) * improper
        return Result(flags if state.model.audits_reveal == "parties" else (), improper, amount)

    def outcome(self, state: State, row: int) -> Outcome:
        """The result of an audit, as an auditor would record it."""
        found = self.audit(state, row)
        flags = found.corrupt or (None,) * len(state.graph.roles)
        findings = tuple(Finding.KNOWN if flag is None else Finding.of(flag) for flag in flags)
        is_partial = found.improper and found.amount < state.graph.amount[row]
        return Outcome(findings, Verdict.of(found.improper), exact(found.amount) if is_partial else None)


@dataclass(frozen=True)
class World:
    """Where truths come from. By default the beliefs are right; the other fields say how they are wrong."""

    odds_factor: float = 1.0
    noise: float = 0.0  # standard deviation of each entity's error in log odds
    truth: Truth | None = None

    def is_fixed(self, state: State) -> bool:
        return self.truth is not None and (self.truth.labels is not None or state.beliefs.stated_rates == (1, 0))

    def draw(self, state: State, seed: int, run: int) -> Reality:
        luck = f"{seed}:{run}"
        if self.truth is not None:
            corrupt = None if self.truth.corrupt is None else np.where(state.known, state.corrupt, self.truth.corrupt)
            return Reality(Truth(corrupt, self.truth.labels), state.beliefs.stated_risk, luck)
        generator = np.random.default_rng([seed, run])
        posterior = state.beliefs.posterior
        if self.odds_factor == 1 and not self.noise:
            return Reality(Truth(posterior.draw(generator, 1)[:, 0]), posterior.row_risk, luck)
        errors = np.random.default_rng([seed, run, 1]).standard_normal(state.graph.entity_count)
        shift = math.log(self.odds_factor) + self.noise * errors
        shift -= self.noise**2 * (0.5 - state.belief)  # or noise alone would raise every small chance on average
        return Reality(Truth(posterior.draw(generator, 1, shift[:, None])[:, 0]), posterior.row_risk, luck)


def make_audit(state: State, reality: Reality, row: int) -> Result:
    result = reality.audit(state, row)
    adds_nothing = bool(result.corrupt) and state.beliefs.is_papers_model  # so spare the work of weighing it
    part = exact(result.amount) if result.improper and result.amount < state.graph.amount[row] else None
    verdict = None if adds_nothing and part is None else Verdict.of(result.improper)
    state.audit(row, result.corrupt, verdict, part)
    return result


def for_back_test(start: State, truth: Truth) -> State:
    """The state with only the labelled transactions open, since a policy can be scored on no others."""
    start = start.copy()
    if truth.labels is not None:
        start.open &= truth.labels.labelled
    return start
