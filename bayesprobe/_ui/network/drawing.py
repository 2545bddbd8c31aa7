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
from bayesprobe._ui.network.layout import Places
from bayesprobe._ui.network.lines import CURVED, Pen
from bayesprobe._ui.network.selection import Bundle, fraud_by_party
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
        "edges": {
            "font": {"size": 13},
            "smooth": not is_crowded and CURVED,
            "arrowStrikethrough": False,
        },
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
    """The first `rings` groups are rings. `leads` are rows."""
    is_crowded, group_of = len(bundles) > UNCROWDED_BUNDLES, group_of or {}
    network, pen, fraud = _network(is_crowded), Pen(case, bundles, is_crowded, leads), fraud_by_party(case)
    amounts = np.array([case.ledger.graph.amount[bundle.rows].sum() for bundle in bundles])
    chances = case.state.chance(np.array([bundle.rows[0] for bundle in bundles], np.intp))
    weights = _importance(case, places, bundles, amounts * chances, marked)
    for entity, (x, y) in places.items():
        rank = weights[entity] + (10 + np.log1p(float(fraud[entity])) if entity in fraud else 0)
        network.add_node(str(entity), " ", x=x, y=y, rank=rank, **_node(case, entity, fraud.get(entity), is_crowded))
    for bundle, chance in zip(bundles, chances.tolist(), strict=True):
        own, other = group_of.get(bundle.source), group_of.get(bundle.target)
        in_ring = own is not None and own == other and own < rings
        style = pen.line(bundle, chance, marked == bundle.rows[0], in_ring, own != other)
        network.add_edge(str(bundle.source), str(bundle.target), id=f"{bundle.source}>{bundle.target}", **style)
    _further_parties(case, network, places, bundles, marked)
    return network


def _importance(
    case: Case, places: Places, bundles: list[Bundle], at_stake: Floats, marked: int | None
) -> dict[int, float]:
    """Whose name comes first: the marked transaction's parties, those found corrupt, and then by stake and activity."""
    state, drawn = case.state, np.fromiter(places, np.intp, len(places))
    weight = np.zeros(state.graph.entity_count)
    for bundle, amount in zip(bundles, at_stake, strict=True):
        weight[[bundle.source, bundle.target]] += amount
    degree = state.graph.degree[drawn]
    ranks = weight[drawn] / (weight.max() or 1) + degree / max(1, degree.max(initial=0)) + 2 * state.corrupt[drawn]
    ranks += state.belief[drawn] ** 2 + 9 * np.isin(drawn, [] if marked is None else state.graph.involved(marked))
    return dict(zip(places, ranks.round(4).tolist(), strict=True))


def _node(case: Case, entity: int, fraud: Decimal | None, is_crowded: bool) -> dict[str, Any]:
    name, status, degree = case.ledger.label(entity), case.state.status(entity), int(case.ledger.graph.degree[entity])
    belief = float(case.state.belief[entity]) * bool(case.state.beliefs.judged[entity])
    size, aside = min(20, 4 + 0.9 * degree**0.5) if is_crowded else 9, ""
    if status is None:
        kind, shape, colour, size = "risk", "dot", _risk_colour(belief), size + 6 * belief
        aside = risk_percent(belief) if belief and (not is_crowded or belief >= 0.3) else ""
    elif status:
        kind, shape, colour, size = "corrupt", "diamond", FRAUD, size + 8
    else:
        kind, shape, colour, size = "legitimate", "square", CLEARED + "90", min(size, 7)
    fill = {"background": colour, "border": GREY if status is None else colour}
    picked = {**fill, "border": ACCENT}
    return {
        "name": name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…",
        "aside": f"fraud of {money(fraud, case.ledger.currency, whole=True)}" if fraud and not status else aside,
        "title": "\n".join(filter(None, [name, standing(case.casework, entity), counted(degree, "transaction")])),
        "kind": kind,
        "has_fraud": fraud is not None and not status,
        "shape": shape,
        "size": round(size, 1),
        "color": {**fill, "highlight": picked, "hover": picked},
    }


