"""The kinds of red flag, the flags of one kind, and one flag with its evidence."""

from functools import partial

import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import FLAGS
from bayesprobe._flags.base import Hit
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import money
from bayesprobe._ui import picker, session, text
from bayesprobe._ui.changes import merging
from bayesprobe._ui.flags import dismissing, evidence
from bayesprobe._ui.investigate import dialogs, outcome_dialogs
from bayesprobe._ui.investigate.recording import Card
from bayesprobe._ui.text import tag
from bayesprobe._wording import flags
from bayesprobe._wording.estimates import about
from bayesprobe._wording.why import flag_detail
from bayesprobe._work.events import FlagRestored
from bayesprobe._work.flag_review import Review, reviews

HEIGHT = 440
PAGE = 50
_HOW = "Red flags are leads, not findings. Pick one to see its evidence, then audit or dismiss it."
_NAMES = list(FLAGS)


def show(view: session.View) -> None:
    case = view.case
    kept = session.of_case(case.id)
    every = reviews(case.casework)
    raised = {review.flag.name: review for review in every if len(review.hits.rows) or review.switched_off_in}
    session.show_message(session.Message(_HOW, "info") if raised else None)
    if not raised:
        text.callout("Nothing in this ledger raises a red flag. That is no all-clear: much fraud raises none.")
        text.bullets(flags.not_raised(case.ledger, every))
        return
    if kept.get("kind") not in raised:
        kept["kind"] = next(iter(raised))
    review = raised[kept["kind"]]
    kinds, listing, in_hand = st.container(key="flags").columns([6, 6, 11], gap="medium")
    with kinds.container(height=HEIGHT, border=False):
        _kinds(case, list(raised.values()), review)
        for remark in flags.not_raised(case.ledger, every):
            text.paragraph(remark, "bp-small")
    with listing.container(height=HEIGHT, border=False):
        _switch(view, review)
        at = _listing(case, review)
    if at is not None:
        with in_hand:
            _flag_in_hand(view, review, at)


def _kinds(case: Case, raised: list[Review], chosen: Review) -> None:
    def open_kind(number: int) -> None:
        session.of_case(case.id).update(kind=_NAMES[number], flag=None, flags_listed=PAGE)

    lines = [
        picker.Line(
            _NAMES.index(review.flag.name),
            f"{review.flag.headline} ({len(review.hits.rows):,})",
            money(review.amounts.sum(), case.ledger.currency, whole=True),
            flags.progress(review),
        )
        for review in raised
    ]
    picker.show("kinds", lines, open_kind, _NAMES.index(chosen.flag.name))


def _switch(view: session.View, review: Review) -> None:
    name = review.flag.name
    with st.container(horizontal=True, vertical_alignment="center"):
        text.paragraph("Switched off" if review.switched_off_in else "By expected find", "bp-small")
        if view.can_edit and review.switched_off_in:
            event = FlagRestored(review.switched_off_in)
            success = f'Switched on the red flag "{review.flag.headline}".'
            session.commit_button("Switch it on", view.case.id, event, success, key=f"on-{name}")
        elif view.can_edit:
            ask = partial(dismissing.ask_to_switch_off, view.case.id, name)
            st.button("Switch this kind off…", f"off-{name}", on_click=ask, type="tertiary")


def _listing(case: Case, review: Review) -> int | None:
    """Lists the flags, and gives the place of the one in hand. That is the first, until the analyst picks another."""
    kept = session.of_case(case.id)
    count = kept.get("flags_listed", PAGE)
    lines = [_line(case, review, at) for at in range(min(count, len(review.hits.rows)))]
    if not lines:
        return None
    items = [line.item for line in lines]
    at = items.index(kept["flag"]) if kept.get("flag") in items else 0
    is_just_closed = kept.get("flag_was_open") == (review.flag.name, items[at]) and not review.is_open[at]
    if at and is_just_closed:
        kept["flag"] = None
        at = 0
    kept["flag_was_open"] = (review.flag.name, items[at]) if review.is_open[at] else None
    picker.show(f"flags-{review.flag.name}", lines, lambda item: kept.update(flag=item), items[at])
    if more := len(review.hits.rows) - len(lines):
        st.button(f"Show more ({more:,} left)", on_click=partial(kept.update, flags_listed=4 * count))
    return at


def _line(case: Case, review: Review, at: int) -> picker.Line:
    """A flag's line. Its item is what the flag is on, so a late click cannot mean one that has taken its place."""
    ledger = case.ledger
    hit = review.hits.at(at)
    if hit.row == NOBODY:
        item = hit.entity * ledger.graph.entity_count + hit.other
        subject = f"and {ledger.label(hit.other)}"
        stake = ""
    else:
        item = hit.row
        subject = _id_and_date(case, hit.row)
        stake = f"expect {about(review.at_stake[at], ledger.currency)}"
    standing = stake if review.is_open[at] else flags.status(case.casework, review, at)
    amount = money(review.amounts[at], ledger.currency)
    return picker.Line(item, ledger.label(hit.entity), amount, f"{subject} · {standing}".rstrip(" ·"))


def _id_and_date(case: Case, row: int) -> str:
    name = case.ledger.transaction_id(row)
    dates = case.ledger.transactions.get("date")
    return name if dates is None or pd.isna(dates.iat[row]) else f"{name} · {dates.iat[row].date()}"


def _flag_in_hand(view: session.View, review: Review, at: int) -> None:
    flag = review.flag
    hit = review.hits.at(at)
    detail = flag_detail(view.case.casework, flag.name, hit)
    text.show(tag("p", tag("strong", f"{flag.headline}. "), f"{detail} {flag.check}", css="bp-text"))
    with st.container(horizontal=True, vertical_alignment="center"):
        _actions(view, review, at, hit)
    evidence.show(view.case, flag.name, hit, "flag-evidence")


def _actions(view: session.View, review: Review, at: int, hit: Hit) -> None:
    case = view.case
    mark = f"{case.id}-{review.flag.name}-{hit.row}-{hit.entity}-{hit.other}"
    dismissal = next((each for each in case.ledger.dismissals if each.number == review.dismissed_in[at]), None)
    if dismissal:
        what = flags.dismissed(case.ledger, dismissal)
        text.paragraph(f'Log entry {dismissal.number}: {what} Reason: "{dismissal.reason}".', "bp-small")
    if not view.can_edit:
        return
    if dismissal and not dismissal.is_switch_off:
        success = f"Restored the red flag that entry {dismissal.number} dismissed."
        session.commit_button("Restore", case.id, FlagRestored(dismissal.number), success, key=f"restore-{mark}")
    if hit.row == NOBODY:
        st.button("Merge them…", f"merge-{mark}", on_click=merging.ask_about, args=(case.id, hit.entity, hit.other))
    elif hit.row in case.casework.audits:
        correct = partial(outcome_dialogs.ask_correction, case.id, hit.row)
        st.button("Correct its outcome…", f"fix-{mark}", on_click=correct)
    elif case.state.listed_cost(hit.row) > case.casework.record.budget.available_for(hit.row):
        st.button("Add budget to audit it…", f"budget-{mark}", on_click=dialogs.ask_budget, args=(case.id,))
    elif not case.state.cancelled[hit.row]:
        audit = partial(outcome_dialogs.ask_outcome, case.id, Card.of(case, hit.row))
        st.button("Audit it…", f"audit-{mark}", type="primary" if review.is_open[at] else "secondary", on_click=audit)
    if review.is_open[at]:
        st.button("Dismiss…", f"dismiss-{mark}", on_click=dismissing.ask, args=(case.id, review.flag.name, hit))
