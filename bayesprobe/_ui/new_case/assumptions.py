"""Step 3: how fraud works here, and where to start for entities with no risk score."""

from typing import Any

import streamlit as st

from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import text
from bayesprobe._ui.model_choice import choose_model
from bayesprobe._ui.new_case.draft import USUAL_SHARE_BAD, Draft


def show(draft: Draft, ledger: Ledger) -> str | None:
    draft.model = choose_model(ledger, f"model-{draft.key}", beside=lambda: _starting_risks(draft, ledger))
    return None if draft.model else "Choose a rule that can be read."


def _starting_risks(draft: Draft, ledger: Ledger) -> None:
    has_unscored = len(ledger.unscored) > 0
    draft.answers["red_flags"] = has_unscored and draft.answers.get("red_flags", True)
    if has_unscored:
        _share_bad(draft, ledger)
    about = "Payments just under it, or that pass it only together, get a red flag."
    style: dict[str, Any] = {"format": "%g", "key": f"limit-{draft.key}", "help": about, "width": 230}
    limit = st.number_input("Approval limit (optional)", 0.0, None, draft.answers.get("approval_limit"), **style)
    draft.answers["approval_limit"] = limit or None


def _share_bad(draft: Draft, ledger: Ledger) -> None:
    unscored = len(ledger.unscored)
    which = "entities" if unscored == ledger.graph.entity_count else f"of the {unscored:,} entities with no risk score"
    text.paragraph(f"Roughly how many {which} in a hundred are bad?", "bp-strong")
    with st.container(horizontal=True, vertical_alignment="center"):
        start = float(round(100 * draft.answers.get("default_prior", USUAL_SHARE_BAD), 10))
        key = f"bad-{draft.key}"
        share = st.number_input(
            "Bad in a hundred", 0.0, 100.0, start, 1.0, "%g", key, label_visibility="collapsed", width=130
        )
        draft.answers["default_prior"] = round(share / 100, 12)
        about = "Duplicates, split or round payments, twins and the like. They are leads, not findings."
        label = "Start higher where there are red flags"
        draft.answers["red_flags"] = st.checkbox(label, draft.answers["red_flags"], f"flags-{draft.key}", about)
