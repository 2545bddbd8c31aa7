"""Adding next month's transactions."""

from dataclasses import asdict
from functools import partial

import numpy as np
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._changes import adding
from bayesprobe._changes.lookup import entities_named
from bayesprobe._network.ledger import Ledger
from bayesprobe._ui import session, text
from bayesprobe._ui.changes import preview
from bayesprobe._ui.memo import moment
from bayesprobe._ui.new_case import checking
from bayesprobe._ui.new_case.draft import Draft


@session.case_dialog("Add transactions", wide=True)
def ask(case: Case) -> None:
    labels = {"transactions": "New transactions", "entities": "New entities (optional)"}
    chosen = {role: column.file_uploader(labels[role]) for column, role in zip(st.columns(2), labels, strict=True)}
    files = {role: file for role, file in chosen.items() if file}
    if "transactions" not in files:
        text.paragraph("The file is read with this case's settings. Rows that are already in the case are skipped.")
        return

    def begin() -> Draft:
        options, file_options = adding.how_to_read(case, {}, "entities" in files)
        return Draft(
            files, answers=asdict(options), file_answers={"transactions": asdict(file_options)}, earlier=case.ledger
        )

    draft = preview.kept().get(tuple(file.file_id for file in files.values()), begin)
    draft.answers["parties"] = tuple(case.ledger.graph.further)
    incoming, reading = draft.check(final=True)
    if not isinstance(incoming, Ledger) or draft.open_doubts(reading):
        checking.show(draft)
        return
    lacks_scores = np.any(entities_named(case.ledger, incoming.entity_ids)[incoming.unscored] < 0)
    if lacks_scores and adding.how_to_read(case, {}, False)[0].default_prior is None:
        label = "Some new entities have no risk score. Roughly how many such in a hundred are bad?"
        share = st.number_input(label, 0.0, 100.0, None, 1.0, "%g")
        draft.answers["default_prior"] = None if share is None else round(share / 100, 12)
        incoming = draft.check(final=True).result
        if share is None or not isinstance(incoming, Ledger):
            return
    add = partial(adding.add_transactions, case, incoming, has_default_prior=True)
    change = preview.attempt((moment(case), draft.fingerprint), add)
    preview.show(change, "Add them")
    if isinstance(change, adding.IdsChanged) and st.checkbox("These are other transactions: add them as new"):
        preview.offer(case, (draft.fingerprint, "as new"), partial(add, as_new=True), "Add them")
