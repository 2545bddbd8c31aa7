"""The Strategy screen's controls, and running a study with progress and a cache."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.forecast import with_claims_open
from bayesprobe._evaluation.studies import unfit_players
from bayesprobe._policies import POLICIES
from bayesprobe._ui import session, text
from bayesprobe._ui.memo import Memo, moment
from bayesprobe._work.casework import opening_state
from bayesprobe._work.events import PolicyChanged
from bayesprobe._work.state import State

T = TypeVar("T")
NOW = "Where the case stands"
START = "The start of the case"
RUNS = (40, 100, 400, 1000)
AUDITS_RUN_UNASKED = 40_000
_studies = Memo(64)


@dataclass(frozen=True)
class Plan:
    """What the analyst has chosen to simulate."""

    case: Case
    start: State
    from_now: bool
    runs: int

    @property
    def seed(self) -> int:
        return self.case.opening.seed

    def cached(self, name: object, make: Callable[[], T]) -> T:
        return _studies.get(self._key(name), make)

    def _key(self, name: object) -> tuple:
        if self.from_now:
            return moment(self.case), name
        return self.case.id, id(self.start.graph), self.start.budget, self.start.model, name

    def _is_long(self, budgets_played: float) -> bool:
        graph = self.start.graph
        weight = budgets_played * (1 if self.start.beliefs.is_papers_case else 2)
        audits = min(graph.row_count, float(self.start.available) / float(np.median(graph.cost)))
        return weight * audits * self.runs * (1 + graph.row_count / 200_000) > AUDITS_RUN_UNASKED

    def study(self, name: str, run: Callable[..., T], budgets_played: float) -> T | None:
        """Calls `run(report=...)` under a progress bar. A long study gives None until it is asked for.

        `budgets_played` is about how many whole budgets one run of the study plays.
        """
        key = name, self.runs
        if self._is_long(budgets_played) and not _studies.has(self._key(key)):
            text.paragraph("This study is a long one at this size. Fewer runs are quicker, and less precise.")
            if not st.button("Run the simulation", type="primary"):
                return None
        place = st.empty()

        def report(done: int, total: int) -> None:
            place.progress(done / total, f"Simulating: {done:,} of {total:,} runs")

        def make() -> T:
            place.progress(0, "Simulating…")
            return run(report=report)

        result = self.cached(key, make)
        place.empty()
        return result


def controls(view: session.View) -> Plan:
    case = view.case
    policy = case.casework.policy
    with st.container(horizontal=True, vertical_alignment="bottom"):
        origin = st.selectbox("Simulate from", (NOW, START), int(case.state.remaining == 0), width=230)
        runs = st.selectbox("Runs", RUNS, int(case.state.beliefs.is_papers_case), width=110)
        st.space("stretch")
        unfit = _studies.get((moment(case), "unfit now"), lambda: unfit_players(case.state))
        names = [name for name in POLICIES if name == policy or name not in unfit]
        chosen = st.selectbox(
            "This case's policy",
            names,
            names.index(policy),
            lambda name: POLICIES[name].label,
            width=270,
            disabled=not view.can_edit,
        )
        success = f"The policy is now {POLICIES[chosen].label}."
        session.commit_button("Use this policy", case.id, PolicyChanged(chosen), success, disabled=chosen == policy)
    with st.container():
        if chosen != policy:
            text.callout(POLICIES[chosen].summary)
        elif case.ranking.fallback:
            text.callout(case.ranking.fallback, "warning")
    session.show_message()
    if origin == NOW:
        return Plan(case, with_claims_open(case.casework), from_now=True, runs=runs)
    return Plan(case, opening_state(case.ledger, case.state.budget, case.state.model), from_now=False, runs=runs)
