"""What is drawn, as pyvis's nodes and edges. Names go beside them as plain data, for graph.js to place."""

import json
from typing import Any

import numpy as np
from pyvis.network import Network

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import NOBODY, Floats
from bayesprobe._numbers import counted, money, percent, risk_percent
from bayesprobe._ui import tables
from bayesprobe._ui.charts import ACCENT, AMBER, CLEARED, ERROR, FRAUD, GREY, RING
from bayesprobe._ui.network.atlas import BUBBLE_RADIUS, Atlas
from bayesprobe._ui.network.layout import Places
from bayesprobe._ui.network.selection import Bundle
from bayesprobe._wording.estimates import about
from bayesprobe._wording.models import role_in_words
from bayesprobe._work import exposure
from bayesprobe._work.events import Verdict

UNCROWDED_BUNDLES = 60
BUBBLE_LINKS = 120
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
            "smooth": not is_crowded and {"type": "curvedCW", "roundness": 0.12},
            "arrowStrikethrough": False,
        },
    }
    network.set_options(json.dumps(options))
    return network


def entities(
    case: Case, places: Places, bundles: list[Bundle], marked: int | None, atlas: Atlas | None = None
) -> Network:
    is_crowded = len(bundles) > UNCROWDED_BUNDLES
    network, graph = _network(is_crowded), case.ledger.graph
    group_of = (
        {entity: at for at, members in enumerate(atlas.groups.members) for entity in members.tolist()} if atlas else {}
    )
    rings = atlas.groups.rings if atlas else 0
    amounts = np.array([graph.amount[bundle.rows].sum() for bundle in bundles])
    chances = case.state.chance(np.array([bundle.rows[0] for bundle in bundles], np.intp))
    weights = _importance(case, places, bundles, amounts * chances, marked)
    for entity, (x, y) in places.items():
        network.add_node(str(entity), " ", x=x, y=y, rank=weights[entity], **_node(case, entity, is_crowded))
    widths = 1 + (3 if is_crowded else 5) * np.sqrt(amounts / (amounts.max(initial=0) or 1))
    implied = case.state.beliefs.settled(np.array([bundle.rows[0] for bundle in bundles], np.intp))[0]
    for bundle, amount, chance, width, is_implied in zip(bundles, amounts, chances, widths, implied, strict=True):
        own, other = group_of.get(bundle.source), group_of.get(bundle.target)
        in_ring = own is not None and own == other and own < rings
        style = _edge(case, bundle, float(amount), float(chance), bool(is_implied), is_crowded)
        _place_in_picture(style, float(width), in_ring, own != other, marked == bundle.rows[0], is_crowded)
        network.add_edge(str(bundle.source), str(bundle.target), id=f"{bundle.source}>{bundle.target}", **style)
    _further_parties(case, network, places, bundles, marked, is_crowded)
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


def _node(case: Case, entity: int, is_crowded: bool) -> dict[str, Any]:
    name, status, belief = case.ledger.label(entity), case.state.status(entity), float(case.state.belief[entity])
    degree, risk = int(case.ledger.graph.degree[entity]), ""
    size = min(20, 4 + 0.9 * degree**0.5) if is_crowded else 9
    if status is None:
        shape, colour, risk = "dot", _blend(_LOW_RISK, AMBER, min(1, 2 * belief) ** 0.8), risk_percent(belief)
        size += 6 * belief
    else:
        shape, size, colour = ("diamond", size + 8, FRAUD) if status else ("square", size, CLEARED)
    fill = {"background": colour, "border": GREY if status is None else colour}
    picked = {**fill, "border": ACCENT}
    return {
        "name": name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…",
        "aside": risk if not is_crowded or belief >= 0.3 else "",
        "title": f"{name}\n{tables.belief_in(case, entity)}, {counted(degree, 'transaction')}",
        "shape": shape,
        "size": round(size, 1),
        "color": {**fill, "highlight": picked, "hover": picked},
    }


def _edge(
    case: Case, bundle: Bundle, amount: float, chance: float, is_implied: bool, is_crowded: bool
) -> dict[str, Any]:
    ledger, rows = case.ledger, bundle.rows
    verdicts = [case.verdicts[row] for row in rows[case.state.audited[rows]].tolist()]
    colour, dashes = None, list[int]()
    errors = len(case.state.beliefs.errors.intersection(rows.tolist()))
    if verdicts.count(Verdict.IMPROPER) > errors:
        colour = FRAUD
    elif errors:
        colour, dashes = ERROR, [16, 4]
    elif is_implied and len(verdicts) < len(rows):
        colour, dashes = FRAUD, [9, 6]
    elif verdicts:
        colour, dashes = (CLEARED, [2, 6]) if Verdict.PROPER in verdicts else (AMBER, [12, 5, 2, 5])
    first = ledger.transaction_id(rows[0])
    what = first if len(rows) == 1 else counted(len(rows), "transaction")
    which = f" for {first}" if len(rows) > 1 and case.state.model.transaction_signals else ""
    lines = [
        f"{ledger.label(bundle.source)} → {ledger.label(bundle.target)}",
        f"{what}, {money(amount, ledger.currency)}",
        f"Chance of fraud {percent(chance)}{which}; {len(verdicts)} audited",
    ]
    count = f"×{len(rows)}" if len(rows) > 1 and not is_crowded else " "
    return {"row": int(rows[0]), "label": count, "title": "\n".join(lines), "dashes": dashes or False, "color": colour}


