"""The graph on screen. pyvis describes it; the scripts in static/ draw it, because pyvis's own page calls a CDN."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st
from pyvis.network import Network

from bayesprobe._network.graph import Graph
from bayesprobe._ui.widgets import static_text

_BUBBLE = "g"  # vis-network knows a node only by its id, and an entity's id is its bare number


def bubble_id(group: int) -> str:
    return f"{_BUBBLE}{group}"


class Click(NamedTuple):
    entity: int | None = None
    row: int | None = None
    bubble: int | None = None
    double: bool = False


class Mark(NamedTuple):
    """The transaction to point out, by the nodes at its two ends."""

    source: str
    target: str
    words: str

    @classmethod
    def of(cls, graph: Graph, row: int, words: str) -> "Mark":
        return cls(str(graph.source[row]), str(graph.target[row]), words)


class Halo(NamedTuple):
    x: float
    y: float
    radius: float
    is_ring: bool


def show(
    network: Network,
    slot: str,
    scene: str,
    height: int,
    on_click: Callable[[Click], None],
    mark: Mark | None,
    halos: Sequence[Halo] = (),
    growths: int = 0,
) -> None:
    """Draws the graph. While `scene` is the same, the browser keeps its places, and its zoom until `growths` rises."""
    key = f"graph-{slot}"
    nodes = set(network.get_nodes())
    rows = {edge.get("row") for edge in network.edges} - {None}

    def clicked() -> None:
        click = st.session_state.get(key, {}).get("clicked") or {}
        node = str(click.get("entity"))
        if node in nodes and node.startswith(_BUBBLE):
            on_click(Click(bubble=int(node.removeprefix(_BUBBLE))))
        elif node in nodes:
            on_click(Click(entity=int(node), double=bool(click.get("double"))))
        elif click.get("row") in rows:
            on_click(Click(row=int(click["row"])))

    data = {"nodes": network.nodes, "edges": network.edges, "options": network.options}
    data |= {"mark": mark and mark._asdict(), "halos": [halo._asdict() for halo in halos]}
    data |= {"slot": slot, "scene": scene, "height": height, "growths": growths}
    script = f"{static_text('overlay.js')}\n{static_text('graph.js')}"
    component = st.components.v2.component("graph", html=static_text("graph.html"), js=script, isolate_styles=False)
    component(key=key, data=data, on_clicked_change=clicked)
