"""Choosing what to leave out, for a new case or one under way."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import streamlit as st

from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._network.graph import Flags
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money
from bayesprobe._ui import text
from bayesprobe._work import scope
from bayesprobe._work.events import LeftOut
from bayesprobe._work.merges import Merges

SHOWN_PAYEES = 5
LISTED = 1000
LONGEST_NAME = 38


def choose_scope(ledger: Ledger, key: str, among: Flags | None = None, rows: Sequence[int] = ()) -> LeftOut | None:
    """None while nothing is chosen. `among` are the rows still in the case, and `rows` are already chosen."""
    among = np.ones(ledger.graph.row_count, bool) if among is None else among

    def kept(name: str) -> dict[str, Any]:
        return {"key": f"{key}-{name}", "persist_state": "session"}

    entities, where = list[int](), list[tuple[str, str]]()
    if not rows:
        entities = _payees(ledger, among, key)
        if headers := scope.choosable_headers(ledger):
            left, right = st.columns([2, 3])
            header = left.selectbox("Or by a column", headers, None, placeholder="None", **kept("column"))
            values = scope.values_of(ledger, header).value_counts().index[:LISTED].tolist() if header else []
            style = {"placeholder": "Choose values", "disabled": not header, **kept(f"values-{header}")}
            picked = right.multiselect("Its values", values, format_func=lambda value: value or "(blank)", **style)
            where = [(str(header), value) for value in picked]
    if not (entities or where or rows):
        return None
    hint = "Such as: statutory payments"
    reason = st.text_input("Why? The report states it", max_chars=MAX_NOTE, placeholder=hint, **kept("reason"))
    event = LeftOut(reason.strip(), tuple(entities), tuple(rows), tuple(where))
    going = among & scope.covered(ledger, Merges(), event)
    worth = money(ledger.graph.amount[going].sum(), ledger.currency)
    text.paragraph(f"This leaves out {counted(int(going.sum()), 'transaction')} worth {worth}.", "bp-small")
    return event


def _payees(ledger: Ledger, among: Flags, key: str) -> list[int]:
    paid, whole = dict(scope.largest_payees(ledger, LISTED, among)), ledger.graph.amount[among].sum()

    def described(entity: int) -> str:
        name = ledger.label(entity)
        name = name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
        return f"{name}: {money(paid[entity], ledger.currency, whole=True)} ({paid[entity] / whole:.0%})"

    largest, others = list(paid)[:SHOWN_PAYEES], list(paid)[SHOWN_PAYEES:]
    with st.container(gap="xxsmall"):
        ticked = [
            entity
            for entity in largest
            if st.checkbox(text.literal(described(entity)), key=f"{key}-payee-{entity}", persist_state="session")
        ]
    if others:
        style: dict[str, Any] = {"key": f"{key}-others", "persist_state": "session", "label_visibility": "collapsed"}
        ticked += st.multiselect("Other payees", others, format_func=described, placeholder="Other payees", **style)
    return ticked
