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
    casework, offers = case.casework, dict[str, Callable[[str], None]]()
    if not casework.samples:
        offers["Draw a random sample"] = _ask
    elif sample_planning.value_to_sample(casework):
        offers["Sample the transactions added later"] = _ask
    if sample.open_to_a_second_stage(casework):
        offers["Draw the sample's second stage"] = _ask_for_second
    return offers


def _ask(case_id: str) -> None:
    session.open_dialog("Draw a random sample", _first, case_id)


def _ask_for_second(case_id: str) -> None:
    session.open_dialog("Draw the second stage", _second, case_id)


def _first(case_id: str) -> None:
    case = session.view_of(case_id).case
    text.paragraph("Audits aimed at risk cannot say how much fraud there is in all. A random sample can.")
    _confirm(case, choose_sample(case.casework, case.sample_seed, f"sample-{case.id}", case.details.cost_unit))


def _second(case_id: str) -> None:
    case = session.view_of(case_id).case
    if (undecided := sample.open_to_a_second_stage(case.casework)) is None:
        text.callout("No sample needs a second stage now.")
        return
    event = sample_planning.second_stage(undecided, case.sample_seed)
    cost, free = sample_planning.usual_cost(case.casework, event.size, undecided), case.state.available
    text.paragraph(
        "The first stage reached no conclusion. The size of the second was fixed in the plan, and some of the "
        "confidence was kept for it, so the bounds stay valid."
    )
    costs = f"{counted(event.size, 'draw')} will cost about {case.cost(round(cost))} of the {quantity(free)} free."
    text.callout(costs + " Add budget first." * (cost > free), "warning" if cost > free else "info")
    if hope := second_stage_prospect(case.casework, undecided):
        text.callout(hope, "warning")
    _confirm(case, event if cost <= free else None)


def _confirm(case: Case, event: SampleDrawn | None) -> None:
    text.paragraph(_FINAL, "bp-small")
    if st.button("Draw the sample", type="primary", disabled=event is None) and event:
        said = f"Made {counted(event.size, 'random draw')}. Their audits now come first; give each a verdict."
        session.finish_dialog(session.commit(case.id, event, said))
