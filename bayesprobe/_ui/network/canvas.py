"""The graph on screen. pyvis describes it; the scripts in static/ draw it, because pyvis's own page calls a CDN."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from pyvis.network import Network

from bayesprobe._network.graph import Graph

_STATIC = Path(__file__).parents[1] / "static"
_HTML = (_STATIC / "graph.html").read_text("utf-8")
_SCRIPT = "\n".join((_STATIC / name).read_text("utf-8") for name in ("overlay.js", "graph.js"))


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
    """While `scene` stays the same, the browser keeps its positions, and its zoom until `growths` goes up."""
    key = f"graph-{slot}"
    nodes, rows = set(network.get_nodes()), {edge.get("row") for edge in network.edges} - {None}

    def clicked() -> None:
        click = st.session_state.get(key, {}).get("clicked") or {}
        node, double = str(click.get("entity")), bool(click.get("double"))
        if node in nodes:
            on_click(Click(bubble=int(node[1:])) if node.startswith("g") else Click(int(node), double=double))
        elif click.get("row") in rows:
            on_click(Click(row=int(click["row"]), double=double))

    data = {"nodes": network.nodes, "edges": network.edges, "options": network.options}
    data |= {"mark": mark and mark._asdict(), "halos": [halo._asdict() for halo in halos]}
    component = st.components.v2.component("graph", html=_HTML, js=_SCRIPT, isolate_styles=False)
    component(
        key=key,
        data={**data, "slot": slot, "scene": scene, "height": height, "growths": growths},
        on_clicked_change=clicked,
    )
