"""A list to click in, for a narrow panel. Unlike a table it wraps, so that no name or figure is cut short."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from bayesprobe._ui import widgets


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

    data = {"lines": list(map(tuple, lines)), "enabled": on_pick is not None, "chosen": chosen}
    widgets.component("picker")(key=key, data=data, on_picked_change=picked)
