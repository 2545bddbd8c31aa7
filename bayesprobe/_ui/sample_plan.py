"""Planning a random sample, for a new case or one under way."""

from decimal import ROUND_CEILING
from typing import Any

import streamlit as st

from bayesprobe._errors import BayesProbeError
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import counted, money, percent, quantity, with_unit
from bayesprobe._ui import text, widgets
from bayesprobe._wording.estimates import rounded
from bayesprobe._wording.lists import count_and_worth, first_few
from bayesprobe._work import sample_planning
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import SampleDrawn
from bayesprobe._work.rules.sampling import CONFIDENCES, MAX_DRAWS

USUAL_TOLERABLE = 0.05  # of the value
_TOLERABLE = "The most fraud and error that you could accept in these transactions, as a sum of money."
_EXPECTED = "What you think that there is, from earlier audits. The more you expect, the more draws it takes."
_DRAWS = "Leave it blank for the number that the plan needs."


def choose_sample(casework: Casework, seed: int | None, key: str, cost_unit: str) -> SampleDrawn | None:
    """Asks for a sample's plan. While it cannot be carried out, says why and gives None."""
    ledger = casework.ledger
    population = sample_planning.next_population(casework)
    value = float(ledger.graph.amount[population.members].sum())
    members = count_and_worth(ledger, population.members, "unaudited transaction")
    later = " that were added since the last sample" if casework.samples else ""
    about = f"The sample is drawn from {members}{later}, and larger amounts are drawn more often."
    if len(population.credits):
        about += f" Credits are left out: {count_and_worth(ledger, population.credits, 'transaction')}."
    if len(population.left_out):
        about += " What is left out of the case now cannot be sampled later."
    text.paragraph(about, "bp-small")

    def kept(name: str) -> dict[str, Any]:
        return widgets.persisted(f"{key}-{name}-{len(casework.samples)}")

    with st.container(horizontal=True):
        usual = float(rounded(USUAL_TOLERABLE * value, 3, ROUND_CEILING))
        sums: dict[str, Any] = {"format": "%.12g", "step": 1000.0}
        tolerable = st.number_input("Tolerable", 0.0, None, usual, help=_TOLERABLE, **sums, **kept("tolerable"))
        expected = st.number_input("Expected", 0.0, None, 0.0, help=_EXPECTED, **sums, **kept("expected"))
        confidence = st.selectbox("Confidence", CONFIDENCES, 1, "{:.0%}".format, width=95, **kept("confidence"))
        size = st.number_input("Draws", 1, MAX_DRAWS, None, help=_DRAWS, placeholder="As needed", **kept("size"))
    try:
        event = sample_planning.first_stage(casework, seed, size, tolerable, expected, confidence)
        needed = sample_planning.draws_needed(value, tolerable, expected, confidence)
    except BayesProbeError as error:
        text.callout(str(error), "warning")
        return None
    cost = sample_planning.usual_cost(casework, event.size)
    free = casework.record.budget.available
    costs = f"about {with_unit(round(cost), cost_unit)} of the {quantity(free)} free"
    sentences = [f"{counted(event.size, 'draw')} will cost {costs}."]
    within = f"misstatement is within {money(tolerable, ledger.currency, whole=True)} ({percent(tolerable / value)})"
    if event.size < needed:
        sentences.append(f"That is too few to show that {within}, which takes {needed:,}.")
    else:
        sentences.append(f"If {'no more than expected' if expected else 'none'} is improper, they show that {within}.")
        borne = sample_planning.improper_draws_borne(event.size, event.plan, value) if event.plan else 0
        if borne:
            sentences.append(f"They can bear {counted(borne, 'wholly improper draw')}.")
    if cost > free:
        sentences.append("Add budget, or tolerate more.")
    elif event.plan:
        sentences.append(f"If they leave it open, a second stage of {event.plan.second_size:,} can follow.")
        if size is None and event.plan.second_size > 2 * event.size:
            first, plan = sample_planning.roomier_plan(value, tolerable, expected, confidence)
            if first > event.size:
                sentences.append(f"With {first:,} draws now, it would be {plan.second_size:,}.")
    text.callout(" ".join(sentences), "warning" if cost > free or event.size < needed else "info")
    _advise_on_large_payments(casework, population.members, event.size)
    return event if cost <= free else None


def _advise_on_large_payments(casework: Casework, members: Indices, size: int) -> None:
    amounts = casework.ledger.graph.amount[members]
    large = members[amounts * size >= sample_planning.KEY_DRAWS * amounts.sum()]
    if 0 < len(large) < len(members):
        names = first_few([casework.ledger.transaction_id(row) for row in large.tolist()])
        text.paragraph(
            f"Very large: {names}. Such a payment is drawn again and again, so its one verdict counts many times. To "
            "avoid that, go on without a sample, audit it, and then draw the sample under More.",
            "bp-small",
        )
