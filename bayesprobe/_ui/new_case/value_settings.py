"""The settings for reading values. Each appears once the files turn out to need it."""

from typing import Any

import streamlit as st

from bayesprobe._ingest.reading import Reading
from bayesprobe._ui import text
from bayesprobe._ui.new_case.draft import Draft

_NUMBERS = {
    "prior_scale": ("Top of the risk score's scale", "Such as 100"),
    "default_cost": ("Audit cost where none is given", "Such as 1"),
    "amount_scale": ("Divide the amounts by", "Such as 100, or 1e18"),
}
_CHOICES = {"decimal": "Decimal mark", "date_order": "Order of dates", "currency": "Keep only this currency"}


def show(draft: Draft, reading: Reading) -> None:
    draft.asked |= reading.questions
    has_costs = "cost" in reading.roles.get("transactions", {})
    asked = {option: choices for option, choices in draft.asked.items() if option != "default_cost" or has_costs}

    def kept(option: str) -> dict[str, Any]:
        key = f"value-{draft.key}-{option}"
        return {"key": key, "width": 230, "on_change": lambda: draft.answer({option: st.session_state[key]})}

    with st.container(horizontal=True):
        for option, (label, hint) in _NUMBERS.items():
            if option in asked:
                given = draft.answers.get(option)
                number = None if given is None else float(given)
                st.number_input(label, 1e-9, None, number, format="%g", placeholder=hint, **kept(option))
        for option, label in _CHOICES.items():
            if choices := asked.get(option):
                start = choices.index(draft.answers[option]) if draft.answers.get(option) in choices else None
                st.selectbox(label, choices, start, placeholder="Choose", **kept(option))
    with st.container(horizontal=True):
        for label in asked.get("prior_labels", ()):
            _label(draft, label)


def _label(draft: Draft, label: str) -> None:
    key = f"label-{draft.key}-{label.encode().hex()}"
    given = draft.answers.get("prior_labels", {})

    def changed() -> None:
        labels = {**draft.answers.get("prior_labels", {}), label: st.session_state[key]}
        draft.answer({"prior_labels": {name: risk for name, risk in labels.items() if risk is not None}})

    style: dict[str, Any] = {"format": "%g", "placeholder": "0 to 1", "width": 180, "on_change": changed}
    st.number_input(text.literal(f'Risk for "{label}"'), 0.0, 1.0, given.get(label), key=key, **style)
