"""The settings for reading values. Each appears once the files turn out to need it."""

from typing import Any

import streamlit as st

from bayesprobe._ui import text


def value_settings(asked: dict[str, tuple[str, ...]], recalled: dict[str, Any], key: str) -> dict[str, Any]:
    """Keyword arguments for ReadOptions."""
    answers: dict[str, Any] = {}

    def number(option: str, label: str, hint: str, most: float | None = None, least: float = 1e-9) -> None:
        if option in asked:
            answers[option] = st.number_input(
                label,
                least,
                most,
                recalled.get(option),
                format="%g",
                placeholder=hint,
                key=f"{key}-{option}",
                width=250,
            )

    def choice(option: str, label: str) -> None:
        if choices := asked.get(option):
            index = choices.index(recalled[option]) if recalled.get(option) in choices else None
            answers[option] = st.selectbox(
                label, choices, index, placeholder="Choose", key=f"{key}-{option}", width=250
            )

    with st.container(horizontal=True):
        number("default_prior", "Prior for entities without one", "0 to 1, such as 0.02", 1.0, 0.0)
        number("prior_scale", "Top of the risk score's scale", "Such as 100")
        number("default_cost", "Audit cost where none is given", "Such as 1")
        choice("decimal", "Decimal mark")
        choice("date_order", "Order of dates")
        choice("currency", "Keep only this currency")
    labels = {}
    with st.container(horizontal=True):
        for label in asked.get("prior_labels", ()):
            with st.container(width=180, gap=None):
                text.paragraph(f'Prior for "{label}"', "bp-small")
                earlier = recalled.get("prior_labels", {}).get(label)
                labels[label] = st.number_input(
                    "Prior for this label",
                    0.0,
                    1.0,
                    earlier,
                    format="%g",
                    placeholder="0 to 1",
                    label_visibility="collapsed",
                    key=f"{key}-label-{label.encode().hex()}",
                )
    answers["prior_labels"] = {label: prior for label, prior in labels.items() if prior is not None}
    return answers
