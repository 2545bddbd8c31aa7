"""Asking what the model may learn from."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from bayesprobe._beliefs.model import Model
from bayesprobe._network.columns import Column, entity_columns, transaction_columns
from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import text, widgets

_LEARNING = "Each outcome then also revises the risk of similar entities and payments."
_SIGNALS = "Its red flags, how odd its amount, price and date are for its parties, and the columns that you allow."
_UNLAWFUL = "Choosing audits by it may be unlawful."
_PROTECTED = "Leave out protected traits, such as sex, age or religion, and anything that stands in for them."


class Learning(NamedTuple):
    """The last four fields of a Model, in their order there."""

    learn: bool
    ignore: tuple[str, ...]
    transaction_signals: bool
    allow: tuple[str, ...]


def choose_learning(ledger: Ledger, key: str, current: Model | None) -> Learning:
    """Asks for the two kinds of learning, and their columns. With no `current` model, both start on."""

    def toggle(label: str, field: str, about: str) -> bool:
        start = getattr(current, field, True)
        return st.toggle(label, start, f"{key}-{field}", about, persist_state="session")

    with st.container(gap="xxsmall"):
        learn = toggle("Learn who is risky as the audits come in", "learn", _LEARNING)
        signals = toggle("Look at what is odd about each payment", "transaction_signals", _SIGNALS)
    of_entities = [column for column in entity_columns(ledger) if learn and not column.unsuitable]
    of_rows = [column for column in transaction_columns(ledger) if not column.unsuitable] if signals else []
    ignored, allowed = (list(current.ignore), list(current.allow)) if current else ([], [])
    # A case that already learns uses whatever it does not ignore. Otherwise a doubtful column waits for a yes.
    waiting = [column.header for column in of_entities if column.needs_permission and not (current and current.learn)]
    doubtful_of_rows = [column.header for column in of_rows if column.needs_permission]
    waiting += [header for header in doubtful_of_rows if header not in allowed]
    offered = {column.header: column for column in [*of_entities, *of_rows]}
    chosen = _columns(offered, [*ignored, *waiting], key) if offered else []

    off_anyway = set(doubtful_of_rows) - {column.header for column in of_entities}
    ignore = [header for header in ignored if header not in chosen]
    ignore += [header for header in offered if header not in (*chosen, *ignored, *off_anyway)]
    allow = [header for header in allowed if header in chosen or header not in offered]
    allow += [header for header in doubtful_of_rows if header in chosen]
    return Learning(learn, tuple(ignore), signals, tuple(dict.fromkeys(allow)))


def _columns(by_header: dict[str, Column], unused: Sequence[str], key: str) -> list[str]:
    start = [header for header in by_header if header not in unused]
    style = widgets.persisted(f"{key}-columns-{hash(tuple(by_header))}")
    chosen = st.multiselect(f"Columns to learn from. {_PROTECTED}", list(by_header), start, **style)
    for header, column in by_header.items():
        what = "the answer" if column.looks_like_answer else "a protected trait"
        harm = "If it was filled in after audits, leave it out." if column.looks_like_answer else _UNLAWFUL
        if column.needs_permission and header in chosen:
            text.callout(f'"{header}" looks like {what}. {harm}', "warning")
        elif column.needs_permission:
            text.paragraph(f'"{header}" looks like {what}, so it is not used unless you add it.', "bp-small")
    return chosen
