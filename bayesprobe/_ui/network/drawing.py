"""What is drawn, as pyvis's nodes and edges. Names go beside them as plain data, for graph.js to place."""

import json
from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from pyvis.network import Network
from scipy import sparse

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Floats, Indices, top
from bayesprobe._numbers import counted, money, risk_percent
from bayesprobe._ui.charts import ACCENT, AMBER, CLEARED, FRAUD, GREY, RING
from bayesprobe._ui.network.atlas import BUBBLE_RADIUS, Atlas
from bayesprobe._ui.network.canvas import bubble_id
from bayesprobe._ui.network.layout import Places
from bayesprobe._ui.network.lines import CURVED, Pen
from bayesprobe._ui.network.selection import Bundle, fraud_by_party
from bayesprobe._ui.text import shortened
from bayesprobe._wording.estimates import about
from bayesprobe._wording.models import role_in_words
from bayesprobe._wording.results import standing
from bayesprobe._work import exposure

UNCROWDED_BUNDLES = 60
BUBBLE_LINKS = 80
LONGEST_NAME = 26
_LOW_RISK = "#aab2c0"


def _network(is_crowded: bool) -> Network:
    network = Network(directed=True)
    options = {
        "physics": False,
        "layout": {"improvedLayout": False},
        "interaction": {
            "hover": True,
            "tooltipDelay": 150,
            "selectConnectedEdges": False,
            "hideEdgesOnZoom": is_crowded,
        },
        "nodes": {"font": {"size": 0}},
        "edges": {"font": {"size": 13}, "smooth": not is_crowded and CURVED, "arrowStrikethrough": False},
    }
    network.set_options(json.dumps(options))
    return network


def entities(
    case: Case,
    places: Places,
    bundles: list[Bundle],
    marked: int | None,
    group_of: Mapping[int, int] | None = None,
    rings: int = 0,
    leads: Collection[int] = (),
) -> Network:
    """Draws entities and their lines. `marked` and `leads` are rows, and the first `rings` groups are rings."""
    is_crowded = len(bundles) > UNCROWDED_BUNDLES
    group_of = group_of or {}
    network = _network(is_crowded)
    pen = Pen(case, bundles, is_crowded, leads)
    fraud = fraud_by_party(case)
    amounts = np.array([case.ledger.graph.amount[bundle.rows].sum() for bundle in bundles])
    chances = case.state.chance(np.array([bundle.rows[0] for bundle in bundles], np.intp))
    weights = _importance(case, places, bundles, amounts * chances, marked)
    for entity, (x, y) in places.items():
        rank = weights[entity] + (10 + np.log1p(float(fraud[entity])) if entity in fraud else 0)
        network.add_node(str(entity), " ", x=x, y=y, rank=rank, **_node(case, entity, fraud.get(entity), is_crowded))
    for bundle, chance in zip(bundles, chances.tolist(), strict=True):
        group = group_of.get(bundle.source)
        crosses = group != group_of.get(bundle.target)
        in_ring = not crosses and group is not None and group < rings
        style = pen.line(bundle, chance, marked == bundle.rows[0], in_ring, crosses)
        network.add_edge(str(bundle.source), str(bundle.target), id=f"{bundle.source}>{bundle.target}", **style)
    _further_parties(case, network, places, bundles, marked)
    return network


def _importance(
    case: Case, places: Places, bundles: list[Bundle], at_stake: Floats, marked: int | None
) -> dict[int, float]:
    """Whose name comes first: the marked transaction's parties, those found corrupt, and then by stake and activity."""
    state = case.state
    drawn = np.fromiter(places, np.intp, len(places))
    weight = np.zeros(state.graph.entity_count)
    for bundle, amount in zip(bundles, at_stake, strict=True):
        weight[[bundle.source, bundle.target]] += amount
    degree = state.graph.degree[drawn]
    ranks = weight[drawn] / (weight.max() or 1) + degree / max(1, degree.max(initial=0)) + 2 * state.corrupt[drawn]
    ranks += state.belief[drawn] ** 2 + 9 * np.isin(drawn, [] if marked is None else state.graph.involved(marked))
    return dict(zip(places, ranks.round(4).tolist(), strict=True))


def _node(case: Case, entity: int, fraud: Decimal | None, is_crowded: bool) -> dict[str, Any]:
    name = case.ledger.label(entity)
    status = case.state.status(entity)
    degree = int(case.ledger.graph.degree[entity])
    belief = float(case.state.belief[entity]) if case.state.beliefs.judged[entity] else 0.0
    size = min(20, 4 + 0.9 * degree**0.5) if is_crowded else 9
    if status is None:
        look = _dot(kind="risk", shape="dot", size=size + 6 * belief, colour=_risk_colour(belief), border=GREY)
    elif status:
        look = _dot(kind="corrupt", shape="diamond", size=size + 8, colour=FRAUD)
    else:
        look = _dot(kind="legitimate", shape="square", size=min(size, 7), colour=CLEARED + "90")
    is_worth_saying = belief >= 0.3 if is_crowded else belief > 0
    aside = risk_percent(belief) if status is None and is_worth_saying else ""
    return {
        "name": shortened(name, LONGEST_NAME),
        "aside": f"fraud of {money(fraud, case.ledger.currency, whole=True)}" if fraud and not status else aside,
        "title": "\n".join(filter(None, [name, standing(case.casework, entity), counted(degree, "transaction")])),
        "has_fraud": fraud is not None and not status,
        **look,
    }


