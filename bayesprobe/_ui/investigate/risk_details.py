"""Why a transaction's chance, and each of its parties' risk, is what it is."""

from itertools import pairwise

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import percent
from bayesprobe._ui import session, text
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording import risks
from bayesprobe._wording.models import assumption, role_title
from bayesprobe._wording.transactions import share_in_words
from bayesprobe._wording.waterfall import waterfall


def button(case: Case, row: int) -> None:
    st.button("Why?", on_click=_ask_why, args=(case.id, row), type="tertiary", icon=":material/help:")


@session.case_dialog("Why?", wide=True)
def _ask_why(case: Case, row: int) -> None:
    graph = case.ledger.graph
    left, right = st.columns([11, 9], gap="medium")
    with left:
        _chance(case, row)
    with right:
        for entity in graph.involved(row):
            roles = [role for role, party in enumerate(graph.parties(row)) if party == entity]
            if case.state.known[entity] or set(roles) & set(case.state.beliefs.rule.relevant):
                titles = " and ".join(role_title(graph.roles[role]) for role in roles)
                text.paragraph(f"{titles}: {case.ledger.label(entity)}", "bp-strong")
                explain(case, entity)
    text.paragraph(f"The model assumes that {assumption(case.state.model, graph.roles)}.", "bp-small")


def _chance(case: Case, row: int) -> None:
    name = case.ledger.transaction_id(row)
    if row in case.casework.audits:
        text.paragraph(f"{name} has been audited, so its outcome stands in place of any chance.")
        return
    text.paragraph(f"The chance that {name} is improper", "bp-strong")
    stages = waterfall(case.casework, row)
    first, last = stages[0], stages[-1]
    widest = max(stage.chance for stage in stages) or 1
    bars = [_bar(first.cause, 0, first.chance, widest, "bp-level", percent(first.chance))]
    for before, after in pairwise(stages):
        css, arrow = ("bp-up", "▲") if after.chance > before.chance else ("bp-down", "▼")
        bars.append(_bar(after.cause, before.chance, after.chance, widest, css, f"{arrow} to {percent(after.chance)}"))
    bars.append(_bar("Its chance now", 0, last.chance, widest, "bp-level bp-label", percent(last.chance)))
    text.show(tag("div", *bars, css="bp-waterfall"))
    if share := share_in_words(case.state, row):
        text.paragraph(f"If it is improper, earlier verdicts suggest that {share} of the amount would be.")
    text.paragraph("These are estimates. Each push is measured after those above it.", "bp-small")


def _bar(cause: str, start: float, end: float, widest: float, css: str, figure: str) -> Html:
    place = f"margin-left:{100 * min(start, end) / widest:.1f}%;width:{100 * abs(end - start) / widest:.1f}%"
    return tag("div", tag("span", cause), tag("span", tag("i", style=place)), tag("span", figure), css=css)


def explain(case: Case, entity: int) -> None:
    text.paragraph(" ".join(risks.risk_in_full(case.casework, entity)))
    if leads := risks.leads_on(case.casework, entity):
        text.paragraph("Red flags. These are leads, which often have an innocent cause:", "bp-small")
        text.bullets(leads)
