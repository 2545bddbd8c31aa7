"""Drawing a random sample, or its second stage."""

from collections.abc import Callable

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, quantity
from bayesprobe._ui import session, text
from bayesprobe._ui.sample_plan import choose_sample
from bayesprobe._wording.conclusions import second_stage_prospect
from bayesprobe._work import sample, sample_planning
from bayesprobe._work.events import SampleDrawn

_FINAL = "It cannot be undone or drawn again, and earlier steps can then be corrected but not undone."


def on_offer(case: Case) -> dict[str, Callable[[str], None]]:
    """The label and the dialog of each kind of draw that can be made now."""
    offers = {}
    if not case.casework.samples:
        offers["Draw a random sample"] = _ask_first_stage
    elif sample_planning.value_to_sample(case.casework):
        offers["Sample the transactions added later"] = _ask_first_stage
    if sample.open_to_a_second_stage(case.casework):
        offers["Draw the sample's second stage"] = _ask_second_stage
    return offers


@session.case_dialog("Draw a random sample")
def _ask_first_stage(case: Case) -> None:
    text.paragraph("Audits aimed at risk cannot say how much fraud there is in all. A random sample can.")
    _confirm(case, choose_sample(case.casework, case.sample_seed, f"sample-{case.id}", case.details.cost_unit))


@session.case_dialog("Draw the second stage")
def _ask_second_stage(case: Case) -> None:
    if (undecided := sample.open_to_a_second_stage(case.casework)) is None:
        text.callout("No sample needs a second stage now.")
        return
    event = sample_planning.second_stage(undecided, case.sample_seed)
    cost = sample_planning.usual_cost(case.casework, event.size, undecided)
    free = case.state.available
    text.paragraph(
        "The first stage reached no conclusion. The size of the second was fixed in the plan, and some of the "
        "confidence was kept for it, so the bounds stay valid."
    )
    costs = f"{counted(event.size, 'draw')} will cost about {case.cost(round(cost))} of the {quantity(free)} free."
    if cost > free:
        text.callout(f"{costs} Add budget first.", "warning")
    else:
        text.callout(costs)
    if hope := second_stage_prospect(case.casework, undecided):
        text.callout(hope, "warning")
    _confirm(case, event if cost <= free else None)


def _confirm(case: Case, event: SampleDrawn | None) -> None:
    text.paragraph(_FINAL, "bp-small")
    if st.button("Draw the sample", type="primary", disabled=event is None) and event:
        success = f"Made {counted(event.size, 'random draw')}. Their audits now come first; give each a verdict."
        session.finish_dialog(session.commit(case.id, event, success))
