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
from bayesprobe._ui.widgets import persisted
from bayesprobe._work import scope
from bayesprobe._work.events import LeftOut
from bayesprobe._work.merges import Merges

SHOWN_PAYEES = 5
LISTED = 1000
LONGEST_NAME = 38


def choose_scope(ledger: Ledger, key: str, among: Flags | None = None, rows: Sequence[int] = ()) -> LeftOut | None:
    """Asks what to leave out of the rows `among`, or only why if `rows` are given. None while nothing is chosen."""
    among = np.ones(ledger.graph.row_count, bool) if among is None else among
    entities = [] if rows else _payees(ledger, among, key)
    where = [] if rows else _column_values(ledger, key)
    if not (entities or where or rows):
        return None
    hint = "Such as: statutory payments"
    reason = st.text_input("Why? The report states it", "", MAX_NOTE, placeholder=hint, **persisted(f"{key}-reason"))
    event = LeftOut(reason.strip(), tuple(entities), tuple(rows), tuple(where))
    going = among & scope.covered(ledger, Merges(), event)
    worth = money(ledger.graph.amount[going].sum(), ledger.currency)
    text.paragraph(f"This leaves out {counted(int(going.sum()), 'transaction')} worth {worth}.", "bp-small")
    return event


def _column_values(ledger: Ledger, key: str) -> list[tuple[str, str]]:
    headers = scope.choosable_headers(ledger)
    if not headers:
        return []
    left, right = st.columns([2, 3])
    header = left.selectbox("Or by a column", headers, None, placeholder="None", **persisted(f"{key}-column"))
    values = scope.values_of(ledger, header).value_counts().index[:LISTED].tolist() if header else []
    style = {"placeholder": "Choose values", "disabled": not header, **persisted(f"{key}-values-{header}")}
    picked = right.multiselect("Its values", values, format_func=lambda value: value or "(blank)", **style)
    return [(str(header), value) for value in picked]


def _payees(ledger: Ledger, among: Flags, key: str) -> list[int]:
    paid = dict(scope.largest_payees(ledger, LISTED, among))
    whole = ledger.graph.amount[among].sum()

    def described(entity: int) -> str:
        name = text.shortened(ledger.label(entity), LONGEST_NAME)
        return f"{name}: {money(paid[entity], ledger.currency, whole=True)} ({paid[entity] / whole:.0%})"

    with st.container(gap="xxsmall"):
        ticked = [
            entity
            for entity in list(paid)[:SHOWN_PAYEES]
            if st.checkbox(text.literal(described(entity)), **persisted(f"{key}-payee-{entity}"))
        ]
    if others := list(paid)[SHOWN_PAYEES:]:
        style: dict[str, Any] = {"label_visibility": "collapsed", **persisted(f"{key}-others")}
        ticked += st.multiselect("Other payees", others, format_func=described, placeholder="Other payees", **style)
    return ticked
