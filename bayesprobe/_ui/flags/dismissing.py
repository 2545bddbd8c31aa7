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


@session.case_dialog("Dismiss this red flag")
def ask(case: Case, name: str, hit: Hit) -> None:
    parties = (hit.entity, hit.other) if hit.row == NOBODY else (hit.entity,)
    text.paragraph(f"{FLAGS[name].headline}: {listed([*map(case.ledger.label, parties)])}", "bp-strong")
    button = "Dismiss the flag"  # a screen reader also finds the dialog's own way out, which is named "Dismiss"
    if hit.row != NOBODY and _only_this_row(case, name, hit):
        _confirm(case, button, name, rows=(hit.row,))
    else:
        _confirm(case, button, name, entities=parties)


def _only_this_row(case: Case, name: str, hit: Hit) -> bool:
    """Asks whether the flag goes from this transaction alone, or from all of its party's."""
    of_kind = review(case.casework, name)
    raised = flags_found(case.ledger).by_entity[name]
    count = int(of_kind.is_open[np.isin(of_kind.hits.rows, raised.rows[raised.entities == hit.entity])].sum())
    party = "payee" if case.ledger.graph.target[hit.row] == hit.entity else "payer"
    this_row = text.literal(f"Only on {case.ledger.transaction_id(hit.row)}")
    every_row = f"For this {party}: {count:,} open now, and any that are added later"
    return st.radio("Dismiss it", [this_row, every_row]) == this_row


@session.case_dialog("Switch off this kind of red flag")
def ask_to_switch_off(case: Case, name: str) -> None:
    text.paragraph(FLAGS[name].headline, "bp-strong")
    _confirm(case, "Switch it off", name)


def _confirm(case: Case, button: str, name: str, rows: tuple[int, ...] = (), entities: tuple[int, ...] = ()) -> None:
    with st.form("dismissal", border=False):
        reason = st.text_input(
            "Reason", max_chars=MAX_NOTE, placeholder="Such as: two sites, each with its own invoice"
        )
        text.paragraph(f"{_EFFECT} You can restore it under Red flags.", "bp-small")
        if st.form_submit_button(button, type="primary"):
            event = FlagDismissed(name, reason.strip(), rows, entities)
            session.finish_dialog(session.commit(case.id, event, dismissed(case.ledger, event)))
