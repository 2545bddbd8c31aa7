"""Asking how fraud works in a ledger, for a new case or one under way."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from bayesprobe._beliefs.columns import has_row_signals, used_of_transactions
from bayesprobe._beliefs.evidence import Rates
from bayesprobe._beliefs.model import Model
from bayesprobe._beliefs.recommending import default_rates, recommend
from bayesprobe._beliefs.rivals import collusion, supplier_with_insider
from bayesprobe._beliefs.rule import rule_for
from bayesprobe._beliefs.rule_text import MAX_LENGTH, written
from bayesprobe._errors import InputError
from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import text, widgets
from bayesprobe._ui.column_choice import choose_learning
from bayesprobe._ui.rule_pictures import Flow, audit_picture, picture
from bayesprobe._ui.text import tag
from bayesprobe._wording.messages import in_screen_words
from bayesprobe._wording.models import assumption, role_in_words

_OWN = "Your own rule"
_REVEALS = {"verdict": "Only whether the payment was improper", "parties": "Also which of its parties are corrupt"}


class _Option(NamedTuple):
    rule: str
    about: str
    flows: list[Flow]
    has_insider: bool = False


def _options(roles: tuple[str, ...]) -> dict[str, _Option]:
    insiders = " or ".join(map(role_in_words, ["source", *roles[2:]]))
    return {
        "Two parties collude": _Option(collusion(roles), "It takes two corrupt parties.", [(True, True)]),
        "One bad party is enough": _Option("any", "Any corrupt party, alone.", [(True, False), (False, True)]),
        "A bad supplier": _Option("target", "Only the payee matters.", [(None, True)]),
        "A supplier with an insider": _Option(
            supplier_with_insider(roles), f"The payee, with the {insiders}.", [(None, True)], has_insider=True
        ),
        _OWN: _Option("", "Join the parties with and, or.", [(None, None)]),
    }


def choose_model(
    ledger: Ledger, key: str, current: Model | None = None, beside: Callable[[], None] | None = None
) -> Model | None:
    """Asks for a model, starting from `current` or else the recommendation. Gives None while it is not a valid one."""
    roles = ledger.graph.roles
    advised = recommend(ledger.graph)
    key = f"{key}-{hash((roles, advised, current))}"
    text.paragraph("What makes a payment fraudulent?", "bp-strong")
    rule = _rule(roles, key, current.rule if current else advised.rule, advised.rule)
    text.paragraph(f"◆ is a corrupt party. The recommendation is because {advised.because}.", "bp-small")
    left, right = st.columns(2, gap="large")
    with left:
        text.paragraph("What will an audit tell you?", "bp-strong")
        start = list(_REVEALS).index(current.audits_reveal if current else advised.audits_reveal)
        style: dict[str, Any] = {"label_visibility": "collapsed", **widgets.persisted(f"{key}-reveals")}
        with st.container(horizontal=True, vertical_alignment="center"):
            reveals = st.radio("An audit tells you", list(_REVEALS), start, _REVEALS.__getitem__, **style)
            text.show(audit_picture(reveals, _REVEALS[reveals]))
        if beside:
            beside()
    with right:
        learning = choose_learning(ledger, key, current)
    try:
        rates = default_rates(rule_for(rule, roles), reveals)
        if current and (rule, reveals) == (current.rule, current.audits_reveal):
            rates = Rates(current.hit_rate, current.background_rate)
        with right:
            model = Model(rule, *_rates(rates, key), reveals, *learning)
    except InputError as error:
        text.callout(in_screen_words(str(error)), "error" if rule else "info")
        return None
    assumed = f"The case will assume that {assumption(model, roles)}. Whatever you record counts as recorded."
    if model.transaction_signals and not has_row_signals(model):
        assumed += " The parties alone then decide, so what is odd about a payment is shown but moves no chance."
    text.callout(assumed)
    if ledger.score_header and ledger.score_header not in (each.header for each in used_of_transactions(ledger, model)):
        text.callout(f'With these choices, the score in "{ledger.score_header}" is not used.', "warning")
    return model


def _rule(roles: tuple[str, ...], key: str, start: str, advised: str) -> str:
    options = _options(roles)
    first = next((name for name, option in options.items() if option.rule == start), _OWN)
    chosen = st.session_state.setdefault(f"{key}-kind", first)
    for column, (name, option) in zip(st.columns(len(options)), options.items(), strict=True):
        with column.container(border=True, height="stretch", vertical_alignment="distribute", gap="xxsmall"):
            badge = text.badge("Recommended") if option.rule == advised else ""
            image = picture(option.flows, option.about, option.has_insider)
            text.show(tag("div", image, tag("p", option.about, " ", badge, css="bp-small"), css="bp-rule"))
            st.button(
                name,
                f"{key}-{name}",
                type="primary" if name == chosen else "secondary",
                icon=":material/check:" if name == chosen else None,
                width="stretch",
                wrap=True,
                on_click=st.session_state.__setitem__,
                args=(f"{key}-kind", name),
            )
    if chosen != _OWN:
        return options[chosen].rule
    names = ", ".join(["payer", "payee", *map(written, roles[2:])])
    label = text.literal(
        f'Which parties must be corrupt? Join {names} with and, or and brackets, or write "at least 2".'
    )
    typed = start if first == _OWN else ""
    return st.text_input(label, typed, MAX_LENGTH, f"{key}-own", placeholder="payer and payee", persist_state="session")


def _rates(start: Rates, key: str) -> Rates:
    labels = (
        "Of 100 payments that fit the rule, how many are improper?",
        "Of 100 that do not, how many are improper anyway?",
    )
    rates = []
    with st.expander("How often the rule is right"):
        for column, label, rate in zip(st.columns(2), labels, start, strict=True):
            style = widgets.persisted(f"{key}-{label}-{start}")
            percent = column.number_input(label, 0.0, 100.0, round(100 * rate, 10), format="%g", **style)
            rates.append(round(percent / 100, 12))
    return Rates(*rates)
