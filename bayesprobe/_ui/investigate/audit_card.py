"""The transaction in hand: why it is worth auditing, and the controls that record its outcome."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from bayesprobe._advisor import Ending, ending
from bayesprobe._cases.case import Case
from bayesprobe._errors import ContradictionError
from bayesprobe._numbers import counted, money
from bayesprobe._policies import DEFAULT_POLICY
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.investigate import dialogs, outcome_dialogs
from bayesprobe._ui.investigate.recording import MAX_EVIDENCE, MAX_NOTE, Card, Outcome, record
from bayesprobe._ui.text import tag
from bayesprobe._wording.explain import reason
from bayesprobe._work import events
from bayesprobe._work.events import Finding

OUTCOMES = {
    "both": ("1", "Both corrupt", True, True),
    "payer": ("2", "Only payer", True, False),
    "payee": ("3", "Only payee", False, True),
    "neither": ("4", "Neither", False, False),
}
KEYS = {**{key: name for name, (key, *_) in OUTCOMES.items()}, "a": "practice", "d": "defer", "o": "other"}
_OTHER_HELP = "An inconclusive party, another cost, or a finding that contradicts an earlier one."
_CLAIM_HELP = "Reserve its cost while you work on it. The next best audit is then suggested."
_HOTKEYS = (Path(__file__).parents[1] / "static" / "hotkeys.js").read_text("utf-8")


def current(view: session.View) -> Card | None:
    """The transaction changes only when this analyst acts, never under their hand because a colleague did."""
    case, kept = view.case, session.of_case(view.case.id)
    held = kept.get("card") if view.can_edit else None
    if held:
        is_suggested = case.advice is not None and case.advice.row == held.row
        kept["card"] = Card.of(case, held.row)._replace(advice=case.advice if is_suggested else held.advice)
    else:
        kept["card"] = case.advice and Card.of(case, case.advice.row)
    return kept["card"]


def choose(case: Case, row: int) -> None:
    session.of_case(case.id)["card"] = Card.of(case, row)


def scroll_to(case_id: str, part: Literal["card", "drawer"]) -> None:
    kept = session.of_case(case_id)
    kept["jump"] = kept.get("jump", (0, ""))[0] + 1, part


def _show_pending(case_id: str) -> None:
    st.session_state["drawer"] = "Pending"
    scroll_to(case_id, "drawer")


def _back_to_suggestion(case_id: str) -> None:
    session.of_case(case_id).pop("card", None)


def show(view: session.View, card: Card | None) -> None:
    with st.container(border=True, key="card"):
        if card is None:
            _ended(view)
        elif view.can_edit:
            _describe(view, card)
            _controls(view, card)
        else:
            _describe(view, card)
            text.callout("This case is archived." if view.case.archived else "You may view this case, not change it.")
    jumps, to = session.of_case(view.case.id).get("jump", (0, ""))
    with st.container(key="hotkeys"):
        st.components.v2.component("hotkeys", js=_HOTKEYS)(key="keys", data={"keys": KEYS, "jumps": jumps, "to": to})


def _heading(case: Case, card: Card, user: str) -> str:
    audit, claim = case.casework.audits.get(card.row), case.casework.claims.get(card.row)
    if audit:
        return f"Already recorded by {audit.author}"
    if claim:
        return "Your claimed audit" if claim.author == user else f"Claimed by {claim.author}"
    if case.advice and case.advice.row == card.row:
        return "Suggested audit"
    return "No longer the top suggestion" if card.was_suggested else "Your own choice"


def _describe(view: session.View, card: Card) -> None:
    case, ledger, row = view.case, view.case.ledger, card.row
    choice = next((choice for choice in case.queue if choice.row == row), None)
    worth = f"Expected now: {money(ledger.graph.amount[row] * case.state.chance_of(row), ledger.currency, whole=True)}"
    if choice and choice.learning > 0:
        worth += f" · From what it reveals: {money(choice.learning, ledger.currency, whole=True)}"
    payer, payee = (
        tag(
            "div",
            tag("span", f"{side} · {tables.belief_in(case, entity)}", css="bp-small"),
            tag("strong", ledger.label(entity)),
            css="bp-party",
        )
        for side, entity in zip(("Payer", "Payee"), ledger.graph.ends(row), strict=True)
    )
    arrow = tag("div", money(ledger.graph.amount[row], ledger.currency), tag("span", "⟶"), css="bp-arrow")
    own = " · ".join(f"{header}: {value}" for header, value in tables.own_values(ledger.transactions, row).items())
    why = reason(ledger, case.state, row, choice.role if choice else "")
    if row in case.casework.audits:
        why, worth = f"{tables.status_of(case, row)}, in log entry {case.casework.audits[row].number}.", ""
    name = tag("span", ledger.transaction_id(row), data_testid="transaction")
    text.show(
        tag(
            "div",
            tag("span", f"{_heading(case, card, view.user.name)}: ", name, css="bp-strong"),
            tag("span", worth, css="bp-small"),
            css="bp-card-head",
        ),
        tag("div", payer, arrow, payee, css="bp-parties"),
        tag("p", why, css="bp-reason"),
        tag("p", own or "\xa0", css="bp-small bp-own", title=own),
    )


def _controls(view: session.View, card: Card) -> None:
    case, row = view.case, card.row
    case_id, name = case.id, case.ledger.transaction_id(row)
    # Every key names the transaction, so a click that arrives late can only ever mean the one that was on screen.
    mark = f"{case_id}-{row}"
    claim = case.casework.claims.get(row)
    closed = row in case.casework.audits or (claim is not None and claim.author != view.user.name)

    def typed() -> tuple[str, str]:
        return st.session_state.get(f"note-{mark}", ""), st.session_state.get(f"evidence-{mark}", "")

    def submit(source: Finding, target: Finding) -> None:
        outcome = Outcome(source, target, *typed())
        if isinstance(record(case_id, card, outcome), ContradictionError):
            session.take_message()  # the dialog explains it
            outcome_dialogs.ask_outcome(case_id, card, outcome)

    def other() -> None:
        outcome_dialogs.ask_outcome(case_id, card, Outcome(Finding.KNOWN, Finding.KNOWN, *typed()))

    def defer() -> None:
        session.commit(case_id, events.Deferred(row, *typed()), f"Deferred {name}.")

    def take_claim() -> None:
        said = f"Claimed {name}. Its cost is reserved; record it later under Pending."
        session.commit(case_id, events.Claimed(row, card.advice, *typed()), said)

    def button(
        label: str, action: str, on_click: Callable[..., None], *arguments: object, off: bool = False, **style: Any
    ) -> None:
        st.button(label, f"act-{action}-{mark}", on_click=on_click, args=arguments, disabled=closed or off, **style)

    if truth := case.true_findings(row):
        button("Run this practice audit `A`", "practice", submit, *truth, type="primary", width="stretch")
    with st.container(horizontal=True):
        for action, (key, label, *flags) in OUTCOMES.items():
            button(
                f"{label} `{key}`",
                action,
                submit,
                *map(Finding.of, flags),
                off=not _possible(case, card, flags),
                width="stretch",
            )
    with st.container(horizontal=True):
        box: dict[str, Any] = {"label_visibility": "collapsed", "autocomplete": "off", "persist_state": "session"}
        st.text_input(
            "Note", claim.note if claim else "", MAX_NOTE, f"note-{mark}", placeholder="Note (optional)", **box
        )
        st.text_input(
            "Evidence",
            claim.evidence if claim else "",
            MAX_EVIDENCE,
            f"evidence-{mark}",
            placeholder="Evidence reference",
            width=210,
            **box,
        )
    with st.container(horizontal=True):
        button("Other outcome… `O`", "other", other, help=_OTHER_HELP)
        button("Defer `D`", "defer", defer, off=claim is not None or row in case.casework.deferred)
        button("Claim", "claim", take_claim, off=claim is not None, help=_CLAIM_HELP)
        if case.advice is None or case.advice.row != row:
            st.button(
                "Go to the suggestion", "to-suggestion", type="primary", on_click=_back_to_suggestion, args=(case_id,)
            )


def _possible(case: Case, card: Card, flags: list[bool]) -> bool:
    source, target = case.ledger.graph.ends(card.row)
    agrees = all(status in (None, flag) for status, flag in zip(card.statuses, flags, strict=True))
    return agrees and (source != target or flags[0] == flags[1])


def _ended(view: session.View) -> None:
    case, why = view.case, ending(view.case.casework)
    totals, currency = case.totals, case.ledger.currency
    text.paragraph("Nothing more to suggest", "bp-strong")
    text.callout(why.value)
    text.paragraph(
        f"{counted(totals.audits, 'audit')} confirmed {money(totals.fraud_found, currency)} of fraud, and a further "
        f"{money(totals.fraud_implied, currency)} is implied."
    )
    with st.container(horizontal=True):
        if why is Ending.PLAN_ENDED and view.can_edit:
            switch = case.id, events.PolicyChanged(DEFAULT_POLICY), "The policy is now Lookahead."
            st.button("Go on with Lookahead", type="primary", on_click=session.on_click_commit, args=switch)
        if pending := why in (Ending.CLAIMS_PENDING, Ending.ONLY_DEFERRED):
            st.button("Show pending work", type="primary", on_click=_show_pending, args=(case.id,))
        if st.button("See the report", type="secondary" if pending or why is Ending.PLAN_ENDED else "primary"):
            session.go_to_case(case.id, "report")
        if view.can_edit and why not in (Ending.ALL_AUDITED, Ending.NOTHING_SUSPECT):
            st.button("Add budget", on_click=dialogs.ask_budget, args=(case.id,))