def _place_in_picture(
    style: dict[str, Any], width: float, in_ring: bool, crosses: bool, is_marked: bool, is_crowded: bool
) -> None:
    """Links between groups fade, so that the groups show. What an audit found, and a ring, never do."""
    matters = bool(style["color"]) or in_ring or is_marked
    faint = "1c" if crosses and is_crowded else "70"
    colour = ACCENT if is_marked else style["color"] or (RING if in_ring else GREY + faint)
    if is_marked:
        style["label"] = " "
    style["color"] = {"color": colour, "highlight": colour[:7], "hover": colour[:7]}
    style["width"] = round(width + (2.5 if matters and is_crowded else 0), 1)
    style["arrows"] = {"to": {"enabled": (matters or not is_crowded) and not is_marked, "scaleFactor": 0.55}}
    style["smooth"] = not (is_crowded or is_marked) and {"enabled": True, "type": "curvedCW", "roundness": 0.12}


def _further_parties(
    case: Case, network: Network, places: Places, bundles: list[Bundle], marked: int | None, is_crowded: bool
) -> None:
    """A dotted line joins an approver or the like to the payee. In a crowd, only where it bears on fraud."""
    graph, drawn = case.ledger.graph, set()
    for role, parties in graph.further.items():
        for bundle in bundles:
            for row in (
                bundle.rows.tolist()
                if not is_crowded or case.state.audited[bundle.rows[-1]] or marked == bundle.rows[0]
                else ()
            ):
                is_fraud = case.verdicts.get(row) is Verdict.IMPROPER and row not in case.state.beliefs.errors
                party, matters = int(parties[row]), row == marked or is_fraud
                if (
                    party != NOBODY
                    and party in places
                    and (party, bundle.target) not in drawn
                    and (matters or not is_crowded)
                ):
                    drawn.add((party, bundle.target))
                    colour = ACCENT if row == marked else FRAUD if matters else GREY
                    title = (
                        f"{case.ledger.label(party)} is the {role_in_words(role)} of {case.ledger.transaction_id(row)}"
                    )
                    style = {
                        "row": row,
                        "title": title,
                        "color": colour,
                        "dashes": [1, 5],
                        "width": 2,
                        "arrows": "",
                        "smooth": False,
                    }
                    network.add_edge(str(party), str(bundle.target), id=f"{party}~{bundle.target}", **style)


def bubbles(case: Case, atlas: Atlas) -> Network:
    network, state, at_stake = _network(is_crowded=True), case.state, exposure.exposure(case.state)
    stakes = np.array([at_stake[members].sum() / len(state.graph.roles) for members in atlas.groups.members])
    risks = np.array([state.belief[members].mean() for members in atlas.groups.members])
    for at, (members, stake, (x, y)) in enumerate(
        zip(atlas.groups.members, stakes, atlas.centres.tolist(), strict=True)
    ):
        corrupt, leader = int(state.corrupt[members].sum()), case.ledger.label(members[at_stake[members].argmax()])
        name = (
            f"Rings: {counted(len(members), 'entity', 'entities')}"
            if at < atlas.groups.rings
            else f"{leader[:LONGEST_NAME]} and {len(members) - 1:,} more"
        )
        title = (
            f"{name}\nAbout {about(stake, case.ledger.currency)} of fraud at stake; {corrupt:,} found "
            "corrupt.\nClick to open."
        )
        colour = _blend(_LOW_RISK, AMBER, min(1, 2 * risks[at]) ** 0.8)
        fill = {"background": colour, "border": FRAUD if corrupt else RING if at < atlas.groups.rings else GREY}
        size = BUBBLE_RADIUS * (0.14 + 0.8 * (stake / (stakes.max() or 1)) ** 0.5)
        is_marked = corrupt or at < atlas.groups.rings
        style = {
            "shape": "dot",
            "size": size,
            "color": {**fill, "highlight": fill, "hover": fill},
            "borderWidth": 5 if is_marked else 1,
        }
        aside = f"{about(stake, case.ledger.currency)} at stake" + (f", {corrupt:,} ◆" if corrupt else "")
        network.add_node(
            f"g{at}", " ", x=x, y=y, name=name, aside=aside, rank=size + 100 * bool(is_marked), title=title, **style
        )
    between = atlas.between.tocoo() if atlas.between is not None else None
    for link in np.argsort(-between.data)[: 2 * BUBBLE_LINKS].tolist() if between is not None else ():
        if between is not None and between.row[link] < between.col[link]:
            ends, width = (
                (f"g{between.row[link]}", f"g{between.col[link]}"),
                1 + 12 * between.data[link] / between.data.max(),
            )
            network.add_edge(
                *ends, id="-".join(ends), width=width, color=GREY + "40", arrows="", title="Payments between groups"
            )
    return network


def _blend(low: str, high: str, share: float) -> str:
    start, end = (bytes.fromhex(colour[1:]) for colour in (low, high))
    return "#" + bytes(round(one + share * (other - one)) for one, other in zip(start, end, strict=True)).hex()
