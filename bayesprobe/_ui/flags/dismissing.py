"""Dismissing a red flag with a reason, and switching a kind off."""

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import MAX_NOTE
from bayesprobe._flags import FLAGS, flags_found
from bayesprobe._flags.base import Hit
from bayesprobe._network.graph import NOBODY
from bayesprobe._ui import session, text
from bayesprobe._wording.flags import dismissed
from bayesprobe._wording.lists import listed
from bayesprobe._work.events import FlagDismissed
from bayesprobe._work.flag_review import review

_EFFECT = "A dismissed flag raises no risk. This is no verdict and costs no budget, and the report gives your reason."


def ask(case_id: str, name: str, hit: Hit) -> None:
    session.open_dialog("Dismiss this red flag", _dismiss, case_id, name, hit)


def ask_to_switch_off(case_id: str, name: str) -> None:
    session.open_dialog("Switch off this kind of red flag", _switch_off, case_id, name)


def _dismiss(case_id: str, name: str, hit: Hit) -> None:
    case = session.view_of(case_id).case
    ledger, of_kind = case.ledger, review(case.casework, name)
    is_single = hit.row != NOBODY
    parties = (hit.entity,) if is_single else (hit.entity, hit.other)
    text.paragraph(f"{FLAGS[name].headline}: {listed([*map(ledger.label, parties)])}", "bp-strong")
    if is_single:
        own = flags_found(ledger).by_entity[name]
        count = int(of_kind.is_open[np.isin(of_kind.hits.rows, own.rows[own.entities == hit.entity])].sum())
        party = "payee" if ledger.graph.target[hit.row] == hit.entity else "payer"
        ways = [
            text.literal(f"Only on {ledger.transaction_id(hit.row)}"),
            f"For this {party}: {count:,} open now, and any that are added later",
        ]
        is_single = st.radio("Dismiss it", ways) == ways[0]
    # A screen reader also finds the dialog's own way out, which is named "Dismiss".
    _confirm(case, "Dismiss the flag", name, (hit.row,) if is_single else (), () if is_single else parties)


def _switch_off(case_id: str, name: str) -> None:
    text.paragraph(FLAGS[name].headline, "bp-strong")
    _confirm(session.view_of(case_id).case, "Switch it off", name, (), ())


def _confirm(case: Case, button: str, name: str, rows: tuple[int, ...], entities: tuple[int, ...]) -> None:
    with st.form("dismissal", border=False):
        reason = st.text_input(
            "Reason", max_chars=MAX_NOTE, placeholder="Such as: two sites, each with its own invoice"
        )
        text.paragraph(f"{_EFFECT} You can restore it under Red flags.", "bp-small")
        if st.form_submit_button(button, type="primary"):
            event = FlagDismissed(name, reason.strip(), rows, entities)
            session.finish_dialog(session.commit(case.id, event, dismissed(case.ledger, event)))