def _dot(kind: str, shape: str, size: float, colour: str, border: str = "") -> dict[str, Any]:
    picked = {"background": colour, "border": ACCENT}
    colours = {"background": colour, "border": border or colour, "highlight": picked, "hover": picked}
    return {"kind": kind, "shape": shape, "size": round(size, 1), "color": colours}


def _further_parties(case: Case, network: Network, places: Places, bundles: list[Bundle], marked: int | None) -> None:
    """A dotted line joins an approver or the like to the payee: for the marked transaction, and for each fraud."""
    ledger = case.ledger
    shown = {(bundle.source, bundle.target) for bundle in bundles}
    wanted = (*case.casework.results.fraud, marked)
    rows = [row for row in wanted if row is not None and ledger.graph.ends(row) in shown]
    for role, parties in ledger.graph.further.items():
        last_rows = {(int(parties[row]), int(ledger.graph.target[row])): row for row in rows}
        for (party, payee), row in last_rows.items():
            if party in places:
                title = f"{ledger.label(party)} is the {role_in_words(role)} of {ledger.transaction_id(row)}"
                style = {"row": row, "kind": "further", "title": title, "color": ACCENT if row == marked else GREY}
                style |= {"dashes": [1, 5], "width": 2, "arrows": "", "smooth": False}
                network.add_edge(str(party), str(payee), id=f"{party}~{payee}~{role}", **style)


def bubbles(case: Case, atlas: Atlas, group_of: Indices) -> Network:
    network = _network(is_crowded=True)
    at_stake = exposure.exposure(case.state)
    stakes = np.array([at_stake[members].sum() / len(case.state.graph.roles) for members in atlas.groups.members])
    sizes = [BUBBLE_RADIUS * (0.14 + 0.8 * (stake / (stakes.max() or 1)) ** 0.5) for stake in stakes]
    with_fraud = Counter(int(group_of[entity]) for entity in fraud_by_party(case))
    for at, members in enumerate(atlas.groups.members):
        are_rings = at < atlas.groups.rings
        if are_rings:
            name = f"Rings: {counted(len(members), 'entity', 'entities')}"
        else:
            leader = case.ledger.label(members[at_stake[members].argmax()])
            name = f"{leader[:LONGEST_NAME]} and {len(members) - 1:,} more"
        fraud = f"fraud found with {with_fraud[at]:,}" if with_fraud[at] else ""
        expected = f"{about(stakes[at], case.ledger.currency)} at stake"
        fill = {"background": _risk_colour(case.state.belief[members].mean()), "border": RING if are_rings else GREY}
        style = {
            "name": name,
            "aside": fraud or expected,
            "title": f"{name}\n{'; '.join(filter(None, [f'About {expected}', fraud]))}.\nClick to open.",
            "kind": "risk",
            "has_fraud": bool(fraud),
            "shape": "dot",
            "size": sizes[at],
            "color": {**fill, "highlight": fill, "hover": fill},
            "borderWidth": 5 if are_rings else 1,
        }
        x, y = atlas.centres[at].tolist()
        network.add_node(bubble_id(at), " ", x=x, y=y, rank=sizes[at] + 100 * bool(fraud or are_rings), **style)
    _between_bubbles(case, network, group_of)
    return network


def _between_bubbles(case: Case, network: Network, group_of: Indices) -> None:
    graph = case.ledger.graph
    payers, payees = group_of[graph.source], group_of[graph.target]
    crosses = (payers != payees) & (payers >= 0) & (payees >= 0)
    paid = sparse.coo_array((graph.amount[crosses], (payers[crosses], payees[crosses])), (group_of.max() + 1,) * 2)
    paid.sum_duplicates()
    for link in top(paid.data, BUBBLE_LINKS).tolist():
        ends = bubble_id(paid.row[link]), bubble_id(paid.col[link])
        width = 1 + 8 * paid.data[link] / (paid.data.max() or 1)
        title = f"{money(paid.data[link], case.ledger.currency, whole=True)} paid from one group to the other"
        style = {"width": width, "color": GREY + "50", "smooth": CURVED, "title": title}
        network.add_edge(*ends, id=">".join(ends), arrows={"to": {"enabled": True, "scaleFactor": 1}}, **style)


def _risk_colour(risk: float) -> str:
    share = min(1, 2 * risk) ** 0.8
    start, end = (bytes.fromhex(colour[1:]) for colour in (_LOW_RISK, AMBER))
    return "#" + bytes(round(one + share * (other - one)) for one, other in zip(start, end, strict=True)).hex()
