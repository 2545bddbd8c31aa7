"""A list to click in, for a narrow panel. Unlike a table it wraps, so that no name or figure is cut short."""

from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st

_SCRIPT = (Path(__file__).parents[1] / "static" / "picker.js").read_text("utf-8")


def show(
    slot: str, items: Sequence[int], names: Sequence[str], asides: Sequence[str], on_pick: Callable[[int], None] | None
) -> None:
    key = f"picker-{slot}"

    def picked() -> None:
        item = (st.session_state.get(key, {}).get("picked") or {}).get("item", -1)  # a late click finds it gone
        if on_pick and item in items:
            on_pick(item)

    lines = list(zip(items, names, asides, strict=True))
    component = st.components.v2.component(
        "picker", html='<div class="bp-picker"></div>', js=_SCRIPT, isolate_styles=False
    )
    component(key=key, data={"lines": lines, "enabled": on_pick is not None}, on_picked_change=picked)
