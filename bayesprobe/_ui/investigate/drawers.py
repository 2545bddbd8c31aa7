"""Below the card: the queue, search, pending work and the history. Only the open one is worked out."""

from functools import partial

import pandas as pd
import streamlit as st

from bayesprobe._numbers import counted, money
from bayesprobe._reports.export import file_name
from bayesprobe._reports.narrative import standings, tell
from bayesprobe._reports.work_list import work_list
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.changes import evidence, returned_work
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.investigate import audit_card, dialogs, outcome_dialogs, scope_dialog
from bayesprobe._ui.investigate.scrolling import scroll_to
from bayesprobe._wording.messages import action_in_screen_words
from bayesprobe._work import events, search

MATCHES = 100
HISTORY = 500


def show(view: session.View) -> None:
    tabs = st.tabs(["Queue", "Search", "Pending", "History"], key="drawer", on_change="rerun")
    for tab, content in zip(tabs, (_queue, _search, _pending, _history), strict=True):
        if tab.open:
            with tab:
                content(view)


def _take_up(view: session.View, row: int) -> None:
    audit_card.choose(view.case, row)
    scroll_to(view.case.id, "card")


def _audit_action(view: session.View) -> tables.Actions:
    return {"Audit this": partial(_take_up, view)} if view.can_edit else {}


def _queue(view: session.View) -> None:
    case, rows = view.case, [choice.row for choice in view.case.queue]
    if not rows:
        text.callout("The queue is empty. You can still audit any transaction that you find under Search.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        download_button(
            "Work list", lambda: work_list(case, len(rows), "xlsx"), file_name(case.name, "work-list", "xlsx"), view
        )
        if view.can_edit:
            st.button("Bring it back filled in", icon=":material/upload:", on_click=returned_work.ask, args=(case.id,))
        text.paragraph("The next candidates as things stand. Each outcome can change the order.", "bp-small")
    frame = tables.transactions(case, rows)
    if case.casework.samples:
        frame["Why"] = ["Sampled" if case.casework.is_sampled(row) else "By risk" for row in rows]
    frame.insert(0, "Rank", range(1, len(rows) + 1))
    tables.show(frame, f"queue-{case.id}-{case.head}", rows, _audit_action(view))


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
        leave_out: tables.Actions = {"Leave out": partial(scope_dialog.ask_about, case.id)} if view.can_edit else {}
        actions = {**_audit_action(view), **leave_out}
        tables.show(frame, f"found-{case.id}-{case.head}-{hash(query)}", rows.tolist(), actions)
    if len(entities) and view.can_edit:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            entity = st.selectbox(
                "Learned something about an entity?", entities.tolist(), format_func=case.ledger.label
            )
            st.button("Enter a status or score", on_click=dialogs.ask_entity, args=(case.id, entity))


def _pending(view: session.View) -> None:
    case, ledger, casework = view.case, view.case.ledger, view.case.casework
    if not casework.claims and not casework.deferred:
        text.callout("Nothing is claimed or deferred.")
    for row in [*casework.claims, *casework.deferred]:
        name, claim = ledger.transaction_id(row), casework.claims.get(row)
        parties = " → ".join(map(ledger.label, ledger.graph.ends(row)))
        about = f"{name}: {parties}, {money(ledger.graph.amount[row], ledger.currency)}. {tables.status_of(case, row)}."
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text.paragraph(f"{about} {claim.note if claim else casework.deferred[row]}")
            if not view.can_edit:
                continue
            if claim is None or claim.author == view.user.name:
                st.button("Record", f"take-{row}", on_click=_take_up, args=(view, row))
            label, event = ("Release", events.Released(row)) if claim else ("Restore", events.Restored(row))
            st.button(
                label,
                f"act-free-{case.id}-{row}",
                on_click=session.on_click_commit,
                args=(case.id, event, f"{label}d {name}."),
            )


def _history(view: session.View) -> None:
    case, later = view.case, standings(view.case)
    audits = case.casework.audits
    if audits and view.can_edit:
        names = {
            row: f"{case.ledger.transaction_id(row)} (entry {audit.number})"
            for row, audit in reversed(list(audits.items()))
        }
        with st.container(horizontal=True, vertical_alignment="bottom"):
            row = st.selectbox("An earlier outcome", list(names), format_func=names.__getitem__, width=360)
            st.button("Correct it", on_click=outcome_dialogs.ask_correction, args=(case.id, row))
            st.button("Attach evidence", icon=":material/attach_file:", on_click=evidence.ask, args=(case.id, row))
    evidence.downloads(view)
    lines = []
    for entry in case.entries[: -HISTORY - 1 : -1]:
        (record, event), told = entry, tell(case, entry)
        lines.append(
            {
                "Entry": record.number,
                "Time (UTC)": f"{entry.at:%Y-%m-%d %H:%M}",
                "By": record.author,
                "Action": action_in_screen_words(told.action),
                "Transaction": case.ledger.transaction_id(event.row) if hasattr(event, "row") else "",
                "What was recorded": f"{later.get(record.number, '')} {told.details}".strip(),
                "Note": getattr(event, "note", None),
                "Evidence": getattr(event, "evidence", None),
            }
        )
    if case.head > HISTORY:
        text.paragraph(f"The latest {HISTORY} of {case.head:,} entries. The report has them all.", "bp-small")
    widths = {"What was recorded": 480, "Note": 180, "Evidence": 120}
    formats = {header: st.column_config.TextColumn(width=width) for header, width in widths.items()}
    tables.show(pd.DataFrame(lines), "history", [], {}, 7, formats, tables.WRAPPED_ROW_HEIGHT)
