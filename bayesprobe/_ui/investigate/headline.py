"""The top of the Investigate screen: the case's name, its figures, and what the last step changed."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.forecast import FORECAST_STAGES
from bayesprobe._numbers import counted, money, quantity
from bayesprobe._policies import POLICIES
from bayesprobe._reports.narrative import tell
from bayesprobe._ui import background, session, text
from bayesprobe._ui.investigate import dialogs
from bayesprobe._ui.text import Html, tag
from bayesprobe._work import events
from bayesprobe._work.calibration import calibration


def title_bar(view: session.View) -> None:
    case = view.case
    badges = [POLICIES[case.casework.policy].label, *["Practice"] * case.is_practice]
    if calibration(case.casework).beyond_chance:
        badges.append("⚠ The priors look wrong: see below")
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(tag("h1", case.name, *(tag("span", badge, css="bp-badge") for badge in badges), css="bp-title"))
        if not view.can_edit:
            return
        st.button("Change budget", icon=":material/tune:", on_click=dialogs.ask_budget, args=(case.id,))
        _undo_button(view)


def _undo_button(view: session.View) -> None:
    case, casework = view.case, view.case.casework
    last = casework.last_undoable
    step: events.Work = events.Undone(last.number if last else 1)
    for later in casework.history[::-1] if casework.claims else ():
        if last and later.number <= last.number:
            break
        if (
            isinstance(later.event, events.Claimed)
            and later.author == view.user.name
            and later.event.row in casework.claims
        ):
            last, step = later, events.Released(later.event.row)  # a claim is taken back by releasing it
            break
    number = last.number if last else 1
    action = tell(case, case.entries[number - 1]).action
    about = f" of {case.ledger.transaction_id(last.event.row)}" if last and hasattr(last.event, "row") else ""
    # A colleague's step is corrected with a reason, not undone by a stray click.
    mine = last is not None and (last.author == view.user.name or not view.user.signed_in)
    st.button(
        f"Undo {action}" if last else "Undo",
        f"act-undo-{case.id}-{number}",
        icon=":material/undo:",
        on_click=session.on_click_commit,
        args=(case.id, step, f"Undid entry {number} ({action}{about})."),
        disabled=not mine,
    )


def figures(view: session.View) -> None:
    st.fragment(_tiles, run_every=session.POLL_SECONDS)(view.case)
    kept = session.of_case(view.case.id)
    if message := session.take_message():
        kept["said"] = view.case.head, message
    head, message = kept.get("said", (0, None))
    if not message or (head != view.case.head and message[1] == "good"):
        last = view.case.entries[-1]
        about = f" on {view.case.ledger.transaction_id(last.event.row)}" if hasattr(last.event, "row") else ""
        latest = f"Latest step, by {last.record.author}{about}. {tell(view.case, last).details}"
        opening = "Audit the suggested transaction, then record which parties were corrupt."
        if view.case.is_practice:
            opening = "This is a practice case. Run an audit and its outcome is filled in for you."
        message = (latest[:300] if view.case.head > 1 else opening), "info"
    text.callout(*message)


def _tile(name: str, label: str, value: str, *below: str) -> Html:
    return tag(
        "div", tag("span", label, css="bp-small"), tag("strong", value, data_testid=name), *below, css="bp-figure"
    )


def _tiles(case: Case) -> None:
    session.catch_up(case.id, case.head)
    totals, currency, estimates = case.totals, case.ledger.currency, background.estimates(case)

    def small(words: str) -> Html:
        return tag("span", words, css="bp-small")

    def between(low: float, high: float) -> str:
        return f"90% range {money(low, currency, whole=True)} to {money(high, currency, whole=True)}"

    waiting = "Not available" if estimates.failed else "Working it out…"
    forecast, rest = estimates.forecast, estimates.unaudited
    ahead = "…"
    if forecast:
        early = tag("span", " rough so far", css="bp-small bp-aside") if forecast.runs < FORECAST_STAGES[-1] else ""
        ahead = tag("span", money(forecast.mean, currency, whole=True), early)
    budget = f"Budget: {quantity(totals.spent)} of {quantity(totals.budget)} spent"
    left = f"{quantity(totals.remaining)} left" + (
        f", {quantity(totals.reserved)} of it claimed" if totals.reserved else ""
    )
    text.show(
        tag(
            "div",
            _tile(
                "remaining", budget, left, text.meter(float(totals.spent), float(totals.reserved), float(totals.budget))
            ),
            _tile(
                "confirmed",
                "Fraud confirmed",
                money(totals.fraud_found, currency),
                small(f"in {totals.confirmed_count:,} of {counted(totals.audits, 'audit')}"),
            ),
            _tile(
                "implied",
                "Fraud implied",
                money(totals.fraud_implied, currency),
                small(f"{totals.implied_count:,} unaudited, both parties corrupt"),
            ),
            _tile(
                "rest",
                "Expected in the rest, implied included",
                money(totals.expected_fraud_unaudited, currency),
                small(between(*rest) if rest else waiting),
            ),
            _tile(
                "forecast",
                "Expected to find with remaining budget",
                ahead,
                small(between(forecast.low, forecast.high) if forecast else waiting),
            ),
            css="bp-figures",
        )
    )
