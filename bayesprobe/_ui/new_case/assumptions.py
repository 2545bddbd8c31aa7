"""Step 3: how fraud works here, and where to start for entities with no risk score."""

import streamlit as st

from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import text
from bayesprobe._ui.model_choice import choose_model
from bayesprobe._ui.new_case.draft import USUAL_SHARE_BAD, Draft


def show(draft: Draft, ledger: Ledger) -> str | None:
    draft.model = choose_model(ledger, f"model-{draft.key}", beside=lambda: _starting_risks(draft, ledger))
    return None if draft.model else "Choose a rule that can be read."


def _starting_risks(draft: Draft, ledger: Ledger) -> None:
    answers, key, unscored = draft.answers, draft.key, len(ledger.unscored)
    answers["red_flags"] = bool(unscored) and answers.get("red_flags", True)
    if unscored:
        which = (
            "entities" if unscored == ledger.graph.entity_count else f"of the {unscored:,} entities with no risk score"
        )
        text.paragraph(f"Roughly how many {which} in a hundred are bad?", "bp-strong")
        with st.container(horizontal=True, vertical_alignment="center"):
            start = float(round(100 * answers.get("default_prior", USUAL_SHARE_BAD), 10))
            style = {"format": "%g", "label_visibility": "collapsed", "width": 130, "key": f"bad-{key}"}
            share = st.number_input("Bad in a hundred", 0.0, 100.0, start, 1.0, **style)  # type: ignore[call-overload]
            answers["default_prior"] = round(share / 100, 12)
            about = "Duplicates, split or round payments, twins and the like. They are leads, not findings."
            answers["red_flags"] = st.checkbox(
                "Start higher where there are red flags", answers["red_flags"], f"flags-{key}", about
            )
    about = "Payments just under it, or that pass it only together, get a red flag."
    limit = st.number_input(
        "Approval limit (optional)",
        0.0,
        None,
        answers.get("approval_limit"),
        format="%g",
        key=f"limit-{key}",
        help=about,
        width=230,
    )
    answers["approval_limit"] = limit or None
