"""Ways of using Streamlit that several screens share."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import streamlit as st


@functools.cache
def static_text(file_name: str) -> str:
    return (Path(__file__).parent / "static" / file_name).read_text("utf-8")


def component(name: str) -> Callable[..., object]:
    """A widget of our own, which static/NAME.js draws into an element of the class bp-NAME."""
    html = f'<div class="bp-{name}"></div>'
    return st.components.v2.component(name, html=html, js=static_text(f"{name}.js"), isolate_styles=False)


def script(name: str) -> Callable[..., object]:
    """A component that runs static/NAME.js and draws nothing."""
    return st.components.v2.component(name, js=static_text(f"{name}.js"))


def persisted(key: str) -> dict[str, Any]:
    """The arguments that make a widget keep its value while it is off the screen."""
    return {"key": key, "persist_state": "session"}


def tabs(parts: Mapping[str, Callable[..., None]], *arguments: object, key: str) -> None:
    """Draws a tab for each part. Only the open one's part is called, with `arguments`."""
    for tab, part in zip(st.tabs(list(parts), key=key, on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab:
                part(*arguments)
