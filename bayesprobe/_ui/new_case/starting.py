"""Step 4: the budget, what to leave out, and the start."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st

from bayesprobe._beliefs.model import Model
from bayesprobe._cases.access import MAX_GIVEN_NAME, User, give_name, given_name
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import MAX_NAME_LENGTH
from bayesprobe._errors import BayesProbeError, InputError
from bayesprobe._evaluation.studies import unfit_players
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import quantity
from bayesprobe._policies import POLICIES
from bayesprobe._ui import session, text
from bayesprobe._ui.new_case.draft import Draft
from bayesprobe._ui.sample_plan import choose_sample
from bayesprobe._ui.scope_choice import choose_scope
from bayesprobe._ui.widgets import persisted
from bayesprobe._wording.messages import in_screen_words
from bayesprobe._work.casework import Casework, opening_state
from bayesprobe._work.events import SampleDrawn, Work
from bayesprobe._work.record import Logged

_TOTAL = "That takes a random sample. It is drawn as the case starts, and its cost is set aside from the budget."
_PRACTICE = "To practise: a file of verdicts, or of corrupt entities. Outcomes are then filled in."


def show(draft: Draft, ledger: Ledger, model: Model) -> None:
    store = session.store()
    user = session.user()
    left, right = st.columns([11, 9])
    with right.container(border=True):
        text.paragraph("Leave anything out? (optional)", "bp-strong")
        about = "Tax, payroll and transfers within a group often swamp a ledger. These are the largest payees:"
        text.paragraph(about, "bp-small")
        left_out = choose_scope(ledger, f"scope-{draft.key}-{hash(repr(draft.answers))}")
    with left.container(border=True):
        stem = Path(draft.files["transactions"].name).stem
        name = st.text_input("Case name", store.free_name(stem), MAX_NAME_LENGTH, **persisted(f"name-{draft.key}"))
        with st.container(horizontal=True):
            budget, unit = _budget_and_unit(ledger, draft.key)
        analyst = ""
        if not user.signed_in and not given_name():
            style = persisted(f"analyst-{draft.key}")
            analyst = st.text_input("Your name, for the log", "", MAX_GIVEN_NAME, placeholder=user.name, **style)
        plain = replace(model, learn=False, transaction_signals=False)  # quick to set up, and enough for what follows
        steps: list[Work] = [left_out] if left_out else []
        label = "I must also state a total for the whole ledger"
        must_state = st.checkbox(label, help=_TOTAL, **persisted(f"total-{draft.key}"))
        drawn = _sample(ledger, budget, plain, steps, unit, f"sample-{draft.key}") if must_state else None
        with st.expander("Another policy, or a practice case"):
            policy = _policy(draft, ledger, budget, plain)
            truth = st.file_uploader(_PRACTICE)
        if not st.button("Start the case", "next-start", type="primary", disabled=must_state and drawn is None):
            return
    try:
        with st.spinner("Saving the case…", show_time=True):
            final = draft.check(final=True).result
            if isinstance(final, InputError):
                raise final
            inputs = Inputs(final, read_truth(truth, final) if truth else None)
            if analyst.strip():
                give_name(analyst)
                user = st.session_state["user"] = User.local()
            steps += [drawn] if drawn else []
            case = store.create(name, inputs, budget, user, policy, model=model, cost_unit=unit, first_steps=steps)
            draft.remember()
    except BayesProbeError as error:
        with left:
            text.callout(in_screen_words(str(error)), "error")
    else:
        for key in ("upload", "changed_files"):
            st.session_state.pop(key, None)
        session.go_to_case(case.id)


def _budget_and_unit(ledger: Ledger, key: str) -> tuple[float, str]:
    typical = float(np.median(ledger.graph.cost))
    suggested = float(f"{typical * min(50, ledger.graph.row_count):.2g}")
    style = {"value": suggested, "step": typical, "format": "%.12g", **persisted(f"budget-{suggested}-{key}")}
    if (ledger.graph.cost == 1).all():
        return st.number_input("Budget: how many audits can you make?", 0.0, **style), "audits"
    budget = st.number_input(f"Budget (a typical audit costs {quantity(typical)})", 0.0, **style)
    return budget, st.text_input("Cost unit", max_chars=30, placeholder="hours", **persisted(f"unit-{key}")).strip()


def _policy(draft: Draft, ledger: Ledger, budget: float, model: Model) -> str:
    unfit = draft.kept.get((ledger, model, budget), lambda: unfit_players(opening_state(ledger, budget, model)))
    labels = {name: policy.label for name, policy in POLICIES.items() if name not in unfit}
    return st.selectbox("Policy", list(labels), format_func=labels.__getitem__, **persisted(f"policy-{draft.key}"))


def _sample(ledger: Ledger, budget: float, model: Model, steps: list[Work], unit: str, key: str) -> SampleDrawn | None:
    try:
        casework = Casework.opened(ledger, budget, "", model).after(*(Logged(2, "", step) for step in steps))
    except BayesProbeError as error:
        text.callout(in_screen_words(str(error)), "warning")
        return None
    return choose_sample(casework, None, key, unit)