def _further_parties(case: Case, network: Network, places: Places, bundles: list[Bundle], marked: int | None) -> None:
    """A dotted line joins an approver or the like to the payee: for the marked transaction, and for each fraud."""
    ledger, shown = case.ledger, {(bundle.source, bundle.target) for bundle in bundles}
    rows = [
        row for row in (*case.casework.results.fraud, marked) if row is not None and ledger.graph.ends(row) in shown
    ]
    for role, parties in ledger.graph.further.items():
        for (party, payee), row in {(int(parties[row]), ledger.graph.ends(row)[1]): row for row in rows}.items():
            if party in places:
                title = f"{ledger.label(party)} is the {role_in_words(role)} of {ledger.transaction_id(row)}"
                style = {"row": row, "kind": "further", "title": title, "color": ACCENT if row == marked else GREY}
                style |= {"dashes": [1, 5], "width": 2, "arrows": "", "smooth": False}
                network.add_edge(str(party), str(payee), id=f"{party}~{payee}~{role}", **style)


def bubbles(case: Case, atlas: Atlas, group_of: Indices) -> Network:
    network, state, at_stake = _network(is_crowded=True), case.state, exposure.exposure(case.state)
    stakes = np.array([at_stake[members].sum() / len(state.graph.roles) for members in atlas.groups.members])
    fraud, currency = Counter[int](), case.ledger.currency
    for entity in fraud_by_party(case):
        fraud[int(group_of[entity])] += 1
    for at, (members, stake, (x, y)) in enumerate(
        zip(atlas.groups.members, stakes, atlas.centres.tolist(), strict=True)
    ):
        leader, are_rings = case.ledger.label(members[at_stake[members].argmax()]), at < atlas.groups.rings
        name = f"{leader[:LONGEST_NAME]} and {len(members) - 1:,} more"
        name = f"Rings: {counted(len(members), 'entity', 'entities')}" if are_rings else name
        found, expected = f"fraud found with {fraud[at]:,}" * bool(fraud[at]), f"{about(stake, currency)} at stake"
        fill = {"background": _risk_colour(state.belief[members].mean()), "border": RING if are_rings else GREY}
        style = {
            "name": name,
            "aside": found or expected,
            "title": f"{name}\n{'; '.join(filter(None, [f'About {expected}', found]))}.\nClick to open.",
            "kind": "risk",
            "has_fraud": bool(found),
            "shape": "dot",
            "size": (size := BUBBLE_RADIUS * (0.14 + 0.8 * (stake / (stakes.max() or 1)) ** 0.5)),
            "color": {**fill, "highlight": fill, "hover": fill},
            "borderWidth": 5 if are_rings else 1,
        }
        network.add_node(f"g{at}", " ", x=x, y=y, rank=size + 100 * bool(found or are_rings), **style)
    _between_bubbles(case, network, group_of)
    return network


def _between_bubbles(case: Case, network: Network, group_of: Indices) -> None:
    graph = case.ledger.graph
    payers, payees = group_of[graph.source], group_of[graph.target]
    crosses = (payers != payees) & (payers >= 0) & (payees >= 0)
    paid = sparse.coo_array((graph.amount[crosses], (payers[crosses], payees[crosses])), (group_of.max() + 1,) * 2)
    paid.sum_duplicates()
    for link in top(paid.data, BUBBLE_LINKS).tolist():
        ends, width = (f"g{paid.row[link]}", f"g{paid.col[link]}"), 1 + 8 * paid.data[link] / (paid.data.max() or 1)
        title = f"{money(paid.data[link], case.ledger.currency, whole=True)} paid from one group to the other"
        style = {"width": width, "color": GREY + "50", "smooth": CURVED, "title": title}
        network.add_edge(*ends, id=">".join(ends), arrows={"to": {"enabled": True, "scaleFactor": 1}}, **style)


def _risk_colour(risk: float) -> str:
    return _blend(_LOW_RISK, AMBER, min(1, 2 * risk) ** 0.8)


def _blend(low: str, high: str, share: float) -> str:
    start, end = (bytes.fromhex(colour[1:]) for colour in (low, high))
    return "#" + bytes(round(one + share * (other - one)) for one, other in zip(start, end, strict=True)).hex()
