"""With one payer, the network is only a star. Its payees are charted instead, by what they were paid and their risk."""

from collections.abc import Callable
from html import escape

import numpy as np
import plotly.graph_objects as go

from bayesprobe._cases.case import Case
from bayesprobe._flags import flags_of
from bayesprobe._network.graph import Flags, Floats, Graph, Indices, sums, top
from bayesprobe._network.lone_parties import lone_roles
from bayesprobe._numbers import counted, money
from bayesprobe._ui import charts, text
from bayesprobe._ui.network.selection import fraud_by_party
from bayesprobe._wording.results import standing
from bayesprobe._work.results import Result

FEWEST_POINTS, MOST_POINTS = 12, 3_000
LOWEST_RISK = 0.001  # both scales are logarithmic, so any lower risk is drawn here
NAMED = 8
_LABEL_ROOM = 0.17, 0.05  # of the chart's width and height
_POINTER = {"ax": 0, "ay": -24, "standoff": 5, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": charts.GREY}


def many_side(case: Case) -> int | None:
    """The role of the star's points, which is 1 for payees and 0 for payers. None if it is no star."""
    side = case.ledger.graph.derived(_many_side)
    return side if side in case.state.beliefs.rule.relevant else None


def _many_side(graph: Graph) -> int | None:
    for side in (1, 0):
        has_a_hub = 1 - side in graph.derived(lone_roles)
        if has_a_hub and np.count_nonzero(np.bincount(graph.by_role[side])) >= FEWEST_POINTS:
            return side
    return None


def show(case: Case, side: int, passing: Flags, height: int, on_pick: Callable[[int], None]) -> None:
    ledger, state, parties = case.ledger, case.state, case.ledger.graph.by_role[side]
    paid = sums(parties, ledger.graph.amount * passing, ledger.graph.entity_count)
    kinds, is_paid = _kinds(case, side), paid > 0
    matters = np.logical_or.reduce([has for name, has, _ in kinds if name not in ("Red flag", "Others")])
    drawn = top((paid * (state.belief + 1e-3) + matters * paid.max()) * is_paid, min(MOST_POINTS, int(is_paid.sum())))
    traces, left = [], drawn
    for name, has, marker in kinds:
        own, left = left[has[left]], left[~has[left]]
        if len(own):
            traces.append(_trace(case, name, own, paid, marker))
    noun = "payee" if side else "payer"
    across = {"type": "log", "dtick": 1, "title": charts.axis_title("Paid in all", ledger.currency)}
    up = {"title": f"The {noun}'s risk", "type": "log", "tickformat": ".1~%", "dtick": "D2"}
    names = _names(case, side, drawn, paid)
    legend = {**charts.LEGEND, "traceorder": "reversed"}
    charts.draw(traces[::-1], across, up, height, "star", on_pick, annotations=names, legend=legend, showlegend=True)
    hub = ledger.label(int(np.bincount(ledger.graph.by_role[1 - side]).argmax()))
    some = f"{len(drawn):,} of " * (len(drawn) < int(is_paid.sum()))
    text.paragraph(
        f"Showing {some}the {counted(int(is_paid.sum()), noun)} of {hub}. Click one for details.", "bp-small"
    )


def _kinds(case: Case, side: int) -> list[tuple[str, Flags, dict[str, object]]]:
    """Each party is drawn as the first kind that it is of."""
    state, parties = case.state, case.ledger.graph.by_role[side]

    def among(entities: Indices | list[int]) -> Flags:
        return np.isin(np.arange(state.graph.entity_count), entities)

    proper = [row for row, result in case.casework.results.by_row.items() if result is Result.PROPER]
    suggested = [parties[case.advice.row]] if case.advice else []
    return [
        ("Found corrupt", state.corrupt, {"symbol": "diamond", "color": charts.FRAUD, "size": 15}),
        ("Fraud found", among(list(fraud_by_party(case))), {"color": charts.FRAUD, "size": 14}),
        ("Suggested", among(suggested), {"symbol": "star", "color": charts.ACCENT, "size": 15}),
        (
            "Error found",
            among(parties[list(state.beliefs.errors)]),
            {"symbol": "triangle-up", "color": charts.ERROR, "size": 11},
        ),
        ("Some found proper", among(parties[proper]), {"symbol": "square-open", "color": charts.CLEARED}),
        (
            "Red flag",
            flags_of(case.ledger).telling.sum(axis=1) > 0,
            {"symbol": "circle-open", "color": charts.RING, "size": 7},
        ),
        ("Others", np.ones_like(state.corrupt), {"color": charts.GREY, "size": 5, "opacity": 0.5}),
    ]


def _trace(case: Case, name: str, entities: Indices, paid: Floats, marker: dict[str, object]) -> go.Scatter:
    ledger = case.ledger
    lines = (
        (ledger.label(each), money(paid[each], ledger.currency), standing(case.casework, each))
        for each in entities.tolist()
    )
    return go.Scatter(
        x=paid[entities],
        y=case.state.belief[entities].clip(LOWEST_RISK),
        customdata=entities.tolist(),
        text=["<br>".join(escape(line, quote=False) for line in each) for each in lines],
        mode="markers",
        marker=marker,
        unselected={"marker": {"opacity": marker.get("opacity", 1)}},
        name=name,
        cliponaxis=False,
        hovertemplate="%{text}<extra></extra>",
    )


def _names(case: Case, side: int, drawn: Indices, paid: Floats) -> list[dict[str, object]]:
    """Those with findings, the suggested one, and those with the most at stake or most risk, where there is room."""
    if not len(drawn):
        return []
    belief, fraud = case.state.belief, fraud_by_party(case)
    suggested = [case.ledger.graph.ends(case.advice.row)[side]] if case.advice else []
    wanted = [each for each in (*fraud, *np.flatnonzero(case.state.corrupt).tolist(), *suggested) if each in drawn]
    wanted += [each for by in (paid * belief, belief) for each in drawn[top(by[drawn], NAMED)].tolist()]
    places = np.log10([paid.clip(0.01), belief.clip(LOWEST_RISK)])
    room = np.array(_LABEL_ROOM) * np.ptp(places[:, drawn], axis=1).clip(0.3)
    placed: dict[int, Floats] = {}
    for entity in wanted:
        place = places[:, entity]
        if all(np.any(np.abs(place - other) > room) for other in placed.values()):
            placed[entity] = place
    labels = []
    for entity, (x, y) in placed.items():
        found = f" · fraud of {money(fraud[entity], case.ledger.currency, whole=True)}" if entity in fraud else ""
        words = escape(case.ledger.label(entity)[:26] + found, quote=False)
        labels.append({"x": x, "y": y, "text": words, **_POINTER})
    return labels
