"""The transaction in hand: why it is worth auditing, and the controls that record its outcome."""

from pathlib import Path

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import leads_of
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import money
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.investigate import ended, risk_details
from bayesprobe._ui.investigate.outcome_buttons import KEYS, Controls
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording.estimates import about
from bayesprobe._wording.models import role_title
from bayesprobe._wording.reasons import reason
from bayesprobe._wording.risks import risk_in_brief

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
    choice = next((choice for choice in case.queue if choice.row == row), None)
    worth = f"Worth {about(case.state.expected(slice(row, row + 1))[0], ledger.currency)}"
    if choice and choice.learning >= 0.01:
        worth += f" on average, plus {about(choice.learning, ledger.currency)} in leads"
    why = reason(ledger, case.state, row, choice.role if choice else "", case.details.cost_unit)
    if row in case.casework.audits:
        why, worth = f"{tables.status_of(case, row)}, in log entry {case.casework.audits[row].number}.", ""
    elif case.state.left_out[row]:
        why, worth = f"{tables.status_of(case, row)}. If you audit it all the same, its outcome counts.", ""
    sides = zip(ledger.graph.roles, ledger.graph.parties(row), strict=True)
    payer, payee, *further = (_party(case, role, entity) for role, entity in sides if entity != NOBODY)
    arrow = tag("div", money(ledger.graph.amount[row], ledger.currency), tag("span", "⟶"), css="bp-arrow")
    own_values = tables.own_values(ledger.transactions, row)
    own = " · ".join(f"{header}: {value}" for header, value in own_values.items() if header not in ledger.graph.further)
    name = tag("span", ledger.transaction_id(row), data_testid="transaction")
    heading = tag("span", f"{_heading(case, card, view.user.name)}: ", name, css="bp-strong")
    text.show(
        tag("div", heading, tag("span", worth, css="bp-small"), css="bp-card-head"),
        tag("div", payer, arrow, payee, css="bp-parties"),
        tag("div", *further, css="bp-further" if ledger.graph.further else ""),
        tag("p", why, css="bp-reason"),
        tag("p", own or "\xa0", css="bp-small bp-own", title=own),
    )


def _party(case: Case, role: str, entity: int) -> Html:
    flags = [f"⚑ {lead.label}" for lead in leads_of(case.ledger, entity)]
    basis = " · ".join([risk_in_brief(case.casework, entity), *flags])
    return tag(
        "div",
        tag("span", f"{role_title(role)} · {tables.belief_in(case, entity)}", css="bp-small"),
        tag("strong", case.ledger.label(entity), title=case.ledger.label(entity)),
        tag("span", basis, css="bp-small bp-basis", title=basis),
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
