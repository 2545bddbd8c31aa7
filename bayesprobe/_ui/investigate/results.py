"""How the case is going: fraud found against budget, the random sample, and how the model is doing."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._reports.pictures import fraud_chart
from bayesprobe._ui import awaiting, session, text, widgets
from bayesprobe._ui.investigate import model_dialog, sample_dialog
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording import checks, risks, samples
from bayesprobe._wording.found import total_label
from bayesprobe._wording.models import assumption
from bayesprobe._wording.outlook import basis


def show(view: session.View) -> None:
    case = view.case
    left, right = st.columns([11, 9], gap="large")
    with left:
        st.subheader(f"{total_label(case.totals.errors_found)} against budget spent", anchor=False)
        # The report's own drawing. Plotly takes seconds to load, and this screen must be quick.
        widgets.component("drawing")(key="fraud-curve", data=fraud_chart(case).svg)
        _sample(view)
    with right:
        _checks(view)
        if case.state.model.learn:
            st.subheader("What has been learned", anchor=False)
            opening, *lessons = risks.lessons(case.casework)
            text.paragraph(opening)
            text.bullets(lessons)


def _sample(view: session.View) -> None:
    st.subheader("How much fraud is there in all?", anchor=False)
    for paragraph in samples.sample_result(view.case.casework):
        text.paragraph(paragraph)
    awaiting.show_once_ready(view.case, _basis)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not view.case.casework.samples:
            text.paragraph("For a total that you can sign, draw a random sample. It rests on no model.")
        if view.can_edit:
            for label, ask in sample_dialog.on_offer(view.case).items():
                st.button(label, on_click=ask, args=(view.case.id,))


def _basis(case: Case) -> Html:
    rest = case.estimates.ready.rest
    return tag("p", " ".join(basis(case.casework, rest, case.estimates.near_share)) if rest else "…", css="bp-text")


def _checks(view: session.View) -> None:
    case = view.case
    check = case.calibration
    with st.container(key="checks"):
        st.subheader("Are the risks holding up?", anchor=False)
        text.callout(" ".join(checks.holding_up(case.casework, check)), "warning" if check.is_alarming else "info")
        if differing := samples.disagreement(case.casework):
            text.callout(differing, "warning")
        assumed = f"The model assumes that {assumption(case.state.model, case.ledger.graph.roles)}."
        text.paragraph(f"{assumed} {checks.left_with_corrupt_parties(case.casework)}", "bp-small")
        if view.can_edit:
            label, rule = ("Try that rule", check.rival.rule) if check.rival else ("Change the rule", None)
            st.button(label, on_click=model_dialog.ask_model, args=(case.id, rule))
