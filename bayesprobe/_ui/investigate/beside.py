"""Beside the audit card: the evidence for each of its red flags, and what surrounds it."""

from functools import partial

import streamlit as st

from bayesprobe._flags import RowLead, leads_at
from bayesprobe._policies.base import Choice
from bayesprobe._ui import session, text, timeline, widgets
from bayesprobe._ui.flags import dismissing, evidence
from bayesprobe._ui.investigate import neighbourhood
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.network.star import many_side
from bayesprobe._wording.why import counting_flags, flag_detail, why

TABS_HEIGHT = 55


def show(view: session.View, card: Card | None) -> None:
    leads = leads_at(view.case.ledger, card.row) if card else []
    if card is None or not leads:
        _surroundings(view, card, neighbourhood.HEIGHT)
        return
    label = "Network" if many_side(view.case) is None else "Payments"
    around = {label: partial(_surroundings, view, card, neighbourhood.HEIGHT - TABS_HEIGHT)}
    flags = {f"⚑ {lead.headline}": partial(_flag, view, lead) for lead in leads}
    parts = flags | around if counting_flags(view.case.casework, card.row) else around | flags
    widgets.tabs(parts, key=f"beside-{view.case.id}-{card.row}-{len(parts)}")


def _flag(view: session.View, lead: RowLead) -> None:
    case = view.case
    row = lead.hit.row
    if why(case.casework, Choice(row)).flag != lead.flag:  # or the card has said it
        text.paragraph(f"{flag_detail(case.casework, lead.flag, lead.hit)} {lead.check}")
    evidence.show(case, lead.flag, lead.hit, "card-evidence")
    if view.can_edit and row not in case.casework.audits:
        ask = partial(dismissing.ask, case.id, lead.flag, lead.hit)
        st.button("Dismiss this flag…", f"dismiss-{case.id}-{lead.flag}-{row}", on_click=ask, type="tertiary")


def _surroundings(view: session.View, card: Card | None, height: int) -> None:
    """Draws the graph. With one payer that would only show its other payees, so the payee's payments are drawn."""
    side = many_side(view.case)
    if card is None or side is None:
        neighbourhood.show(view, card, height)
        return
    party = view.case.ledger.graph.parties(card.row)[side]
    text.paragraph(f"Every transaction with {view.case.ledger.label(party)}", "bp-label")
    timeline.of_entity(view.case, party, card.row, height)
