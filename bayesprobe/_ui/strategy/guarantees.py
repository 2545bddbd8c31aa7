"""What the paper proves, put in terms of this network."""

import streamlit as st

from bayesprobe._evaluation.studies import shape_of
from bayesprobe._ui import text
from bayesprobe._ui.strategy.setup import Plan


def show(plan: Plan) -> None:
    with st.spinner("Measuring the network…"):
        shape = plan.cached("shape", lambda: shape_of(plan.start.graph))
    text.facts(
        {
            "Maximum degree": f"{shape.max_degree:,} transactions at the busiest entity",
            "Density": (
                f"{shape.density:,.1f} transactions per entity in the densest part found (none exceeds "
                f"{shape.density_limit:,})"
            ),
            "Cost ratio": f"{shape.cost_ratio:,.3g} between the dearest audit and the cheapest",
        }
    )
    st.subheader("What the paper's guarantees say here", anchor=False)
    stars = (
        "This network is a collection of stars, so the star version applies directly."
        if shape.is_stars
        else "This network is not a collection of stars, so the star version does not apply."
    )
    text.bullets(
        [
            f"Non-adaptive is sure to expect at least 1/{8 * shape.max_degree * shape.cost_ratio:,.0f} "
            "of what the best "
            "possible policy expects (8 × maximum degree × cost ratio). Busy entities are what make "
            "adapting worthwhile.",
            f"Explore-exploit is within a factor that grows with density × cost ratio², here about "
            f"{shape.density * shape.cost_ratio**2:,.0f}, times a constant that the paper does not state. "
            "It splits this "
            f"network into {2 * shape.collections:,} parts and works on just one, picked at random.",
            stars,
        ]
    )
    st.subheader("What they do not say", anchor=False)
    text.bullets(
        [
            "They are worst cases for an average. They promise nothing about your one investigation.",
            "They do not cover Lookahead or Greedy. Judge those by the simulation, against the ceiling.",
            (
                "They assume that the priors are right and that entities are corrupt independently. Real rings "
                "are not independent."
            ),
        ]
    )
