"""The transaction in hand: why it is worth auditing, and the controls that record its outcome."""

from pathlib import Path

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_at, leads_of
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import money
from bayesprobe._policies.base import Choice
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.investigate import ended, risk_details
from bayesprobe._ui.investigate.outcome_buttons import KEYS, Controls
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording.models import role_title
from bayesprobe._wording.results import in_a_sentence, risk_or_finding
from bayesprobe._wording.why import Why, chance_in_words, why

_HOTKEYS = (Path(__file__).parents[1] / "static" / "hotkeys.js").read_text("utf-8")


def current(view: session.View) -> Card | None:
    """The transaction changes only when this analyst acts, never under their hand because a colleague did."""
    case, kept = view.case, session.of_case(view.case.id)
    held = kept.get("card") if view.can_edit else None
    if held and held.row < case.ledger.graph.row_count:
        is_suggested = case.advice is not None and case.advice.row == held.row
        kept["card"] = Card.of(case, held.row)._replace(advice=case.advice if is_suggested else held.advice)
    else:
        kept["card"] = case.advice and Card.of(case, case.advice.row)
    return kept["card"]


def choose(case: Case, row: int) -> None:
    session.of_case(case.id)["card"] = Card.of(case, row)


def _back_to_suggestion(case_id: str) -> None:
    session.of_case(case_id).pop("card", None)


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
        st.components.v2.component("hotkeys", js=_HOTKEYS)(key="keys", data={"keys": KEYS, "jumps": jumps, "to": to})


def _heading(case: Case, card: Card, user: str) -> str:
    audit, claim = case.casework.audits.get(card.row), case.casework.claims.get(card.row)
    if audit:
        return f"Already recorded by {audit.author}"
    if claim:
        return "Your claimed audit" if claim.author == user else f"Claimed by {claim.author}"
    if case.casework.is_sampled(card.row):
        return "Sampled audit"
    if case.advice and case.advice.row == card.row:
        return "Suggested audit"
    return "No longer the top suggestion" if card.was_suggested else "Your own choice"


def _describe(view: session.View, card: Card) -> None:
    case, ledger, row = view.case, view.case.ledger, card.row
    said, aside = _lead(case, row)
    name = tag("span", ledger.transaction_id(row), data_testid="transaction")
    heading = tag("span", f"{_heading(case, card, view.user.name)}: ", name, css="bp-strong")
    on_the_row = leads_at(ledger, row)
    others = [tag("span", f"⚑ {lead.headline}", css="bp-flag") for lead in on_the_row if lead.flag != said.flag]
    lead = tag("p", tag("strong", f"{said.headline}. "), f"{said.because} {said.check} ", *others, css="bp-reason")
    roles = [role for role, entity in enumerate(ledger.graph.parties(row)) if entity != NOBODY]
    payer, payee, *further = (_party(case, row, role, {each.flag for each in on_the_row}) for role in roles)
    arrow = tag("div", money(ledger.graph.amount[row], ledger.currency), tag("span", "⟶"), css="bp-arrow")
    own_values = tables.own_values(ledger.transactions, row)
    own = " · ".join(f"{header}: {value}" for header, value in own_values.items() if header not in ledger.graph.further)
    text.show(
        tag(
            "div",
            tag("div", heading, tag("span", aside, css="bp-small"), css="bp-card-head"),
            lead,
            tag("div", payer, arrow, payee, css="bp-parties"),
            *(tag("div", party, css="bp-further") for party in further),
            tag("p", own, css="bp-small bp-own", title=own),
            css="bp-audit",
        )
    )


def _lead(case: Case, row: int) -> tuple[Why, str]:
    """Why to audit it, and its chance and cost."""
    if row in case.casework.audits:
        return Why(tables.status_of(case, row), f"See log entry {case.casework.audits[row].number}."), ""
    if case.state.left_out[row]:
        return Why(tables.status_of(case, row), "If you audit it all the same, its outcome counts."), ""
    choice, costs = next((each for each in case.queue if each.row == row), Choice(row)), case.ledger.graph.cost
    cost = f" · costs {case.cost(costs[row])}" if np.any(costs != 1) else ""
    return why(case.casework, choice), chance_in_words(case.casework, row) + cost


def _party(case: Case, row: int, role: int, said_already: set[str]) -> Html:
    """A party that the rule ignores has only its name, and any finding on it."""
    ledger, state = case.ledger, case.state
    entity, is_judged = ledger.graph.parties(row)[role], role in state.beliefs.rule.relevant
    stands = risk_or_finding(case.casework, entity) if is_judged or state.known[entity] else ""
    found = in_a_sentence(case.casework.results.of_party(entity))
    leads = [lead for lead in leads_of(ledger, entity) if is_judged and lead.flag not in said_already]
    return tag(
        "div",
        tag("span", role_title(ledger.graph.roles[role]), css="bp-small"),
        tag("strong", ledger.label(entity)),
        tag("span", f"{stands[:1].upper()}{stands[1:]}. {found}" if stands else "", css="bp-small"),
        *(tag("span", f"⚑ {lead.label}", css="bp-small bp-party-flag") for lead in leads),
        css="bp-party",
    )


def _controls(view: session.View, card: Card) -> None:
    case, controls = view.case, Controls(view, card)
    controls.show()
    with st.container(horizontal=True, vertical_alignment="center"):
        controls.show_others()
        if case.advice is None or case.advice.row != card.row:
            st.button(
                "Go to the suggestion", "to-suggestion", type="primary", on_click=_back_to_suggestion, args=(case.id,)
            )
