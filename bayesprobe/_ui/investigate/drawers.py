"""Below the card: the queue, search, pending work and the history. Only the open one is worked out."""

from functools import partial

import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money
from bayesprobe._reports.export import file_name
from bayesprobe._reports.narrative import standings, tell
from bayesprobe._reports.work_list import work_list
from bayesprobe._ui import session, tables, text, widgets
from bayesprobe._ui.changes import evidence, returned_work
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.investigate import audit_card, dialogs, outcome_dialogs, scope_dialog
from bayesprobe._ui.investigate.scrolling import scroll_to
from bayesprobe._wording.messages import action_in_screen_words
from bayesprobe._work import events, search

MATCHES = 100
HISTORY = 500


def show(view: session.View) -> None:
    widgets.tabs({"Queue": _queue, "Search": _search, "Pending": _pending, "History": _history}, view, key="drawer")


def _take_up(view: session.View, row: int) -> None:
    audit_card.choose(view.case, row)
    scroll_to(view.case.id, "card")


def _queue(view: session.View) -> None:
    case = view.case
    rows = [choice.row for choice in case.queue]
    if not rows:
        text.callout("The queue is empty. You can still audit any transaction that you find under Search.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        name = file_name(case.name, "work-list", "xlsx")
        download_button("Work list", partial(work_list, case, len(rows), "xlsx"), name, view)
        if view.can_edit:
            st.button("Bring it back filled in", icon=":material/upload:", on_click=returned_work.ask, args=(case.id,))
        text.paragraph("The next candidates as things stand. Each outcome can change the order.", "bp-small")
    frame = tables.transactions(case, rows)
    if case.casework.samples:
        frame["Why"] = ["Sampled" if case.casework.is_sampled(row) else "By risk" for row in rows]
    frame.insert(0, "Rank", range(1, len(rows) + 1))
    actions = {"Audit this": partial(_take_up, view)} if view.can_edit else {}
    tables.show_with_actions(frame, f"queue-{case.id}-{case.head}", rows, actions)


def _search(view: session.View) -> None:
    case = view.case
    query = st.text_input(
        "Find a transaction or an entity",
        placeholder="A name, id, amount, date, note or evidence reference, or a red flag such as duplicate",
        icon=":material/search:",
    ).strip()
    if not query:
        return
    rows, row_count = search.find_transactions(case.casework, query, MATCHES)
    entities, _ = search.find_entities(case.ledger, query, MATCHES)
    listed = f" The {MATCHES} with the most fraud at stake are listed." if row_count > MATCHES else ""
    text.paragraph(f"{counted(row_count, 'transaction')} found.{listed}", "bp-small")
    if row_count:
        frame = tables.transactions(case, rows)
        frame["Status"] = [tables.status_of(case, row) for row in rows.tolist()]
        actions = {"Audit this": partial(_take_up, view), "Leave out": partial(scope_dialog.ask_about, case.id)}
        key = f"found-{case.id}-{case.head}-{hash(query)}"
        tables.show_with_actions(frame, key, rows.tolist(), actions if view.can_edit else {})
    if len(entities) and view.can_edit:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = "Learned something about an entity?"
            entity = st.selectbox(label, entities.tolist(), format_func=case.ledger.label)
            st.button("Enter a status or score", on_click=dialogs.ask_entity, args=(case.id, entity))


def _pending(view: session.View) -> None:
    case = view.case
    rows = [*case.casework.claims, *case.casework.deferred]
    if not rows:
        text.callout("Nothing is claimed or deferred.")
    for row in rows:
        name = case.ledger.transaction_id(row)
        claim = case.casework.claims.get(row)
        amount = money(case.ledger.graph.amount[row], case.ledger.currency)
        note = claim.note if claim else case.casework.deferred[row]
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text.paragraph(f"{name}: {tables.route(case.ledger, row)}, {amount}. {tables.status_of(case, row)}. {note}")
            if not view.can_edit:
                continue
            if claim is None or claim.author == view.user.name:
                st.button("Record", f"take-{row}", on_click=_take_up, args=(view, row))
            key = f"act-free-{case.id}-{row}"
            if claim:
                session.commit_button("Release", case.id, events.Released(row), f"Released {name}.", key=key)
            else:
                session.commit_button("Restore", case.id, events.Restored(row), f"Restored {name}.", key=key)


def _history(view: session.View) -> None:
    case = view.case
    if case.casework.audits and view.can_edit:
        names = {
            row: f"{case.ledger.transaction_id(row)} (entry {audit.number})"
            for row, audit in reversed(list(case.casework.audits.items()))
        }
        with st.container(horizontal=True, vertical_alignment="bottom"):
            row = st.selectbox("An earlier outcome", list(names), format_func=names.__getitem__, width=360)
            st.button("Correct it", on_click=outcome_dialogs.ask_correction, args=(case.id, row))
            st.button("Attach evidence", icon=":material/attach_file:", on_click=evidence.ask, args=(case.id, row))
    evidence.downloads(view)
    _log_table(case)


def _log_table(case: Case) -> None:
    standing_by_entry = standings(case)
    lines = []
    for entry in reversed(case.entries[-HISTORY:]):
        record, event = entry
        told = tell(case, entry)
        lines.append(
            {
                "Entry": record.number,
                "Time (UTC)": f"{entry.at:%Y-%m-%d %H:%M}",
                "By": record.author,
                "Action": action_in_screen_words(told.action),
                "Transaction": case.ledger.transaction_id(event.row) if hasattr(event, "row") else "",
                "What was recorded": f"{standing_by_entry.get(record.number, '')} {told.details}".strip(),
                "Note": getattr(event, "note", None),
                "Evidence": getattr(event, "evidence", None),
            }
        )
    if case.head > HISTORY:
        text.paragraph(f"The latest {HISTORY} of {case.head:,} entries. The report has them all.", "bp-small")
    widths = {"What was recorded": 480, "Note": 180, "Evidence": 120}
    formats = {header: st.column_config.TextColumn(width=width) for header, width in widths.items()}
    tables.show(pd.DataFrame(lines), formats, most_rows=7, row_height=tables.WRAPPED_ROW_HEIGHT)
