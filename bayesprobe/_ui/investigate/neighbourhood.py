"""The graph beside the audit card."""

import numpy as np

from bayesprobe._numbers import counted
from bayesprobe._ui import session, text
from bayesprobe._ui.investigate import audit_card
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.network import canvas, details, drawing, layout, selection

HEIGHT = 380
EACH_SIDE = 5
FINAL_ENTITIES = 16


def show(view: session.View, card: Card | None, height: int) -> None:
    case = view.case
    graph = case.ledger.graph
    if card is None:
        among = case.state.audited if case.state.steps else case.state.open
        entities = selection.most_relevant(case, among, FINAL_ENTITIES)
        bundles = selection.bundles(case, entities)
        places = layout.spread(entities, bundles)
        caption = "The entities with the most at stake."
    else:
        source, target = parties = graph.ends(card.row)
        further = [party for party in graph.involved(card.row) if party not in parties]
        in_scope = ~case.state.left_out
        left = selection.neighbours(case, source, EACH_SIDE, in_scope, besides=[*parties, *further])
        right = selection.neighbours(case, target, EACH_SIDE, in_scope, besides=[*parties, *further, *left])
        places = layout.fans(source, target, left, right, further)
        near = selection.bundles(case, list(places), first=card.row)
        bundles = [bundle for bundle in near if {bundle.source, bundle.target} & set(parties)]
        others = np.unique(np.concatenate([graph.counterparties(party, graph.rows_at(party)) for party in parties]))
        count = counted(len(np.setdiff1d(others, parties)), "other counterparty", "other counterparties")
        caption = f"Showing {len(left) + len(right)} of their {count}. Click one, or a transaction, for details."

    def clicked(click: canvas.Click) -> None:
        if click.entity is not None:
            session.open_dialog("Entity", details.entity, view, click.entity)
        elif click.row is not None and view.can_edit:
            audit_card.choose(case, click.row)

    row = card and card.row
    words = "Suggested" if case.advice and case.advice.row == row else "In hand"
    mark = None if row is None else canvas.Mark.of(graph, row, words)
    network = drawing.entities(case, places, bundles, row)
    canvas.show(network, "nearby", f"{case.id}-{sorted(places.items())}-{height}", height, clicked, mark)
    text.paragraph(caption, "bp-small")
