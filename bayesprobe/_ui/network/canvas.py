"""The graph on screen. pyvis describes it; static/graph.js draws it, because pyvis's own page calls a CDN."""

import json
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from pyvis.network import Network

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money, percent
from bayesprobe._ui import tables
from bayesprobe._ui.charts import ACCENT, AMBER, CLEARED, FRAUD, GREY
from bayesprobe._ui.network.layout import Places
from bayesprobe._ui.network.selection import Bundle
from bayesprobe._work.events import Verdict

_STATIC = Path(__file__).parents[1] / "static"
_HTML, _SCRIPT = ((_STATIC / name).read_text("utf-8") for name in ("graph.html", "graph.js"))
_OPTIONS = {
    "physics": False,
    "layout": {"improvedLayout": False},
    "interaction": {"hover": True, "tooltipDelay": 150, "selectConnectedEdges": False},
    "nodes": {"font": {"size": 14}, "scaling": {"label": {"drawThreshold": 6}}},
    "edges": {"font": {"size": 13}, "smooth": {"type": "curvedCW", "roundness": 0.12}, "arrowStrikethrough": False},
}
_UNCROWDED_BUNDLES = 50
_LOW_RISK = "#d5d9e0"


class Click(NamedTuple):
    entity: int | None
    row: int | None
    double: bool


def describe(case: Case, places: Places, bundles: list[Bundle], marked: int | None, mark: str) -> Network:
    network = Network(directed=True)
    network.set_options(json.dumps(_OPTIONS))
    for entity, (x, y) in places.items():
        network.add_node(str(entity), x=x, y=y, **_node(case, entity))
    amounts = [float(case.ledger.graph.amount[bundle.rows].sum()) for bundle in bundles]
    widest = 5 if len(bundles) <= _UNCROWDED_BUNDLES else 2.5
    largest = max(amounts, default=0) or 1
    for bundle, amount in zip(bundles, amounts, strict=True):
        style = _edge(
            case, bundle, amount, 1 + widest * (amount / largest) ** 0.5, mark if marked == bundle.rows[0] else ""
        )
        network.add_edge(str(bundle.source), str(bundle.target), id=f"{bundle.source}>{bundle.target}", **style)
    return network


def _node(case: Case, entity: int) -> dict[str, Any]:
    name, status, belief = case.ledger.label(entity), case.state.status(entity), float(case.state.belief[entity])
    label = "\n".join(textwrap.wrap(name, 18, max_lines=2, placeholder="…")) or "…"
    count = counted(int(case.ledger.graph.degree[entity]), "transaction")
    if status is None:
        shape, size, colour = "dot", 7 + 9 * belief**0.5, _blend(_LOW_RISK, AMBER, min(1, 2 * belief) ** 0.7)
        label += ("\n" if len(label.split("\n")[-1]) > 12 else " · ") + percent(belief)
    else:
        shape, size, colour = ("diamond", 15, FRAUD) if status else ("square", 9, CLEARED)
    fill = {"background": colour, "border": GREY if status is None else colour}
    picked = {**fill, "border": ACCENT}
    return {
        "label": label,
        "title": f"{name}\n{tables.belief_in(case, entity)}, {count}",
        "shape": shape,
        "size": size,
        "color": {**fill, "highlight": picked, "hover": picked},
    }


def _edge(case: Case, bundle: Bundle, amount: float, width: float, mark: str) -> dict[str, Any]:
    ledger, rows = case.ledger, bundle.rows
    verdicts = [case.verdicts[row] for row in rows[case.state.audited[rows]].tolist()]
    audited, implied = len(verdicts), case.state.beliefs.settled(rows[~case.state.audited[rows]])[0].any()
    dashes: bool | list[int] = False
    if mark:
        colour, width = ACCENT, max(width, 5)
    elif Verdict.IMPROPER in verdicts or implied:
        colour, dashes = FRAUD, Verdict.IMPROPER not in verdicts and [9, 6]
    elif audited:
        colour, dashes = (CLEARED, [2, 6]) if Verdict.PROPER in verdicts else (AMBER, [12, 5, 2, 5])
    else:
        colour = GREY + "80"
    count = "" if len(rows) == 1 else f"×{len(rows)}" + f" ({audited} audited)" * (0 < audited < len(rows))
    what = ledger.transaction_id(rows[0]) if len(rows) == 1 else counted(len(rows), "transaction")
    lines = [
        f"{ledger.label(bundle.source)} → {ledger.label(bundle.target)}",
        f"{what}, {money(amount, ledger.currency)}",
        f"Chance of fraud {percent(case.state.chance_of(rows[0]))}; {audited} audited",
    ]
    return {
        "row": int(rows[0]),
        "label": f"{mark} {count}",
        "title": "\n".join(lines),
        "width": width,
        "dashes": dashes,
        "color": {"color": colour, "highlight": colour[:7], "hover": colour[:7]},
        "arrows": {"to": {"enabled": True, "scaleFactor": 0.55}},
    }


def _blend(low: str, high: str, share: float) -> str:
    start, end = (np.frombuffer(bytes.fromhex(colour[1:]), np.uint8).astype(float) for colour in (low, high))
    return "#" + (start + share * (end - start)).astype(np.uint8).tobytes().hex()


def show(
    network: Network, slot: str, scene: str, height: int, on_click: Callable[[Click], None], growths: int = 0
) -> None:
    """While `scene` stays the same, the browser keeps its positions, and its zoom until `growths` goes up."""
    key = f"graph-{slot}"
    entities, rows = set(network.get_nodes()), {edge["row"] for edge in network.edges}

    def clicked() -> None:
        click = st.session_state[key].get("clicked") or {}
        if click.get("entity") in entities:
            on_click(Click(int(click["entity"]), None, bool(click.get("double"))))
        elif click.get("row") in rows:
            on_click(Click(None, int(click["row"]), bool(click.get("double"))))

    data = {"nodes": network.nodes, "edges": network.edges, "options": network.options}
    component = st.components.v2.component("graph", html=_HTML, js=_SCRIPT, isolate_styles=False)
    component(
        key=key,
        data={**data, "slot": slot, "scene": scene, "height": height, "growths": growths},
        on_clicked_change=clicked,
    )
