"""A list to click in, for a narrow panel. Unlike a table it wraps, so that no name or figure is cut short."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import streamlit as st

_SCRIPT = (Path(__file__).parent / "static" / "picker.js").read_text("utf-8")


class Line(NamedTuple):
    item: int
    name: str
    aside: str
    below: str = ""


def show(slot: str, lines: Sequence[Line], on_pick: Callable[[int], None] | None, chosen: int | None = None) -> None:
    key = f"picker-{slot}"

    def picked() -> None:
        item = (st.session_state.get(key, {}).get("picked") or {}).get("item", -1)  # a late click finds it gone
        if on_pick and item in [line.item for line in lines]:
            on_pick(item)

    component = st.components.v2.component(
        "picker", html='<div class="bp-picker"></div>', js=_SCRIPT, isolate_styles=False
    )
    data = {"lines": list(map(tuple, lines)), "enabled": on_pick is not None, "chosen": chosen}
    component(key=key, data=data, on_picked_change=picked)
