"""What the paper proves, put in terms of this network."""

import streamlit as st

from bayesprobe._evaluation.studies import shape_of
from bayesprobe._ui import text
from bayesprobe._ui.strategy.setup import Plan


def show(plan: Plan) -> None:
    text.paragraph(
        'The research behind BayesProbe ("Bayesian Probing on Graphs") proves that two of its policies can never do '
        "much worse than the best possible one. Those proofs cover the worst ledger imaginable, so they promise little."
    )
    if not plan.start.beliefs.is_papers_model:
        text.callout(
            "None of it applies to this case. The proofs need two parties, fraud exactly when both are corrupt, and "
            "audits that reveal both. Judge the policies by the simulation, a back-test or a random sample."
        )
        return
    with st.spinner("Measuring the network…"):
        shape = plan.cached("shape", lambda: shape_of(plan.start.graph))
    st.subheader("What is promised for this ledger", anchor=False)
    stars = "has" if shape.is_stars else "does not have"
    text.bullets(
        [
            f"A list fixed in advance (Non-adaptive) finds on average at least 1 part in "
            f"{8 * shape.max_degree * shape.cost_ratio:,.0f} of what the best policy would. The promise is weaker the "
            f"busier your busiest entity is ({shape.max_degree:,} transactions), and the more audit costs differ "
            f"(here up to {shape.cost_ratio:,.3g} times).",
            f"Explore-exploit has a promise that does not depend on the busiest entity, but on how tightly knit the "
            f"ledger is (about {shape.density:,.0f} transactions an entity at its densest) and on those costs. It gets "
            f"that by working on just one of {2 * shape.collections:,} parts, picked at random, so it usually finds "
            "little.",
            "The replanned form takes the most promising part instead. Some part always holds at least 1 in "
            f"{shape.collections:,} of what the best policy finds, but nothing proves that this form collects it.",
            "The simplest form needs a ledger of separate hubs, whose counterparties deal with nobody else. Yours "
            f"{stars} that shape.",
        ]
    )
    st.subheader("What is not", anchor=False)
    text.bullets(
        [
            "Nothing is promised about your one investigation, only about an average over many.",
            "Lookahead and Greedy have no proof. Judge those by the simulation, against the ceiling.",
            "The proofs assume that the risk scores are right, and that one corrupt firm says nothing about the next.",
        ]
    )
