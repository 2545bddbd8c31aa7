"""The transaction in hand: why it is worth auditing, and the controls that record its outcome."""

from functools import partial

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at, leads_of
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import money
from bayesprobe._policies.base import Choice
from bayesprobe._ui import session, tables, text, widgets
from bayesprobe._ui.investigate import ended, risk_details
from bayesprobe._ui.investigate.outcome_buttons import KEYS, Controls
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording.lists import capitalised
from bayesprobe._wording.models import role_title
from bayesprobe._wording.results import in_a_sentence, risk_or_finding
from bayesprobe._wording.why import Why, chance_in_words, why


def current(view: session.View) -> Card | None:
    """The transaction in hand. It changes only when this analyst acts, never because a colleague did."""
    case = view.case
    kept = session.of_case(case.id)
    earlier = kept.get("card") if view.can_edit else None
    if earlier and earlier.row < case.ledger.graph.row_count:
        is_suggested = case.advice is not None and case.advice.row == earlier.row
        kept["card"] = Card.of(case, earlier.row)._replace(advice=case.advice if is_suggested else earlier.advice)
    else:
        kept["card"] = case.advice and Card.of(case, case.advice.row)
    return kept["card"]


def choose(case: Case, row: int) -> None:
    session.of_case(case.id)["card"] = Card.of(case, row)


def show(view: session.View, card: Card | None) -> None:
    with st.container(border=True, key="card"):
        if card is None:
            ended.show(view)
        elif view.can_edit:
            _describe(view, card)
            _controls(view, card)
        else:
            _describe(view, card)
            text.callout("This case is archived." if view.case.archived else "You may view this case, not change it.")
            risk_details.button(view.case, card.row)
    jumps, to = session.of_case(view.case.id).get("jump", (0, ""))
    with st.container(key="hotkeys"):
        widgets.script("hotkeys")(key="keys", data={"keys": KEYS, "jumps": jumps, "to": to})


def _heading(case: Case, card: Card, user: str) -> str:
    if audit := case.casework.audits.get(card.row):
        return f"Already recorded by {audit.author}"
    if claim := case.casework.claims.get(card.row):
        return "Your claimed audit" if claim.author == user else f"Claimed by {claim.author}"
    if case.casework.is_sampled(card.row):
        return "Sampled audit"
    if case.advice and case.advice.row == card.row:
        return "Suggested audit"
    return "No longer the top suggestion" if card.was_suggested else "Your own choice"


def _describe(view: session.View, card: Card) -> None:
    ledger = view.case.ledger
    row = card.row
    reason, aside = _reason_and_aside(view.case, row)
    name = tag("span", ledger.transaction_id(row), data_testid="transaction")
    heading = tag("span", f"{_heading(view.case, card, view.user.name)}: ", name, css="bp-strong")
    leads = leads_at(ledger, row)
    other_flags = [tag("span", f"⚑ {lead.headline}", css="bp-flag") for lead in leads if lead.flag != reason.flag]
    explanation = tag("strong", f"{reason.headline}. "), f"{reason.because} {reason.check} "
    roles = [role for role, entity in enumerate(ledger.graph.parties(row)) if entity != NOBODY]
    payer, payee, *further = (_party(view.case, row, role, {lead.flag for lead in leads}) for role in roles)
    arrow = tag("div", money(ledger.graph.amount[row], ledger.currency), tag("span", "⟶"), css="bp-arrow")
    facts = " · ".join(f"{header}: {value}" for header, value in tables.own_facts(ledger, row).items())
    parts = [
        tag("div", heading, text.small(aside), css="bp-card-head"),
        tag("p", *explanation, *other_flags, css="bp-reason"),
        tag("div", payer, arrow, payee, css="bp-parties"),
        *(tag("div", party, css="bp-further") for party in further),
        tag("p", facts, css="bp-small bp-own", title=facts),
    ]
    text.show(tag("div", *parts, css="bp-audit"))


def _reason_and_aside(case: Case, row: int) -> tuple[Why, str]:
    """Why to audit the transaction, and its chance and cost."""
    if row in case.casework.audits:
        return Why(tables.status_of(case, row), f"See log entry {case.casework.audits[row].number}."), ""
    if case.state.left_out[row]:
        return Why(tables.status_of(case, row), "If you audit it all the same, its outcome counts."), ""
    choice = next((queued for queued in case.queue if queued.row == row), Choice(row))
    costs = case.ledger.graph.cost
    cost = f" · costs {case.cost(costs[row])}" if np.any(costs != 1) else ""
    return why(case.casework, choice), chance_in_words(case.casework, row) + cost


def _party(case: Case, row: int, role: int, flags_shown: set[str]) -> Html:
    """One party's box. A party that the rule ignores has only its name, and any finding on it."""
    entity = case.ledger.graph.parties(row)[role]
    is_judged = role in case.state.beliefs.rule.relevant
    standing = risk_or_finding(case.casework, entity) if is_judged or case.state.known[entity] else ""
    results = in_a_sentence(case.casework.results.of_party(entity))
    leads = [lead for lead in leads_of(case.ledger, entity) if is_judged and lead.flag not in flags_shown]
    return tag(
        "div",
        text.small(role_title(case.ledger.graph.roles[role])),
        tag("strong", case.ledger.label(entity)),
        text.small(f"{capitalised(standing)}. {results}" if standing else ""),
        *(tag("span", f"⚑ {lead.label}", css="bp-small bp-party-flag") for lead in leads),
        css="bp-party",
    )


def _controls(view: session.View, card: Card) -> None:
    case = view.case
    controls = Controls(view, card)
    controls.show()
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.show_others()
        if case.advice is None or case.advice.row != card.row:
            put_down = partial(session.of_case(case.id).pop, "card", None)
            st.button("Go to the suggestion", "to-suggestion", type="primary", on_click=put_down)
